"""Tables that keep a column somewhere else: in headings, ticks or names. Each is given that column, and read anew."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice, zip_longest

from solver.formats.cells import is_blank
from solver.formats.headers import header_rank
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.guessing.routing_cell import unfolded
from solver.formats.importing.guessing.sums import without_sum_row
from solver.formats.importing.layout import Layout
from solver.formats.importing.roles import TIME_ROLES
from solver.formats.importing.sample import ColumnProfile, is_tick, is_total
from solver.formats.sources.sheet import Sheet
from solver.formats.vocabulary import word_meaning

_MOST_TURNED = 200
_DITTOS = ('"', "”", "〃", "同上")
_HEADING = re.compile(r"([^:：]+?) ?[:：] ?(.+)|(\D+) (.*\d.*)")
_JOB_AND_STEP = re.compile(r"(.+?)[-_./, ]+[^\W\d]{0,4} ?(\d{1,4})[)}]?|(\D+\d+)[^\W\d]{1,4}(\d{1,4})|(\D+\d+)(\d)")


def _with_columns(
    table: Layout, added: Mapping[str, Mapping[int, str]], notice: str, *, without: Iterable[int] = ()
) -> Sheet:
    """Rows keep their places and columns their letters. `added` has the cells by header and row."""
    sheet, dropped = table.sheet, set(without)
    rows: list[list[str]] = [[] for _ in sheet.rows]
    rows[table.header_row] = ["" if column in dropped else own for column, own in enumerate(table.headers)] + [*added]
    filled = next(iter(added.values()))
    for row, cells in table.body():
        if row in filled:
            kept = ["" if column in dropped else cell for column, cell in enumerate(cells)] if dropped else cells
            rows[row] = [*kept, *(own[row] for own in added.values())]
    return replace(sheet, rows=rows, notices=[*sheet.notices, f"{sheet.place}: {notice}"])


def _heading(cells: list[str], role: str) -> str | None:
    """The name in a line such as `Work Center: Mill`, in one cell or two."""
    filled = list(filter(None, cells))
    parts = _HEADING.fullmatch(" ".join(filled)) if len(filled) < 3 else None
    label, name = filled if len(filled) == 2 else filter(None, parts.groups()) if parts else ("", "")
    return name if label and header_rank(role, label) is not None else None


def _from_headings(table: Layout) -> Sheet | None:
    """A printed report names each job, or each machine, in a line above its rows."""
    for role in (role for role in ("job", "machine") if role in table.missing and "time" not in table.missing):
        names, name = {}, ""
        for row, cells in enumerate(table.sheet.rows):
            if heading := _heading(cells, role):
                name = heading
            elif row > table.header_row and cells[: table.width] != table.headers[: table.width]:
                names[row] = "" if is_total(cells) else name
        if name and names.get(table.sample.indices[-1]):
            notice = f"each {role} was taken from the line above its rows."
            return _with_columns(table, {role.capitalize(): names}, notice)
    return None


def _from_ticks(table: Layout) -> Sheet | None:
    """Beside one time, a tick under each machine that can do the operation."""
    sample = table.sample
    if table.missing != ["machine"] or not table.columns(*TIME_ROLES) or not table.columns("operation", "sequence"):
        return None

    def is_mark(text: str) -> bool:
        return is_tick(text) or is_blank(text) or word_meaning("flags", text) == "no"

    def holds_marks(column: int) -> bool:
        return all(is_mark(cells[column]) for cells in sample.rows if column < len(cells))

    columns = [column for column in table.free if table.headers[column] and holds_marks(column)]
    ticked = (any(is_tick(cells[column]) for column in columns if column < len(cells)) for cells in sample.rows)
    if len(columns) < 2 or not all(ticked):
        return None
    lists = {
        row: "; ".join(table.column_name(column) for column in columns if is_tick(cells[column]))
        for row, cells in table.body()
    }
    if not all(is_mark(cells[column]) or is_total(cells) for _, cells in table.body() for column in columns):
        return None
    notice = f"the ticks under {', '.join(map(table.column_name, columns[:8]))} say which machines can do an operation."
    return _with_columns(table, {"Machine": lists}, notice, without=columns)


def _machines_continued(table: Layout) -> Sheet | None:
    """A dispatch list begins with the machine, and names each just once."""
    column, job = table.column("machine"), table.column("job")
    if column is None or job is None or column > job or "work_center" in table.roles:
        return None
    cells = table.sample[column]
    if not (cells.cells and cells.cells[0] and 1 < len(cells.counts) == cells.filled <= len(cells.cells) / 2):
        return None
    rows, name = list(table.sheet.rows), ""
    for row, own in table.body():
        name = own[column] or (name if own[job] and not is_total(own) else "")
        rows[row] = [*own[:column], name, *own[column + 1 :]]
    notice = f"{table.sheet.place}: an empty {table.column_name(column)} continues the one above."
    return replace(table.sheet, rows=rows, notices=[*table.sheet.notices, notice])


def lists_a_ditto_mark(sheet: Sheet) -> bool:
    """In a list of jobs or machines, the mark is a name."""
    return any(cells[0] in _DITTOS for cells in sheet.rows if cells)


def _without_dittos(table: Layout) -> Sheet | None:
    if not any(text in _DITTOS for column in table.columns("job", "machine") for text in table.sample[column].counts):
        return None
    rows, above = list(table.sheet.rows), table.headers
    for row, cells in table.body():
        rows[row] = above = [over if cell in _DITTOS else cell for cell, over in zip(cells, above, strict=True)]
    notice = f"{table.sheet.place}: ditto marks were read as the cell above."
    return replace(table.sheet, rows=rows, notices=[*table.sheet.notices, notice])


def _without_labour(table: Layout) -> Sheet | None:
    """Some systems give a step one row for its machine and one for its people, who are then no other machine."""
    steps = table.columns("job", "product", "operation", "sequence")
    if table.missing or not table.columns("operation", "sequence"):
        return None
    for column in (*table.free, *table.columns("work_center")):
        kinds = {text: word_meaning("resource_kinds", text) for text in islice(table.sample[column].counts, 9)}
        if set(kinds.values()) >= {"machine", "labour"}:
            rows = [(row, kinds.get(cells[column]), tuple(cells[own] for own in steps)) for row, cells in table.body()]
            on_machines = {step for _, kind, step in rows if kind == "machine"}
            beside = {row for row, kind, step in rows if kind == "labour" and step in on_machines}
            warning = f"{table.sheet.place}: {len(beside):,} rows of labour beside a machine's row were left out."
            warning += " (Or use --reshape none.)"
            kept = [[] if row in beside else cells for row, cells in enumerate(table.sheet.rows)]
            return replace(table.sheet, rows=kept, warnings=[*table.sheet.warnings, warning]) if beside else None
    return None


def _turned_round(table: Layout) -> Sheet | None:
    """The headers run down the first column."""
    rows = list(islice(filter(any, table.sheet.rows), _MOST_TURNED + 1))
    if not table.missing or not 2 < len(rows) <= _MOST_TURNED or len(list(filter(None, rows[0]))) < 3:
        return None
    first, second = rows[0][0], rows[1][0]
    is_a_header = any(header_rank(role, second) is not None for role in ("operation", "machine", "time"))
    if header_rank("job", first) is None or not is_a_header or first == second or re.search(r"\d", second):
        return None
    place = f"{table.sheet.place} (turned, so that its columns are rows)"
    turned = [list(cells) for cells in zip_longest(*rows, fillvalue="")]
    hidden = [f"{table.sheet.place}: what is hidden was read too."] * bool(
        table.sheet.hidden_rows | table.sheet.hidden_columns
    )
    return replace(
        table.sheet,
        place=place,
        rows=turned,
        row_numbers=None,
        hidden_rows=frozenset(),
        hidden_columns=frozenset(),
        notices=[*table.sheet.notices, f"{table.sheet.place}: the headers were found in its first column."],
        warnings=[*table.sheet.warnings, *hidden],
    )


def _job_and_step(text: str) -> tuple[str, str]:
    parts = _JOB_AND_STEP.fullmatch(text)
    job, step = filter(None, parts.groups()) if parts else (text, "")
    return job, step


def names_job_and_step(cells: ColumnProfile) -> bool:
    """As J1-2, J1_O2 and O12 do."""
    if not cells.is_dense or not cells.holds_names:
        return False
    jobs, steps = zip(*map(_job_and_step, cells.cells), strict=True)
    groups = ColumnProfile(list(jobs)).groups()
    return len(groups) > 1 and ColumnProfile(list(steps)).numbers_steps_in(groups)


def _from_names(table: Layout) -> Sheet | None:
    if (column := table.column("job_and_step")) is None or "job" in table.roles:
        return None
    parts = {row: _job_and_step(cells[column]) for row, cells in table.body()}
    added = {
        header: {row: own[side] for row, own in parts.items()} for side, header in enumerate(("Job", "Sequence No"))
    }
    return _with_columns(table, added, f"each {table.column_name(column)} was read as a job and its step's number.")


def _from_two_headers(table: Layout) -> Sheet | None:
    """Setup, Run, Setup, Run under a row that names each pair's machine."""
    row, headers = table.header_row, table.headers
    counts = Counter(filter(None, headers))
    again = [column for column, header in enumerate(headers) if counts[header] > 1]
    above = table.sheet.rows[row - 1] if row else []
    if "machine" in table.roles or not again or not any(above[again[0] : again[0] + 1]):
        return None
    joined, name = list(headers), ""
    for column in again:
        name = "".join(above[column : column + 1]) or name
        joined[column] = f"{name} {headers[column]}"
    if len({joined[column] for column in again}) < len(again) or not all(
        table.sample[own].holds_times for own in again
    ):
        return None
    return replace(table.sheet, rows=[*([] for _ in range(row)), joined, *table.sheet.rows[row + 1 :]])


