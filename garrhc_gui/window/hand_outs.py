"""Export, copy and print."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QApplication, QWidget

from garrhc_gui.dialogs.hand_out_choices import Choices, HandOutDialog
from garrhc_gui.dialogs.hand_out_preview import Shown
from garrhc_gui.document.document import Document
from garrhc_gui.drawing.scene import Filter
from garrhc_gui.hand_outs.exporting import export
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.pictures import Picture
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import accepted, tell
from garrhc_gui.support.wording import counted, dotted
from garrhc_gui.window.project_files import ProjectFiles
from solver.formats.files import Pulse, write_atomically
from solver.formats.write_back import export_of, write_back
from solver.formats.writers.delimited import csv_bytes
from solver.formats.writers.shop_files import write_project
from solver.model.project import Project
from solver.model.schedule import Schedule
from solver.planning.issuing import is_issued

if TYPE_CHECKING:
    from garrhc_gui.charts.gantt_view import GanttView
    from garrhc_gui.charts.progress_plot import ProgressPlot

_Outcome = TypeVar("_Outcome")
_COMMA_CSV, _POINT_CSV = "CSV with semicolons and decimal commas (*.csv)", "CSV (*.csv)"
KINDS = {
    "xlsx": {"Excel workbook (*.xlsx)": ".xlsx"},
    "csv": {_POINT_CSV: ".csv"},
    "comma_csv": {_COMMA_CSV: ".csv"},
    "png": {"PNG picture (*.png)": ".png"},
    "svg": {"SVG drawing (*.svg)": ".svg"},
    "pdf": {"PDF (*.pdf)": ".pdf"},
    "html": {"Web page (*.html)": ".html"},
}
_PREVIEWS: dict[str, Shown] = {"png": "picture", "svg": "picture", "pdf": "pages", "html": "web page"}
_SHOP_KINDS = {**KINDS["xlsx"], _POINT_CSV: ".csv", _COMMA_CSV: ".csv", "Benchmark text (*.fjs)": ".fjs"}


class HandOuts:
    def __init__(self, document: Document, window: QWidget, files: ProjectFiles, chart: "GanttView") -> None:
        self._document, self._window, self._files, self._chart = document, window, files, chart
        self.visible_part_only = False
        self._choices = Choices()
        self._chosen_for: tuple[Schedule, date] | None = None
        self._to_issue: Schedule | None = None  # once the hand-out that is under way has been made
        document.opened.connect(self._forget_choices)

    def _whole(self) -> HandOut | None:
        """The plan as the chart shows it, but for its filter: what a hand-out leaves out, its title must say."""
        if self._document.out_of_date:
            tell(
                self._window,
                "The schedule is out of date.",
                ["The shop has changed since it was made. Solve again, or undo the change."],
            )
            return None
        if (scene := self._chart.chart) is None:
            return None
        # Hand-outs are titled with the project's name.
        named = replace(scene.whole, shop=replace(scene.whole.shop, name=self._files.name))
        return HandOut(named, look=replace(scene.look, filter=Filter()), issued=self._document.project.issued)

    def _as_on_screen(self, whole: HandOut) -> HandOut:
        assert self._chart.chart
        return replace(whole, look=self._chart.chart.look, on_screen=self._chart.extent)

    def _chosen(self, shown: Shown, verb: str, *, has_work_lists: bool) -> HandOut | None:
        if (whole := self._whole()) is None or (plan := self._document.schedule) is None:
            return None
        # What was left out of one plan's hand-outs is not silently left out of the next one's.
        if not self._chosen_for or self._chosen_for[0] is not plan or self._chosen_for[1] != whole.printed.date():
            self._choices = self._choices._replace(period="all", machines=None)
        dialog = HandOutDialog(whole, shown, self._as_on_screen(whole), self._choices, verb, self._window)
        if has_work_lists and not (self._document.busy or is_issued(self._document.project)):
            dialog.offer_to_issue()
        if not accepted(dialog):
            return None
        self._choices, self._chosen_for = dialog.choices, (plan, whole.printed.date())
        self._to_issue = plan if dialog.issue.isChecked() else None
        return dialog.hand_out()

    def _handed_out(self, told: str, hand_out: HandOut) -> None:
        if self._to_issue:
            self._document.issue(self._to_issue)
        notes = hand_out.scope.share_text(hand_out.schedule), "The plan is issued" * bool(self._to_issue)
        self._files.status.emit(dotted(told, *notes))

    def _forget_choices(self) -> None:
        self._choices = Choices()

    def _hand_out(
        self, failure: str, label: str, work: Callable[[Pulse], _Outcome], *, lasting: bool = True
    ) -> _Outcome | None:
        return self._files.attempt(failure, lambda: wait_for(self._window, label, work, lasting=lasting))

    def export(self, kind: str) -> None:
        hand_out = self._chosen(_PREVIEWS.get(kind, "table"), "Export", has_work_lists=kind in ("xlsx", "pdf", "html"))
        name = f"{self._files.name} schedule"
        chosen = hand_out and self._files.choose_target("Export the schedule", name, KINDS[kind])
        if hand_out and chosen and self.export_to(chosen[0], hand_out, decimal_comma=kind == "comma_csv"):
            self._handed_out(f"Exported {chosen[0]}", hand_out)

    def export_to(self, path: Path, hand_out: HandOut | None = None, *, decimal_comma: bool = False) -> bool:
        if (hand_out := hand_out or self._whole()) is None:
            return False

        def write(pulse: Pulse) -> bool:
            export(hand_out, path, decimal_comma=decimal_comma, pulse=pulse)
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

    def write_back(self) -> None:
        project, failure, own = self._document.project, "The plan was not written back.", self._files.origin.path
        if (whole := self._whole()) is None:
            return
        source = self._hand_out(
            failure, "Looking for the export…", lambda _: export_of(project, Path(own) if own else None), lasting=False
        )
        if source is None:
            return
        kinds = KINDS["csv"] | KINDS["xlsx"] if source.suffix.lower() == ".csv" else KINDS["xlsx"] | KINDS["csv"]
        if chosen := self._files.choose_target("Write the plan into the export", f"{source.stem} planned", kinds):
            work = partial(write_back, project, whole.schedule, source, chosen[0])
            if notices := self._hand_out(failure, f"Writing {chosen[0].name}…", work):
                tell(self._window, f"{chosen[0].name} is written.", notices, warning=False)
            elif notices is not None:
                self._files.status.emit(f"Exported {chosen[0]}")

    def export_curve(self, plot: "ProgressPlot") -> None:
        if chosen := self._files.choose_target(
            "Export the curve", f"{self._files.name} curve", KINDS["png"] | KINDS["csv"]
        ):
            path = chosen[0]
            data = plot.png() if path.suffix.lower() == ".png" else csv_bytes(plot.table())

            def write(pulse: Pulse) -> bool:
                write_atomically(path, data, pulse)
                return True

            if self._hand_out("The curve was not exported.", f"Writing {path.name}…", write):
                self._files.status.emit(f"Exported {path}")

    def copy_chart(self) -> None:
        if (whole := self._whole()) is None:
            return
        hand_out = self._as_on_screen(whole) if self.visible_part_only else whole
        image = self._hand_out(
            "The chart was not copied.", "Copying the chart…", lambda _: Picture(hand_out).image(), lasting=False
        )
        if image is not None:
            QApplication.clipboard().setImage(image)
            self._files.status.emit("The chart is on the clipboard.")

    def print(self) -> None:
        from garrhc_gui.window.printing import choose_printer, destination, print_plan

        hand_out = self._chosen("pages", "Print", has_work_lists=True)
        if hand_out and (printer := choose_printer(self._window, self._files)):
            work = partial(print_plan, hand_out, printer, self._window)
            if pages := self._files.attempt("Printing did not finish.", work):
                self._handed_out(f"Sent {counted(pages, 'page')} to {destination(printer)}", hand_out)
