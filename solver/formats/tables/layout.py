"""Which sheet is which table, where its header is, and what each column means."""

import re
from dataclasses import dataclass
from itertools import islice

from solver.formats import columns as declared
from solver.formats.cells import is_blank
from solver.formats.sources.sheet import Sheet, column_letter
from solver.formats.tables.choices import ImportChoices
from solver.formats.vocabulary import folded, header_rank, split_unit, word_meaning
from solver.model.errors import ShopError

JOB_ROLES = ("product", "quantity", "release", "due", "weight", "priority", "customer")
TIME_ROLES = ("time", "order_time", "total_time")
MACHINE_TIMES, IGNORE = "machine_times", "ignore"
# Roles pick their columns in this order.
ROLES: dict[str, tuple[str, ...]] = {
    "operations": (
        *("job", "operation", "sequence", "machine", "alternative", *TIME_ROLES, "setup", "wait"),
        *(
            "time_unit",
            "per",
            "batch_size",
            "rate",
            *(column.role for column in declared.OPERATION_COLUMNS[1:]),
            *JOB_ROLES,
        ),
    ),
    "jobs": ("job", *JOB_ROLES, "status"),
    "links": tuple(column.role for column in declared.LINK_COLUMNS),
    "operators": tuple(column.role for column in declared.OPERATOR_COLUMNS),
    "tools": tuple(column.role for column in declared.TOOL_COLUMNS),
    "machines": tuple(column.role for column in declared.MACHINE_COLUMNS),
    "shifts": ("calendar", "days", "from", "to"),
    "downtime": ("machine", "from", "to"),
    "changeovers": ("machine", "from", "to", "time"),
    "pins": ("job", "operation", "machine", "from", "operator", "tool"),
    "progress": ("job", "operation", "machine", "from", "to", "next_family", "operator", "tool"),
    "settings": ("setting", "value"),
}
REQUIRED: dict[str, tuple[str, ...]] = {
    "jobs": ("job",),
    "machines": ("machine",),
    "shifts": ("calendar", "days", "from", "to"),
    "downtime": ("from",),
    "links": ("job", "after_job"),
    "operators": ("operator",),
    "tools": ("tool",),
    "changeovers": ("from",),
    "pins": ("job", "operation", "machine"),
    "progress": ("job", "operation", "machine", "from"),
    "settings": ("setting", "value"),
}
_HEADER_SEARCH_ROWS = 40
_SAMPLE_ROWS = 2000
_TIME_LIKE = re.compile(r"[-+]?[\d.,: ]*\d[\d.,: ]*(?:[^\W\d]{1,7}\.? ?\d* ?[^\W\d]{0,7})?")


_TITLES = {
    IGNORE: "Not used",
    MACHINE_TIMES: "A machine's times",
    "time": "Time per piece",
    "order_time": "Time for the order",
    "total_time": "Total with setup",
    "time_unit": "Unit of the time",
    "alternative": "Another machine",
}


def roles_for(table: str) -> tuple[str, ...]:
    return (IGNORE, *ROLES[table], *[MACHINE_TIMES] * (table in ("operations", "changeovers")))


def role_title(role: str, table: str) -> str:
    if table == "changeovers" and role in ("time", MACHINE_TIMES):
        return "Time" if role == "time" else "To this family"
    return _TITLES.get(role) or role.replace("_", " ").capitalize()