# By their names in a reading. Each gives None where the table lacks the shape that it undoes.
RESHAPES: dict[str, Callable[[Layout], Sheet | None]] = {
    "turned": _turned_round,
    "routing": unfolded,
    "sum": without_sum_row,
    "dittos": _without_dittos,
    "labour": _without_labour,
    "names": _from_names,
    "headings": _from_headings,
    "two-headers": _from_two_headers,
    "ticks": _from_ticks,
    "continued": _machines_continued,
}
OF_ROWS = tuple(name for name in RESHAPES if name not in ("turned", "routing"))
# These look at the rows above, so they must come before a filter takes any row out.
FROM_ABOVE = ("sum", "dittos", "headings", "continued")


def reshaped(table: Layout, name: str, choices: ImportChoices) -> Sheet | None:
    """A reading that lists its reshapes gets no other. A column's role asks for `names`, so that is no guess."""
    if choices.reshape is not None and name not in (*choices.reshape, "names"):
        return None
    sheet = RESHAPES[name](table)
    return sheet and replace(sheet, reshapes=(*sheet.reshapes, name))


def stacked(tables: list[Layout]) -> Sheet:
    """Sheets with the same headers as one. Where they lack a job or a machine, each sheet's name is that."""
    first = tables[0]
    role = next((role for role in ("job", "machine") if role in first.missing), None)
    rows, numbers = [[*first.headers, (role or "sheet").capitalize()]], [first.sheet.number(first.header_row)]
    for table in tables:
        for row, cells in table.body():
            rows.append([*cells[: len(first.headers)], table.sheet.name])
            numbers.append(table.sheet.number(row))
    names = ", ".join(table.sheet.name for table in tables[:8]) + " and more" * (len(tables) > 8)
    notice = f"{names} were read as one table" + (f", each for the {role} of its name." if role else ".")
    return replace(
        first.sheet,
        place=f"{first.sheet.place} (with the sheets like it)",
        rows=rows,
        row_numbers=numbers,
        includes=tuple(table.sheet.name for table in tables[1:]),
        inputs=first.sheet.inputs | {len(first.headers): ""},
        notices=[*(text for table in tables for text in table.sheet.notices), notice],
        warnings=[text for table in tables for text in table.sheet.warnings],
        hidden_rows=frozenset(),
    )
