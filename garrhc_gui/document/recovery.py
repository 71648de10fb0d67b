"""Autosave. Each running copy writes and locks its own file; a file without a living lock is a leftover."""

import contextlib
import json
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from garrhc_gui.document.origin import Origin
from solver.formats.files import write_atomically
from solver.formats.project_file import project_bytes
from solver.model.project import Project

DELAY_MILLISECONDS = 1500
# Large shops take a while to write, so they are written less often.
MILLISECONDS_PER_OPERATION = 0.3


class Leftover(NamedTuple):
    file: Path
    lock: QLockFile

    def origin(self) -> Origin:
        try:
            return Origin(*map(str, json.loads(self.file.with_suffix(".json").read_bytes())))
        except (OSError, ValueError, TypeError):
            return Origin()

    def discard(self) -> None:
        _remove(self.file)
        self.lock.unlock()


def _remove(file: Path) -> None:
    for path in (file, file.with_suffix(".json")):
        with contextlib.suppress(OSError):
            path.unlink()


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only the death of its process frees it
    return lock


def _take_over(lock: QLockFile) -> bool:
    """False while another copy of the app lives and holds it."""
    # Qt goes by what the lock file says. A power cut leaves it empty, and a renamed computer looks like another one.
    # Removing it goes by the system's own lock, and so fails only if its holder lives.
    if lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0)):
        return True
    return lock.error() != QLockFile.LockError.LockFailedError  # on a full disk, no lock can be written


def _written_at(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0.0


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, folder: Path, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._folder, self._file = folder, folder / f"{uuid.uuid4().hex}.garrhc"
        self._lock = _lock_of(self._file)
        self._pending: tuple[Project, Origin] | None = None
        self._writer = ThreadPoolExecutor(1, "garrhc-autosave")
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.flush)

    def keep(self, project: Project, origin: Origin) -> None:
        self._pending = project, origin
        if not self._timer.isActive():
            self._timer.start(round(DELAY_MILLISECONDS + MILLISECONDS_PER_OPERATION * project.shop.operation_count))

    def flush(self) -> Future[bool]:
        self._timer.stop()
        pending, self._pending = self._pending, None
        return self._writer.submit(self._write, pending)

    def forget(self) -> None:
        self._pending = None
        self._writer.submit(_remove, self._file)

    def close(self) -> None:
        self._timer.stop()
        self._writer.shutdown()
        _remove(self._file)
        self._lock.unlock()

    def next_leftover(self) -> Leftover | None:
        """The newest one, locked so that no other copy offers it at the same time."""
        with contextlib.suppress(OSError):
            for file in sorted(self._folder.glob("*.garrhc"), key=_written_at, reverse=True):
                if file != self._file and file.is_file() and _take_over(lock := _lock_of(file)):
                    return Leftover(file, lock)
        return None

    def _write(self, pending: tuple[Project, Origin] | None) -> bool:
        if pending is None:
            return False
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._file.with_suffix(".json"), json.dumps(pending[1]).encode())
            write_atomically(self._file, project_bytes(pending[0]))
        except Exception as error:  # on this thread it would else go unseen
            self.failed.emit(f"Autosave failed, so save your work soon. {error}")
            return False
        return True
