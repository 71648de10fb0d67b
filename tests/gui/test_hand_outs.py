import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from defusedxml import ElementTree
from openpyxl import load_workbook
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QDialog, QFileDialog

from garrhc_gui.drawing.framing import whole_chart
from garrhc_gui.hand_outs.cuts import cut_in_time
from garrhc_gui.hand_outs.exporting import SCHEDULE_ENDINGS, export
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.page_tables import LINE_HEIGHT, SetTable, shared_widths
from garrhc_gui.hand_outs.pages import Pages, a4_landscape
from garrhc_gui.hand_outs.pictures import Picture
from garrhc_gui.hand_outs.text_tables import Line, TextTable, work_list_text
from garrhc_gui.hand_outs.web_page import web_page
from garrhc_gui.window import printing
from solver.analysis.periods import period_span
from solver.benchmark.dispatching import dispatch
from solver.benchmark.generator import Size, generate
from solver.formats.files import no_pulse
from solver.formats.schedule_tables import schedule_csv, schedule_workbook
from solver.formats.work_lists import Scope, plan_code, scope_for, work_lists
from solver.formats.writers.shop_files import write_project
from solver.model.errors import ShopError
from solver.model.project import Project
from solver.model.rows import Job, Machine
from solver.model.schedule import NOT_PLANNED, Schedule
from tests.gui.test_chart import PLAN
from tests.gui.test_long_work import print_to
from tests.plans import MARKUP, PUMPS, PUMPS_PLAN
from tests.search.test_planning import DAY_SHIFT
from tests.shops import HOUR, MONDAY, schedule_of, shop_of, step, task

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def test_the_csv_gains_operator_and_tool_where_they_are_used():
    rows = list(csv.DictReader(io.StringIO(schedule_csv(PUMPS_PLAN).decode("utf-8-sig"))))
    assert list(rows[0].items())[-2:] == [("Operator", "Ann"), ("Tool", "Jig, Clamp")]
    assert [row["Work (hours)"] for row in rows] == ["12", "10", "2", "8"]
    assert b"Operator" not in schedule_csv(PLAN)


@pytest.mark.parametrize(
    ("clock", "period", "hours"),
    [
        (datetime(2027, 3, 5, 9), "today", (18, 42)),
        (datetime(2027, 3, 5, 9), "tomorrow", (90, 114)),
        (datetime(2027, 3, 7, 9), "tomorrow", (90, 114)),
        (datetime(2027, 3, 5, 9), "this week", (-78, 90)),
        (datetime(2020, 1, 1), "today", (-6, 18)),
        (datetime(2030, 1, 1), "tomorrow", (18, 42)),
    ],
)
def test_periods_follow_the_clock_only_while_the_plan_runs(clock, period, hours):
    assert period_span(PUMPS_PLAN, period, clock) == tuple(hour * HOUR for hour in hours)


def test_a_work_list_says_what_the_floor_needs():
    saw, mill, _, ann = (work_list_text(PUMPS_PLAN, own) for own in work_lists(PUMPS_PLAN))
    assert dict(zip(saw.headers, saw.lines[1].cells, strict=True)) == {
        "Day": "Fri 5 Mar",
        "Start": "09:00",
        "End": "Mon 8 Mar 09:00",
        "Job": "Pump",
        "Operation": "Fit",
        "Product": "P80",
        "Due": "Fri 5 Mar",
        "Late by": "2 d 9 h",
        "Changeover": "1 h",
        "Comes from": "Mill 1 (Body), Saw (Shaft), Mill 2 (Shaft)",
        "Goes to": "",
        "Done": "☐",
    }
    assert mill.lines[0].cells[-4:] == ["Saw (Pump)", "Ann", "Jig, Clamp", "☐"]
    assert ann.lines[0].cells[:6] == ["Thu 4 Mar", "06:00", "07:00", "Body", "Mill (setup)", "Mill 1"]


def test_a_period_holds_the_work_that_goes_on_in_it():
    (saw,) = work_lists(PUMPS_PLAN, Scope((18 * HOUR, 42 * HOUR)))
    assert [(entry.job, entry.day) for entry in saw.entries] == [("Shaft", 18 * HOUR), ("Pump", 18 * HOUR)]
    assert work_lists(PUMPS_PLAN, Scope((42 * HOUR, 66 * HOUR))) == []
    with pytest.raises(ShopError, match="Nothing is planned for Fri 5 Mar, Mill 2"):
        scope_for(PUMPS_PLAN, "tomorrow", frozenset({"Mill 2"}), datetime(2020, 1, 1))


