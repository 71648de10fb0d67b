"""Gives a column a role where its header names one and its cells do not speak against it."""

from solver.formats.headers import LOOSE, header_rank, time_header_kind
from solver.formats.profiles import system_of
from solver.formats.sources.sheet import Sheet, column_letter
from solver.formats.tables.choices import ImportChoices
from solver.formats.tables.header_row import find_header
from solver.formats.tables.layout import Layout
from solver.formats.tables.roles import IGNORE, MACHINE_TIMES, ROLES, TIME_ROLES, UNIT_ROLES, roles_for
from solver.formats.tables.sample import Sample
from solver.formats.vocabulary import folded, unit_named, word_meaning
from solver.model.errors import ShopError

_MAY_REPEAT = ("move", "finished", "on_hold")
_NUMBERS = (*TIME_ROLES, "setup", "wait", "move", "rate", "quantity", "step_quantity", "done_quantity", "count")
_OWN = ("time", "setup", "wait", "quantity")  # under these very headers, any other cell is a typo


def find_layout(sheet: Sheet, table: str, choices: ImportChoices) -> Layout:
    header_row, headers = find_header(sheet, table, choices.header_row if table == "operations" else None)
    widest = max(map(len, sheet.rows), default=0)
    width = len(headers) if header_row >= 0 else widest
    headers += [""] * (widest - len(headers))
    chosen, unmatched = _chosen_roles(sheet, table, headers, choices)
    roles = [chosen.get(column, IGNORE) for column in range(len(headers))]
    sample = Sample(sheet, header_row, widest)
    layout = Layout(
        sheet, table, header_row, headers, roles, width, sample, system_of(headers), frozenset(chosen), unmatched
    )
    _recognise(layout)
    if table == "operations":
        _settle_operations(layout)
    elif table == "changeovers" and not layout.columns("to", "time"):
        _settle_matrix(layout)
    elif table == "downtime" and header_row < 0 and widest == 1:
        roles[0] = "from"  # a bare list of holidays
    return layout


def _chosen_roles(
    sheet: Sheet, table: str, headers: list[str], choices: ImportChoices
) -> tuple[dict[int, str], tuple[str, ...]]:
    chosen, unmatched = {}, []
    for key, role in choices.columns.items():
        scoped = key.startswith(sheet.name + "!")
        if not scoped and table != "operations":
            continue
        name = key.removeprefix(sheet.name + "!")
        matches = [column for column, header in enumerate(headers) if header and folded(header) == folded(name)]
        matches = matches or [column for column in range(len(headers)) if column_letter(column) == name]
        if name.startswith("#") and name[1:].isdecimal() and 0 < int(name[1:]) <= len(headers):
            matches = [int(name[1:]) - 1]
        if not matches and not scoped and "!" in key:
            continue
        if role not in roles_for(table):
            raise ShopError(f"{role} is no role for a column of {table}. Use one of: {', '.join(roles_for(table))}.")
        if matches:
            chosen[matches[0]] = role
        else:
            unmatched.append(name)
    return chosen, tuple(unmatched)


def _recognise(layout: Layout) -> None:
    """A system's own meaning comes first, then a header as the vocabulary has it, then one with a word more."""
    roles, claims = ROLES[layout.table], []
    for column in layout.free:
        if not (header := layout.headers[column]):
            continue
        known = [(role, rank) for role, rank in layout.system.roles_of(header) if role in (*roles, IGNORE, "harmless")]
        claims += [(0, 0, rank, column, role) for role, rank in known if role in roles]
        for order, role in enumerate(roles if all(role in roles for role, _ in known) else ()):
            if (rank := header_rank(role, header)) is not None:
                # A time that may be for a piece or for the order gives way to one that says which.
                vague = role == "time" and time_header_kind(header) == "either"
                place = roles.index("time") if role in TIME_ROLES else order
                claims.append(
                    (1 + (rank >= LOOSE or vague), place, vague * 2 * LOOSE + order * 100 + rank, column, role)
                )
    taken = {"time" if role in TIME_ROLES else role for role in layout.roles}
    for *_, column, role in sorted(claims):
        kind = "time" if role in TIME_ROLES else role
        if (
            layout.roles[column] == IGNORE
            and (kind not in taken or role in _MAY_REPEAT)
            and _cells_fit(layout, column, role)
        ):
            layout.roles[column] = role
            taken.add(kind)


