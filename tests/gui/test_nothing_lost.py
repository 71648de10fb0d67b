"""Events at awkward moments, power cuts, shared drives and dead ones."""

import errno
import json
import os
import socket
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QProgressDialog

import solver
from garrhc_gui.document import origin
from garrhc_gui.document.recovery import Recovery
from garrhc_gui.support import long_work
from solver.formats.file_names import spare_of
from solver.formats.project_file import project_bytes
from solver.model.project import Project
from solver.model.rows import Job, Machine, Operation, Option
from solver.model.shop import Shop

PATIENCE_SECONDS = 60


def shop_of(job):
    return Shop((Job(job, (Operation("cut", (Option("Saw", 5),)),)),), (Machine("Saw"),))


def test_the_spare_of_a_torn_project_is_offered_and_saving_mends_the_file(window, planner, tmp_path):
    whole, path = project_bytes(Project(shop_of("saved last"))), tmp_path / "week.garrhc"
    spare_of(path).write_bytes(whole)
    path.write_bytes(whole[:50])
    planner.will("Cancel", "Try the file itself", "OK", "Open the spare")
    for _ in range(3):
        assert not window.document.shop.jobs
        window.files.open(path)
    assert ("cut short" in planner.read[0], "is damaged" in planner.read[2]) == (True, True)
    assert (window.document.shop.jobs[0].name, window.isWindowModified()) == ("saved last", True)
    assert window.files.save()
    assert (solver.read(path).jobs[0].name, spare_of(path).exists()) == ("saved last", False)


def project_file(folder, job, name=None):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{name or job}.garrhc"
    path.write_bytes(project_bytes(Project(shop_of(job))))
    return path


def job_in(path):
    return solver.read(path).jobs[0].name


def open_job(window):
    return window.document.shop.jobs[0].name


@pytest.fixture
def during_the_save(monkeypatch):
    """Holds the next save on its worker until a step has run on the window's thread."""

    def arrange(step):
        done, write = threading.Event(), origin.project_bytes

        def slowly(*arguments):
            done.wait(PATIENCE_SECONDS)
            return write(*arguments)

        monkeypatch.setattr(origin, "project_bytes", slowly)
        monkeypatch.setattr(long_work, "QUIET_MILLISECONDS", 0)
        QTimer.singleShot(0, lambda: (step(), done.set()))

    return arrange


def test_a_file_that_arrives_during_save_as_waits_for_it(window, opened, tmp_path, monkeypatch, qtbot):
    def native_dialog(*_):
        window.files.open(project_file(tmp_path, "B"))
        qtbot.wait(250)
        return str(tmp_path / "A.garrhc"), ""

    opened(shop_of("A"))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", native_dialog)
    assert window.files.save_as()
    qtbot.waitUntil(lambda: window.files.name == "B")
    assert (job_in(tmp_path / "A.garrhc"), open_job(window)) == ("A", "B")


def test_a_file_that_arrives_during_a_slow_save_waits_for_it(window, tmp_path, during_the_save, qtbot):
    first, second = project_file(tmp_path, "A"), project_file(tmp_path, "B")
    window.files.open(first)
    during_the_save(lambda: window.files.open(second))
    assert window.files.save()
    qtbot.waitUntil(lambda: open_job(window) == "B")
    window.document.edit("Rename", shop=shop_of("B2"))
    assert window.files.save()
    assert (job_in(first), job_in(second)) == ("A", "B2")


def test_a_file_that_arrives_during_any_dialog_waits_for_it(window, opened, planner, tmp_path, qtbot):
    def arrive(dialog):
        window.files.open(project_file(tmp_path, "B"))
        qtbot.wait(250)
        assert open_job(window) == "A"
        dialog.reject()

    opened(shop_of("A"))
    planner.will(arrive)
    window.edit_search_settings()
    qtbot.waitUntil(lambda: open_job(window) == "B")


def test_the_window_does_not_close_under_a_save(window, tmp_path, during_the_save):
    closed = []
    window.files.open(project_file(tmp_path, "A"))
    during_the_save(lambda: closed.append(window.close()))
    assert window.files.save()
    assert closed == [False]


def test_a_change_that_arrives_during_a_save_stays_unsaved(window, tmp_path, during_the_save):
    window.files.open(project_file(tmp_path, "A"))
    window.document.edit("Rename", shop=shop_of("A2"))
    during_the_save(lambda: window.document.edit("Rename", shop=shop_of("A3")))
    assert window.files.save()
    for _ in range(2):
        window.document.undo_stack.undo()
    assert (open_job(window), window.isWindowModified()) == ("A", True)


def test_a_colleagues_save_is_noticed_though_size_and_time_are_the_same(window, planner, tmp_path):
    window.files.open(path := project_file(tmp_path, "A"))
    before = path.stat()
    project_file(tmp_path, "Z", "A")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    planner.will("Cancel")
    assert not window.files.save()
    assert (job_in(path), path.stat().st_size) == ("Z", before.st_size)


def test_a_colleagues_save_during_ours_is_noticed(window, planner, tmp_path, during_the_save):
    window.files.open(path := project_file(tmp_path, "A"))
    during_the_save(lambda: project_file(tmp_path, "Z", "A"))
    planner.will("Cancel")
    assert not window.files.save()
    assert (job_in(path), list(tmp_path.glob(".garrhc*"))) == ("Z", [])


def test_a_file_that_was_only_touched_or_removed_is_saved_without_a_question(window, tmp_path):
    window.files.open(path := project_file(tmp_path, "A"))
    os.utime(path, (0, 0))
    assert window.files.save()
    path.unlink()
    assert window.files.save()
    assert job_in(path) == "A"


