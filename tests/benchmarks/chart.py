"""The chart with its nights folded: how much of it can be read, and what a frame costs. It needs a display."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import solver
from garrhc_gui.charts.dragging import Drag
from garrhc_gui.drawing.canvas import Canvas
from garrhc_gui.drawing.labels import labels_in
from garrhc_gui.support.places import examples
from solver.benchmark.generator import Size, generate
from solver.kernels.arrays import NO_HOME
from solver.kernels.starts.construct import construct
from solver.kernels.workspace import new_graph
from solver.model.checker import checked
from solver.model.project import Project
from solver.search.encoding import encode_shop
from solver.search.encoding.placing import holds_in
from tests.benchmarks.scratch_window import scratch_window
from tests.benchmarks.window import SIZES, timed

ROUNDS, FRAMES = 5, 40


def labelled_share(view):
    """Of the area of the bars in view."""
    image, area = QImage(1, 1, QImage.Format.Format_RGB32), view.port.area
    with QPainter(image) as painter:
        painter.setFont(view.font())
        canvas = Canvas(painter, view.port)
        bars, labels = canvas.visible(view.chart.work), labels_in(canvas, view.chart)
    widths = np.minimum(bars.right, area.right()) - np.maximum(bars.left, area.left())
    return sum(label.bar_area for label in labels) / (widths * (bars.bottom - bars.top)).sum()


def show(window, schedule):
    window.document.open(Project(schedule.shop, schedule=schedule))
    QApplication.processEvents()
    return window.chart.view


def greedy_schedule(count):
    """The jobs by due date, each in the first gaps. What a search finds, even at once, differs from run to run."""
    encoding = encode_shop(generate(Size(count // 30, 20, count, 0.25), 1, rules=True))
    routing, rules = encoding.routing, encoding.rules
    graph, sequence = new_graph(routing, rules), routing.strand_of[np.argsort(rules.due[routing.job_of], kind="stable")]
    homeless, no_surcharge = np.full(count, NO_HOME, np.uint32), np.zeros(len(routing.option_length))
    construct(routing, rules, graph, sequence, homeless, no_surcharge, 5.0)
    return checked(encoding.schedule(graph.choice, graph.start[:-1], graph.end[:-1], holds_in(graph.staffing)))


def drag_frames(view):
    """The last operation of a job, pulled ahead with all that it waits for."""
    drag, mouse = Drag(view.chart, 29, view.chart.geometry.left[29]), view.viewport()
    area, bar = view.port.area, view.centre_of(drag.ref)
    QTest.mousePress(mouse, Qt.MouseButton.LeftButton, pos=bar)
    view.drag = drag  # the press may have hit another bar in the same pixel

    def move_to(x):
        QTest.mouseMove(mouse, QPoint(round(x), bar.y()))

    figures = {"Frame while dragging": timed(lambda at: move_to(area.right() - area.width() * at / 2 / FRAMES), FRAMES)}
    figures["Frame while a drag scrolls the chart"] = timed(
        lambda at: move_to(area.right() + 4 if at % 10 < 5 else area.left() - 4), FRAMES
    )
    QTest.keyClick(view, Qt.Key.Key_Escape)
    QTest.mouseRelease(mouse, Qt.MouseButton.LeftButton)
    return figures


def frames(window, schedule):
    view = show(window, schedule)
    assert view.chart.geometry.axis.is_folded

    def pan(number):
        view.pan((view.extent.end - view.extent.begin) / 500 * (-1) ** (number // 10), 0)

    figures = {"Frame while panning, opening view": timed(pan, FRAMES)}
    view.fit()
    figures["Frame while panning, whole chart"] = timed(pan, FRAMES)
    figures |= drag_frames(view)
    again = replace(view.chart.schedule)
    figures["Show a new schedule"] = timed(lambda _: window.document.show_live(again), 1)
    return figures


def main():
    schedules = {count: greedy_schedule(count) for count in SIZES}
    with scratch_window() as (window, _):
        shop = solver.read(examples()["Machine shop, 170 orders"])
        view = show(window, solver.solve(shop, time_limit=2, seed=1).schedule)
        print(f"Machine shop: the chart has {view.width() * view.height() / 1366 / 768:.0%} of the window,")
        print(f"and {labelled_share(view):.0%} of its bar area is labelled.")
        # The sizes take turns, so that a busy spell on the machine slows them alike.
        times = defaultdict(lambda: defaultdict(list))
        for count in SIZES * ROUNDS:
            for name, own in frames(window, schedules[count]).items():
                times[name][count] += own
    for clock, title in enumerate(("Milliseconds", "Milliseconds of processor time")):
        print(f"\n| {title} | " + " | ".join(f"{count:,}" for count in SIZES) + " | Ratio of the last two |")
        print("| --- " * 5 + "|")
        for name, by_size in times.items():
            medians = [np.median(by_size[count], axis=0)[clock] for count in SIZES]
            print(f"| {name} | " + " | ".join(f"{own:.1f}" for own in (*medians, medians[2] / medians[1])) + " |")


if __name__ == "__main__":
    main()