@dataclass
class Layout:
    sheet: Sheet
    table: str
    header_row: int  # index into the sheet's rows
    headers: list[str]
    roles: list[str]
    width: int  # how many cells the header has

    def columns(self, *roles: str) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def column(self, *roles: str) -> int | None:
        return next(iter(self.columns(*roles)), None)

    def column_name(self, column: int) -> str:
        return " ".join(self.headers[column].split()) or column_letter(column)

    @property
    def missing(self) -> list[str]:
        """The columns that this table cannot do without."""
        if self.table != "operations":
            matrix = self.table != "changeovers" or self.columns(MACHINE_TIMES)
            return [
                role for role in (*REQUIRED[self.table], *(() if matrix else ("to", "time"))) if role not in self.roles
            ]
        missing = [] if self.columns("job", "product") else ["job"]
        if "machine" not in self.roles and MACHINE_TIMES not in self.roles:
            missing.append("machine")
        if not self.columns(*TIME_ROLES, MACHINE_TIMES, "rate") and not self._machine_cells_hold_times():
            missing.append("time")
        return missing

    def _machine_cells_hold_times(self) -> bool:
        cells = [cell for column in self.columns("machine") for cell in _sample(self.sheet, self.header_row, column)]
        return any(re.search(r"[:=(] ?\d", cell) for cell in cells)


def find_layout(sheet: Sheet, table: str, choices: ImportChoices) -> Layout:
    header_row = _header_row(sheet, table, choices.header_row if table == "operations" else None)
    headers = list(sheet.rows[header_row]) if header_row < len(sheet.rows) else []
    width = len(headers)
    headers += [""] * (max(map(len, sheet.rows), default=0) - len(headers))
    if table == "operations" and _take_units_row(sheet, header_row + 1, headers):
        header_row += 1
    chosen = _chosen_roles(sheet, table, headers, choices)
    roles = _recognise(table, headers, chosen)
    layout = Layout(sheet, table, header_row, headers, roles, width)
    if table == "operations":
        _settle_operations(layout, chosen)
    elif table == "changeovers" and not layout.columns("to", "time"):
        _settle_matrix(layout, chosen)
    return layout


def _take_units_row(sheet: Sheet, row: int, headers: list[str]) -> bool:
    """Some reports have a row under the header with `min` or `[h]`. Those join their headers."""
    cells = sheet.rows[row] if row < len(sheet.rows) else []
    units = {column: unit for column, cell in enumerate(cells) if (unit := word_meaning("units", cell))}
    bracketed = any(cells[column][0] in "([" for column in units)
    if not units or (cells[0] and not bracketed) or any(sign.isdigit() for cell in cells for sign in cell):
        return False
    for column, unit in units.items():
        headers[column] += f" ({unit})" if headers[column] and not split_unit(headers[column])[1] else ""
    return True


def _header_row(sheet: Sheet, table: str, chosen: int | None) -> int:
    if chosen is not None:
        return next((row for row in range(len(sheet.rows)) if sheet.number(row) >= chosen), len(sheet.rows))
    filled = list(islice((row for row, cells in enumerate(sheet.rows) if any(cells)), _HEADER_SEARCH_ROWS))

    def fit(row: int) -> tuple[int, int]:
        cells = sheet.rows[row]
        known = set(_recognise(table, cells, {})) - {IGNORE}
        words = len({cell for cell in cells if cell and not _TIME_LIKE.fullmatch(cell)})
        # Under a header of two rows, the first names a group of machines and the second each of them.
        repeats_above = row > 0 and any(
            cell and cell == above for cell, above in zip(cells[:1], sheet.rows[row - 1], strict=False)
        )
        return len(known) + (
            1 if repeats_above and known and words == sum(map(bool, cells)) > 1 and table == "operations" else 0
        ), words if not known else 0

    best = max(filled, key=fit, default=0)
    return filled[0] if table == "changeovers" and filled and fit(best)[0] == 0 else best


def _chosen_roles(sheet: Sheet, table: str, headers: list[str], choices: ImportChoices) -> dict[int, str]:
    chosen: dict[int, str] = {}
    for key, role in choices.columns.items():
        scoped = key.startswith(sheet.name + "!")
        if scoped or table == "operations":
            name = key.removeprefix(sheet.name + "!")
            if role not in (*ROLES[table], MACHINE_TIMES, IGNORE):
                raise ShopError(
                    f"{role} is no role for a column of {table}. Use one of: {', '.join(ROLES[table])}, {IGNORE}."
                )
            matches = [column for column, header in enumerate(headers) if header and folded(header) == folded(name)]
            matches = matches or [column for column in range(len(headers)) if column_letter(column) == name]
            if name.startswith("#") and name[1:].isdecimal() and int(name[1:]) <= len(headers):
                matches = [int(name[1:]) - 1]
            if not matches and (scoped or "!" not in key):
                raise ShopError(f"{sheet.place} has no column {name}.")
            chosen |= dict.fromkeys(matches[:1], role)
    return chosen


