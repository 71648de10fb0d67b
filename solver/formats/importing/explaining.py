"""A file's reading in full, with every guess stated."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.layout import Layout
from solver.formats.importing.pipeline import Import, import_sheets
from solver.formats.importing.roles import IGNORE
from solver.formats.sources.sheet import Sheet
from solver.model.errors import ShopError


def full_reading(sheets: list[Sheet], name: str, imported: Import) -> ImportChoices:
    """The fullest statement that is seen to give the same shop."""
    for reading in _statements(sheets, imported.choices, imported):
        with suppress(ShopError):
            again = import_sheets(sheets, name, reading)
            if again.shop == imported.shop and not again.questions and again.faults == imported.faults:
                return reading
    return imported.choices


def _statements(sheets: list[Sheet], choices: ImportChoices, imported: Import) -> Iterator[ImportChoices]:
    operations, shop = imported.layouts[0], imported.shop
    sheet, header = operations.sheet, operations.header_row
    stated = replace(
        choices,
        encoding=choices.encoding or sheet.encoding or None,
        separator=choices.separator or sheet.separator or None,
        unit=choices.unit or (shop and shop.unit) or "none",
        start=choices.start or (shop.start if shop else None),
        **imported.guesses,
    )
    placed = stated
    if len(sheets) > 1:
        used = {own for layout in imported.layouts for own in (layout.sheet.name, *layout.sheet.includes)}
        tables = {layout.sheet.name: layout.table for layout in imported.layouts if layout.table != "operations"}
        tables |= {own.name: IGNORE for own in sheets if own.name not in used}
        is_stacked = bool(sheet.includes) and not sheet.first_columns
        placed = replace(stated, sheet="*" if is_stacked else sheet.name, tables=tables)
    headed = replace(placed, header_row=0 if header < 0 else sheet.number(header))
    # Two tables in one sheet share its columns, so an option cannot tell theirs apart.
    whole = imported.layouts if stated.layout != "matrices" or len(sheets) > 1 else []
    for with_unused in (True, False):
        columns = {key: role for layout in whole for key, role in _roles(layout, whole, with_unused=with_unused)}
        yield replace(headed, columns=columns if with_unused else choices.columns | columns)
        yield replace(placed, columns=columns if with_unused else choices.columns | columns)
    yield from (headed, placed, stated)


def _roles(layout: Layout, tables: list[Layout], *, with_unused: bool) -> Iterator[tuple[str, str]]:
    is_one_of_two = layout.table == "operations" and sum(own.table == "operations" for own in tables) > 1
    for column, role in enumerate(layout.roles):
        is_there = column not in layout.sheet.roles and (layout.headers[column] or layout.sample[column].filled)
        if is_there and (role != IGNORE or with_unused):
            (key,) = layout.giving(column, role).settles["columns"]
            yield f"{layout.sheet.name}!" * is_one_of_two + key, role
