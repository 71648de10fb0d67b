"""Looks at paths that may lie on a dead network drive, where one call can hang for minutes and cannot be ended.

Each look has a thread of its own, which is left behind if it hangs and does not hold up the app's exit.
"""

import contextlib
import threading
from concurrent.futures import Future, wait
from pathlib import Path

from solver.formats.files import Pulse

PATIENCE_SECONDS = 0.3
_last_looks: dict[Path, Future[bool]] = {}


def _look_at(path: Path) -> Future[bool]:
    """Its result says whether the path is a folder."""
    answer: Future[bool] = Future()

    def look() -> None:
        is_folder = False
        with contextlib.suppress(OSError):
            is_folder = path.is_dir()
        answer.set_result(is_folder)

    threading.Thread(target=look, name="look at a drive", daemon=True).start()
    return answer


def is_folder_in_reach(folder: Path) -> bool:
    """A folder that has yet to answer the last look is not waited for again."""
    if folder in _last_looks and not _last_looks[folder].done():
        return False
    answer = _last_looks[folder] = _look_at(folder)
    return bool(wait([answer], PATIENCE_SECONDS).done) and answer.result()


def wait_for_drive(path: Path, pulse: Pulse) -> None:
    """Long work calls this before it touches a path, so that Cancel works even if the drive never answers."""
    answer = _look_at(path)
    while not wait([answer], 0.05).done:
        pulse(0.0)
