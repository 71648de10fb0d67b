from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QFontMetricsF, QImage, QPainter
from PySide6.QtWidgets import QApplication, QFileDialog, QToolBar

import solver
from garrhc_gui.charts.dragging import Drag
from garrhc_gui.drawing.canvas import Canvas, Viewport
from garrhc_gui.drawing.folding import FOLD_WIDTH, Axis
from garrhc_gui.drawing.framing import whole_chart
from garrhc_gui.drawing.labels import LATE_FROM, SMALL_LABEL_SIZE, labels_in
from garrhc_gui.drawing.lanes import BAR_MARGIN
from garrhc_gui.drawing.scene import Filter, Look, Scene
from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.drawing.time_axis import axis_marks
from garrhc_gui.support.colours import LATE_BAR
from garrhc_gui.support.places import examples
from garrhc_gui.support.wording import Bounds, outlook_text
from garrhc_gui.tables.widgets import table_tabs
from solver.model.rows import Downtime, Job, Link, Machine, OperationRef, Operator
from solver.search.result import Progress
from tests.benchmarks.chart import greedy_schedule, labelled_share
from tests.gui.test_chart import PLAN
from tests.plans import PUMPS, PUMPS_PLAN
from tests.shops import HOUR, MONDAY, schedule_of, shop_of, step, task

MILLING, CUTTING, SLOTTING, FITTING = (OperationRef(*own) for own in ((0, 1), (1, 0), (1, 1), (2, 0)))


def hours_of(scene, boxes):
    """Each box's row, and its hours from the start."""
    geometry = scene.geometry
    return [
        (geometry.row_names[geometry.row_at(top)], *(round(geometry.axis.tick(edge) / HOUR) for edge in (left, right)))
        for left, right, top, _, _ in boxes.each()
    ]


def hours_in_view(view):
    return [round(view.chart.geometry.axis.tick(edge) / HOUR) for edge in view.extent[:2]]


def test_every_tick_has_a_place_of_its_own():
    axis, ticks = Axis([(10_000, 60_000), (90_000, 400_000)]), np.arange(-5000, 500_000, 997)
    places = axis.places(ticks)
    assert (np.diff(places) > 0).all()
    assert [axis.tick(place) for place in places] == pytest.approx(ticks)
    assert axis.place(400_100) == 10_000 + 30_000 + 100 + 2 * FOLD_WIDTH


def test_nights_are_folded_only_where_most_work_is_in_shifts():
    assert (Scene(PUMPS_PLAN).geometry.axis.folds[:2] / HOUR).tolist() == [[8, 24], [32, 96]]
    round_the_clock = replace(PUMPS, machines=(Machine("Saw"), PUMPS.machines[1]))
    lone_mill = replace(round_the_clock, machines=(Machine("Saw"), Machine("Mill", count=2)))
    assert not Scene(replace(PUMPS_PLAN, shop=lone_mill)).geometry.axis.is_folded
    assert Scene(replace(PUMPS_PLAN, shop=lone_mill), Look(folded=True)).geometry.axis.is_folded


def test_days_are_marked_where_their_work_begins():
    axis = Scene(PUMPS_PLAN).geometry.axis
    marks = axis_marks(PUMPS.scale, axis, 0, axis.place(100 * HOUR), 10)
    assert [(axis.tick(mark.place) / HOUR, mark.label) for mark in marks if mark.major] == [
        (0, "Thu 4 Mar"),
        (24, "Fri 5 Mar"),
        (96, "Mon 8 Mar"),
    ]


def test_work_pauses_for_the_night_unless_it_is_unattended_or_the_night_is_folded():
    plain, folded = Scene(PUMPS_PLAN, Look(folded=False)), Scene(PUMPS_PLAN)
    mills = [("Mill 1", 0, 12), ("Mill 2", 0, 2)]
    assert hours_of(plain, plain.work) == [("Saw", 0, 8), ("Saw", 24, 26), ("Saw", 27, 32), ("Saw", 96, 99), *mills]
    assert hours_of(folded, folded.work) == [("Saw", 0, 26), ("Saw", 27, 99), *mills]
    assert hours_of(folded, folded.geometry.down) == [("Mill 2", 4, 6)]


