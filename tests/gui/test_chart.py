import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QImage
from PySide6.QtWidgets import QApplication, QToolTip

from garrhc_gui.charts.dragging import Drag
from garrhc_gui.dialogs.progress_model import STATE
from garrhc_gui.drawing.painting import ChartPainter
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.hand_outs.pictures import THINNEST_ROW
from garrhc_gui.support.colours import BAR_COLOURS
from garrhc_gui.window import searching
from solver.benchmark.dispatching import dispatch
from solver.benchmark.generator import Size, generate
from solver.formats.work_lists import work_lists
from solver.model.rows import Job, OperationRef, Pin
from solver.planning.pinning import with_pins
from solver.planning.progress import expected_progress, with_progress
from tests.search.test_planning import FRIDAY_PLAN
from tests.shops import HOUR, schedule_of, shop_of, step

LEFT = Qt.MouseButton.LeftButton
A_CUT, B_CUT = OperationRef(0, 0), OperationRef(1, 0)
SHOP = shop_of(Job("A", (step("cut", Saw=4, Laser=2), step("mill", Mill=4))), Job("<b>B", (step("cut", Saw=4),)))
PLAN = schedule_of(SHOP, [("Saw", 0, 4), ("Mill", 4, 8)], [("Saw", 4, 8)])


def drag(qtbot, view, ref, rows_down):
    start = view.centre_of(ref)
    end = start + QPoint(0, round(rows_down * view.port.pixels_per_row))
    qtbot.mousePress(view.viewport(), LEFT, pos=start)
    qtbot.mouseMove(view.viewport(), end)
    return lambda: qtbot.mouseRelease(view.viewport(), LEFT, pos=end)


def test_a_drag_shows_its_effect_then_pins_and_repairs(window, opened, qtbot, prepared, run):
    document, view = opened(PLAN), window.chart.view
    drop = drag(qtbot, view, A_CUT, 1)
    assert view.drag.note() == "Laser, 0\nFinish 2 sooner"
    view.grab()
    drop()
    assert (
        document.schedule.placements == schedule_of(SHOP, [("Laser", 0, 2), ("Mill", 2, 6)], [("Saw", 0, 4)]).placements
    )
    assert (document.shop.operation(A_CUT).pin, document.out_of_date) == (Pin("Laser", 0), False)
    run("undo")
    assert (document.shop, document.schedule) == (SHOP, PLAN)


def test_a_drag_paints_the_chart_again_only_when_that_has_changed(window, opened, qtbot, prepared, monkeypatch):
    _, view, paint, painted = opened(PLAN), window.chart.view, ChartPainter.paint, []
    drag(qtbot, view, A_CUT, 1)
    first = view.grab().toImage()
    monkeypatch.setattr(ChartPainter, "paint", lambda *given: painted.append(1) or paint(*given))
    qtbot.mouseMove(view.viewport(), view.centre_of(B_CUT))
    assert (view.grab().toImage() != first, painted) == (True, [])
    for change in (
        lambda: view.zoom(2),
        lambda: window.set_appearance("Dark"),
        lambda: window.document.select(("A", "mill")),
        lambda: view.resize(view.width() - 40, view.height()),
    ):
        painted.clear()
        change()
        view.grab()
        assert painted


def test_the_chart_behind_a_drag_looks_as_it_did(window, opened, qtbot, prepared, monkeypatch):
    _, view = opened(PLAN), window.chart.view
    before = view.grab().toImage()
    for overlay in ("shade_rows", "paint"):
        monkeypatch.setattr(Drag, overlay, lambda *_: None)
    drag(qtbot, view, A_CUT, 1)
    assert view.drag
    assert view.grab().toImage() == before


def test_escape_cancels_a_drag_and_a_bad_drop_says_why(window, opened, qtbot, prepared):
    document, view = opened(PLAN), window.chart.view
    drop = drag(qtbot, view, A_CUT, 1)
    qtbot.keyClick(view, Qt.Key.Key_Escape)
    drop()
    drag(qtbot, view, A_CUT, 2)()
    assert document.undo_stack.count() == 0
    assert window.status.text() == "Not moved. Mill cannot do job A, operation cut."


