"""Which sheet is which table."""

from dataclasses import dataclass, field, replace

from solver.formats.sources.sheet import Sheet, Unreadable, column_letter
from solver.formats.tables.candidates import ask_for, job_in_step_question
from solver.formats.tables.choices import Answer, Fault, ImportChoices, Mend, Question
from solver.formats.tables.findings import Findings
from solver.formats.tables.hidden import hidden_question
from solver.formats.tables.layout import Layout
from solver.formats.tables.layouts.choosing import choose_layout
from solver.formats.tables.layouts.joined import can_join, joined
from solver.formats.tables.layouts.offer import Offer
from solver.formats.tables.layouts.routing_cell import unfolded
from solver.formats.tables.recognition import find_layout
from solver.formats.tables.reshaping import RESHAPES, stacked
from solver.formats.tables.roles import IGNORE, JOB_ROLES, MACHINE_TIMES, REQUIRED, ROLES, TIME_ROLES
from solver.formats.tables.sums import without_sum_row
from solver.formats.vocabulary import folded, word_meaning
from solver.model.errors import ShopError

_MOST_RIVALS = 12
ALL_SHEETS = "*"


@dataclass
class Sorted:
    operations: Layout
    offer: Offer | None  # None where no layout fits
    others: list[Layout] = field(default_factory=list)


def sort_sheets(sheets: list[Sheet], choices: ImportChoices, findings: Findings) -> Sorted:
    if wrong := set(choices.tables.values()) - {*ROLES, IGNORE}:
        raise ShopError(f"There is no table named {wrong.pop()}. Use one of: {', '.join(ROLES)}, {IGNORE}.")
    named = {sheet.name: choices.tables.get(sheet.name) or word_meaning("tables", sheet.name) for sheet in sheets}
    open_sheets = [
        sheet
        for sheet in sheets
        if named[sheet.name] in (None, "operations")
        or (named[sheet.name] == "jobs" and sheet.name not in choices.tables)
    ]
    picked = [sheet for sheet in sheets if sheet.name.casefold() == (choices.sheet or "").casefold()]
    if choices.sheet not in (None, ALL_SHEETS) and not picked:
        raise ShopError(f"There is no sheet named {choices.sheet}. There are: {', '.join(named)}.")
    picked = picked or [sheet for sheet in sheets if named[sheet.name] == "operations"]
    picked = picked or [sheet for sheet in sheets if sheet.name not in choices.tables] or sheets
    tables = {
        id(sheet): find_layout(sheet, "operations", choices)
        for sheet in {id(own): own for own in (*picked, *open_sheets)}.values()
    }
    spare = [tables[id(sheet)] for sheet in open_sheets]
    table, used = _operations_table([tables[id(sheet)] for sheet in picked], spare, named, choices, findings)
    if table.unmatched:
        raise ShopError(f"{table.sheet.place} has no column {table.unmatched[0]}.")
    side = [sheet for sheet in sheets if not any(sheet is own for own in used)]
    # A table of machines in a row per job may well be called Machines.
    grids = [
        tables.get(id(sheet)) or find_layout(sheet, "operations", choices)
        for sheet in side[:_MOST_RIVALS]
        if table.missing and named[sheet.name] in (None, "operations", "machines")
    ]
    offer, questions = choose_layout(table, grids, choices)
    if named_in_one := job_in_step_question(table):
        questions = [named_in_one]
    elif offer:
        questions += offer.questions
    for question in (*_header_question(table, choices), *questions):
        findings.ask(question)
    result = Sorted(offer.layout if offer else table, offer)
    taken = [result.operations.sheet, *(layout.sheet for layout in (offer.also_uses if offer else ()))]
    for sheet in (sheet for sheet in side if not any(sheet is own for own in taken)):
        _place(sheet, named, result, choices, findings)
    for layout in (result.operations, *result.others):
        _check_headers(layout, findings)
    return result


