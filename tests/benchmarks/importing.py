"""How fast a workbook becomes sheets beside openpyxl's read-only pass, how the whole import grows with its rows,
and what a filter, a formula and a join add to it.
"""

import io
import random
import time
from dataclasses import replace
from datetime import datetime

import openpyxl

from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import import_sheets
from solver.formats.sources.delimited import read_delimited
from solver.formats.sources.opening import open_source
from solver.garbage import collector_paused
from tests.formats.workbook_making import xlsx

SIZES = (12_500, 25_000, 50_000, 100_000)
HEADER = ("Job", "Operation", "Machine", "Time", "Quantity", "Due")
CHOICES = ImportChoices(unit="minutes", start=datetime(2027, 3, 1))


def workbook(row_count):
    """As Excel saves it: shared strings, addresses on every cell, and dates as numbers with a format."""
    chance, strings = random.Random(1), {}

    def cell(address, value):
        if isinstance(value, str):
            return f'<c r="{address}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        return f'<c r="{address}" s="{int(address[0] == "F")}"><v>{value}</v></c>'

    def row_xml(number, row):
        cells = (cell(f"{letter}{number}", value) for letter, value in zip("ABCDEF", row, strict=True))
        return f'<row r="{number}">{"".join(cells)}</row>'

    rows = [HEADER]
    for job in range(row_count // 10):
        facts = chance.randint(1, 200), 46450 + chance.randrange(200)
        rows += [
            (f"WO-{job}", 10 * step, f"Mill {chance.randrange(50)}", round(chance.uniform(0.1, 30), 2), *facts)
            for step in range(1, 11)
        ]
    xml = "".join(row_xml(number, row) for number, row in enumerate(rows, 1))
    shared = "".join(f"<si><t>{text}</t></si>" for text in strings)
    return xlsx(xml, before=f'<dimension ref="A1:F{len(rows)}"/>', strings=shared, formats=[14])


@collector_paused()
def timed(work, *arguments):
    began = time.perf_counter()
    return work(*arguments), time.perf_counter() - began


def openpyxl_pass(data):
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return sum(1 for _ in book.active.iter_rows(values_only=True))


def with_and_without_statements(size):
    """The same shop from one table, and from two that are filtered and joined, with the time from a formula."""
    chance = random.Random(1)
    orders = [(f"WO-{job}", f"P{job}", chance.randint(1, 200)) for job in range(size // 10)]
    steps = [
        (
            job,
            part,
            quantity,
            10 * step,
            f"Mill {chance.randrange(50)}",
            chance.randint(10, 3000),
            chance.choice((1, 2, 4)),
        )
        for job, part, quantity in orders
        for step in range(1, 11)
    ]
    plain = [
        ("Job", "Product", "Quantity", "Operation", "Machine", "Time"),
        *((*row[:5], row[5] / row[6]) for row in steps),
    ]
    routings = [("Part", "Operation", "Machine", "Cycle", "Nests", "Plant")]
    routings += [(row[1], *row[3:], 1000) for row in steps] + [(row[1], *row[3:], 2000) for row in steps[::100]]
    stated = ImportChoices(where=("Plant=1000",), compute=("time=[Cycle]/[Nests]",), join=("Lots!Product=Steps!Part",))
    return (
        ({"Steps": plain}, ImportChoices()),
        ({"Lots": [("Job", "Product", "Quantity"), *orders], "Steps": routings}, stated),
    )


def import_tables(texts, choices):
    sheets = [sheet for name, text in texts.items() for sheet in read_delimited(text, f"{name}.csv")]
    return import_sheets(sheets, "orders", choices)


def compare_statements():
    print("\n| Rows of CSV | Plain (s) | With a filter, a formula and a join (s) | Ratio |\n| --- | --- | --- | --- |")
    for size in SIZES:
        shops, times = [], []
        for tables, choices in with_and_without_statements(size):
            texts = {name: "\n".join(",".join(map(str, row)) for row in rows) for name, rows in tables.items()}
            runs = [timed(import_tables, texts, choices) for _ in range(3)]
            shops.append(runs[0][0].shop)
            times.append(min(seconds for _, seconds in runs))
        assert shops[0] == shops[1]
        assert shops[0].operation_count == size
        print(f"| {size:,} | {times[0]:.2f} | {times[1]:.2f} | {times[1] / times[0]:.2f} |")


def compare_material():
    print("\n| Operations, and as many needs | Import (s) | Of that, giving out (s) |\n| --- | --- | --- |")
    for size in SIZES:
        tables = with_and_without_statements(size)[0][0]
        needs = [(row[0], row[3], f"Item {place % 5000}", 2) for place, row in enumerate(tables["Steps"][1:])]
        tables["Components"] = [("Order", "Op", "Component", "Qty Required"), *needs]
        tables["Stock"] = [("Item", "On Hand"), *((f"Item {item}", size // 2500) for item in range(5000))]
        texts = {name: "\n".join(",".join(map(str, row)) for row in rows) for name, rows in tables.items()}
        imported, whole = timed(import_tables, texts, ImportChoices())
        material, giving = timed(getattr, replace(imported.shop), "material")
        assert len(imported.shop.needs) == size
        assert material.takings
        print(f"| {size:,} | {whole:.2f} | {giving:.2f} |")


def main():
    print("| Rows | To sheets (s) | To a shop (s) | Both, per row (µs) |\n| --- | --- | --- | --- |")
    for size in SIZES:
        data = workbook(size)
        sheets, reading = timed(open_source, data, "orders.xlsx")
        imported, understanding = timed(import_sheets, sheets, "orders.xlsx", CHOICES)
        assert imported.shop.operation_count == size
        print(f"| {size:,} | {reading:.2f} | {understanding:.2f} | {1e6 * (reading + understanding) / size:.0f} |")
    row_count, peer = timed(openpyxl_pass, data)
    assert row_count == size + 1
    print(
        f"\nopenpyxl's read-only pass over {size:,} rows: {peer:.2f} s. To sheets takes {reading / peer:.2f} of that."
    )
    compare_statements()
    compare_material()


if __name__ == "__main__":
    main()
