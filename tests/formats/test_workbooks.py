"""Every kind of workbook keeps what decides a plan: errors, formulas without a result, hidden parts and dates."""

import base64
import random
from pathlib import Path

import pytest

from solver.formats.sources.opening import open_source
from solver.formats.sources.sheet import Clock, Exact, Unreadable
from solver.formats.writers.workbook import workbook_bytes
from solver.model.errors import CancelledError, ShopError
from tests.formats.workbook_making import flat_ods, ods, xlsx, xml_2003, zipped


def inline(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def ods_cell(text="", attributes=""):
    return f"<t:table-cell {attributes}>{text and f'<x:p>{text}</x:p>'}</t:table-cell>"


def xml_cell(text, kind="String", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'


HEADER = ["Job", "Old", "Time", "Due", "Quantity"]
ODS_PARTS = {
    "rows": '<t:table-column/><t:table-column t:visibility="collapse"/>'
    + f"<t:table-row>{''.join(map(ods_cell, HEADER))}</t:table-row><t:table-row>"
    + ods_cell("007", 'o:value-type="float" o:value="7" t:number-rows-spanned="2"')
    + "<t:table-cell><o:annotation><x:p>Scrapped</x:p></o:annotation><x:p>x</x:p></t:table-cell>"
    + ods_cell("26:30", 'o:value-type="time" o:time-value="PT26H30M00S"')
    + ods_cell("1.3.27", 'o:value-type="date" o:date-value="2027-03-01"')
    + ods_cell("#N/A", 't:formula="of:=NA()" o:value-type="string" o:string-value="" c:value-type="error"')
    + '</t:table-row><t:table-row t:visibility="filter"><t:covered-table-cell/><t:table-cell/>'
    + ods_cell("2", 'o:value-type="float" o:value="1.5"')
    + ods_cell()
    + ods_cell("", 't:formula="of:=[.C3]*2"')
    + '</t:table-row><t:table-row t:number-rows-repeated="1048573" t:visibility="collapse">'
    + '<t:table-cell t:number-columns-repeated="16384"/></t:table-row>',
    "before": '<s:style s:name="gone"><s:table-properties t:display="false"/></s:style>'
    '<t:null-date t:date-value="1904-01-01"/>',
    "tables": '<t:table t:name="Shifts" t:style-name="gone"/>',
}
PAGE = """<html><body><table><tr><td><table><col><col style="display:none">
<tr><th>Job<th>Old<th>Time<th>Due<th>Quantity
<tr><td rowspan=2>007<td>x<script>alert(1)</script><td>26:30<td>2027-03-01<td>#N/A
<tr style="DISPLAY: none"><td><td x:num="1.5">2<td><td x:fmla="=C3*2"></table></table>"""
AWKWARD = {
    "xls": (Path(__file__).parent / "workbooks" / "awkward.xls").read_bytes(),
    "xlsx": xlsx(
        f'<row>{"".join(map(inline, HEADER))}</row><row><c s="1"><v>7</v></c>{inline("x")}'
        f'<c s="2"><v>{26.5 / 24}</v></c><c s="3"><v>44985</v></c><c t="e"><f>NA()</f><v>#N/A</v></c></row>'
        '<row r="3" hidden="true"><c r="C3"><v>1.5</v></c><c r="E3"><f>C3*2</f><v/></c></row>',
        before='<cols><col min="2" max="2" hidden="1"/><col min="9" max="16384" hidden="1"/></cols>',
        after='<mergeCells><mergeCell ref="A2:A3"/></mergeCells>',
        book='<workbookPr date1904="1"/>',
        formats=("000", "[h]:mm", 14),
        sheets='<sheet name="Shifts" state="hidden" r:id="a"/>',
    ),
    "ods": ods(**ODS_PARTS),
    "fods": flat_ods(**ODS_PARTS),
    "xml": xml_2003(
        f'<Column ss:Index="2" ss:Hidden="1"/><Row>{"".join(map(xml_cell, HEADER))}</Row><Row>'
        + xml_cell(7, "Number", 'ss:MergeDown="1" ss:StyleID="padded"')
        + '<Cell><Data ss:Type="String">x</Data><Comment><ss:Data>R & D</ss:Data></Comment></Cell>'
        + xml_cell("1904-01-02T02:30:00.000", "DateTime")
        + xml_cell("2027-03-01T00:00:00.000", "DateTime")
        + xml_cell("#N/A", "Error")
        + '</Row><Row ss:Hidden="1">'
        + xml_cell(1.5, "Number", 'ss:Index="3"')
        + '<Cell ss:Index="5" ss:Formula="=RC[-2]*2"/></Row>',
        before='<Date1904/><Style ss:ID="padded"><NumberFormat ss:Format="000"/></Style>',
        sheets='<Worksheet ss:Name="Shifts"><Visible>SheetHidden</Visible></Worksheet>',
    ),
    "html": PAGE.encode(),
    "mhtml": b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="cut"\r\n\r\n--cut\r\n'
    b"Content-Type: text/html\r\nContent-Transfer-Encoding: base64\r\n\r\n"
    + base64.encodebytes(PAGE.encode())
    + b"\r\n--cut--",
}


def only_sheet(data):
    (sheet,) = open_source(data, "orders.csv")
    return sheet


@pytest.mark.parametrize("kind", AWKWARD)
def test_nothing_is_lost_in_any_format(kind):
    sheet = only_sheet(AWKWARD[kind])
    header, first, (*second, formula) = sheet.rows
    assert (header, first, second) == (HEADER, ["007", "x", "26:30", "2027-03-01", "#N/A"], ["007", "", "1.5", ""])
    assert (type(first[4]), type(formula), type(second[2])) == (Unreadable, Unreadable, Exact)
    assert "error" in first[4].cause
    assert "never calculated" in formula.cause
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({2}, {1})
    if "html" not in kind:
        assert (type(first[2]), sheet.from_1904) == (Clock, True)
        assert sheet.warnings == ["orders.csv: the hidden sheet Shifts was not read."]


@pytest.mark.parametrize(
    ("shown", "value", "text"),
    [
        (32, 0.0625, "1:30"),
        (31, 46447, "2027-03-01"),
        (22, 46447, "2027-03-01 00:00:00"),
        (14, 46447.25, "2027-03-01 06:00:00"),
        (20, 1.25, "30:00"),
        (45, 90 / 86400, "0:01:30"),
        ("mm:ss.0", 1.5 / 86400, "0:00:01.500"),
        ("[$-F400]h:mm:ss\\ AM/PM", 0.75, "18:00"),
        ("[mm]", 2, "48:00"),
        ('0.0 "hours"', 1.5, "1.5 hours"),
        ("0.0\\ \\h", 1.5, "1.5 h"),
        ('0.000 "min"', 1.125, "1.1250 min"),
        ('0 "m"', 12, "12"),
        ('"WO-"0000', 12, "WO-0012"),
        ('"EUR "0', 12, "12"),
        ("General", 100 * 1.1, "110"),
        ("[Red]#,##0.00_);(0)", 1.5, "1.5"),
        ("General", 1e3, "1000"),
        ("0%", 0.8, "0.8"),
        ("0", 12345678901234567890, "12345678901234567890"),
        (14, 1e9, "#NUM!"),
    ],
)
def test_the_number_format_tells_dates_and_lengths_from_numbers(shown, value, text):
    assert only_sheet(xlsx(f'<row><c s="1"><v>{value}</v></c></row>', formats=[shown])).rows == [[text]]


@pytest.mark.parametrize(
    ("asks_for_calculation", "results", "texts"),
    [(1, (0, 0), ["=Z9", "=Z9"]), (1, (0, 5), ["0", "5"]), (0, (0, 0), ["0", "0"])],
)
def test_a_stored_zero_is_doubted_only_where_nothing_was_calculated(asks_for_calculation, results, texts):
    rows = "".join(f"<row><c><f>Z9</f><v>{result}</v></c></row>" for result in results)
    sheet = only_sheet(xlsx(rows, book=f'<calcPr fullCalcOnLoad="{asks_for_calculation}"/>'))
    assert [text for (text,) in sheet.rows] == texts


def test_a_formula_may_give_empty_text():
    assert only_sheet(xlsx(f'<row><c t="str"><f>""</f><v></v></c>{inline("a")}</row>')).rows == [["", "a"]]
    cells = f'<t:table-cell t:formula="of:=&quot;&quot;"><x:p/></t:table-cell>{ods_cell("a")}'
    assert only_sheet(ods(f"<t:table-row>{cells}</t:table-row>")).rows == [["", "a"]]


def test_every_cell_of_an_uncalculated_array_formula_is_marked():
    sheet = only_sheet(xlsx('<row><c><f t="array" ref="A1:A2">B1:B2</f></c></row>'))
    assert sheet.rows == [["=B1:B2"], ["=B1:B2"]]


def test_text_is_joined_from_its_runs_without_its_pronunciation():
    strings = "<si><r><t>旋</t></r><r><t>盤_x000D_</t></r><rPh><t>センバン</t></rPh></si>"
    assert only_sheet(xlsx('<row><c t="s"><v>0</v></c></row>', strings=strings)).rows == [["旋盤"]]


def test_our_text_stays_text():
    texts = ["_x0041_", "#N/A", "=1+1", "007"]
    (row,) = only_sheet(workbook_bytes([("Jobs", [texts])])).rows
    assert (row, {type(text) for text in row}) == (texts, {str})


def test_a_cell_far_below_keeps_its_row_number():
    sheet = only_sheet(xlsx(f'<row>{inline("a")}</row><row r="1048576" hidden="1">{inline("b")}</row>'))
    assert (sheet.rows, sheet.number(2), sheet.hidden_rows) == ([["a"], [], ["b"]], 1048576, {2})


def test_the_pages_of_a_list_are_one_table_and_headings_name_the_others():
    page = "<table><tr><td>Job<td>Time<tr><td>{}<td><table><tr><td>5</table></table>"
    data = f"<html>{page.format('A')}{page.format('B')}<h2>Machines</h2><table><tr><td>Machine<tr><td>Saw</table>"
    listed, machines = open_source(data.encode(), "list.xls")
    assert listed.rows == [["Job", "Time"], ["A", "5"], ["Job", "Time"], ["B", "5"]]
    assert (machines.name, machines.rows) == ("Machines", [["Machine"], ["Saw"]])


def test_a_page_is_read_in_the_encoding_that_it_names():
    sheet = only_sheet('<meta charset="iso-8859-2"><table><tr><td>Prasa śrubowa</table>'.encode("iso-8859-2"))
    assert (sheet.rows, sheet.spellings, sheet.notices) == ([["Prasa śrubowa"]], (), [])


def test_a_page_that_was_cut_off_is_a_warning():
    assert "ends in the middle" in only_sheet(b"<table><tr><td>A<td>1").warnings[0]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"<html><p>Please log in</p></html>", "without a table"),
        (b"%PDF-1.7\n", "is a PDF"),
        (zipped({"letter.txt": "Dear all"}), "not a workbook"),
        (zipped({"mimetype": "", "META-INF/manifest.xml": "<m:encryption-data/>"}), "has a password"),
        (AWKWARD["xml"][:-40], "damaged"),
    ],
    ids=range(5),
)
def test_what_is_no_workbook_is_named(data, said):
    with pytest.raises(ShopError, match=said):
        open_source(data, "a.xls")


@pytest.mark.parametrize("kind", AWKWARD)
def test_damage_is_read_or_refused_but_never_crashes(kind):
    chance, refused = random.Random(kind), 0
    for _ in range(100):
        data = bytearray(AWKWARD[kind])
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice(b'\x00\xff\x7f9<"-')
        try:
            open_source(bytes(data), "a")
        except ShopError:
            refused += 1
    assert refused


@pytest.mark.parametrize("kind", AWKWARD)
def test_reading_can_be_cancelled(kind):
    def cancel(_):
        raise CancelledError

    with pytest.raises(CancelledError):
        open_source(AWKWARD[kind], "a", pulse=cancel)
