"""Makes the pictures in docs/pictures from the real window."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from garrhc_gui.dialogs.import_preview import ImportPreview
from garrhc_gui.dialogs.replan import ReplanDialog
from garrhc_gui.hand_outs.pictures import Picture
from garrhc_gui.support.places import Places, examples
from garrhc_gui.window.main_window import MainWindow
from solver.formats.sources.delimited import read_delimited
from solver.formats.tables.choices import ImportChoices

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


def main(scratch):
    window = MainWindow(Places.inside(scratch))
    window.set_appearance("Light")
    window.resize(1280, 720)
    window.show()
    workshop, factory, *_ = examples().values()
    solve(window, workshop)
    photograph(window, "first-schedule")
    preview = ImportPreview("orders.csv", read_delimited(REPORT, "orders.csv"), None, ImportChoices(), window)
    preview.resize(1040, 520)
    photograph(preview, "import")
    preview.close()

    solve(window, factory)
    schedule = window.document.schedule
    save(
        Picture(window.chart.view.chart).image().scaledToWidth(1600, Qt.TransformationMode.SmoothTransformation),
        "hand-out",
    )
    window.show_table(3)
    window.details.setCurrentWidget(window.details.load)
    photograph(window, "shifts")
    window.show_table(1)
    window.document.select((schedule.shop.jobs[schedule.tardiness_ticks.index(max(schedule.tardiness_ticks))].name, ""))
    window.explain_selection()
    photograph(window, "why")
    replan = ReplanDialog(schedule.shop, schedule, window)
    replan.now.set_ticks(28 * 3600)
    replan.breakdown.setChecked(True)
    photograph(replan, "replan")
    replan.close()
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication([]).setStyle("Fusion")
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
