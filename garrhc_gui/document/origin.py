"""The project's own file, and whether someone else has changed it."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from garrhc_gui.support.drives import wait_for_drive
from solver.formats.files import Pulse, read_bytes, write_atomically
from solver.formats.project_file import project_bytes
from solver.model.project import Project


class ChangedMeanwhileError(Exception):
    """The file is no longer as it was opened, and has not been written."""


class Origin(NamedTuple):
    """The stamp is a digest of what was last read or written. Network drives keep times too coarsely to go by."""

    path: str = ""
    stamp: str = ""

    @classmethod
    def of(cls, path: Path, content: bytes) -> "Origin":
        return cls(str(path), hashlib.sha256(content).hexdigest())

    def require_unchanged(self) -> None:
        path = Path(self.path)
        try:
            status = path.stat()
        except OSError:
            return  # nobody's work is there to lose, or else writing will fail and say why
        stamp_of_release_1 = f"{status.st_mtime_ns} {status.st_size}"  # its recovery files hold these
        if self.stamp not in (Origin.of(path, read_bytes(path)).stamp, stamp_of_release_1):
            raise ChangedMeanwhileError


def save_project(project: Project, path: Path, expected: Origin | None, pulse: Pulse) -> Origin:
    """Without `expected`, it overwrites whatever is there."""
    wait_for_drive(path, pulse)
    content = project_bytes(project, pulse)
    write_atomically(path, content, pulse, last_check=expected.require_unchanged if expected else None)
    return Origin.of(path, content)
