import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

import solver
from solver.model.rows import Changeover, Option
from tests.shops import MONDAY

LONG = "Job,Operation,Machine,Time\n"
DATED = {"unit": "hours", "start": MONDAY}


def routing(shop):
    return [(job.name, item.name, *option[:3]) for _, job, item in shop.operations() for option in item.options]


def length_in_minutes(shop):
    job = shop.jobs[0]
    return shop.length(job, job.operations[0], shop.machines[0].name) / 60


def refusal(read, *arguments, **choices):
    with pytest.raises(solver.ShopError) as caught:
        read(*arguments, **choices)
    return str(caught.value)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Fertigungsauftrag;Arbeitsgang;Arbeitsplatz;Stückzeit", "cp1252"),
        ("Orden;Operación;Máquina;Duración", "cp1252"),
        ("Ordem de produção;Operação;Máquina;Tempo", "cp1252"),
        ("Ordre de fabrication;Opération;Poste de travail;Durée", "mac_roman"),
        ("工单;工序;设备;加工时间", "gbk"),
        ("AUFNR;VORNR;ARBPL;VGW02", "utf-16"),
        (" JOB\xa0;op no.;work_center;Run Time", "utf-16-le"),
    ],
)
def test_headers_in_other_languages_and_encodings(read_text, header, encoding):
    assert routing(read_text(f"{header}\n007;0010;M1;2,5\n", encoding=encoding)) == [("007", "0010", "M1", 2.5, 0)]


@pytest.mark.parametrize(
    ("table", "minutes"),
    [
        ("Manufacturing Order,Work Order,Work Center,Expected Duration,Quantity\nMO1,Cut,Saw,90,30", 90),
        ("Work Order,Operation,Sequence ID,Workstation,Operation Time\nWO1,Cut,1,Saw,45", 45),
        ("Job,Sequence,Work_Center,Est_Total_Hrs,Est_Setup_Hrs,Make_Quantity\n1,0,Saw,2,0.5,7", 120),
        ("JobNum,OprSeq,ResourceId,EstProdHours,EstSetHours,ProdQty\n1,10,Saw,2,0.5,7", 150),
        ("Job,Machine,Time (s),Setup (h),Qty\nA,Saw,30,1,10", 65),
        ("Job,Machine,Time,Unit,Qty\nA,Saw,2,H,3", 360),
        ("Job,Saw (min),Mill (min)\nA,12,", 12),
        ("Job,Machine,Time\nA,Saw,1:30", 90),
        ("Job,Machine,Time\n,,[h]\nA,Saw,2", 120),
    ],
    ids=["Odoo", "ERPNext", "JobBOSS", "Epicor", "mixed units", "unit column", "wide with units", "clock", "units row"],
)
def test_units_and_totals(read_text, table, minutes):
    assert length_in_minutes(read_text(table)) == minutes


@pytest.mark.parametrize(
    "table",
    [
        'Job,Operation,Machines\nA,1,"M1: 2, M2: 3"',
        "Job,Operation,Machines\nA,1,M1(2)|M2(3)",
        "Job,Operation,Machines,Time\nA,1,M1|M2,2|3",
        "Job,Operation,Machine 1,Time 1,Machine 2,Time 2\nA,1,M1,2,M2,3",
        "Job,Operation,Machine,Time\nA,1,M1,2\n,,M2,3",
        "Job,Operation,Machine,Time\nA,,,\n,1,M1,2\n\nJob,Operation,Machine,Time\na,1,M2,3\nTotal A,,,5\nPrinted by me",
        "Job,Customer,Operation,M1,M2,Total\nA,Acme,1,2,3,5\nSum,,,2,3,5",
        "Job,Operation,Machine,Time\nA,1,M1,2\nA,1,M2,3\nTotal,2,,5",
        "sep=|\nJob|Operation|M1|M2\nA|1|2|3",
        "Job   Operation   M1   M2\nA     1           2    3",
    ],
)
def test_the_shapes_that_a_routing_comes_in(read_text, table):
    assert routing(read_text(table)) == [("A", "1", "M1", 2, 0), ("A", "1", "M2", 3, 0)]


