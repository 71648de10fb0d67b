import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

import solver
from garrhc_gui.document.recovery import Recovery
from solver.formats.writers.shop_files import write_project
from solver.model.project import Project
from solver.model.rows import Option
from solver.model.shop import Shop
from tests.gui.test_editing import put
from tests.shops import papers_example, random_plain_shop

EDITS_FOR_EVER = """
import itertools, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from garrhc_gui.window.main_window import MainWindow, Places
application = QApplication([])
window = MainWindow(Places.inside(Path(sys.argv[1])))
window.files.open(Path(sys.argv[2]))
model = window.editors.operations.grid_model
for number in itertools.count(100):
    model.setData(model.index(0, 2), str(number))
    application.processEvents()
"""


def import_it(dialog):
    assert dialog.import_button.isEnabled()
    dialog.import_button.click()


def saved(tmp_path):
    write_project(Project(papers_example()), tmp_path / "week.garrhc")
    return tmp_path / "week.garrhc"


def test_a_dropped_workbook_is_previewed_and_imported_as_one_step(window, planner, cases, qtbot):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(cases / "import" / "merged_cells.xlsx")])
    planner.will(import_it)
    window.dropEvent(
        QDropEvent(
            QPointF(), Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        )
    )
    qtbot.waitUntil(lambda: window.has_project)
    assert window.document.shop == solver.read(cases / "import" / "merged_cells.xlsx")
    window.document.undo_stack.undo()
    assert window.document.shop == Shop()


def test_a_pasted_table_with_headers_is_imported(window, planner, run):
    run("new")
    QApplication.clipboard().setText("Job\tOperation\tSaw\nA\tcut\t3\n")
    planner.will(import_it)
    run("paste")
    assert [machine.name for machine in window.document.shop.machines] == ["Saw"]


def test_the_preview_asks_and_remembers(window, planner, cases):
    def answer(dialog):
        assert (dialog.import_button.isEnabled(), dialog.question.isVisible()) == (False, True)
        dialog.choose("date_order", "mdy")
        dialog.choose("unit", "hours")
        import_it(dialog)

    planner.will(answer, import_it, "Replace the shop")
    for _ in range(2):
        window.files.open(cases / "refuse" / "day_or_month.csv")
        assert (str(window.document.shop.jobs[0].due), window.document.shop.unit) == ("2027-03-04", "hours")


def test_columns_get_roles_and_cells_are_mended_in_the_preview(window, planner, tmp_path, qtbot):
    def mend(dialog):
        assert not dialog.import_button.isEnabled()
        for number, role in enumerate(("job", "machine", "time")):
            dialog.source.view.model().role_chosen.emit(number, role)
            QApplication.processEvents()
        assert "1 problem" in dialog.status.text()
        model = dialog.source.view.model()
        model.setData(model.index(1, 2), "40")
        QApplication.processEvents()
        import_it(dialog)

    (tmp_path / "odd.csv").write_text("Foo,Bar,Baz\nA,Saw,4o\n")
    planner.will(mend)
    window.files.open(tmp_path / "odd.csv")
    assert window.document.shop.jobs[0].operations[0].options == (Option("Saw", 40, 0),)


def test_bad_input_leaves_the_open_shop_as_it_was(window, opened, planner, cases):
    document = opened(papers_example())
    planner.will("OK")
    window.files.open(cases / "refuse" / "cut_short.fjs")
    assert "cut_short.fjs, line 3" in planner.read[0]
    assert document.shop == papers_example()


def test_unsaved_work_is_marked_and_asked_about(window, planner, tmp_path, new_window):
    window.files.open(saved(tmp_path))
    put(window.editors.operations, 0, 2, "4o")
    assert window.isWindowModified()
    planner.will("Cancel", "Save")
    assert not window.close()
    window.resize(760, 610)
    assert window.close()
    again = new_window()
    again.files.open(again.files.recent()[0])
    assert (again.editors.operations.grid.text(0, 2), again.isWindowModified()) == ("4o", False)


def test_a_file_changed_on_disk_is_not_overwritten_unasked(window, planner, tmp_path):
    window.files.open(path := saved(tmp_path))
    write_project(Project(random_plain_shop(1)), path)
    planner.will("Cancel", "Overwrite it")
    assert not window.files.save()
    assert solver.read(path) == random_plain_shop(1)
    assert window.files.save()
    assert solver.read(path) == papers_example()


def test_work_is_recovered_after_a_kill_but_not_taken_from_a_living_copy(window, planner, places, tmp_path, qtbot):
    command = [sys.executable, "-c", EDITS_FOR_EVER, places.recovery.parent, saved(tmp_path)]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2]) as editing:
        try:
            qtbot.waitUntil(lambda: any(places.recovery.glob("*.garrhc")), timeout=60_000)
            assert Recovery(places.recovery).next_leftover() is None
        finally:
            editing.kill()
    planner.will("Recover")
    window.files.offer_recovery()
    assert window.document.shop.jobs[0].operations[0].options[0].time >= 100
    assert (window.files.name, window.isWindowModified()) == ("week", True)
    assert window.files.save()
    window.close()
    assert list(places.recovery.glob("*.garrhc")) == []


def test_mending_an_imported_typo_keeps_its_setup(window, planner, tmp_path):
    (tmp_path / "shop.csv").write_text("Job,Machine,Time,Setup\nA,Saw,4o,10\n")
    planner.will(import_it)
    window.files.open(tmp_path / "shop.csv")
    for text in ("4p", "40"):
        assert len(window.document.problems) == 1
        put(window.editors.operations, 0, 2, text)
    assert window.document.shop.jobs[0].operations[0].options == (Option("Saw", 40, 10),)