def _recognise(table: str, headers: list[str], chosen: dict[int, str]) -> list[str]:
    roles = dict(chosen)
    for role in ROLES[table]:
        if role not in roles.values() and not (role in TIME_ROLES and set(TIME_ROLES) & set(roles.values())):
            ranks = (
                (header_rank(role, header), column)
                for column, header in enumerate(headers)
                if header and column not in roles
            )
            if fitting := [(rank, column) for rank, column in ranks if rank is not None]:
                roles[min(fitting)[1]] = role
    return [roles.get(column, IGNORE) for column in range(len(headers))]


def _sample(sheet: Sheet, header_row: int, column: int) -> list[str]:
    rows = sheet.rows[header_row + 1 : header_row + _SAMPLE_ROWS]
    return [cells[column] for cells in rows if column < len(cells) and not is_blank(cells[column])]


def _settle_operations(layout: Layout, chosen: dict[int, str]) -> None:
    headers, roles = layout.headers, layout.roles
    free = [column for column, role in enumerate(roles) if role == IGNORE and column not in chosen and headers[column]]
    for column in layout.columns("time_unit"):
        cells = _sample(layout.sheet, layout.header_row, column)
        if column not in chosen and sum(word_meaning("units", cell) is not None for cell in cells) * 2 <= len(cells):
            roles[column] = IGNORE  # pieces or kilograms

    # Machine 1, Time 1, Machine 2, Time 2
    stems = {column: re.sub(r"\d+", "", headers[column]) for column in free}
    numbered = {
        role: [column for column in free if header_rank(role, stems[column]) is not None]
        for role in ("machine", "time")
    }
    names_machines = numbered["machine"] and not any(_holds_times(layout, column) for column in numbered["machine"][:1])
    if "machine" not in roles and names_machines and (numbered["time"] or layout.columns(*TIME_ROLES)):
        roles[numbered["machine"].pop(0)] = "machine"
    if "machine" in roles:
        alternatives = [
            column
            for column in free
            if roles[column] == IGNORE and header_rank("alternative", stems[column]) is not None
        ]
        for column in alternatives + [column for column in numbered["machine"] if stems[column] != headers[column]]:
            roles[column] = "alternative"
        for column in numbered["time"] if "alternative" in roles else ():
            roles[column] = "time" if stems[column] != headers[column] else IGNORE
        return
    if (
        layout.columns("time")
        and MACHINE_TIMES not in roles
        and sum(_holds_times(layout, column) for column in free) < 2
    ):
        return
    for column in free:
        if header_rank("other", headers[column]) is None and _holds_times(layout, column, or_nothing=True):
            roles[column] = MACHINE_TIMES
    for column in layout.columns(*TIME_ROLES) if MACHINE_TIMES in roles else ():
        roles[column] = IGNORE


def _holds_times(layout: Layout, column: int, *, or_nothing: bool = False) -> bool:
    """A column with a few typos is still a machine, and the typos get reported."""
    cells = _sample(layout.sheet, layout.header_row, column)
    return (
        sum(bool(_TIME_LIKE.fullmatch(cell)) or cell[0] in "=#" for cell in cells) * 2 >= len(cells)
        if cells
        else or_nothing
    )


def _settle_matrix(layout: Layout, chosen: dict[int, str]) -> None:
    """Changeovers as a matrix: a row per family before, a column per family after."""
    free = [column for column, role in enumerate(layout.roles) if role == IGNORE and column not in chosen]
    if "from" not in layout.roles and free:
        layout.roles[free.pop(0)] = "from"
    for column in free:
        if layout.headers[column] and _holds_times(layout, column, or_nothing=True):
            layout.roles[column] = MACHINE_TIMES