def test_the_keyboard_selects_moves_and_pins(window, opened, qtbot, prepared, planner, run):
    document = opened(PLAN)
    qtbot.keyClick(window.chart.view, Qt.Key.Key_Right)
    planner.will(lambda dialog: (dialog.start.set_ticks(5000), dialog.accept()))
    run("move")
    assert document.schedule[A_CUT][:3] == ("Saw", 5000, 9000)
    run("Pin_queue")
    assert document.shop.operation(B_CUT).pin == Pin("Saw", 0)
    run("Unpin_all")
    assert document.shop == SHOP


def test_the_selection_is_shared(window, opened, qtbot):
    _, view, table = opened(PLAN), window.chart.view, window.editors.operations
    qtbot.mouseClick(view.viewport(), LEFT, pos=view.centre_of(B_CUT))
    assert (table.currentIndex().row(), window.details.schedule_list.currentIndex().siblingAtColumn(0).data()) == (
        2,
        "<b>B",
    )
    table.setFocus()
    table.go_to(1, 0)
    assert view.selected == OperationRef(0, 1)
    window.chart.find_job.setText("<B")
    assert view.selected == B_CUT


def test_zoom_pan_and_fit(window, opened, run):
    _, view = opened(PLAN), window.chart.view
    whole = view.extent
    run("zoom_in")
    view.pan(-(10**9), 0)
    assert view.extent.begin == 0 < view.extent.end < whole.end
    run("fit")
    assert view.extent == whole


def test_bars_are_painted_where_they_are_picked(window, opened):
    _, view = opened(PLAN), window.chart.view
    picture = view.viewport().grab().toImage()
    assert [picture.pixelColor(view.centre_of(ref) + QPoint(60, 0)) for ref in (A_CUT, B_CUT)] == list(BAR_COLOURS[:2])


@pytest.mark.parametrize("appearance", ["Light", "Dark"])
def test_every_look_and_panel_draws_differently(window, opened, run, appearance):
    opened(FRIDAY_PLAN)
    run(appearance)
    pictures = []
    for rows in range(2):
        for colour in range(4):
            window.chart.rows.setCurrentIndex(rows)
            window.chart.colour_by.setCurrentIndex(colour)
            pictures.append(window.chart.view.grab().toImage())
    run("critical")
    for tab in range(6):
        window.details.setCurrentIndex(tab)
        pictures.append(window.grab().toImage())
    assert len({bytes(picture.constBits()) for picture in pictures}) == 14
    window.show_panel(window.details.load)
    assert window.details.load.summary.text().startswith("The bottleneck is Mill")


def test_why_outlines_the_chain_and_tells_it(window, opened, run):
    opened(FRIDAY_PLAN).select(("418", ""))
    run("why")
    assert window.chart.view.chart.chain.tolist() == [2, 0]
    assert "behind job 417, then the weekend" in window.details.why.item(1).text()


def test_replanning_with_a_correction_a_breakdown_and_a_rush_job(window, opened, run, planner):
    def replan(dialog):
        dialog.now.set_ticks(2 * HOUR)
        states = [dialog.progress.index(row, STATE).data() for row in range(3)]
        assert states == ["Running, by the plan", "Done, by the plan", "Not started"]
        dialog.progress.setData(dialog.progress.index(0, STATE), "Done")
        dialog.breakdown.setChecked(True)
        dialog.rush.setChecked(True)
        dialog.accept()

    document = opened(FRIDAY_PLAN)
    planner.will(replan)
    run("replan")
    assert document.schedule[OperationRef(0, 0)][:3] == ("Mill", 0, 2 * HOUR)
    assert document.schedule[OperationRef(2, 0)].start == 6 * HOUR
    window.daily.replanning.panel.keep_button.click()
    assert "Became late: Rush 1" in window.details.changes.summary.text()
    assert document.project.before.schedule == FRIDAY_PLAN


