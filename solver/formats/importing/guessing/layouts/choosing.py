"""Lets every layout offer its reading, and takes one only where it clearly wins."""

from solver.formats.importing.choices import Answer, ImportChoices, Question
from solver.formats.importing.guessing.layouts import long, matrices, pairs, stages, wide
from solver.formats.importing.guessing.layouts.offer import Fit, Offer
from solver.formats.importing.layout import Layout
from solver.model.errors import ShopError

_OF_ONE_TABLE = {"pairs": pairs.offer, "stages": stages.offer, "long": long.offer, "wide": wide.offer}
_NEEDS = {
    "long": "a column of machines and one of times",
    "wide": "a column of times per machine",
    "stages": "a column of times per machine",
    "pairs": "columns of machines and of times in turn",
    "matrices": "two tables with the same jobs and as many columns",
}


def choose_layout(table: Layout, others: list[Layout], choices: ImportChoices) -> tuple[Offer | None, list[Question]]:
    """The best offer, and the question that must confirm it, if any."""
    wanted = choices.layout
    if wanted is not None and wanted not in _NEEDS:
        raise ShopError(f"There is no layout named {wanted}. Use one of: {', '.join(_NEEDS)}.")
    made = [matrices.offer([table, *others], choices, forced=bool(wanted))] if wanted in (None, "matrices") else []
    made += [make(table, choices) for name, make in _OF_ONE_TABLE.items() if wanted in (None, name)]
    offers = sorted(filter(None, made), key=lambda offer: -offer.fit)
    if wanted and not offers:
        raise ShopError(f"{table.sheet.place} cannot be read as {wanted}, which needs {_NEEDS[wanted]}.")
    if not offers or wanted:
        return next(iter(offers), None), []
    best, *rivals = offers
    # A reading that is bound to be refused is no choice.
    sound = [own for own in offers if not own.faults]
    if best.faults or _wins(best, rivals):
        if best.name == "long" and "machine" in table.missing:
            best.questions = [_with_ways_out(question, _answers(sound[1:])) for question in best.questions]
        return best, []
    close = [own for own in sound if own.fit == best.fit or best.fit < Fit.CLEAR]
    return best, [table.question("layout", f"{best.evidence}. How is this table laid out?", _answers(close))]


def _answers(offers: list[Offer]) -> list[Answer]:
    answers = []
    for own in offers:
        answers.append(Answer(own.label, {"layout": own.name}, own.example))
        if own.unvouched and (own is offers[0] or own.name == "stages"):
            settles = {"layout": own.name, "machine_columns": "ask"}
            example = f"is {own.layout.column_name(own.unvouched[0])} a quantity, a size or a price?"
            answers.append(Answer("The same, but not all of these columns are machines", settles, example))
    return answers


def _wins(best: Offer, rivals: list[Offer]) -> bool:
    if best.fit >= Fit.CLEAR:
        return not rivals or rivals[0].fit < best.fit
    # Of a long table's columns, each that is in doubt gets a question of its own.
    if best.name == "long":
        return not rivals or rivals[0].fit < best.fit
    return best.name == "wide" and best.fit == Fit.LIKELY and not rivals


def _with_ways_out(question: Question, layouts: list[Answer]) -> Question:
    """The answer to "which column holds the machine?" may be that none does."""
    return question._replace(answers=(*question.answers, *layouts)) if question.role == "machine" else question
