import random
from dataclasses import replace
from datetime import date
from itertools import product

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QLocale, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QStyleOptionViewItem

from solver.model.rows import Changeover, Job, Machine, Operation, Option, Pin
from solver.model.shop import Shop
from tests.shops import HOUR, MONDAY, papers_example, random_shop_with_rules, shop_of, step

KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "↓": Qt.Key.Key_Down, "↑": Qt.Key.Key_Up}


def type_in(qtbot, text):
    for sign in text:
        qtbot.keyClick(QApplication.focusWidget(), KEYS.get(sign, sign))


def select(view, top, left, bottom, right):
    view.go_to(top, left)
    area = QItemSelection(view.grid_model.index(top, left), view.grid_model.index(bottom, right))
    view.selectionModel().select(area, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def column(view, number):
    return [view.grid.text(row, number) for row in range(view.grid.row_count)]


def put(view, row, number, text):
    return view.grid_model.setData(view.grid_model.index(row, number), text)


def table(window, number):
    window.show_table(number)
    return window.editors.current_view()


def test_a_shop_is_typed_from_nothing_and_solved(window, qtbot, run):
    run("new")
    type_in(qtbot, "A\tcut\t3\t4\n\tmill\t\t1,5\nB\tcut\t2\n")
    machines = {"Machine 1": 3, "Machine 2": 4}
    assert window.document.shop == shop_of(
        Job("A", (step("cut", **machines), step("mill", **{"Machine 2": 1.5}))),
        Job("B", (step("cut", **{"Machine 1": 2}),)),
        hand_over=True,
    )
    run("solve")
    assert window.document.schedule.makespan_ticks == 5000


@pytest.mark.parametrize(
    ("text", "hours"), [("1,5", 1.5), ("1.5", 1.5), ("1:30", 1.5), ("90 min", 1.5), ("1,200", 1200)]
)
def test_the_ways_to_type_a_time(window, opened, text, hours):
    document = opened(replace(papers_example(), unit="hours"))
    put(window.editors.operations, 0, 2, text)
    assert document.shop.jobs[0].operations[0].options[0] == Option("M1", hours)


def test_numbers_follow_the_planners_locale(window, opened):
    QLocale.setDefault(QLocale("de_DE"))
    document, view = opened(papers_example()), window.editors.operations
    put(view, 0, 2, "1,200")
    assert (document.shop.jobs[0].operations[0].options[0].time, view.grid.text(0, 2)) == (1.2, "1,2")


def test_a_typo_stays_in_its_cell_blocks_solve_and_can_be_jumped_to(window, opened, planner, run):
    document, view = opened(papers_example()), window.editors.operations
    put(view, 3, 3, "4o")
    assert (view.grid.text(3, 3), window.editors.problems.count()) == ("4o", 1)
    assert "not a number" in view.grid_model.index(3, 3).data(Qt.ItemDataRole.ToolTipRole)
    window.show_table(2)
    planner.will("OK")
    run("solve")
    assert "Job J2, operation 2: “4o” is not a number." in planner.read[0]
    assert (window.editors.current_view(), view.currentIndex().row(), view.currentIndex().column()) == (view, 3, 3)
    put(view, 3, 3, "40")
    assert document.problems == []


def test_a_setup_can_be_common_or_a_machines_own(window, opened):
    document, view = opened(papers_example()), window.editors.operations
    window.editors.toggle_column("setup")
    put(view, 0, 5, "10")
    put(view, 0, 3, "25 + 0.5")
    assert document.shop.jobs[0].operations[0].options == (
        Option("M1", 3, 10),
        Option("M2", 0.5, 25),
        Option("M3", 4, 10),
    )
    assert [view.grid.text(0, number) for number in (2, 5)] == ["10 + 3", "varies"]


def test_copy_paste_and_fill_down_are_one_step_each(window, opened, run):
    document, view = opened(papers_example()), window.editors.operations
    select(view, 0, 2, 1, 3)
    run("copy")
    assert QApplication.clipboard().text() == "3\t4\n1\t2\n"
    QApplication.clipboard().setText("=J4\tsaw\t7\r\n\tmill\t\t8\r\n")
    view.go_to(6, 0)
    run("paste")
    assert document.shop.jobs[3] == Job("=J4", (step("saw", M1=7), step("mill", M2=8)))
    select(view, 6, 0, 6, 0)
    run("copy")
    assert QApplication.clipboard().text() == "'=J4\n"
    select(view, 0, 4, 5, 4)
    run("fill_down")
    assert (column(view, 4)[:6], document.undo_stack.count()) == (["4"] * 6, 2)


def test_rows_are_inserted_duplicated_moved_and_deleted(window, opened, run):
    _, view = opened(papers_example()), window.editors.operations
    select(view, 0, 0, 1, 0)
    run("duplicate")
    assert column(view, 0)[::2] == ["J1", "J4", "J2", "J3"]
    run("down")
    run("down")
    assert column(view, 0)[::2] == ["J4", "J2", "J1", "J3"]
    run("delete")
    view.go_to(1, 1)
    run("up")
    run("insert")
    assert (column(view, 0)[:4], column(view, 1)[:3]) == (["J4", "J4", "J4", "J2"], ["3", "2", "1"])


def test_a_job_is_renamed_in_its_first_row_and_left_in_any_other(window, opened):
    document, view = opened(papers_example()), window.editors.operations
    put(view, 0, 0, "Axle")
    put(view, 3, 0, "Bush")
    assert [(job.name, len(job.operations)) for job in document.shop.jobs] == [
        ("Axle", 2),
        ("J2", 1),
        ("Bush", 1),
        ("J3", 2),
    ]


def test_a_machines_name_and_its_removal_reach_everywhere(window, opened, run):
    document = opened(
        shop_of(Job("A", (step("1", Saw=1, Mill=2, pin=Pin("Saw")),)), changeovers=(Changeover("Saw", "a", "b", 1),))
    )
    view = table(window, 2)
    put(view, 0, 0, "Laser")
    assert document.shop == shop_of(
        Job("A", (step("1", Laser=1, Mill=2, pin=Pin("Laser")),)), changeovers=(Changeover("Laser", "a", "b", 1),)
    )
    view.go_to(0, 0)
    run("delete")
    assert document.shop == shop_of(Job("A", (step("1", Mill=2),)))


def test_a_name_that_is_taken_is_refused(window, opened, planner, qtbot):
    document = opened(papers_example())
    planner.will("OK")
    put(table(window, 2), 0, 0, "M2")
    qtbot.waitUntil(lambda: bool(planner.read))
    assert "named M2 already" in planner.read[0]
    assert document.shop == papers_example()


def test_the_rules_have_their_editors(window, opened):
    shop = shop_of(
        Job("A", (step("1", Saw=1, family="oak"), step("2", Saw=1, family="ash"))), unit="hours", start=MONDAY
    )
    document = opened(shop)
    put(table(window, 1), 0, 2, "03/04/2027")
    table(window, 3)
    window.editors.add_calendar("Two shifts")
    put(window.editors.views["shifts"], 1, 3, "8 pm")
    put(table(window, 4), 1, 0, "30 min")
    shop = document.shop
    assert (shop.jobs[0].due, shop.machines, shop.changeovers) == (
        date(2027, 4, 3),
        (Machine("Saw", calendar="Two shifts"),),
        (Changeover("", "oak", "ash", 0.5),),
    )
    assert shop.working_time("Saw").worked(0, 24 * HOUR) == 14 * HOUR


def test_an_edit_in_a_filtered_table_lands_in_the_right_row(window, opened):
    document, view = opened(papers_example()), window.editors.operations
    window.editors.filter.setText("j3")
    put(view, 1, 2, "9")
    assert (view.grid_model.rowCount(), document.shop.jobs[2].operations[1].options[0].time) == (2, 9)


def test_job_and_operation_stay_in_view(window, opened):
    opened(Shop((Job("A", (step("1", M0=1),)),), tuple(Machine(f"M{number}") for number in range(40))))
    view = window.editors.operations
    view.go_to(0, 30)
    assert view.frozen.isVisible()
    view.go_to(0, 10)
    assert view.columnViewportPosition(10) >= view.frozen.width()


@pytest.mark.parametrize("seed", range(6))
def test_any_run_of_changes_is_undone_and_redone_step_by_step(window, opened, seed):
    window.editors.refused.disconnect()
    document, chance = opened(random_shop_with_rules(seed, 9)), random.Random(seed)
    history = [document.shop]
    if seed % 2:
        window.editors.switch.as_list.click()
    for _ in range(70):
        table(window, chance.choice([0, *range(window.editors.tabs.count())]))
        view = chance.choice(window.editors.views_in_tab())
        if not view.grid_model.rowCount():
            continue
        row, number = (chance.randrange(view.grid_model.rowCount()), chance.randrange(view.grid_model.columnCount()))
        select(view, row, number, min(row + chance.randrange(3), view.grid_model.rowCount() - 1), number)
        QApplication.clipboard().setText(
            chance.choice(["2", "x?", "Saw", "1:30", "01", "2027-03-02", "a\tb\nc\t4", "1e99", "Cutters", "Day", "yes"])
        )
        chance.choice(
            [view.paste] * 5
            + [
                view.delete,
                view.insert_row,
                view.duplicate_rows,
                view.delete_rows,
                view.fill_down,
                lambda view=view: view.move_rows(1),
            ]
        )()
        view.grab()
        if document.shop is not history[-1]:
            history.append(document.shop)
        assert document.undo_stack.count() == len(history) - 1
    for shop in history[-2::-1]:
        document.undo_stack.undo()
        assert document.shop == shop
    for shop in history[1:]:
        document.undo_stack.redo()
        assert document.shop == shop


def test_a_paste_that_moves_a_time_to_another_machine_keeps_the_setup(window, opened, run):
    shop = Shop((Job("A", (Operation("1", (Option("Saw", 3, 10),)),)),), (Machine("Saw"), Machine("Laser")))
    document = opened(shop)
    QApplication.clipboard().setText("\t7\n")
    window.editors.operations.go_to(0, 2)
    run("paste")
    assert document.shop.jobs[0].operations[0].options == (Option("Laser", 7, 10),)


def test_ctrl_shift_and_an_arrow_select_to_the_end(window, opened, qtbot):
    opened(papers_example())
    view = window.editors.operations
    view.go_to(2, 1)
    both = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
    last_row, last_column = view.grid.row_count - 1, len(view.grid.columns) - 1
    for key, rows, columns in (
        (Qt.Key.Key_Down, range(2, last_row + 1), [1]),
        (Qt.Key.Key_Right, range(2, last_row + 1), range(1, last_column + 1)),
        (Qt.Key.Key_Up, range(3), range(1, last_column + 1)),
    ):
        qtbot.keyClick(view, key, both)
        assert {(own.row(), own.column()) for own in view.selectedIndexes()} == set(product(rows, columns))
    qtbot.keyClick(view, Qt.Key.Key_Left, Qt.KeyboardModifier.ControlModifier)
    assert [(own.row(), own.column()) for own in view.selectedIndexes()] == [(0, 0)]


def test_frozen_columns_have_the_menu_and_hide_no_first_digit(window, opened):
    opened(shop_of(Job("A", (step("cut", **{f"M{number}": 123456 for number in range(30)}),))))
    window.editors.switch.as_grid.click()
    view = window.editors.operations
    view.horizontalScrollBar().setValue(view.columnWidth(2) // 2)
    option = QStyleOptionViewItem()
    option.rect = view.visualRect(index := view.grid_model.index(0, 2))
    assert option.rect.left() < view.frozen.width()
    view.itemDelegate().initStyleOption(option, index)
    assert option.rect.left() == view.frozen.width()

    spot = QPoint(5, 5)
    QApplication.sendEvent(view.frozen.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, spot))
    menu = QApplication.activePopupWidget()
    assert window.commands.actions["copy"] in menu.actions()
    menu.close()
