"""Makes the pictures in docs/pictures from the real window."""

import os
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from garrhc_gui.dialogs.import_preview import ImportPreview
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.pages import Pages, a4_landscape
from garrhc_gui.support.places import bundled
from solver.formats.importing.choices import ImportChoices
from solver.formats.sources.delimited import read_delimited
from solver.formats.work_lists import Scope
from solver.planning.progress import gone_to_plan
from solver.planning.reports import with_breakdown
from tests.benchmarks.scratch_window import scratch_window

FOLDER = Path(__file__).parents[2] / "docs" / "pictures"
REPORT = """Open orders, week 9
Order,Customer,Step,Work Center,Run Time (min),Qty
1041,Pump works,10,Saw,1.5,40
,,20,"Mill 1, Mill 2",6,
,,30,Grinder,2,
1042,Shipyard,10,Saw,2,25
,,20,Lathe,4o,
1043,Dairy,10,Lathe,7.5,12
,,20,Mill 2,11,
Total,,,,30,77
"""


def save(image, name):
    image.save(str(FOLDER / f"{name}.png"), quality=0)


def photograph(widget, name):
    widget.show()
    QTest.qWait(200)
    save(widget.grab().toImage(), name)


def solve(window, example):
    window.document.undo_stack.setClean()
    window.files.open_example(example)
    window.document.edit("Seed", settings=replace(window.document.project.settings, seed=1, time_limit=10))
    window.searching.solve()
    wait_for_search(window)


def wait_for_search(window):
    while window.document.busy:
        QApplication.processEvents()
        time.sleep(0.02)


def work_list_page(schedule, machine):
    pages = Pages(HandOut(schedule, Scope(machines=frozenset({machine}))), a4_landscape())
    image = QImage(pages.size.toSize() + QSize(40, 40), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.translate(20, 20)
        pages.paint_page(painter, pages.total)
    return image


def main(window):
    window.set_appearance("Light")
    folder = bundled("resources") / "examples"
    solve(window, folder / "Machine shop")
    window.resize(1500, 900)
    QTest.qWait(100)
    window.tables_fold.unfold()
    window.show_panel(window.details.progress)
    window.chart.view.frame("opening")
    photograph(window, "first-schedule")
    window.tables_fold.fold()
    window.resize(1366, 768)
    window.show_panel(by_week := window.details.load_grids[0])
    by_week.grid.setCurrentIndex(by_week.loads.index(0, 1))
    photograph(window.details, "load")
    window.panels_fold.fold()
    preview = ImportPreview("orders.csv", read_delimited(REPORT, "orders.csv"), None, ImportChoices(), window)
    preview.resize(1100, 600)
    photograph(preview, "import")
    preview.close()

    solve(window, folder / "Pump works")
    window.chart.colour_by.setCurrentIndex(window.chart.colour_by.findData("assembly"))
    window.document.select(("P58", "Assemble"))
    photograph(window, "assembly")
    window.chart.colour_by.setCurrentIndex(0)

    solve(window, folder / "Furniture factory")
    schedule = window.document.schedule
    save(work_list_page(schedule, "Spray booth"), "hand-out")
    window.document.select((schedule.shop.jobs[schedule.tardiness_ticks.index(max(schedule.tardiness_ticks))].name, ""))
    window.explain_selection()
    window.chart.view.fit()
    photograph(window, "why")
    now = 26 * 3600
    broken = with_breakdown(gone_to_plan(schedule, now), "Edge bander", now, now + 4 * 3600)
    window.daily.replanning.replan("Re-plan", broken)
    wait_for_search(window)
    window.show_panel(window.details.changes)
    window.chart.view.frame("opening")
    photograph(window, "replan")
    window.document.undo_stack.setClean()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with scratch_window() as (opened, _):
        main(opened)