@pytest.mark.parametrize(
    ("rows", "bars"),
    [
        ("operator", [("Ann", 0, 1)]),
        ("tool", [("Jig", 0, 12), ("Clamp", 0, 12)]),
        ("job", [("Body", 0, 12), ("Shaft", 0, 26), ("Shaft", 0, 2), ("Pump", 27, 99)]),
    ],
)
def test_other_rows(rows, bars):
    scene = Scene(PUMPS_PLAN, Look(rows))
    assert hours_of(scene, scene.work) == bars
    assert len(set(scene.work.top)) == len(bars)


def test_a_bar_knows_what_it_waits_for_in_other_jobs():
    scene = Scene(PUMPS_PLAN)
    assert {scene.geometry.ref(earlier) for earlier, _ in scene.awaited(FITTING)} == {MILLING, CUTTING, SLOTTING}


@pytest.mark.parametrize(
    ("wanted", "refs"),
    [
        (Filter(late=True), {FITTING}),
        (Filter(product="P80"), {FITTING}),
        (Filter(group="Mill"), {MILLING, SLOTTING}),
        (Filter(group="Mill", late=True), set()),
    ],
)
@pytest.mark.parametrize("rows", ["machine", "job"])
def test_filters(wanted, refs, rows):
    scene = Scene(PUMPS_PLAN, Look(rows, filter=wanted))
    assert {scene.geometry.ref(number) for number in scene.work.owner} == refs


def test_every_look_of_the_new_model_paints(window, opened, run):
    document, chart = opened(replace(PUMPS_PLAN, shop=replace(PUMPS, freeze=2))), window.chart
    assert [chart.rows.itemData(index) for index in range(4)] == ["machine", "job", "operator", "tool"]
    chart.set_look(moved=frozenset({("Pump", "Fit")}), shadow=("Before", PUMPS_PLAN), critical_path=True)
    pictures = set()
    for rows in range(4):
        chart.rows.setCurrentIndex(rows)
        chart.colour_by.setCurrentIndex(rows)
        for job in ("Pump", "Body", "Spare"):
            document.select((job, ""))
            image = chart.view.grab().toImage()  # kept, for its bits die with it
            pictures.add(bytes(image.constBits()))
    assert len(pictures) >= 10
    assert (chart.view.selected, chart.view.chart.frozen) == (None, (0, 2 * HOUR))


