"""Saving a project that a planner may have open in the window, and may save while the command runs."""

from collections.abc import Callable
from pathlib import Path

from garrhc_gui.document.origin import ChangedMeanwhileError, Origin, save_project
from solver.formats.files import no_pulse, read_bytes
from solver.model.errors import ShopError
from solver.model.project import Project


def project_saver(source: Path) -> Callable[[Project, Path], None]:
    """Call it before the source is read. What it gives will not write over a source that has changed since."""
    as_read = Origin.of(source, read_bytes(source)) if source.suffix.lower() == ".garrhc" and source.is_file() else None

    def save(project: Project, path: Path) -> None:
        try:
            save_project(project, path, as_read if path.resolve() == source.resolve() else None, no_pulse)
        except ChangedMeanwhileError:
            raise ShopError(
                f"{path} was not written: someone else saved it while this command ran. Run it again."
            ) from None

    return save