def test_nothing_is_left_out_without_a_notice(read_text):
    notices = "\n".join(
        read_text("Report\nJob,Machine,Time,Colour\nA,Saw,1,red\nA,saw,2,red\nTotal,,3,\nThe end").notices
    )
    assert all(
        said in notices
        for said in ("title row", "not used: Colour", "“saw” was taken to be “Saw”", "row 5 is a total", "The end")
    )


def test_a_refusal_lists_every_problem_with_its_place(read_text):
    assert refusal(read_text, LONG + "A,1,Saw,4o\n\nA,2,Mill,-3\nB,1,Saw,\nB,2,Saw,1,5\n").splitlines() == [
        "shop.csv, row 2, column Time: “4o” is not a number.",
        "shop.csv, row 4, column Time: “-3” is negative.",
        "shop.csv, row 5, column Time: the time of 1 on Saw is missing. Write 0 for a step that takes none.",
        "shop.csv, row 6: “1,5” makes more cells than the header has. Put quotes round a cell that holds “,”.",
    ]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("", "is empty"),
        ("Job,Machine,Time\n", "no jobs"),
        ("Part,Cell,Minutes\nA,Saw,3", "no column is headed Machine"),
        (LONG + "A,1,Saw,3\nA,1,Saw,4", "is on Saw already (row 2)"),
        (LONG + "A,Wash,Sink,1\nA,Etch,Tank,4\nA,Wash,Sink,1", "second visit"),
        (LONG + 'A,"1,Saw,3\nB,1,Saw,4\n', "line 2: a quotation mark"),
        (LONG + "A,1,Saw,3\nA,2,Saw,90 min", "--unit"),
        ("Job,Op,Machine,Time,Qty\nA,1,Saw,1,5\nA,1,Mill,1,6", "“6” differs"),
    ],
)
def test_refusals(read_text, table, said):
    assert said in refusal(read_text, table)


def test_an_ambiguous_number_is_asked_unless_another_shows_the_mark(read_text):
    table = "Job;Machine;Time\nA;Saw;1,200\n"
    assert "“1,200” may be 1200 or 1.2. Settle it with --decimal" in refusal(read_text, table)
    assert [routing(read_text(table, decimal=mark))[0][3] for mark in ".,"] == [1200, 1.2]
    assert routing(read_text(table + "B;Saw;2,5"))[0][3] == 1.2


def test_an_ambiguous_date_is_asked_unless_another_shows_the_order(read_text):
    table = "Job,Machine,Time,Due\nA,Saw,1,03/04/2027\n"
    assert read_text(table, date_order="mdy", **DATED).jobs[0].due == date(2027, 3, 4)
    assert read_text(table + "B,Saw,1,13/04/2027", **DATED).jobs[0].due == date(2027, 4, 3)


def test_excels_date_numbers_are_asked(read_text):
    table = "Job,Machine,Time,Due\nA,Saw,1,46450.5\n"
    assert "--date-numbers" in refusal(read_text, table, **DATED)
    assert read_text(table, date_numbers="excel", **DATED).jobs[0].due == datetime(2027, 3, 4, 12)


def test_the_direction_of_priorities_is_asked(read_text):
    table = "Job,Machine,Time,Due,Priority\nA,Saw,1,5,1\nB,Saw,1,5,3\n"
    assert "--priority" in refusal(read_text, table)
    assert [job.weight for job in read_text(table, priority="1-is-high").jobs] == [2, 1]


def test_columns_can_be_given_their_roles(read_text):
    shop = read_text("Foo,Bar,Baz\nA,Saw,3", columns={"Foo": "job", "B": "machine", "baz": "time"})
    assert routing(shop) == [("A", "1", "Saw", 3, 0)]


def test_changeovers_as_a_matrix(read_text):
    shop = read_text({"Operations": LONG + "A,1,Saw,1", "Changeovers": ",red,blue\nred,,5\nblue,7,-"})
    assert shop.changeovers == (Changeover("", "red", "blue", 5), Changeover("", "blue", "red", 7))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(path)
    return book