def test_the_workbooks_lists_match_and_are_set_up_to_print():
    book = load_workbook(io.BytesIO(schedule_workbook(PUMPS_PLAN, footer="Plan 7")))
    assert book.sheetnames[3:] == ["Saw", "Mill 1", "Mill 2", "Ann", "Load by week", "What ships"]
    printed, (headers, *rows) = work_list_text(PUMPS_PLAN, work_lists(PUMPS_PLAN)[0]), book["Saw"].values
    assert list(headers) == [*printed.headers, "Started", "Done quantity", "Finished"]
    for column in map(headers.index, ("Day", "Job", "Late by", "Goes to")):
        assert [row[column] or "" for row in rows] == [line.cells[column] for line in printed.lines]
    assert (book["Saw"]["B2"].number_format, book["Saw"]["B2"].border.top.style) == ("hh:mm", "medium")
    assert (book["Saw"].oddFooter.left.text, book["Saw"].print_title_rows) == ("Plan 7", "$1:$1")


def test_charts_are_cut_at_days_and_weeks_and_never_into_empty_pieces(qapp):
    scene = HandOut(PUMPS_PLAN).scene
    starts = [
        [scene.geometry.axis.tick(piece.begin) / HOUR for piece in cut_in_time(scene, whole_chart(scene), hours * HOUR)]
        for hours in (1, 12, 30)
    ]
    assert starts == [[0, 24, 96], [0, 96], [0]]
    shop = shop_of(Job("A", (step("a", Saw=1, wait=98), step("b", Saw=1))))
    scene = HandOut(schedule_of(shop, [("Saw", 0, 1), ("Saw", 99, 100)])).scene
    pieces = cut_in_time(scene, whole_chart(scene), 10_000)
    assert [(piece.begin, round(piece.end, -4)) for piece in pieces] == [(0, 10_000), (90_000, 100_000)]


def test_short_lists_share_a_page_unless_each_is_to_have_its_own(qapp):
    totals = [Pages(HandOut(PUMPS_PLAN, page_per_list=own), a4_landscape()).total for own in (False, True)]
    assert totals == [1 + 1 + 1 + 2, 1 + 1 + 4 + 2]


@pytest.mark.parametrize(("count", "lengths"), [(20, [20]), (22, [22]), (23, [19, 4]), (30, [20, 10]), (44, [22, 22])])
def test_no_page_of_a_list_holds_a_lone_line(qapp, count, lengths):
    table, height = SetTable(TextTable(["Job"], [Line(["A"], 0, False)] * count), 500), 21 * LINE_HEIGHT
    pages = table.pages(height)
    assert [len(lines) for lines in pages] == lengths
    assert all(table.height_of(lines) <= height for lines in pages)


