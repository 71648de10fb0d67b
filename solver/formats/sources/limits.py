"""The largest tables that are read, whatever the format."""

from solver.model.errors import ShopError
from solver.model.limits import MAX_MACHINES, MAX_OPERATIONS

MAX_COLUMNS = 2**14  # as in Excel
MAX_COLUMNS_OF_OPERATIONS = 3 * MAX_MACHINES  # a machine, a setup and a time for each
MAX_ROWS = 2**20  # of a workbook's sheet, as in Excel
MAX_CELLS = MAX_OPERATIONS * (MAX_MACHINES + 100)  # rows times columns: the largest shop in the wide form
MAX_SHEETS = 2_000
MAX_DEPTH = 100  # of elements within elements


def too_many_columns(place: str) -> ShopError:
    return ShopError(f"{place} has more than the limit of {MAX_COLUMNS:,} columns.")


def too_many_rows(place: str) -> ShopError:
    return ShopError(f"{place} has more than the limit of {MAX_ROWS:,} rows.")


def too_many_cells(place: str) -> ShopError:
    return ShopError(
        f"{place} spreads over more cells than any shop within the limits needs. "
        "Delete what stands far to the right of the table, or far below it."
    )


def too_deep(name: str) -> ShopError:
    return ShopError(f"{name} is nested too deeply: more than the limit of {MAX_DEPTH} levels.")
