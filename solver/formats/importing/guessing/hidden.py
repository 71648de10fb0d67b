"""Rows and columns that a workbook hides or filters out."""

from dataclasses import replace

from solver.formats.importing.choices import Answer, Question
from solver.formats.importing.findings import some_of
from solver.formats.importing.layout import Layout
from solver.formats.importing.roles import IGNORE
from solver.formats.sources.sheet import Sheet


def without_hidden(sheet: Sheet) -> Sheet:
    """Cells keep their places. A name in a hidden row still heads the rows that continue it."""
    if not sheet.hidden_rows and not sheet.hidden_columns:
        return sheet
    rows: list[list[str]] = []
    heading = ""
    for index, cells in enumerate(sheet.rows):
        if index in sheet.hidden_rows:
            heading, cells = cells[0] or heading, []
        elif any(cells):
            heading, cells = "", [heading, *cells[1:]] if heading and not cells[0] else cells
        rows.append(
            ["" if column in sheet.hidden_columns else cell for column, cell in enumerate(cells)]
            if sheet.hidden_columns
            else cells
        )
    names = (
        next((cells[column] for cells in sheet.rows if cells[column : column + 1] not in ([], [""])), "")
        for column in sorted(sheet.hidden_columns)
    )
    notice = f"{sheet.place}: what is hidden was left out: {_described(sheet, sorted(sheet.hidden_rows), list(names))}."
    return replace(
        sheet, rows=rows, notices=[*sheet.notices, notice], hidden_rows=frozenset(), hidden_columns=frozenset()
    )


def _described(sheet: Sheet, rows: list[int], columns: list[str]) -> str:
    parts = (
        (f"row{'s' * (len(rows) > 1)}", list(map(sheet.number, rows))),
        (f"column{'s' * (len(columns) > 1)}", columns),
    )
    return " and ".join(f"{what} {some_of(names)}" for what, names in parts if names)


def hidden_question(layout: Layout) -> list[Question]:
    sheet = layout.sheet
    rows = sorted(row for row in sheet.hidden_rows if row > layout.header_row)
    columns = sorted(column for column in sheet.hidden_columns if layout.roles[column] != IGNORE)
    if not rows and not columns:
        return []
    example = ", ".join(filter(None, sheet.rows[rows[0]][:5])) if rows else layout.column_name(columns[0])
    answers = (
        Answer("Leave out what is hidden", {"hidden": "skip"}, f"without {example}"),
        Answer("Read it all", {"hidden": "read"}, f"with {example}"),
    )
    described = _described(sheet, rows, list(map(layout.column_name, columns)))
    text = f"{sheet.place}: the workbook keeps {described} hidden or filtered out."
    return [Question("hidden", text, answers, sheet.name, tuple(rows[:20]), tuple(columns))]
