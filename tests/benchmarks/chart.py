"""The chart with its nights folded: how much of it can be read, and what a frame costs. It needs a display."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

import solver
from garrhc_gui.charts.dragging import Drag
from garrhc_gui.drawing.canvas import Canvas
from garrhc_gui.drawing.labels import labels_in
from garrhc_gui.support.places import examples
from solver.benchmark.generator import Size, generate
from solver.model.project import Project
from tests.benchmarks.scratch_window import scratch_window
from tests.benchmarks.window import SIZES, milliseconds


def labelled_share(view):
    """Of the area of the bars in view."""
    image, area = QImage(1, 1, QImage.Format.Format_RGB32), view.port.area
    with QPainter(image) as painter:
        painter.setFont(view.font())
        canvas = Canvas(painter, view.port)
        bars, labels = canvas.visible(view.chart.work), labels_in(canvas, view.chart)
    widths = np.minimum(bars.right, area.right()) - np.maximum(bars.left, area.left())
    return sum(label.bar_area for label in labels) / (widths * (bars.bottom - bars.top)).sum()


def show(window, shop, seconds):
    window.document.open(Project(shop, schedule=solver.solve(shop, time_limit=seconds, seed=1).schedule))
    QApplication.processEvents()
    return window.chart.view


def frames(window, count):
    view = show(window, generate(Size(count // 30, 20, count, 0.25), 1, rules=True), 0.5)
    assert view.chart.geometry.axis.is_folded

    def pan(number):
        view.pan((view.extent.end - view.extent.begin) / 500 * (-1) ** (number // 10), 0)

    figures = {"Frame while panning, opening view": milliseconds(pan, 40)}
    view.fit()
    figures["Frame while panning, whole chart"] = milliseconds(pan, 40)
    view.drag = drag = Drag(view.chart, 29, view.chart.geometry.left[29])
    area, row = view.port.area, view.centre_of(drag.ref).y()

    def drag_to(number):
        drag.follow(view.port, QPointF(area.right() - area.width() * number / 40, row))
        view.viewport().update()

    figures["Frame while dragging"] = milliseconds(drag_to, 20)
    again = replace(view.chart.schedule)
    figures["Show a new schedule"] = milliseconds(lambda _: window.document.show_live(again), 1)
    return figures


def main():
    with scratch_window() as (window, _):
        view = show(window, solver.read(examples()["Machine shop, 170 orders"]), 2)
        print(f"Machine shop: the chart has {view.width() * view.height() / 1366 / 768:.0%} of the window,")
        print(f"and {labelled_share(view):.0%} of its bar area is labelled.\n")
        columns = [frames(window, count) for count in SIZES]
    print("| Milliseconds | " + " | ".join(f"{count:,}" for count in SIZES) + " |\n" + "| --- " * 4 + "|")
    for name in columns[0]:
        print(f"| {name} | " + " | ".join(f"{column[name]:.1f}" for column in columns) + " |")


if __name__ == "__main__":
    main()
