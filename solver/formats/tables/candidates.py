"""Which columns could have a role that no header names, going by their cells. The planner is asked to choose."""

import re

from solver.formats.headers import header_rank, is_near, sounds_like_a_machine, time_header_kind, topic_of
from solver.formats.tables.choices import Answer, Question
from solver.formats.tables.layout import Layout
from solver.formats.tables.roles import IGNORE, TIME_ROLES
from solver.formats.vocabulary import word_meaning

_MOST_ANSWERS = 10
_NUMBERS_LISTED = re.compile(r"\d+(?:, ?\d+| \d+)*")
_WANTED = {"job": "the job or order", "machine": "the machine", "time": "how long the work takes"}


def is_harmless(layout: Layout, column: int) -> bool:
    header = layout.headers[column]
    known = {role for role, _ in layout.system.roles_of(header)}
    if known:
        return "harmless" in known
    topic = topic_of(header)
    return topic in ("money", "remark") or (topic is None and header_rank("other", header) is not None)


def _likeness(layout: Layout, column: int, role: str) -> float | None:
    """None where the cells rule the role out."""
    cells, groups, header = layout.sample[column], layout.groups, layout.headers[column]
    lists_numbers = role == "machine" and cells.share(_NUMBERS_LISTED.fullmatch) == 1
    fits = cells.holds_times if role == "time" else cells.holds_names or cells.wholes or lists_numbers
    if not cells.filled or cells.holds_dates or not fits:
        return None
    score = 4 * is_near(role, header) - 2 * is_harmless(layout, column) - 2 * cells.counts_rows + cells.is_dense
    varies, steps = not cells.is_constant_in(groups), cells.numbers_steps_in(groups)
    repeats = 1 < len(cells.counts) < cells.filled
    if role == "job":
        return (
            score
            + 2 * (cells.comes_in_runs and len(cells.counts) > 1)
            + cells.holds_names
            - 3 * column / len(layout.roles)
        )
    if role == "machine":
        return (
            score
            + 3 * sounds_like_a_machine(header)
            + 2 * cells.holds_names
            + 2 * varies
            + repeats
            - 2 * steps
            + column / 100
        )
    return score + 4 * (topic_of(header) == "time") + 2 * varies + (not cells.wholes) - 3 * steps + column / 100


def candidates(layout: Layout, role: str) -> list[int]:
    """The likeliest first. A column with a minor role may hold the machines after all: Operation, or Process."""
    spare = layout.columns("operation", "operator", "tool", "row_id") if role != "time" else []
    scores = {column: _likeness(layout, column, role) for column in (*layout.free, *set(spare) - layout.chosen)}
    ranked = sorted(
        (column not in layout.free, -score, column) for column, score in scores.items() if score is not None
    )
    return [column for *_, column in ranked]


def _answers(layout: Layout, role: str, columns: list[int]) -> list[Answer]:
    return [layout.giving(column, role, f"Column {layout.column_name(column)}") for column in columns[:_MOST_ANSWERS]]


def ask_for(layout: Layout, role: str, columns: list[int]) -> Question:
    text = f"no column is headed {role.replace('_', ' ').capitalize()}. Which one holds {_WANTED.get(role, 'that')}?"
    return layout.question("columns", text, _answers(layout, role, columns), columns[:_MOST_ANSWERS])


def guess_columns(layout: Layout) -> tuple[Layout, list[Question]]:
    """For a table with a row per operation: the likeliest reading, and what must be asked before it is used."""
    missing, guessed, asked = layout.missing, layout, {}
    for role in missing:
        if likeliest := candidates(guessed, role)[:1]:
            guessed = guessed.with_roles({likeliest[0]: role})
            others = [column for column in candidates(layout, role) if column != likeliest[0]]
            asked[role] = ask_for(layout, role, [*likeliest, *others])
    chosen = sum(layout.roles[column] in ("job", "machine", *TIME_ROLES) for column in layout.chosen)
    is_foreign = len(missing) + chosen > 1
    questions = [*asked.values(), *_order_question(guessed), *_step_question(guessed, is_foreign)]
    if layout.columns("time") or "time" in missing or "machine_times" in layout.roles or "rate" in layout.roles:
        questions += _quantity_question(guessed, is_foreign)
    return guessed, questions