@pytest.mark.parametrize(("pixels_an_hour", "labels"), [(40, [(11, True)] * 2), (5, [(9, False)]), (1, [])])
def test_a_name_goes_into_the_pause_where_the_work_is_too_short_for_it(qapp, pixels_an_hour, labels):
    shop = shop_of(Job("26100", (step("cut", Saw=4),)), unit="hours", start=MONDAY, downtimes=(Downtime("Saw", 2, 12),))
    scene, image = Scene(schedule_of(shop, [("Saw", 0, 14)])), QImage(1, 1, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        canvas = Canvas(painter, Viewport(QRectF(0, 0, 14 * pixels_an_hour, 24), 0, 14 * HOUR, 0, 1))
        assert [(label.size, label.bar_area > 0) for label in labels_in(canvas, scene)] == labels


@pytest.mark.parametrize(
    ("names", "tails"),
    [
        (["WO-2027-0418", "WO-2027-0419", "Rush"], ["…0418", "…0419", "Rush"]),
        (["WO-20418/01", "WO-20428/01"], ["…18/01", "…28/01"]),
        (["Long coupling", "26100"], ["Long coupling", "26100"]),
        (["A, for the year 2027", "B, for the year 2027"], ["A, for the year 2027", "B, for the year 2027"]),
    ],
)
def test_a_long_order_number_is_cut_only_to_an_end_that_no_other_has(names, tails):
    shop = shop_of(*(Job(name, (step("cut", Saw=1),)) for name in names))
    scene = Scene(schedule_of(shop, *([("Saw", turn, turn + 1)] for turn in range(len(names)))))
    assert list(map(scene.tail, names)) == tails


def labels_at(scene, width, height):
    """With the whole chart in that many pixels."""
    image = QImage(1, 1, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setFont(QApplication.font())
        return labels_in(Canvas(painter, Viewport(QRectF(0, 0, width, height), *whole_chart(scene))), scene)


@pytest.mark.parametrize(
    ("names", "labels"), [(["26100", "26211"], ["’100", "’211"]), (["26100", "27100"], []), (["26100", "26ABC"], [])]
)
def test_the_shortest_bars_carry_last_digits_only_where_no_others_differ(qapp, names, labels):
    shop = shop_of(*(Job(name, (step("cut", Saw=1),)) for name in names))
    scene = Scene(schedule_of(shop, [("Saw", 0, 1)], [("Saw", 1, 2)]))
    room = QFontMetricsF(chart_font(qapp.font(), SMALL_LABEL_SIZE)).horizontalAdvance("’100") + 4
    assert [label.text for label in labels_at(scene, 2 * room, 20)] == labels


def test_a_numbered_operation_is_described_where_its_bar_has_room(qapp):
    shop = shop_of(Job("A", (replace(step("10", Saw=1), description="Laser cut"),)))
    scene = Scene(schedule_of(shop, [("Saw", 0, 1)]))
    assert [labels_at(scene, width, 20)[0].text for width in (400, 55)] == ["A · 10 Laser cut", "A · 10"]


def test_a_late_name_stays_in_the_dark_part_of_its_bar(qapp):
    scene = Scene(schedule_of(shop_of(Job("P60", (step("cut", Saw=2),), due=1)), [("Saw", 0, 2)]))
    upright = [(height, label) for height in range(20, 60) for label in labels_at(scene, 12, height)]
    assert upright
    for height, label in upright:
        assert label.centre.y() - label.width / 2 >= height * (BAR_MARGIN + LATE_FROM * (1 - 2 * BAR_MARGIN))


def test_an_error_in_painting_the_tabs_is_reported_and_leaves_no_painter_open(window, opened, monkeypatch):
    opened(PLAN.shop)
    bar = window.editors.tabs.tabBar()
    with monkeypatch.context() as patch:
        patch.setattr(table_tabs, "QStyleOptionTab", lambda: 1 / 0)
        with pytest.raises(ZeroDivisionError) as caught:
            bar.repaint()
    painters = [entry.locals["painter"] for entry in caught.traceback if "painter" in entry.locals]
    assert [painter.isActive() for painter in painters] == [False]


def test_reopened_tables_leave_the_chart_two_thirds_of_the_width(window, opened):
    opened(PUMPS_PLAN)
    window.tables_fold.unfold()
    QApplication.processEvents()
    assert window.editors.width() > 400
    assert window.chart.view.width() >= 2 / 3 * window.width()


def test_parts_take_the_colour_of_the_assembly_that_they_end_up_in():
    jobs = (Job(name, (step("cut", Saw=1),)) for name in ("Bolt", "Rotor", "Pump", "Spare"))
    shop = shop_of(*jobs, links=(Link("Pump", "", "Rotor"), Link("Rotor", "", "Bolt")))
    scene = Scene(schedule_of(shop, *([("Saw", turn, turn + 1)] for turn in range(4))), Look(colour_by="assembly"))
    colours, legend = scene.colouring
    assert (colours.tolist(), legend) == ([0, 0, 0, 1], [(0, "Pump"), (1, "Spare")])


def test_joining_the_slivers_of_a_crowded_chart_changes_no_pixel(window, opened, monkeypatch):
    _, view = opened(greedy_schedule(3000)), window.chart.view
    view.fit()
    pictures = []
    for worth_joining in (1, np.inf):
        monkeypatch.setattr("garrhc_gui.drawing.canvas.WORTH_JOINING", worth_joining)
        pictures.append(view.grab().toImage())
    assert pictures[0] == pictures[1]


def test_a_late_bar_is_dark(window, opened):
    _, view = opened(PUMPS_PLAN), window.chart.view
    assert view.viewport().grab().toImage().pixelColor(view.centre_of(FITTING) + QPoint(-90, 4)) == LATE_BAR


def test_days_weeks_and_today(window, opened, run, qtbot):
    _, view = opened(PUMPS_PLAN), window.chart.view
    run("day")
    first_days = []
    for _ in range(4):
        first_days.append(view.chart.geometry.axis.unfolded(hours_in_view(view)[0] * HOUR) // HOUR)
        qtbot.keyClick(view, Qt.Key.Key_PageDown)
    assert first_days == [0, 24, 96, 96]
    run("today")
    assert hours_in_view(view) == [0, 18]
    run("week")
    assert (hours_in_view(view), window.commands.actions["week"].isChecked()) == ([0, 90], True)
    run("zoom_in")
    before = hours_in_view(view)
    run("fold_nights")
    assert (hours_in_view(view), view.chart.geometry.axis.is_folded) == (before, False)


def test_a_simple_shop_is_offered_nothing_that_it_lacks(window, opened):
    opened(PLAN)
    assert window.chart.rows.count() == 2
    assert not any(window.commands.actions[name].isVisible() for name in ("today", "day", "fold_nights", "filter"))


def test_a_right_click_tells_the_machine_and_the_time_beyond_a_fold(window, opened):
    _, view, spots = opened(PUMPS_PLAN), window.chart.view, []
    window.chart.menu_opening.connect(lambda menu, spot: spots.append(spot))
    place = QPointF(view.port.x(view.chart.geometry.axis.place(97 * HOUR)), view.port.y(1.5)).toPoint()
    for _ in range(3):
        view.contextMenuEvent(QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, view.mapToGlobal(place)))
        window.chart.menu.close()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert spots == [(None, "Mill 1", pytest.approx(97 * HOUR, abs=120), "")] * 3
    assert window.commands.actions["fit"] in window.chart.menu.actions()


def test_a_drag_follows_the_folded_axis(window, opened, prepared):
    from tests.search.test_planning import FRIDAY_PLAN

    _, view = opened(FRIDAY_PLAN), window.chart.view
    drag = Drag(view.chart, 2, view.chart.geometry.left[2])
    drag.follow(view.port, QPointF(view.port.x(view.chart.geometry.axis.place(74 * HOUR)), view.port.y(1.5)))
    assert drag.drop()[drag.ref].start == 74 * HOUR


def test_tables_and_panels_fold_for_the_first_schedule_and_come_back(window, opened, run, qtbot):
    opened(PLAN.shop)
    tables, panels = window.tables_fold, window.panels_fold
    assert (tables.folded, panels.folded) == (False, True)
    run("solve")
    assert (tables.folded, panels.folded) == (True, False)  # with so few machines, the curve has room
    panels.fold()
    qtbot.mouseClick(tables.tabs, Qt.MouseButton.LeftButton, pos=tables.tabs.tabRect(1).center())
    bar = window.details.tabBar()
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(1).center())
    assert (window.editors.tabs.currentIndex(), window.editors.width() > 300, window.details.height() > 100) == (
        1,
        True,
        True,
    )
    run("solve")
    assert (tables.folded, panels.folded) == (False, False)
    run("fold_tables")
    run("find")
    assert not tables.folded


def test_the_curve_folds_where_the_chart_needs_the_room_and_still_exports(window, opened, run, tmp_path, monkeypatch):
    plan = opened(shop_of(*(Job(str(number), (step("1", **{f"M{number}": 2}),)) for number in range(20))))
    run("solve")
    assert window.panels_fold.folded
    window.show_panel(window.details.progress)
    for name, kind in (("curve.csv", "CSV (*.csv)"), ("curve.png", "PNG picture (*.png)")):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, own=(str(tmp_path / name), kind): own)
        window.details.progress.export_button.click()
    header, *_, last = (tmp_path / "curve.csv").read_text("utf-8-sig").splitlines()
    assert (header.split(",")[2], float(last.split(",")[2])) == ("makespan", plan.schedule.makespan_ticks / 1000)
    assert QImage(str(tmp_path / "curve.png")).width() == window.details.progress.width()


