"""What a newcomer types, before any unit, start or machine is set."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from garrhc_gui.support import keys
from garrhc_gui.tables.grids.typed_dates import read_date
from garrhc_gui.tables.widgets import clipboard
from solver.analysis.times import this_morning
from solver.model.rows import Downtime, Job, Operator
from tests.gui.test_editing import table, type_in
from tests.gui.test_more_tables import CALENDAR, JOBS, paste, put, shown
from tests.shops import MONDAY, papers_example, shop_of, step


def test_machines_are_named_and_times_typed_with_their_unit(window, qtbot, run):
    run("new")
    type_in(qtbot, "A\tcut\tSaw\t2h\n\tmill\t\tMill\t20 min\n")
    document = window.document
    assert document.shop == shop_of(
        Job("A", (step("cut", Saw=2), step("mill", Mill=1 / 3))), unit="hours", hand_over=True
    )
    assert (shown(window.editors.operations, 1, "Mill"), document.problems) == ("20 min", [])
    assert "now in hours" in window.editors.prompts.news.label.text()


def test_a_row_is_not_marked_while_it_is_being_typed(window, qtbot, run):
    run("new")
    model, problems = window.editors.operations.grid_model, window.editors.problems
    type_in(qtbot, "A\tcut\t")
    assert (model.index(0, 1).data(Qt.ItemDataRole.ToolTipRole), problems.count()) == (None, 0)
    type_in(qtbot, "\nB\t")
    assert "has no machine" in model.index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert problems.count() == 1


def test_a_time_under_new_machine_asks_for_its_name(window, qtbot, run):
    run("new")
    type_in(qtbot, "A\tcut\t3\n")
    prompts = window.editors.prompts
    assert (prompts.in_view(), window.editors.operations.hasFocus()) == ([prompts.name], True)
    prompts.name.setFocus()
    type_in(qtbot, "Saw\n")
    assert (window.document.shop, prompts.in_view()) == (shop_of(Job("A", (step("cut", Saw=3),)), hand_over=True), [])


def test_a_click_on_new_machine_lets_its_name_be_typed(window, qtbot, run):
    run("new")
    header = window.editors.operations.horizontalHeader()
    qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(2) + 20, 8))
    type_in(qtbot, "Saw\n5\n")
    assert window.document.shop == shop_of(Job("Job 1", (step("1", Saw=5),)), hand_over=True)


def test_a_unit_beside_plain_numbers_is_asked_for(window, opened):
    document, prompts = opened(papers_example()), window.editors.prompts
    put(window.editors.operations, 0, "M1", "2h")
    put(table(window, JOBS), 0, "Due", "3 d")
    assert (prompts.in_view(), window.editors.problems.count()) == ([prompts.unit], 0)
    assert prompts.unit.label.text() == "Operation 1 takes 4 on M2. Which unit are such times in?"
    next(choice for choice in prompts.unit.controls if choice.text() == "Minutes").click()
    job = document.shop.jobs[0]
    assert (job.operations[0].options[0].time, job.due, document.problems, prompts.in_view()) == (120, 4320, [], [])


@pytest.mark.parametrize("unit", [None, "hours"])
def test_a_due_date_brings_a_start_that_can_be_changed(window, opened, unit):
    document, prompts = opened(replace(papers_example(), unit=unit)), window.editors.prompts
    put(table(window, JOBS), 0, "Due", "21 Dec")
    if not unit:
        next(choice for choice in prompts.unit.controls if choice.text() == "Hours").click()
    assert (f"{document.shop.jobs[0].due:%d %m}", document.shop.start) == ("21 12", this_morning())
    assert (document.problems, prompts.in_view()) == ([], [prompts.start])
    prompts.start_field.set_moment(MONDAY)
    prompts.start.controls[1].click()
    assert (document.shop.start, prompts.in_view()) == (MONDAY, [])


def test_a_holiday_is_one_date_in_the_first_cell(window, opened, qtbot):
    document = opened(replace(papers_example(), unit="hours", start=MONDAY))
    table(window, CALENDAR)
    window.editors.views["downtimes"].setFocus()
    type_in(qtbot, "26 Mar\t29 Mar\n")
    window.editors.views["downtimes"].go_to(1, 0)
    type_in(qtbot, "1 May\n")
    assert document.shop.downtimes == (
        Downtime("", date(2027, 3, 26), date(2027, 3, 29)),
        Downtime("", date(2027, 5, 1)),
    )
    assert document.problems == []


def test_a_typed_calendar_and_an_unknown_operator_are_offered_a_use(window, opened):
    document, prompts = opened(replace(papers_example(), unit="hours", start=MONDAY)), window.editors.prompts
    window.editors.toggle_column("operator")
    put(window.editors.operations, 0, "Operator", "Ann")
    paste(table(window, CALENDAR), "Day\tMon-Fri\t6\t14\n")
    assert prompts.in_view() == [prompts.operator, prompts.calendar]
    for prompt in prompts.in_view():
        prompt.controls[0].click()
    assert (document.shop.operators, {row.calendar for row in document.shop.machines}) == ((Operator("Ann"),), {"Day"})
    assert (document.problems, prompts.in_view()) == ([], [])


@pytest.mark.parametrize(
    ("text", "day_first", "meant"),
    [
        ("21 Dec", True, date(2027, 12, 21)),
        ("Dec 21", False, date(2027, 12, 21)),
        ("21. Dezember", True, date(2027, 12, 21)),
        ("21.12.", False, date(2027, 12, 21)),
        ("12/11", True, date(2027, 11, 12)),
        ("12/11", False, date(2027, 12, 11)),
        ("20 Oct", True, date(2027, 10, 20)),
        ("5 Jan", True, date(2028, 1, 5)),
        ("29 Feb", True, date(2028, 2, 29)),
        ("Tue 21 Dec 14:30", True, datetime(2027, 12, 21, 14, 30)),
        ("Fri 2pm", True, datetime(2027, 11, 5, 14)),
        ("21 Dec 2030", True, date(2030, 12, 21)),
    ],
)
def test_a_date_without_a_year_lies_near_the_start(text, day_first, meant):
    assert read_date(text, date(2027, 11, 1), day_first=day_first) == meant


@pytest.mark.parametrize("text", ["Dec", "32 Dec", "31 Feb", "14:30", "soon", "weekdays", "4o"])
def test_what_is_no_date_stays_none(text):
    with pytest.raises(ValueError, match="is not a date"):
        read_date(text, date(2027, 11, 1), day_first=True)


@pytest.mark.parametrize(
    ("on_macos", "key", "modifier", "edits"),
    [
        (True, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, True),
        (True, Qt.Key.Key_U, Qt.KeyboardModifier.MetaModifier, True),
        (True, Qt.Key.Key_F2, Qt.KeyboardModifier.NoModifier, True),
        (False, Qt.Key.Key_F2, Qt.KeyboardModifier.NoModifier, True),
        (False, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, False),
    ],
)
def test_a_key_starts_editing_on_every_system(window, opened, qtbot, monkeypatch, on_macos, key, modifier, edits):
    monkeypatch.setattr(keys, "ON_MACOS", on_macos)
    _, view = opened(papers_example()), window.editors.operations
    qtbot.keyClick(view, key, modifier)
    editor = QApplication.focusWidget()
    assert (editor.text() if isinstance(editor, QLineEdit) else None) == ("J1" if edits else None)
    assert view.currentIndex().row() == (0 if edits else 1)


def test_on_macos_return_still_ends_a_row_that_was_tabbed_through(window, qtbot, run, monkeypatch):
    monkeypatch.setattr(keys, "ON_MACOS", True)
    run("new")
    type_in(qtbot, "A\tcut\tSaw\t3\t\nB\tcut\t4\n")
    assert window.document.shop == shop_of(
        Job("A", (step("cut", Saw=3),)), Job("B", (step("cut", Saw=4),)), hand_over=True
    )


def test_a_stray_quote_in_a_paste_swallows_no_rows():
    assert clipboard.from_text('"Big saw\t5\nMill\t6\nPipe 3"\t7\n') == [
        ['"Big saw', "5"],
        ["Mill", "6"],
        ['Pipe 3"', "7"],
    ]