def _operations_table(
    picked: list[Layout], spare: list[Layout], named: dict[str, str | None], choices: ImportChoices, findings: Findings
) -> tuple[Layout, list[Sheet]]:
    """With the sheets that went into it."""

    def lack(layout: Layout) -> tuple[int, int, bool]:
        numbers = sum(layout.sample[column].holds_times for column in layout.free[:50])
        missing = set(layout.missing) - (
            {"machine", "time"} if numbers > 1 or (numbers and "operation" in layout.roles) else set()
        )
        return (
            len(layout.unmatched),
            2 * len(missing) + bool(layout.missing) + (not numbers and "time" in missing),
            named[layout.sheet.name] not in (None, "operations"),
        )

    table, *rivals = sorted(picked, key=lack)
    used = [table.sheet]
    alike = [table, *(rival for rival in rivals if rival.headers == table.headers and table.header_row >= 0)]
    is_one_each = len(table.missing) == 1 and "time" not in table.missing and bool(table.columns(*TIME_ROLES))
    if len(alike) > 1 and (choices.sheet == ALL_SHEETS or is_one_each):
        for question in (own for layout in alike if choices.hidden is None for own in hidden_question(layout)):
            findings.ask(question)
        table, rivals = find_layout(stacked(alike), "operations", replace(choices, header_row=None)), []
        used = [own.sheet for own in alike]
    if sheet := unfolded(table):
        return find_layout(sheet, "operations", replace(choices, header_row=None)), used
    table = _reshaped(table, choices)
    for left in (table, *spare[:_MOST_RIVALS]) if table.missing else ():
        whole, parts = left, [left.sheet]
        for right in spare[:_MOST_RIVALS]:
            if right is not left and can_join(whole, right):
                whole = find_layout(joined(whole, right), "operations", replace(choices, header_row=None))
                parts.append(right.sheet)
        if len(parts) > 1 and not whole.missing:
            return whole, parts
    equals = [rival for rival in rivals if lack(rival) == lack(table)][:_MOST_RIVALS]
    if equals and choices.layout != "matrices":
        best = choose_layout(table, equals, replace(choices, layout=None))[0]
        if not (best and best.name == "matrices"):
            answers = [
                Answer(own.sheet.name, {"sheet": own.sheet.name}, ", ".join(filter(None, own.headers[:6])))
                for own in (table, *equals)
            ]
            if len(alike) > 1:
                answers.append(Answer("All that have these headers", {"sheet": ALL_SHEETS}, "as one table"))
            text = f"Both {table.sheet.place} and {equals[0].sheet.place} may hold the operations."
            findings.ask(table.question("sheet", "", answers)._replace(text=text))
    return table, used


def _reshaped(table: Layout, choices: ImportChoices) -> Layout:
    for reshape in (without_sum_row, *RESHAPES):
        if table.header_row >= 0 and table.sample.rows and (sheet := reshape(table)):
            dropped = {folded(header) for header in table.headers} - set(map(folded, sheet.rows[table.header_row]))
            columns = {key: role for key, role in choices.columns.items() if folded(key) not in dropped}
            header_row = None if reshape is without_sum_row else sheet.number(table.header_row)
            table = find_layout(
                sheet, "operations", replace(choices, header_row=header_row or choices.header_row, columns=columns)
            )
    return table


def _header_question(table: Layout, choices: ImportChoices) -> list[Question]:
    if table.header_row >= 0 or choices.header_row is not None:
        return []
    first = table.sample.indices[0]
    shown = ", ".join(filter(None, table.sheet.rows[first][:8]))
    answers = [
        Answer("It is work: there is no header", {"header_row": 0}),
        Answer("It is the header", {"header_row": table.sheet.number(first)}),
    ]
    return [table.question("header_row", f"the first row ({shown}) does not look like a header.", answers)]


def _place(
    sheet: Sheet, named: dict[str, str | None], result: Sorted, choices: ImportChoices, findings: Findings
) -> None:
    name = named[sheet.name]
    if name is None and (name := _told_by_its_columns(sheet, named, result, choices)):
        findings.notice(f"{sheet.place} was read as the table {name.capitalize()}.")
    if name in ROLES and name != "operations":
        layout = _related(_keyed(find_layout(sheet, name, choices), result.operations), result, findings)
        if layout.unmatched:
            raise ShopError(f"{sheet.place} has no column {layout.unmatched[0]}.")
        for role in layout.missing if layout.free else ():
            question = ask_for(layout, role, layout.free)
            findings.ask(
                question._replace(
                    answers=(*question.answers, Answer("None: leave this table out", {"tables": {sheet.name: IGNORE}}))
                )
            )
        result.others.append(layout)
    elif name is None and sum(len(cells) - cells.count("") > 1 for cells in sheet.rows[:50]) > 1:
        tried = (
            _keyed(find_layout(sheet, table, replace(choices, columns={})), result.operations) for table in REQUIRED
        )
        answers = [
            Answer(layout.table.capitalize(), {"tables": {sheet.name: layout.table}})
            for layout in tried
            if not layout.missing or (layout.table == "jobs" and _covering(layout, result.operations, "job"))
        ]
        option = answers[0].option if answers else f"--table '{sheet.name}=TABLE'"
        mends = (Mend(f"Read it as {answer.label}", answer) for answer in answers)
        findings.warn(f"{sheet.place} was not used. (Or use {option}.)", *mends)
    else:
        findings.notice(f"{sheet.place} was not used.")