def test_opening_the_file_that_is_then_saved_gives_what_was_saved(window, planner, tmp_path):
    window.files.open(path := project_file(tmp_path, "A"))
    window.document.edit("Rename", shop=shop_of("A2"))
    planner.will("Save")
    window.files.open(path)
    assert open_job(window) == "A2"


@pytest.mark.parametrize(
    "lock",
    [
        b"",
        bytes(64),
        b"12",
        b"1\ngarrhc-gui\nits-old-name\nanother-id\n\n",
        f"{os.getpid()}\n\n{socket.gethostname()}\n",
    ],
    ids=["empty", "zeros", "cut short", "renamed computer", "process number used again"],
)
def test_no_dead_lock_hides_a_recovery_file(window, planner, places, lock):
    project_file(places.recovery, "A").with_suffix(".lock").write_bytes(
        lock.encode() if isinstance(lock, str) else lock
    )
    planner.will("Recover")
    window.files.offer_recovery()
    assert (open_job(window), window.isWindowModified()) == ("A", True)


def test_the_last_keys_before_a_shutdown_are_recovered(window, opened, places, qapp, qtbot):
    opened(shop_of("A"))
    qtbot.keyClick(window.editors.operations, "B")
    qapp.commitDataRequest.emit(None)
    assert [job_in(file) for file in places.recovery.glob("*.garrhc")] == ["B"]


def test_a_file_that_is_dropped_with_shift_is_not_taken_as_moved(window, tmp_path, qtbot):
    data, action = QMimeData(), Qt.DropAction
    data.setUrls([QUrl.fromLocalFile(project_file(tmp_path, "A"))])
    held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier
    for handle in (window.dragEnterEvent, window.dragMoveEvent, window.dropEvent):
        event = QDropEvent(QPointF(), action.CopyAction | action.MoveAction, data, *held)
        assert event.proposedAction() == action.MoveAction
        handle(event)
        assert (event.isAccepted(), event.dropAction()) == (True, action.CopyAction)
    qtbot.waitUntil(lambda: window.files.name == "A")


def test_a_living_copys_work_is_left_alone(qapp, places):
    living = Recovery(places.recovery)
    living.keep(Project(shop_of("A")), origin.Origin())
    assert living.flush().result()
    assert Recovery(places.recovery).next_leftover() is None
    living.close()


def test_recovery_asks_before_it_replaces_work_begun_meanwhile(window, opened, planner, places):
    left = project_file(places.recovery, "A")
    opened(shop_of("B")).edit("Rename", shop=shop_of("B2"))
    planner.will("Recover", "Cancel")
    window.files.offer_recovery()
    assert (open_job(window), left.exists()) == ("B2", True)


@pytest.mark.parametrize("changed", [False, True])
def test_the_stamp_in_a_recovery_file_of_release_1_still_counts(window, planner, places, tmp_path, changed):
    path = project_file(tmp_path, "A")
    stamp = f"{path.stat().st_mtime_ns - changed} {path.stat().st_size}"
    project_file(places.recovery, "A2").with_suffix(".json").write_text(json.dumps([str(path), stamp]))
    planner.will("Recover", *["Cancel"] * changed)
    window.files.offer_recovery()
    window.files.save()
    assert job_in(path) == ("A" if changed else "A2")


@pytest.fixture(params=["fails", "hangs"])
def dead_drive(request, tmp_path, monkeypatch):
    """Gives a folder, and a function that cuts it off."""
    folder, over = tmp_path / "server", threading.Event()
    folder.mkdir()

    def dead(call):
        def look(path, *arguments, **options):
            if str(path).startswith(str(folder)):
                assert threading.current_thread() is not threading.main_thread()
                over.wait(PATIENCE_SECONDS if request.param == "hangs" else 0)
                raise OSError(errno.EHOSTDOWN, "Host is down", str(path))
            return call(path, *arguments, **options)

        return look

    def cut_off():
        for name in ("stat", "is_dir"):
            monkeypatch.setattr(Path, name, dead(getattr(Path, name)))
        return request.param

    yield folder, cut_off
    over.set()


def test_file_dialogs_start_elsewhere_when_the_last_folder_is_dead(window, dead_drive, tmp_path, monkeypatch):
    folder, cut_off = dead_drive
    window.files.open(project_file(folder, "A"))
    assert window.files.folder() == folder
    cut_off()
    assert window.files.folder() != folder
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "safe"), ""))
    assert window.files.save_as()
    assert job_in(tmp_path / "safe.garrhc") == "A"


@pytest.mark.parametrize("command", ["save", "open", "import"])
def test_work_on_a_dead_drive_says_so_or_can_be_cancelled(window, planner, dead_drive, command):
    def cancel():
        if isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            dialog.canceled.emit()

    folder, cut_off = dead_drive
    window.files.open(project_file(folder, "A"))
    window.document.edit("Rename", shop=shop_of("A2"))
    timer = QTimer(interval=5, timeout=cancel)
    if (failure := cut_off()) == "hangs":
        timer.start()
    else:
        planner.will("OK")
    if command == "save":
        window.files.save()
    else:
        window.files.open(folder / ("B.garrhc" if command == "open" else "B.csv"))
    timer.stop()
    assert window.status.text() == "Cancelled." if failure == "hangs" else "does not answer" in planner.read[0]
    assert (open_job(window), window.isWindowModified()) == ("A2", True)


def test_a_shops_name_is_suggested_in_a_form_that_every_system_allows(window, opened, monkeypatch):
    suggested = []
    opened(replace(shop_of("A"), name="Aux.hall\\2: week 9/10"))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *given: suggested.append(given[2]) or ("", ""))
    assert not window.files.save_as()
    assert Path(suggested[0]).name == "Aux_.hall_2_ week 9_10.garrhc"
