"""Which sheet is which table."""

from collections.abc import Sequence
from dataclasses import replace

from solver.formats.importing.choices import Answer, Fault, ImportChoices, Question
from solver.formats.importing.findings import Findings
from solver.formats.importing.guessing.candidates import job_in_step_question
from solver.formats.importing.guessing.hidden import hidden_question
from solver.formats.importing.guessing.joins import Joined, completed_by_joins, join_question, with_join_answers
from solver.formats.importing.guessing.layouts.choosing import choose_layout
from solver.formats.importing.guessing.recognition import find_layout, is_too_wide
from solver.formats.importing.guessing.reshaping import (
    FROM_ABOVE,
    OF_ROWS,
    RESHAPES,
    lists_a_ditto_mark,
    reshaped,
    stacked,
)
from solver.formats.importing.guessing.side_tables import Sorted, place_sheet, settle_across_tables, with_sheets_named
from solver.formats.importing.layout import Layout
from solver.formats.importing.roles import IGNORE, ROLES, TIME_ROLES, roles_for
from solver.formats.sources.limits import MAX_COLUMNS_OF_OPERATIONS
from solver.formats.sources.sheet import Sheet, Unreadable, column_letter
from solver.formats.vocabulary import folded, word_meaning
from solver.model.errors import ShopError

_MOST_RIVALS = 12
ALL_SHEETS = "*"


def _table_named(sheet: Sheet, choices: ImportChoices) -> str | None:
    return choices.tables.get(sheet.name) or word_meaning("tables", sheet.name)


def likeliest_table(sheet: Sheet, choices: ImportChoices) -> Layout:
    """A sheet by itself, before anything is known of the others."""
    name = _table_named(sheet, choices)
    table = name if name in ROLES and sheet.name.casefold() != (choices.sheet or "").casefold() else "operations"
    columns = {key: role for key, role in choices.columns.items() if role in roles_for(table)}
    return find_layout(sheet, table, replace(choices, columns=columns))


def _to_try(names: Sequence[str], sheets: list[Sheet], choices: ImportChoices) -> list[str]:
    listing = (sheet for sheet in sheets if _table_named(sheet, choices) in ("jobs", "machines"))
    is_a_name = any(map(lists_a_ditto_mark, listing))
    return [name for name in names if not (name == "dittos" and is_a_name)]


def with_rows_complete(sheets: list[Sheet], choices: ImportChoices) -> list[Sheet]:
    """Without totals, and with what each row takes from those above it, so that any row can be filtered out."""
    reshapes = _to_try(FROM_ABOVE, sheets, choices)
    tables = (likeliest_table(sheet, choices) for sheet in sheets)
    return [(_reshaped(own, reshapes, choices) if own.table == "operations" else own).sheet for own in tables]


def sort_sheets(sheets: list[Sheet], choices: ImportChoices, findings: Findings) -> Sorted:
    if wrong := set(choices.tables.values()) - {*ROLES, IGNORE}:
        raise ShopError(f"There is no table named {wrong.pop()}. Use one of: {', '.join(ROLES)}, {IGNORE}.")
    if wrong := set(choices.reshape or ()) - {*RESHAPES, "none"}:
        raise ShopError(f"There is no way to reshape named {wrong.pop()}. Use one of: {', '.join(RESHAPES)}, none.")
    named = {sheet.name: _table_named(sheet, choices) for sheet in sheets}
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
    reshapes = _to_try(OF_ROWS, sheets, choices)
    candidates = [tables[id(sheet)] for sheet in picked]
    table, used, joins = _operations_table(candidates, spare, named, reshapes, choices, findings)
    if table.unmatched:
        raise ShopError(f"{table.sheet.place} has no column {table.unmatched[0]}.")
    side = [sheet for sheet in sheets if not any(sheet is own for own in used)]
    # A table of machines in a row per job may well be called Machines.
    grids = [
        tables.get(id(sheet)) or find_layout(sheet, "operations", choices)
        for sheet in side[:_MOST_RIVALS]
        if (table.missing or choices.layout == "matrices") and named[sheet.name] in (None, "operations", "machines")
    ]
    offer, questions = choose_layout(table, grids, choices)
    if named_in_one := job_in_step_question(table):
        questions = [named_in_one]
    elif offer:
        questions += offer.questions
    unnamed = [
        tables[id(sheet)] for sheet in side[:_MOST_RIVALS] if id(sheet) in tables and sheet.name not in choices.tables
    ]
    questions = [with_join_answers(own, table, unnamed) if own.role in table.missing else own for own in questions]
    for question in (*_header_question(table, choices), *questions):
        findings.ask(question)
    result = Sorted(offer.layout if offer else table, offer, joins=joins)
    taken = [result.operations.sheet, *(layout.sheet for layout in (offer.also_uses if offer else ()))]
    for sheet in (sheet for sheet in side if not any(sheet is own for own in taken)):
        place_sheet(sheet, named, result, choices, findings)
    if not choices.legacy:
        settle_across_tables(result)
    # Among the tables of a database, a related sheet is likely to matter.
    for sheet in result.unused[:_MOST_RIVALS] if joins and not choices.legacy else ():
        if related := join_question(table, tables.get(id(sheet)) or likeliest_table(sheet, choices)):
            findings.ask(related)
    for layout in (result.operations, *result.others):
        _check_headers(layout, findings)
    return result


def _operations_table(
    picked: list[Layout],
    spare: list[Layout],
    named: dict[str, str | None],
    reshapes: Sequence[str],
    choices: ImportChoices,
    findings: Findings,
) -> Joined:
    def lack(layout: Layout) -> tuple[int, bool, int, bool]:
        numbers = sum(layout.sample[column].holds_times for column in layout.free[:50])
        missing = set(layout.missing) - (
            {"machine", "time"} if numbers > 1 or (numbers and "operation" in layout.roles) else set()
        )
        return (
            len(layout.unmatched),
            not layout.sheet.first_columns or ("job" in layout.roles and "time" in missing),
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
    if choices.layout not in ("stages", "matrices") and (sheet := reshaped(table, "turned", choices)):
        table = find_layout(sheet, "operations", replace(choices, header_row=None))
    if sheet := reshaped(table, "routing", choices):
        return Joined(find_layout(sheet, "operations", replace(choices, header_row=None)), used)
    table = _reshaped(table, reshapes, choices)
    for left in (table, *spare[:_MOST_RIVALS]) if table.missing else ():
        if whole := completed_by_joins(left, spare[:_MOST_RIVALS], choices):
            return whole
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
    return Joined(table, used)


def _reshaped(table: Layout, reshapes: Sequence[str], choices: ImportChoices) -> Layout:
    for name in reshapes:
        if table.header_row >= 0 and table.sample.rows and (sheet := reshaped(table, name, choices)):
            dropped = {folded(header) for header in table.headers} - set(map(folded, sheet.rows[table.header_row]))
            columns = {key: role for key, role in choices.columns.items() if folded(key) not in dropped}
            header_row = None if name == "sum" else sheet.number(table.header_row)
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
