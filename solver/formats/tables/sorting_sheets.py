"""Which sheet is which table."""

from dataclasses import replace

from solver.formats.sources.limits import MAX_COLUMNS_OF_OPERATIONS
from solver.formats.sources.sheet import Sheet, Unreadable, column_letter
from solver.formats.tables.candidates import job_in_step_question
from solver.formats.tables.choices import Answer, Fault, ImportChoices, Question
from solver.formats.tables.findings import Findings
from solver.formats.tables.hidden import hidden_question
from solver.formats.tables.layout import Layout
from solver.formats.tables.layouts.choosing import choose_layout
from solver.formats.tables.layouts.joined import can_join, joined
from solver.formats.tables.layouts.routing_cell import unfolded
from solver.formats.tables.recognition import find_layout, is_too_wide
from solver.formats.tables.reshaping import RESHAPES, stacked, turned_round
from solver.formats.tables.roles import IGNORE, ROLES, TIME_ROLES
from solver.formats.tables.side_tables import Sorted, place_sheet, with_sheets_named
from solver.formats.tables.sums import without_sum_row
from solver.formats.vocabulary import folded, word_meaning
from solver.model.errors import ShopError

_MOST_RIVALS = 12
ALL_SHEETS = "*"


def sort_sheets(sheets: list[Sheet], choices: ImportChoices, findings: Findings) -> Sorted:
    if wrong := set(choices.tables.values()) - {*ROLES, IGNORE}:
        raise ShopError(f"There is no table named {wrong.pop()}. Use one of: {', '.join(ROLES)}, {IGNORE}.")
    named = {sheet.name: choices.tables.get(sheet.name) or word_meaning("tables", sheet.name) for sheet in sheets}
    choices = with_sheets_named(choices, sheets, named)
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
        place_sheet(sheet, named, result, choices, findings)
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
    if is_too_wide(table):
        limit = f"{MAX_COLUMNS_OF_OPERATIONS:,} columns for a table of operations"
        raise ShopError(f"{table.sheet.place} has more than the limit of {limit}. Delete those that are not needed.")
    used = [table.sheet]
    alike = [table, *(rival for rival in rivals if rival.headers == table.headers and table.header_row >= 0)]
    is_one_each = len(table.missing) == 1 and "time" not in table.missing and bool(table.columns(*TIME_ROLES))
    if len(alike) > 1 and (choices.sheet == ALL_SHEETS or is_one_each):
        for question in (own for layout in alike if choices.hidden is None for own in hidden_question(layout)):
            findings.ask(question)
        table, rivals = find_layout(stacked(alike), "operations", replace(choices, header_row=None)), []
        used = [own.sheet for own in alike]
    if choices.layout not in ("stages", "matrices") and (sheet := turned_round(table)):
        table = find_layout(sheet, "operations", replace(choices, header_row=None))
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


def _check_headers(layout: Layout, findings: Findings) -> None:
    for column, header in enumerate(layout.headers):
        if isinstance(header, Unreadable) and column not in layout.chosen:
            place = (
                f"{layout.sheet.place}, row {layout.sheet.number(layout.header_row)}, column {column_letter(column)}"
            )
            findings.add_fault(
                Fault(f"{place}: the header “{header}” {header.cause}.", layout.sheet.name, layout.header_row, column)
            )