def _told_by_its_columns(
    sheet: Sheet, named: dict[str, str | None], result: Sorted, choices: ImportChoices
) -> str | None:
    """A sheet with another name is Jobs or Machines where it lists those that the operations name, and no work."""
    operations, taken = result.operations, {*named.values(), *(layout.table for layout in result.others)}
    owner = "job" if "job" in operations.roles else "product"
    for table, role, telling in (("jobs", owner, JOB_ROLES), ("machines", "machine", ROLES["machines"][1:])):
        layout = _keyed(find_layout(sheet, table, replace(choices, columns={})), operations)
        if table in taken or layout.missing or not layout.columns(*telling):
            continue
        keys, wanted = list(filter(None, layout.cells_of(REQUIRED[table][0]))), set(operations.cells_of(role)) - {""}
        listed = set(layout.cells_of(role)) - {""}
        covers = bool(listed) and bool(wanted) and (wanted <= listed or listed <= wanted)
        if (
            covers
            and len(keys) == len(set(keys))
            and not find_layout(sheet, "operations", ImportChoices()).columns(*TIME_ROLES)
        ):
            return table
    return None


def _keyed(layout: Layout, operations: Layout) -> Layout:
    """Jobs and machines go by whichever of their columns the operations use: an id, perhaps, under any header."""
    role = {"jobs": "job", "machines": "machine", "operators": "operator", "tools": "tool"}.get(layout.table)
    own = layout.column(role) if role else None
    if role is None or own in layout.chosen:
        return layout
    headers = map(operations.column_name, operations.columns(MACHINE_TIMES) if role == "machine" else ())
    wanted = {text.casefold() for text in (*operations.cells_of(role), *headers)} - {""}

    def shared(column: int) -> int:
        return len(wanted.intersection(map(str.casefold, layout.sample[column].counts)))

    keys = [column for column in layout.free if layout.sample[column].is_unique]
    best = max(keys, key=shared, default=None)
    if best is not None and shared(best) and (own is None or (not shared(own) and not layout.is_own(role))):
        return layout.with_roles(({} if own is None else {own: IGNORE}) | {best: role})
    names = [column for column in keys if word_meaning("fillers", layout.headers[column]) == "after"]
    return layout.with_roles({names[0]: role}) if own is None and names else layout


def _covering(layout: Layout, operations: Layout, role: str) -> list[int]:
    """The columns that hold what the operations have in that role."""
    wanted = set(operations.cells_of(role)) - {""}
    found = {column: layout.sample[column].counts.keys() for column in (*layout.free, *layout.columns("product"))}
    return [
        column
        for column, names in found.items()
        if names and wanted and (names <= wanted or wanted <= names) and not layout.sample[column].holds_times
    ]


def _related(layout: Layout, result: Sorted, findings: Findings) -> Layout:
    """Operations may name no machine but its kind, and no order but its product or routing."""
    operations, role = result.operations, {"jobs": "job", "machines": "machine"}.get(layout.table)
    if role is None or not set(operations.cells_of(role)).isdisjoint(filter(None, layout.cells_of(role, "group"))):
        return layout
    if not (columns := _covering(layout, operations, role)) or result.offer is None:
        return layout
    other = "product" if role == "job" else "group"
    if role == "job":
        roles = dict.fromkeys(operations.columns("product"), IGNORE) | dict.fromkeys(operations.columns("job"), other)
        if result.offer.visits:
            return layout
        result.operations = result.offer.layout = operations.with_roles(roles)
    findings.notice(f"{layout.sheet.place}: {layout.column_name(columns[0])} was read as each {role}'s {other}.")
    return layout.with_roles(dict.fromkeys(layout.columns(other), IGNORE) | {columns[0]: other})


def _check_headers(layout: Layout, findings: Findings) -> None:
    for column, header in enumerate(layout.headers):
        if isinstance(header, Unreadable) and column not in layout.chosen:
            place = (
                f"{layout.sheet.place}, row {layout.sheet.number(layout.header_row)}, column {column_letter(column)}"
            )
            findings.add_fault(
                Fault(f"{place}: the header “{header}” {header.cause}.", layout.sheet.name, layout.header_row, column)
            )