def test_a_real_shop_opens_on_a_chart_that_can_be_read(window, opened):
    shop = solver.read(examples()["Machine shop, 170 orders"])
    opened(solver.solve(shop, time_limit=0.2, seed=1).schedule)
    view = window.chart.view
    assert labelled_share(view) >= 0.7
    for width in (1366, 1024):
        window.resize(width, 768)
        QApplication.processEvents()
        assert window.width() == width
        assert view.width() * view.height() >= 2 / 3 * width * 768
        assert all(bar.sizeHint().width() <= bar.width() for bar in window.findChildren(QToolBar))


def test_the_headline_speaks_of_jobs_and_keeps_the_figures_for_a_hover(window, opened):
    document, headline = opened(PUMPS_PLAN), window.chart.headline
    document.edit("Solve", schedule=replace(PUMPS_PLAN), method="paper")
    assert headline.main.text() == "⚠ 1 job late  ·  Finishes Mon 8 Mar 09:00"
    assert headline.details.text().startswith("Pump is 2 d 9 h late")
    assert headline.details.text().endswith("Made by GA-RRHC as published")
    assert "Weighted lateness: 2 d 9 h" in headline.toolTip()


@pytest.mark.parametrize(
    ("goal", "bounds", "outlook"),
    [
        ("lateness", Bounds(50, 0), "More search may cut the lateness"),
        ("lateness", Bounds(50, 52), "More search may cut the lateness, by 9% at most"),
        ("lateness", Bounds(50, 57), "No plan has less lateness"),
        ("late jobs", Bounds(99, 57), "More search may bring more jobs on time"),
        ("makespan", Bounds(98.5, 0), "More search can gain very little"),
        ("makespan", Bounds(99, 0), "No plan can do better"),
    ],
)
def test_the_outlook_claims_only_what_is_proved(goal, bounds, outlook):
    assert outlook_text(replace(PUMPS_PLAN, shop=replace(PUMPS, goal=goal)), bounds) == outlook


