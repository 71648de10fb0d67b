"""Tables that share an id column, as a database exports them, joined into one table of operations."""

from dataclasses import replace

from solver.formats.sources.sheet import Sheet
from solver.formats.tables.layout import Layout
from solver.formats.vocabulary import folded, word_meaning, words_of
from solver.model.limits import enforce_limits

_KEY_ROLES = ("job", "operation", "sequence", "product")


def can_join(left: Layout, right: Layout) -> bool:
    """The left one knows the jobs, and the right one has something that it lacks."""
    return "job" not in left.missing and bool(set(left.missing) - set(right.missing)) and bool(_keys(left, right))


def _key_name(table: Layout, column: int) -> str:
    """In the table Operations, id is operation_id."""
    name = folded(table.headers[column])
    return folded(table.sheet.name).removesuffix("s") + name if name == "id" else name


def _keys(left: Layout, right: Layout) -> list[tuple[int, int]]:
    names = {_key_name(right, column): column for column, header in enumerate(right.headers) if header}
    pairs = ((column, names.get(_key_name(left, column))) for column, header in enumerate(left.headers) if header)
    return [
        (own, other)
        for own, other in pairs
        if other is not None
        and (left.roles[own] in _KEY_ROLES or _is_id(left.headers[own]))
        and left.sample[own].counts.keys() & right.sample[other].counts.keys()
    ]


def _is_id(header: str) -> bool:
    words = words_of(header)
    return bool(words) and (word_meaning("fillers", words[-1]) == "after" or folded(header) in ("routing", "route"))


def joined(left: Layout, right: Layout) -> Sheet:
    keys = _keys(left, right)
    brought = [column for column in range(len(right.headers)) if column not in {other for _, other in keys}]
    matches: dict[tuple[str, ...], list[list[str]]] = {}
    for _, cells in right.body():
        matches.setdefault(tuple(cells[other] for _, other in keys), []).append([cells[column] for column in brought])
    # An id that several rows of the right one share makes them alternatives, so it has to name the operation.
    headers = [*left.headers, *(right.headers[column] for column in brought)]
    for own, other in keys:
        headers[own] = right.headers[other] if folded(headers[own]) == "id" else headers[own]
    rows, numbers, unused = [headers], [left.sheet.number(left.header_row)], set(matches)
    for row, cells in left.body():
        key = tuple(cells[own] for own, _ in keys)
        unused.discard(key)
        for more in matches.get(key, [[""] * len(brought)]):
            rows.append([*cells, *more])
            numbers.append(left.sheet.number(row))
        enforce_limits(options=len(rows), place=left.sheet.place)
    by = " and ".join(left.column_name(own) for own, _ in keys)
    notices = [
        *left.sheet.notices,
        *right.sheet.notices,
        f"{right.sheet.place} was joined to {left.sheet.place} by {by}.",
    ]
    warnings = [*left.sheet.warnings, *right.sheet.warnings]
    if unused:
        listed = ", ".join(sorted(" ".join(key) for key in unused)[:10])
        warnings.append(f"{right.sheet.place}: rows were left out whose {by} is not in {left.sheet.place}: {listed}.")
    place = f"{left.sheet.place} (with {right.sheet.name})"
    sheet = replace(left.sheet, place=place, rows=rows, row_numbers=numbers, notices=notices, warnings=warnings)
    return replace(sheet, includes=(*sheet.includes, right.sheet.name))