def test_excels_own_durations_dates_and_padded_numbers(tmp_path):
    rows = [
        ("Job", "Machine", "Time", "Due"),
        (417, "Saw", time(1, 30), date(2027, 3, 4)),
        (418, "Saw", timedelta(hours=26), datetime(2027, 3, 4)),
    ]
    book = workbook(tmp_path / "shop.xlsx", Plan=rows)
    book["Plan"]["A2"].number_format = "00000"
    book.save(tmp_path / "shop.xlsx")
    shop = solver.read(tmp_path / "shop.xlsx", start=MONDAY)
    assert [(job.name, job.operations[0].options, job.due) for job in shop.jobs] == [
        ("00417", (Option("Saw", 90),), date(2027, 3, 4)),
        ("418", (Option("Saw", 1560),), datetime(2027, 3, 4)),
    ]


def test_a_formula_without_a_value_is_named(tmp_path):
    workbook(tmp_path / "shop.xlsx", Plan=[("Job", "Saw", "Mill"), ("A", "=2*3", 4)])
    assert "sheet Plan, row 2, column Saw: “=2*3” is a formula" in refusal(solver.read, tmp_path / "shop.xlsx")


def test_two_sheets_of_operations_are_asked_about(tmp_path):
    workbook(tmp_path / "shop.xlsx", Old=[("Job", "Saw"), ("A", 1)], New=[("Job", "Saw"), ("B", 2)])
    assert "--sheet" in refusal(solver.read, tmp_path / "shop.xlsx")
    assert solver.read(tmp_path / "shop.xlsx", sheet="New").jobs[0].name == "B"


def test_xls_and_ods_are_told_how_to_save(tmp_path):
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with zipfile.ZipFile(tmp_path / "open.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    assert all("Save As" in refusal(solver.read, tmp_path / name) for name in ("old.xls", "open.ods"))


@pytest.mark.parametrize(
    "text",
    [
        "2 2 1.5\n1 2 1 5 2 4\n1 1 2 3\n",
        "2 2\r\n\r\n1 2 0 5 1 4\r\n1 1 1 3",
        "# note\n2\t2\t1,5\n1 2 1 5\n2 4 1\n1 2 3\n",
    ],
    ids=["plain", "from zero", "wrapped"],
)
def test_benchmark_text(read_text, text):
    assert routing(read_text(text, "shop.txt")) == [
        ("J1", "1", "M1", 5, 0),
        ("J1", "1", "M2", 4, 0),
        ("J2", "1", "M2", 3, 0),
    ]


def test_classic_job_shop_text(read_text):
    assert routing(read_text("1 2\n1 5 0 3\n", "shop.txt")) == [("J1", "1", "M2", 5, 0), ("J1", "2", "M1", 3, 0)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("2 2 1\n1 1 1 5\n", "promises 2 jobs"),
        ("1 2 1\n1 1 3 5\n", "line 2: a machine must be"),
        ("1 2 1\n1 1 1 x\n", "line 2: “x”"),
        ("1 2 1\n1 1 1 5 9\n", "left over"),
    ],
)
def test_bad_benchmark_text(read_text, text, said):
    assert said in refusal(read_text, text, "shop.fjs")


def test_a_stray_byte_in_utf8_is_named_rather_than_garbling_every_accent(tmp_path):
    (tmp_path / "shop.csv").write_bytes("Job,Machine,Time\nA,Säge,1\nB,Fräse Süd,2\n".encode() + b"C,\xe9,3\n")
    assert "line 4: this is not utf-8 text" in refusal(solver.read, tmp_path / "shop.csv")


def test_quotes_in_a_name_hide_no_problem_from_a_refusal(read_text):
    tables = {
        "Operations": "Job,Operation,Machine,Time\n“甲”,1,Saw,3\nB,1,Saw,4o\n",
        "Jobs": "Job,Quantity\n“甲”,1\nB,1\n“乙”,1\n",
    }
    with pytest.raises(solver.ShopError, match=r"(?s)4o.*“乙” has no operations"):
        read_text(tables)
