"""The real window at 300, 3,000 and 30,000 operations: tables, files and the chart. It needs a display."""

import statistics
import time
from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

import solver
from garrhc_gui.charts.dragging import Drag
from garrhc_gui.tables.widgets.clipboard import to_text
from solver.benchmark.generator import Size, generate
from solver.formats.writers.shop_files import write_project
from solver.model.project import Project
from tests.benchmarks.scratch_window import scratch_window

SIZES = (300, 3000, 30_000)


def timed(step, repeats):
    """The milliseconds of each repeat, on the clock and on the processor."""
    times = []
    for number in range(repeats):
        began, used = time.perf_counter(), time.process_time()
        step(number)
        QApplication.processEvents()
        times.append((1000 * (time.perf_counter() - began), 1000 * (time.process_time() - used)))
    return times


def milliseconds(step, repeats):
    return statistics.median(elapsed for elapsed, _ in timed(step, repeats))


def measure(window, folder, count):
    shop = generate(Size(count // 30, 20, count, 0.25), 1)
    project = Project(shop, schedule=solver.solve(shop, time_limit=0.5, seed=1).schedule)
    write_project(project, folder / "shop.garrhc")
    write_project(replace(project, schedule=None), folder / "shop.csv")
    document, table, chart = window.document, window.editors.operations, window.chart.view
    figures = {"Import a CSV": milliseconds(lambda _: solver.read(folder / "shop.csv"), 3)}
    figures["Open a project"] = milliseconds(lambda _: window.files.open(folder / "shop.garrhc"), 3)
    figures["Save"] = milliseconds(lambda _: window.files.save(), 7)

    chart.fit()

    def pan(number):
        chart.pan((chart.extent.end - chart.extent.begin) / 500 * (-1) ** (number // 10), 0)

    figures["Frame while panning, whole chart"] = milliseconds(pan, 40)
    chart.zoom(count / 300)
    figures["Frame while panning, with labels"] = milliseconds(pan, 40)
    chart.fit()
    drag, area = Drag(chart.chart, 29, chart.chart.geometry.left[29]), chart.port.area
    row = chart.centre_of(drag.ref).y()

    def drag_to(number):
        drag.follow(chart.port, QPointF(area.right() - area.width() * number / 40, row))

    figures["Drag preview"] = milliseconds(drag_to, 40)
    chart.drag = drag
    figures["Frame while dragging"] = milliseconds(lambda number: (drag_to(number), chart.viewport().update()), 40)
    chart.drag = None

    window.show_table(0)
    model = table.grid_model
    figures["Edit a cell"] = milliseconds(
        lambda number: model.setData(model.index(number % 20, 3), str(100 + number)), 30
    )
    figures["Undo it"] = milliseconds(lambda _: document.undo_stack.undo(), 30)

    def paste(number):
        QApplication.clipboard().setText(to_text([[str(number + 1), "7", ""]] * count))
        table.go_to(0, 2)
        table.paste()

    figures["Paste three whole columns"] = milliseconds(paste, 5)
    document.undo_stack.setClean()
    return figures


def main():
    with scratch_window() as (window, folder):
        columns = [measure(window, folder, count) for count in SIZES]
    print(
        "| Milliseconds | "
        + " | ".join(f"{count:,}" for count in SIZES)
        + " | Ratio of the last two |\n"
        + "| --- " * 5
        + "|"
    )
    for name in columns[0]:
        print(
            f"| {name} | "
            + " | ".join(f"{column[name]:.1f}" for column in columns)
            + f" | {columns[2][name] / columns[1][name]:.1f} |"
        )


if __name__ == "__main__":
    main()
