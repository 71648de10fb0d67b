"""Small files that claim much, in every format, under a cap on memory, processor time and open files."""

import json
import os
import struct
import subprocess
import sys
from pathlib import Path

import pytest

from tests.formats.workbook_making import ods, xlsx, xlsx_parts, xml_2003, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are set with Linux's resource limits")
XLS = (Path(__file__).parent / "workbooks" / "awkward.xls").read_bytes()
ONE = "<c><v>1</v></c>"
ODS_CELL = '<t:table-cell t:number-columns-repeated="{}"><x:p>a</x:p></t:table-cell>'
ODS_ROW = f'<t:table-row t:number-rows-repeated="{{}}">{ODS_CELL}</t:table-row>'
XML_DATA = '<Data ss:Type="Number">1</Data>'
ENTITIES = '<!DOCTYPE a [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;">]><a>&b;</a>'


def patched(data, at, layout, *values):
    data = bytearray(data)
    struct.pack_into(layout, data, at, *values)
    return bytes(data)


def xls_with_rows(count, column):
    """Excel's records without their container: a number in one column of each row."""

    def record(code, body):
        return struct.pack("<HH", code, len(body)) + body

    begin, end = record(0x809, struct.pack("<HH12x", 0x600, 5)), record(0x0A, b"")
    sheet = record(0x85, struct.pack("<IBBBB", 37, 0, 0, 1, 0) + b"a")
    cells = b"".join(record(0x203, struct.pack("<HHHd", row, column, 0, 1)) for row in range(count))
    return begin + sheet + end + record(0x809, struct.pack("<HH12x", 0x600, 16)) + cells + end


CLAIMS = {
    "columns.csv": (b"Job" + b"," * 100_000 + b"\nA,1", "16,384 columns"),
    "one_long_row.csv": (b"a," * 5_000_000, "16,384 columns"),
    "filled_columns.csv": (b"Job," + b"Saw," * 16_000 + b"\nA" + b",1" * 16_000, "3,000 columns"),
    "wide_header.csv": (b"a," * 16_000 + b"\nA,1" * 10_000, "more cells"),
    "far_column.xlsx": (xlsx('<row><c r="ZZZZ1"><v>1</v></c></row>'), "16,384 columns"),
    "far_row.xlsx": (xlsx(f'<row r="999999999">{ONE}</row>'), "1,048,576 rows"),
    "far_cells.xlsx": (xlsx('<row><c r="XFD1"><v>1</v></c></row>' * 5000), "more cells"),
    "merged.xlsx": (
        xlsx(f'<row>{ONE}</row><row r="99999">{ONE}</row>', after='<mergeCell ref="A1:XFD99999"/>'),
        "cells",
    ),
    "deep.xlsx": (xlsx("<a>" * 10**6), "nested too deeply"),
    "sheets.xlsx": (xlsx("", sheets='<sheet name="a" r:id="a"/>' * 3000), "2,000 sheets"),
    "one_part_often.xlsx": (xlsx("<!-- -->" * 10**6, sheets='<sheet name="a" r:id="a"/>' * 99), "100 MB"),
    "entities.xlsx": (zipped(xlsx_parts("") | {"xl/one.xml": ENTITIES}), "damaged"),
    "repeats.ods": (ods(ODS_ROW.format(10**6, 16_000)), "more cells"),
    "repeated_rows.ods": (ods(ODS_ROW.format(10**6, 1)), "more cells"),
    "repeated_columns.ods": (ods(ODS_ROW.format(1, 10**5)), "16,384 columns"),
    "deep.ods": (ods("<a>" * 10**6), "nested too deeply"),
    "far_column.xml": (xml_2003(f'<Row><Cell ss:Index="999999999">{XML_DATA}</Cell></Row>'), "16,384 columns"),
    "far_cells.xml": (xml_2003(f'<Row><Cell ss:Index="16000">{XML_DATA}</Cell></Row>' * 5000), "more cells"),
    "deep.xml": (xml_2003("<a>" * 10**6), "nested too deeply"),
    "spans.html": (b"<table>" + b"<tr><td rowspan=99999 colspan=16000><td>a" * 5000, "columns"),
    "tall_span.html": (b"<table><tr><td rowspan=99999 colspan=16000>" + b"<tr><td>" * 5000, "more cells"),
    "deep.html": (b"<table><tr><td>" * 10**5, "nested too deeply"),
    "open_tag.html": (b"<table><tr><td>" + b"<a " * 10**6, "damaged"),
    "far_column.xls": (xls_with_rows(60_000, 60_000), "damaged"),
    "far_cells.xls": (xls_with_rows(65_000, 255), "more cells"),
    "sector_size.xls": (patched(XLS, 30, "<H", 40), "damaged"),
    "sector_tables.xls": (patched(XLS, 72, "<I", 2**31), "damaged"),
    "stream_size.xls": (patched(XLS, XLS.index("Workbook".encode("utf-16-le")) + 120, "<I", 2**31), "damaged"),
}
READ_ALL = """
import json, pathlib, solver
said = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        solver.read(path)
    except solver.ShopError as error:
        said[path.name] = str(error)
print(json.dumps(said))
"""


def run_capped(code, *arguments):
    caps = {"DATA": 2**28, "CPU": 60, "NOFILE": 256}
    setting = "".join(f"resource.setrlimit(resource.RLIMIT_{kind}, ({cap}, {cap}))\n" for kind, cap in caps.items())
    ended = subprocess.run(
        [sys.executable, "-c", f"import resource, sys\n{setting}{code}", *arguments],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims")
    for name, (data, _) in CLAIMS.items():
        (folder / name).write_bytes(data)
    return json.loads(run_capped(READ_ALL, folder))


@pytest.mark.parametrize("name", CLAIMS)
def test_a_limit_is_named_before_memory_or_time_is_spent(refusals, name):
    assert CLAIMS[name][1] in refusals[name]


def test_a_workbook_has_more_sheets_than_a_program_may_open_files():
    code = """
from solver.formats.sources.opening import open_source
from solver.formats.writers.workbook import workbook_bytes
print(len(open_source(workbook_bytes((f"M{number}", [["Job"], ["A"]]) for number in range(300)), "a")))
"""
    assert run_capped(code) == "300\n"