def test_a_suggestion_becomes_a_plan_to_overlay_and_restore(window, opened, run, monkeypatch):
    monkeypatch.setattr(searching, "SECONDS_PER_ESTIMATE", 0.2)
    document, plans = opened(FRIDAY_PLAN), window.details.plans
    run("estimate")
    window.details.what_helps.table.cellWidget(0, 1).click()
    assert [plans.table.item(row, 1).text() for row in range(2)] == ["Mon 8 Mar 09:00", "Fri 5 Mar 14:00"]
    plans.overlay_button.click()
    assert len(window.chart.view.chart.shadows.left) == 2
    plans.restore_button.click()
    assert (len(document.shop.machines), document.out_of_date) == (3, False)


def test_exports_do_not_depend_on_the_window(window, opened, run, tmp_path):
    opened(dispatch(generate(Size(20, 60, 200, 0.1), 1)))
    window.hand_outs.export_to(tmp_path / "light.png")
    run("Dark")
    window.resize(700, 500)
    run("zoom_in")
    window.hand_outs.export_to(tmp_path / "dark.png")
    assert QImage(tmp_path / "light.png") == QImage(tmp_path / "dark.png")
    assert QImage(tmp_path / "light.png").height() > 60 * 2 * THINNEST_ROW
    run("visible_part")
    run("copy_chart")
    assert 0 < QApplication.clipboard().image().height() < 60 * 2 * THINNEST_ROW


def test_every_format_is_written_and_names_are_no_markup(window, opened, garrhc, tmp_path):
    opened(replace(PLAN))
    assert window.files.save_to(tmp_path / "week.garrhc")
    assert all(
        window.hand_outs.export_to(tmp_path / f"plan.{ending}") for ending in ("csv", "xlsx", "png", "svg", "pdf")
    )
    assert garrhc("check", tmp_path / "week.garrhc", tmp_path / "plan.csv")[0] == 0
    assert "<b>B · cut" in "".join(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes())) == 3


def test_a_bar_has_a_tooltip(window, opened):
    _, view = opened(PLAN), window.chart.view
    place = view.centre_of(B_CUT)
    QApplication.sendEvent(view.viewport(), QHelpEvent(QEvent.Type.ToolTip, place, view.mapToGlobal(place)))
    assert re.sub("</?nobr>", "", QToolTip.text()) == "<qt>Job &lt;b&gt;B, operation cut<br>Saw: 4 to 8<br>Work: 4</qt>"


def test_replanning_offers_to_free_a_pin_that_a_breakdown_hits(window, opened, run, planner):
    def replan(dialog):
        dialog.now.set_ticks(72 * HOUR)
        dialog.breakdown.setChecked(True)
        dialog.accept()

    late_mill = OperationRef(1, 1)
    document = opened(with_pins(FRIDAY_PLAN, [late_mill], pinned=True))
    planner.will(replan, "Free their starts")
    run("replan")
    assert (document.shop.operation(late_mill).pin, document.schedule[late_mill].start) == (Pin("Mill"), 77 * HOUR)


def test_the_chart_stays_fitted_when_a_pan_cannot_move_it(window, opened):
    document, view = opened(PLAN), window.chart.view
    view.pan(-1000, 0)
    document.edit("Solve", schedule=schedule_of(SHOP, [("Saw", 0, 4), ("Mill", 8, 12)], [("Saw", 4, 8)]))
    assert view.extent.end >= 12_000


def test_work_lists_tick_off_what_is_done(window, opened, garrhc, tmp_path):
    shop = with_progress(SHOP, 5000, expected_progress(SHOP, PLAN, 5000))
    scene = Scene(replace(PLAN, shop=shop))
    assert [entry.done for entry in work_lists(scene.schedule)[0].entries] == [True, False]
    opened(scene.schedule)
    assert window.files.save_to(tmp_path / "week.garrhc")
    assert window.hand_outs.export_to(path := tmp_path / "plan.csv")
    assert [line.split(",")[-1] for line in path.read_text("utf-8").splitlines()] == ["Done", "yes", "", ""]
    assert garrhc("check", tmp_path / "week.garrhc", path)[0] == 0
