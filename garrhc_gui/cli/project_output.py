"""Opening a project, and saving one that a planner may have open in the window, and may save while the command runs."""

from collections.abc import Callable
from pathlib import Path

from garrhc_gui.cli.shop_input import print_notices
from garrhc_gui.document.origin import ChangedMeanwhileError, Origin, save_project
from solver.formats.exports import is_project_file
from solver.formats.files import no_pulse, read_bytes
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.model.errors import ShopError
from solver.model.project import Project
from solver.model.schedule import Schedule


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


def open_plan(path: Path) -> Project:
    if not is_project_file(path):
        raise ShopError(f"{path} is not a project. Make one with: garrhc solve FILE --out PLAN.garrhc")
    project = open_project(path, ImportChoices())
    print_notices(project.shop.notices)
    return project


def current_plan(project: Project, path: Path) -> Schedule:
    if project.schedule is None or project.schedule.shop != project.shop:
        state = "no plan yet" if project.schedule is None else "a plan that is out of date"
        raise ShopError(f"{path} has {state}. Make one with: garrhc solve {path} --out {path}")
    return project.schedule
