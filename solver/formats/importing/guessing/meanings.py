"""What a file's rows mean where they can mean two things: a repeated step, a time beside a quantity, a priority."""

import re
from collections.abc import Sequence
from statistics import median

from solver.formats.headers import split_basis, time_header_kind
from solver.formats.importing.choices import Answer
from solver.formats.importing.guessing.notation import NotationGuesser
from solver.formats.importing.layout import Layout
from solver.formats.importing.reading.cells import Cells
from solver.formats.importing.reading.statements import one_per_job_and_step
from solver.formats.importing.roles import IGNORE
from solver.formats.numbers import parse_number
from solver.formats.vocabulary import word_meaning, words_of
from solver.model.timescale import SECONDS_PER_UNIT, WEEK

_REPEATS = {
    "steps": ("Separate steps, one after the other", "{}, and later {}"),
    "alternatives": ("One step with a choice of machines", "{} or {}"),
    "parallel": ("Separate steps, side by side", "{} while {}"),
}


class FileGuesser(NotationGuesser):
    def priority(self, row: Cells, levels: Sequence[float]) -> str:
        return self._ask(
            "priority",
            row,
            row.role_columns.get("priority"),
            f"priority {levels[0]:g} may be the highest or the lowest.",
            ("1-is-high", f"{levels[0]:g} is the highest", f"priority {levels[0]:g} goes first"),
            ("1-is-low", f"{levels[0]:g} is the lowest", f"priority {levels[-1]:g} goes first"),
        )

    def midnight(self) -> str:
        """Databases write a date alone with 00:00 after it."""
        self.file.notice("Every Due is at 00:00, so each was read as that whole day. (Or use --midnight start.)")
        return self._take("midnight", "day")

    def commas_part_times(self, row: Cells, column: int) -> bool:
        text = row.cells[column]
        if row.layout.sheet.separator != "," and text.count(",") == 1:
            each = ".", "A time for each machine", text.replace(",", " and ")
            both = ",", "One time for both", text.replace(",", ".")
            self._ask("decimal", row, column, f"“{text}” may be two times or one.", each, both)
        return True

    def repeats(self, first: Cells, row: Cells, cause: str, meanings: Sequence[str]) -> None:
        if "repeats" in self.file.questions:
            return
        names = [own.text("machine") or f"row {own.number}" for own in (first, row)]
        answers = [
            Answer(_REPEATS[own][0], {"repeats": own}, _REPEATS[own][1].format(*names))
            if own in _REPEATS
            else one_per_job_and_step(row.layout)
            for own in meanings
        ]
        question = row.question("repeats", row.role_columns.get("operation"), cause, *answers)
        self.file.ask(question._replace(rows=(first.index, row.index)))

    def time_per(self, samples: Sequence[tuple[Cells, float, float]]) -> None:
        layout, (row, quantity, _) = self.file.layouts[0], samples[0]
        column = layout.column("time")
        if column is None or column in layout.chosen or layout.columns("per", "batch_size", "rate", "basis"):
            return
        kind = _kind_of_time(row, column)
        if kind == "piece" or layout.basis(column).per or layout.system.roles_of(layout.headers[column]):
            return
        if kind != "either" and not self._look_like_totals(samples):
            self.file.notice(f"{layout.column_name(column)} was read as the time per piece. (Or use --time-per order.)")
            self._take("time_per", "piece")
            return
        text, self.file.position = row.cells[column], (row, column)
        try:
            total = f" = {quantity * parse_number(text, self.file.decimal_mark):g}"
        except ValueError:
            total = ""
        self._ask(
            "time_per",
            row,
            column,
            f"“{text}” may be for one piece or for the whole order.",
            ("order", "The whole order", f"{quantity:g} pieces take {text}"),
            ("piece", "One piece", f"{quantity:g} pieces take {quantity:g} × {text}{total}"),
        )

    def _look_like_totals(self, samples: Sequence[tuple[Cells, float, float]]) -> bool:
        """Multiplied, they would take weeks; or they are multiples of the quantity already."""
        unit = self.file.unit
        if unit and median(quantity * time for _, quantity, time in samples) * SECONDS_PER_UNIT[unit] > WEEK:
            return True
        varies = len({quantity for _, quantity, _ in samples}) > 1 and len(samples) > 3
        return varies and all(quantity and time % quantity == 0 for _, quantity, time in samples)

    def parts_of_orders(self, layout: Layout, column: int, order: str, *, steps_restart: bool) -> None:
        """Where no step comes twice, the column may be about what each step uses."""
        role = layout.roles[column]
        if steps_restart or (role == "product" and word_meaning("two_meanings", layout.headers[column]) is None):
            return
        answers = [
            layout.giving(column, IGNORE, "What a step uses: one job"),
            layout.giving(column, role, "What is made: a job for each"),
        ]
        text = f"{layout.column_name(column)} differs within order {order}. What does it name?"
        self.file.ask(layout.question("columns", text, answers, [column]))

    def operators(self, names: Sequence[str]) -> None:
        """Small numbers may count people instead."""
        layout = self.file.layouts[0]
        column = layout.columns("operator")[0]
        if column in layout.chosen or layout.source or not all(re.fullmatch(r"\d(?:[.,]\d+)?", own) for own in names):
            return
        answers = [
            layout.giving(column, "people", "How many people"),
            layout.giving(column, "operator", "Who does the work"),
            layout.giving(column, IGNORE, "Something else: do not use it"),
        ]
        text = f"what do the numbers under {layout.column_name(column)} say?"
        self.file.ask(layout.question("columns", text, answers, [column]))


def _kind_of_time(row: Cells, column: int) -> str | None:
    """In another layout, the planner's own header speaks: Cutting hours may be either."""
    source, _, own = row.layout.traced(row.index, column)
    if source is row.layout or own is None:
        return time_header_kind(row.layout.headers[column])
    header = re.sub(r"\d+", "", source.headers[own])
    if source.basis(own).per or split_basis(header)[1].per:
        return "piece"
    last_word = "".join(words_of(header)[-1:]) if header[-1:].isalpha() else ""
    return time_header_kind(header) or time_header_kind(last_word)