def _cells_fit(layout: Layout, column: int, role: str) -> bool:
    cells, header = layout.sample[column], layout.headers[column]
    if not cells.filled:
        return role not in ("finished", "on_hold", "routing")
    if role in (*_NUMBERS, "per", "batch_size", "send_ahead", "efficiency"):
        has_digits = cells.share(lambda text: any(map(str.isdigit, text))) >= 0.5 and not cells.holds_dates
        return cells.holds_times or has_digits or (role in _OWN and folded(header) == role)
    if role in ("finished", "on_hold"):
        return cells.holds_flags
    if role in ("runs", "attends"):
        return cells.share(lambda text: word_meaning(role, text)) > 0
    if role in (*UNIT_ROLES.values(), "basis"):
        return cells.holds_bases or cells.share(layout.system.bases.get) > 0.5 or bool(layout.system.roles_of(header))
    if role == "operation_name":
        return cells.holds_names
    return not (role in ("job", "machine", "operation") and cells.holds_dates and folded(header) != role)


def _settle_operations(layout: Layout) -> None:
    roles = layout.roles

    def rename(old: str, new: str) -> None:
        for column in set(layout.columns(old)) - layout.chosen:
            roles[column] = new

    for column in set(layout.columns("time")) - layout.chosen:
        per = layout.basis(column).per
        if per == "order" or (per == "batch" and "batch_size" not in roles):
            roles[column] = "order_time"
    for stand_in, role in (("work_center", "machine"), ("operation_name", "operation"), ("step_quantity", "quantity")):
        if role not in roles and not (stand_in == "step_quantity" and layout.is_own(stand_in)):
            rename(stand_in, role)
    if "after" not in roles and "next" not in roles:
        rename("row_id", IGNORE)
    # A column of units belongs to the time on its left, whatever it is called.
    for column in range(1, len(roles)):
        role = UNIT_ROLES.get(roles[column - 1], "")
        may_move = roles[column] == IGNORE or (roles[column] == "time_unit" and _more_units(layout, column))
        if (
            role
            and role not in roles
            and may_move
            and column not in layout.chosen
            and layout.sample[column].share(unit_named) == 1
        ):
            roles[column] = role
    for column in layout.free:
        if "basis" not in roles and layout.columns(*TIME_ROLES) and _says_piece_or_lot(layout, column):
            roles[column] = "basis"
    _doubt_lengths(layout)


def _more_units(layout: Layout, column: int) -> bool:
    return any(other > column and layout.sample[other].share(unit_named) == 1 for other in layout.free)


def _says_piece_or_lot(layout: Layout, column: int) -> bool:
    meanings = {word_meaning("bases", text) for text in layout.sample[column].counts}
    return len(meanings) > 1 and None not in meanings


def _doubt_lengths(layout: Layout) -> None:
    """Beside a time, a rate may be money; and a time that says what it is for is not for a batch."""
    time = layout.column(*TIME_ROLES)
    if time is None:
        return
    for column in set(layout.columns("rate")) - layout.chosen:
        pairs = zip(layout.sample[time].cells, layout.sample[column].cells, strict=True)
        if layout.sample[column].filled and all(own.strip("0.,") for own, rate in pairs if rate):
            layout.roles[column] = IGNORE
    per_piece = layout.basis(time).per == "piece"
    for column in set(layout.columns("batch_size")) - layout.chosen if per_piece else ():
        layout.roles[column] = IGNORE if "quantity" in layout.roles else "quantity"


def _settle_matrix(layout: Layout) -> None:
    """Changeovers as a matrix: a row per family before, a column per family after."""
    free = layout.free
    if "from" not in layout.roles and free:
        layout.roles[free.pop(0)] = "from"
    for column in free:
        if layout.headers[column] and (layout.sample[column].holds_times or not layout.sample[column].filled):
            layout.roles[column] = MACHINE_TIMES
