"""Export, copy and print."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QApplication, QWidget

from garrhc_gui.charts.framing import Extent
from garrhc_gui.charts.scene import Scene
from garrhc_gui.document.document import Document
from garrhc_gui.hand_outs.exporting import export_schedule
from garrhc_gui.hand_outs.pictures import Picture, picture_bytes
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import tell
from garrhc_gui.support.wording import counted
from garrhc_gui.window.project_files import ProjectFiles
from solver.formats.files import Pulse, write_atomically
from solver.formats.writers.shop_files import write_project
from solver.model.project import Project

if TYPE_CHECKING:
    from garrhc_gui.charts.gantt_view import GanttView

_Outcome = TypeVar("_Outcome")
_COMMA_CSV, _POINT_CSV = "CSV with semicolons and decimal commas (*.csv)", "CSV (*.csv)"
KINDS = {
    "xlsx": {"Excel workbook (*.xlsx)": ".xlsx"},
    "csv": {_POINT_CSV: ".csv"},
    "comma_csv": {_COMMA_CSV: ".csv"},
    "png": {"PNG picture (*.png)": ".png"},
    "svg": {"SVG drawing (*.svg)": ".svg"},
    "pdf": {"PDF (*.pdf)": ".pdf"},
}
_SHOP_KINDS = {**KINDS["xlsx"], _POINT_CSV: ".csv", _COMMA_CSV: ".csv", "Benchmark text (*.fjs)": ".fjs"}


class HandOuts:
    def __init__(self, document: Document, window: QWidget, files: ProjectFiles, chart: "GanttView") -> None:
        self._document, self._window, self._files, self._chart = document, window, files, chart
        self.visible_part_only = False

    def _scene(self) -> Scene | None:
        if self._document.out_of_date:
            tell(
                self._window,
                "The schedule is out of date.",
                ["The shop has changed since it was made. Solve again, or undo the change."],
            )
            return None
        scene = self._chart.chart
        # Pictures are titled with the project's name.
        return scene and Scene(replace(scene.schedule, shop=replace(scene.shop, name=self._files.name)), scene.look)

    @property
    def _extent(self) -> Extent | None:
        return self._chart.extent if self.visible_part_only else None

    def _hand_out(
        self, failure: str, label: str, work: Callable[[Pulse], _Outcome], *, lasting: bool = True
    ) -> _Outcome | None:
        return self._files.attempt(failure, lambda: wait_for(self._window, label, work, lasting=lasting))

    def export(self, kind: str) -> None:
        if self._scene() and (
            chosen := self._files.choose_target("Export the schedule", f"{self._files.name} schedule", KINDS[kind])
        ):
            self.export_to(chosen[0], decimal_comma=kind == "comma_csv")

    def export_to(self, path: Path, *, decimal_comma: bool = False) -> bool:
        scene, ending, extent = self._scene(), path.suffix.lower(), self._extent
        if scene is None:
            return False

        def write(pulse: Pulse) -> bool:
            if ending in (".csv", ".xlsx"):
                export_schedule(scene.schedule, path, decimal_comma=decimal_comma, pulse=pulse)
            else:
                write_atomically(path, picture_bytes(scene, ending, extent, pulse), pulse)
            return True

        written = bool(self._hand_out("The schedule was not exported.", f"Writing {path.name}…", write))
        if written:
            self._files.status.emit(f"Exported {path}")
        return written

    def export_shop(self) -> None:
        if chosen := self._files.choose_target("Export the shop's tables", self._files.name, _SHOP_KINDS):
            (path, kind), project = chosen, Project(self._document.shop)
            notices = self._hand_out(
                "The shop was not exported.",
                f"Writing {path.name}…",
                lambda pulse: write_project(project, path, decimal_comma=kind == _COMMA_CSV, pulse=pulse),
            )
            if notices:
                tell(self._window, "Exported, but not all of it.", notices, warning=False)
            elif notices is not None:
                self._files.status.emit(f"Exported {path}")

    def copy_chart(self) -> None:
        scene, extent = self._scene(), self._extent
        if scene is None:
            return
        image = self._hand_out(
            "The chart was not copied.", "Copying the chart…", lambda _: Picture(scene, extent).image(), lasting=False
        )
        if image is not None:
            QApplication.clipboard().setImage(image)
            self._files.status.emit("The chart is on the clipboard.")

    def print(self) -> None:
        from garrhc_gui.window.printing import choose_printer, destination, print_plan

        scene = self._scene()
        if scene and (printer := choose_printer(self._window, self._files.name)):
            work = partial(print_plan, scene, printer, self._window)
            if pages := self._files.attempt("Printing did not finish.", work):
                self._files.status.emit(f"Sent {counted(pages, 'page')} to {destination(printer)}")