def test_a_shortage_of_width_falls_on_the_widest_columns():
    assert shared_widths([10, 200, 30, 100], 160) == [10, 60, 30, 60]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_every_page_says_which_plan_it_is_and_when_it_was_printed(qapp, tmp_path):
    export(HandOut(PUMPS_PLAN, printed=datetime(2027, 3, 4, 5, 30)), tmp_path / "plan.pdf")
    text = subprocess.run(["pdftotext", tmp_path / "plan.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    pages = [" ".join(page.split()) for page in text.split("\f")[:-1]]
    assert "Late jobs" in pages[0]
    assert (len(pages), "Load by week" in pages[3], "What ships" in pages[4]) == (5, True, True)
    assert all(f"plan {plan_code(PUMPS_PLAN)}" in page and "Printed Thu 4 Mar 2027 05:30" in page for page in pages)


@pytest.mark.parametrize(
    ("size", "crowded"), [(Size(2, 1, 4), False), (Size(40, 3, 400), True), (Size(40, 20, 400), False)]
)
def test_a_picture_fits_a_slide_unless_a_strip_is_asked_for(qapp, size, crowded):
    hand_out = HandOut(dispatch(generate(size, 1)))
    slide, strip = Picture(hand_out).size, Picture(replace(hand_out, strip=True)).size
    assert slide.width() == 1280 <= 2.5 * slide.height()
    assert (strip.width() > 1280) == crowded


def test_a_drawing_names_fonts_that_every_viewer_has(qapp, tmp_path):
    name = 'font-family="Pumps"'
    export(HandOut(replace(PUMPS_PLAN, shop=replace(PUMPS, name=name))), tmp_path / "plan.svg")
    texts = ElementTree.parse(tmp_path / "plan.svg").findall(".//{*}text")
    assert {text.get("font-family").split(", ")[-1] for text in texts} == {"sans-serif"}
    assert texts[0].text.strip() == name


def test_a_picture_of_many_machines_keeps_the_shape_of_a_slide(qapp):
    size = Picture(HandOut(dispatch(generate(Size(20, 60, 200), 1)))).size
    assert size.width() / size.height() == pytest.approx(16 / 9, abs=0.01)


@pytest.mark.parametrize("ending", SCHEDULE_ENDINGS)
def test_a_plan_with_nothing_left_to_do_is_handed_out(qapp, tmp_path, ending):
    shop = replace(PUMPS, jobs=(Job("A", (task("Saw", 1),), status="finished"),), links=())
    export(HandOut(Schedule(shop, ((NOT_PLANNED,),))), tmp_path / f"plan{ending}")
    assert (tmp_path / f"plan{ending}").stat().st_size > 30


def test_the_web_page_refers_to_nothing_outside_and_keeps_names_text():
    page = web_page(HandOut(replace(PUMPS_PLAN, shop=replace(PUMPS, name=MARKUP))), no_pulse)
    assert "<img" not in page
    assert re.findall(r"""(?:src|href)="([^"]*)|url\(|https?:""", page) == ["data:,"]


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_the_web_page_finds_a_job_in_a_browser(tmp_path):
    export(HandOut(PUMPS_PLAN), tmp_path / "plan.html")
    (tmp_path / "phone.html").write_text(
        """<iframe src="plan.html" width="375" height="700" onload="
        const page = this.contentDocument, search = page.getElementById('search');
        search.value = 'onerror';
        search.dispatchEvent(new Event('input'));
        const texts = (which) => [...page.querySelectorAll(which)].map((own) => own.firstChild.data.trim());
        const fits = page.documentElement.scrollWidth <= 375;
        document.title = [texts('.bar.match span'), texts('[open]:not([hidden]) summary'), page.title, fits].join('|');
        "></iframe>"""
    )
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]
    flags += ["--allow-file-access-from-files", f"--user-data-dir={tmp_path / 'profile'}"]
    shown = subprocess.run([BROWSER, *flags, (tmp_path / "phone.html").as_uri()], capture_output=True, timeout=120)
    assert "<title>Pump|Jobs,Saw|Pumps|true</title>" in shown.stdout.decode()


def test_the_dialog_previews_and_exports_a_period_and_machines(window, opened, run, planner, tmp_path, monkeypatch):
    def choose(dialog):
        dialog.period.setCurrentIndex(dialog.period.findData("today"))
        for ticked, message in ((0, "Tick at least one machine."), (1, None)):
            for row in range(3):
                wanted = ticked and row == 1
                dialog.machines.item(row).setCheckState(Qt.CheckState.Checked if wanted else Qt.CheckState.Unchecked)
            assert (None if dialog.refresh() else dialog.preview.message.text()) == message
        assert dialog.preview.table.rowCount() == 1
        dialog.accept()

    opened(PUMPS_PLAN)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "plan.csv"), ""))
    planner.will(choose)
    run("csv")
    assert [line[:16] for line in (tmp_path / "plan.csv").read_text("utf-8").splitlines()[1:]] == ["Body,Mill,Mill 1"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_printing_to_a_full_disk_is_not_reported_as_sent(window, opened, run, planner):
    opened(PLAN)
    planner.will(QDialog.accept, print_to("/dev/full"), "OK")
    run("print")
    assert "the disk is full" in planner.read[-1]
    assert "Sent" not in window.status.text()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_spool_folder_stops_printing(monkeypatch):
    monkeypatch.setattr(printing.tempfile, "TemporaryFile", lambda **_: Path("/dev/full").open("wb"))  # noqa: SIM115
    with pytest.raises(ShopError, match="No space left"):
        printing._require_room_to_spool(b"%PDF")


def test_the_command_takes_a_period_and_machines(garrhc, tmp_path):
    write_project(Project(replace(PUMPS, jobs=PUMPS.jobs[1:2], links=())), shop := tmp_path / "shop.garrhc")
    solve = ("solve", shop, "--time", 0.1, "--out", tmp_path / "plan.csv", "--out", tmp_path / "plan.html")
    assert garrhc(*solve, "--period", "today", "--machines", "Mill")[0] == 0
    assert [line[:10] for line in (tmp_path / "plan.csv").read_text("utf-8").splitlines()[1:]] == ["Shaft,Slot"]
    code, _, error = garrhc(*solve, "--machines", "Saw, Drill")
    assert (code, "no machine or group Drill" in error) == (2, True)


def texts_on_page(schedule, number):
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer := QBuffer())
    with QPainter(generator) as painter:
        Pages(HandOut(schedule), a4_landscape()).paint_page(painter, number)
    return [text.strip() for text in ElementTree.fromstring(bytes(buffer.data().data())).itertext()]


def test_the_summary_says_how_many_of_the_jobs_the_headline_counts(qapp):
    shop = shop_of(Job("Pump", (step("cut", Saw=1),), due=5), Job("Part", (step("cut", Saw=1),)))
    texts = texts_on_page(schedule_of(shop, [("Saw", 0, 1)], [("Saw", 1, 2)]), 1)
    assert {"Planned (1 with a due date)", "2 jobs"} <= set(texts)


def test_a_short_last_day_is_named_without_its_month(qapp):
    shop = shop_of(
        Job("A", (step("cut", Saw=16.75),)),
        machines=(Machine("Saw", calendar="Day"),),
        shifts=DAY_SHIFT,
        unit="hours",
        start=MONDAY,
    )
    assert {"Tue 2 Mar", "Wed 3"} <= set(texts_on_page(schedule_of(shop, [("Saw", 0, 48.75)]), 2))