def test_nothing_clips_at_1024_with_the_tables_open_and_the_longest_search_text(window, opened):
    document = opened(PUMPS_PLAN)
    window.resize(1024, 700)
    QApplication.processEvents()
    window.tables_fold.unfold()
    document.edit("Method", settings=replace(document.project.settings, method="paper"))
    for _ in range(3):
        QApplication.processEvents()
    assert all(part.sizeHint().width() <= part.width() for part in (window.duration, window.details.tabBar()))


def test_the_busiest_may_be_an_operator(window, opened):
    jobs = (Job(name, (task(name, 1, operator=("Setter",)),)) for name in ("Saw", "Mill"))
    shop = shop_of(*jobs, operators=(Operator("Setter"),))
    opened(solver.solve(shop, generations=1, seed=1).schedule)
    assert "Busiest: Setter (operator), 100%" in window.chart.headline.details.text()


def test_the_papers_curve_goes_by_generation(window):
    plot, same = window.details.progress, dict.fromkeys(("fraction", "weighted_tardiness", "tardiness_bound"), 0)
    plot.begin(PLAN.shop, "paper")
    figures = {"makespan": 8, "population_mean": 9, "lower_bound": 6, "schedule": None}
    plot.add([Progress(seconds=number / 2, generation=10 * number, **figures, **same) for number in (1, 2)])
    assert plot.makespan.best.xData.tolist() == [10, 20]
    plot.along.setCurrentIndex(0)
    assert plot.makespan.best.xData.tolist() == [0.5, 1]
