"""Writes a shop in the format that a path's ending names."""

from pathlib import Path

from solver.formats.files import Pulse, no_pulse, write_atomically
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import import_sheets
from solver.formats.project_file import project_bytes
from solver.formats.sources.delimited import read_delimited
from solver.formats.sources.sheet import TABLE_NAMES
from solver.formats.writers.delimited import csv_bytes
from solver.formats.writers.fjs import fjs_text, left_out_of_fjs
from solver.formats.writers.shop_tables import all_tables, long_table, wide_table
from solver.formats.writers.workbook import Table, workbook_bytes
from solver.model.errors import ShopError
from solver.model.problems import require_solvable
from solver.model.project import Project
from solver.model.shop import Shop


def write_project(project: Project, path: Path, *, decimal_comma: bool = False, pulse: Pulse = no_pulse) -> list[str]:
    """Returns notices of what the format cannot hold. A path without an ending becomes a folder of tables."""
    shop, ending = project.shop, "" if path.is_dir() else path.suffix.lower()
    left_out = ["the schedule and saved plans"] if ending != ".garrhc" and (project.schedule or project.plans) else []
    if ending == ".garrhc":
        write_atomically(path, project_bytes(project, pulse), pulse)
    elif ending == ".fjs":
        require_solvable(shop)
        write_atomically(path, fjs_text(shop).encode(), pulse)
        left_out += left_out_of_fjs(shop)
    elif ending == ".xlsx":
        write_atomically(path, workbook_bytes(all_tables(shop).items(), pulse), pulse)
    elif ending == ".csv":
        write_atomically(path, _single_csv(shop, decimal_comma, pulse), pulse)
    elif not ending:
        _write_folder(shop, path, decimal_comma)
    else:
        raise ShopError(f"{path.name}: a shop is written as .garrhc, .xlsx, .csv or .fjs, or as a folder (no ending).")
    return [f"{path.name} leaves out: {'; '.join(left_out)}."] if left_out else []


def _single_csv(shop: Shop, decimal_comma: bool, pulse: Pulse) -> bytes:
    """One plain table where that holds the whole shop; else every table, each under its name."""
    tables = all_tables(shop)
    if tables.keys() <= {"Operations", "Jobs", "Machines", "Settings"} and not (shop.start or shop.groups):
        for build in (lambda: long_table(shop, alone=True), lambda: wide_table(shop)):
            data = csv_bytes(build(), decimal_comma=decimal_comma)  # type: ignore[no-untyped-call]
            if _reads_back(data, shop, pulse):
                return data
    rows: Table = []
    for name, table in tables.items():
        rows += [[], [f"[{name}]"], *table] if rows else table
    return csv_bytes(rows, decimal_comma=decimal_comma)


def _reads_back(data: bytes, shop: Shop, pulse: Pulse) -> bool:
    try:
        imported = import_sheets(read_delimited(data.decode("utf-8-sig"), "", None, pulse), "", ImportChoices(), pulse)
    except ShopError:
        return False
    return imported.shop == shop and not (imported.questions or imported.faults)


def _write_folder(shop: Shop, folder: Path, decimal_comma: bool) -> None:
    tables = all_tables(shop)
    files = [folder / f"{table}.csv" for table in TABLE_NAMES]
    if stale := [path.name for path in files if path.stem not in tables and path.exists()]:
        raise ShopError(
            f"{folder} holds {', '.join(stale)}, which would be read as part of this shop. Choose an empty folder."
        )
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise ShopError(f"The folder {folder} cannot be made: {error.strerror}.") from error
    for name, table in tables.items():
        write_atomically(folder / f"{name}.csv", csv_bytes(table, decimal_comma=decimal_comma))
