"""Makes the pictures in docs/pictures from the real window."""

import os
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from garrhc_gui.dialogs.import_preview import ImportPreview
from garrhc_gui.dialogs.replan import ReplanDialog
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.pictures import Picture
from garrhc_gui.support.places import bundled
from solver.formats.sources.delimited import read_delimited
from solver.formats.tables.choices import ImportChoices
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
    window.document.edit("Seed", settings=replace(window.document.project.settings, seed=1, time_limit=3))
    window.searching.solve()
    while window.document.busy:
        QApplication.processEvents()
        time.sleep(0.02)


def main(window):
    window.set_appearance("Light")
    folder = bundled("resources") / "examples"
    solve(window, folder / "Machine shop")
    photograph(window, "first-schedule")
    preview = ImportPreview("orders.csv", read_delimited(REPORT, "orders.csv"), None, ImportChoices(), window)
    preview.resize(1100, 600)
    photograph(preview, "import")
    preview.close()

    solve(window, folder / "Furniture factory")
    schedule = window.document.schedule
    slide = Picture(HandOut(schedule)).image()
    save(slide.scaledToWidth(1600, Qt.TransformationMode.SmoothTransformation), "hand-out")
    window.show_table(3)
    window.show_panel(window.details.load)
    photograph(window, "shifts")
    window.tables_fold.fold()
    window.document.select((schedule.shop.jobs[schedule.tardiness_ticks.index(max(schedule.tardiness_ticks))].name, ""))
    window.explain_selection()
    window.chart.view.fit()
    photograph(window, "why")
    replan = ReplanDialog(schedule.shop, schedule, window)
    replan.now.set_ticks(28 * 3600)
    replan.breakdown.setChecked(True)
    photograph(replan, "replan")
    replan.close()
    window.document.undo_stack.setClean()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with scratch_window() as (opened, _):
        main(opened)