def _optional(layout: Layout, role: str, columns: list[int], text: str, otherwise: str) -> list[Question]:
    if not columns:
        return []
    ignoring = {key: IGNORE for column in columns for key in layout.giving(column, IGNORE).settles["columns"]}
    answers = [*_answers(layout, role, columns), Answer(otherwise, {"columns": ignoring})]
    return [layout.question("columns", text, answers, columns)]


def _is_unknown(layout: Layout, column: int, is_foreign: bool) -> bool:
    header = layout.headers[column]
    return (is_foreign or not header.isascii()) and topic_of(header) is None and not is_harmless(layout, column)


def _order_question(layout: Layout) -> list[Question]:
    """Order is a job's number, or a step's place."""
    job, product = layout.column("job"), layout.column("product")
    if (
        job is None
        or product is None
        or job in layout.chosen
        or word_meaning("two_meanings", layout.headers[job]) != "step"
    ):
        return []
    if not layout.sample[job].numbers_steps_in(layout.sample[product].groups()) or layout.sample[job].comes_in_runs:
        return []
    answers = [layout.giving(job, "sequence", "The order of a part's steps"), layout.giving(job, "job", "The job")]
    return [layout.question("columns", f"what does {layout.column_name(job)} number?", answers, [job])]


def _step_question(layout: Layout, is_foreign: bool) -> list[Question]:
    operation = layout.column("operation")
    if "sequence" in layout.roles or (operation is not None and layout.sample[operation].holds_times):
        return []
    groups, columns = layout.groups, []
    for column in layout.free:
        cells = layout.sample[column]
        if not cells.is_dense or cells.is_constant_in(groups) or cells.follows_rows_in(groups):
            continue
        if cells.numbers_steps_in(groups):
            by_name = operation is not None and _rises_with(layout, column, operation)
            columns += [] if by_name or topic_of(layout.headers[column]) == "money" else [column]
        elif (
            operation is None
            and cells.holds_names
            and (_is_unknown(layout, column, is_foreign) or is_near("operation", layout.headers[column]))
        ):
            columns.append(column)
    text = "a column seems to name or number each job's steps. Which one does?"
    return _optional(
        layout, "operation" if operation is None else "sequence", columns, text, "None: the rows are in order"
    )


def _rises_with(layout: Layout, column: int, operation: int) -> bool:
    numbers, names = layout.sample[column].wholes, layout.sample[operation].cells
    runs = (
        [number or 0 for _, number in dict.fromkeys((names[row], numbers[row]) for row in rows)]
        for rows in layout.groups
    )
    return all(run == sorted(set(run)) for run in runs)


def quantity_like(layout: Layout, column: int) -> bool:
    cells = layout.sample[column]
    return (
        bool(cells.wholes) and not cells.counts_rows and not cells.holds_flags and cells.is_constant_in(layout.groups)
    )


def _quantity_question(layout: Layout, is_foreign: bool) -> list[Question]:
    if layout.columns("quantity", "step_quantity"):
        return []
    columns = [
        column
        for column in layout.free
        if layout.sample[column].holds_times
        and not layout.system.roles_of(header := layout.headers[column])
        and (
            topic_of(header) == "quantity"
            or is_near("quantity", header)
            or (_is_unknown(layout, column, is_foreign) and quantity_like(layout, column))
        )
    ]
    time = layout.column("time")
    is_per_piece = time is not None and (time in layout.chosen or time_header_kind(layout.headers[time]) != "either")
    text = "which column holds the number of pieces" + (", by which the time is multiplied?" if is_per_piece else "?")
    return _optional(layout, "quantity", columns, text, "None: the time is for the whole order")
