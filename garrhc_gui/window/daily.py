"""The planner's daily routine: its parts, their commands, and the wiring between them."""

import time
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from garrhc_gui.dialogs.promise import PromiseDialog
from garrhc_gui.document.document import Document
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import accepted, ask, tell
from garrhc_gui.support.wording import counted
from garrhc_gui.window.command_set import IDLE, PROJECT, SCHEDULE, SELECTION, CommandSet
from garrhc_gui.window.floor_reports import FloorReports, Subject
from garrhc_gui.window.project_files import ProjectFiles
from garrhc_gui.window.replanning import Replanning
from garrhc_gui.window.rule_commands import RuleCommands
from garrhc_gui.window.searching import Searching
from garrhc_gui.window.updating import Updating
from solver.analysis.times import when
from solver.formats.change_sheet import changes_workbook
from solver.formats.files import Pulse, write_atomically
from solver.formats.work_lists import plan_code
from solver.model.checker import check
from solver.model.rows import Job
from solver.model.schedule import Schedule
from solver.planning.issuing import without_jobs
from solver.planning.progress import gone_to_plan
from solver.planning.promising import Promise, promise
from solver.planning.replanning import plan_before
from solver.planning.tidying import plan_without_closed_jobs, without_closed_jobs
from solver.search.solving import solve

if TYPE_CHECKING:
    from garrhc_gui.panels.chart_panel import ChartPanel
    from garrhc_gui.panels.details import Details

_REPORTS: tuple[tuple[Subject, str], ...] = (
    ("Started", "&Started…"),
    ("Done", "&Done…"),
    ("Pieces done", "&Pieces done…"),
    ("Down", "Its machine is dow&n…"),
    ("Overtime", "&Overtime on its machine…"),
)


class Daily(QObject):
    status = Signal(str)

    def __init__(
        self,
        document: Document,
        window: QWidget,
        files: ProjectFiles,
        searching: Searching,
        chart: "ChartPanel",
        details: "Details",
    ) -> None:
        super().__init__(window)
        self._document, self._window, self._files, self._searching = document, window, files, searching
        self._chart, self._details = chart, details
        self.replanning = Replanning(document, window, searching)
        self.reports = FloorReports(document, window, self.replanning)
        self.rules = RuleCommands(document, window, self.replanning)
        self.updating = Updating(document, window, files, self.replanning)
        chart.add_banner(self.updating.banner)
        chart.add_banner(self.replanning.old_plan.banner)
        chart.add_banner(self.replanning.panel)
        chart.menu_opening.connect(self.reports.fill_menu)
        chart.menu_opening.connect(self.rules.fill_menu)
        details.shortages.date_wanted.connect(self.rules.material_comes)
        self.replanning.shown.connect(chart.show_result)
        self.replanning.panel.settled.connect(details.show_changes)
        details.changes.export_wanted.connect(self.export_changes)
        details.kept.efficiency_wanted.connect(self._set_efficiency)
        for grid in details.load_grids:
            grid.overtime_wanted.connect(self.reports.overtime)
        details.what_helps.apply_wanted.connect(partial(self._adopt, "Apply suggestion"))
        for part in (self.replanning, self.updating):
            part.status.connect(self.status)
        for signal in (document.schedule_changed, document.opened):
            signal.connect(self._mark_moved)

    def add_commands(self, menu: QMenu, commands: CommandSet) -> None:
        add = partial(commands.add, menu)
        tip = "Bring in the new export, and keep all that it does not hold"
        update = add(
            "update", "Up&date from an export…", self.updating.from_source, "Ctrl+U", (PROJECT,), "update", tip
        )
        update.setIconText("Update")
        self.updating.title_changed.connect(lambda title: update.setText(title.replace("Update", "Up&date", 1)))
        add("update_other", "Update from an&other file…", self.updating.choose, needs=(PROJECT,))
        add("remove_finished", "Remove &finished jobs", self.remove_finished, needs=(PROJECT, IDLE))
        tip = "Keep what is done, add a breakdown or a rush job, and plan the rest anew"
        replan = add(
            "replan", "&Re-plan from now…", self.replanning.from_now, "Ctrl+R", (SCHEDULE, IDLE), "replan", tip
        )
        replan.setIconText("Re-plan")
        tip = "When can we deliver a further order?"
        add("promise", "When can we deli&ver?…", self.promise, "Ctrl+L", (SCHEDULE, IDLE), "promise", tip).setIconText(
            "Promise"
        )
        reports = menu.addMenu("Report from the f&loor")
        for report, text in _REPORTS:
            run = partial(self.reports.for_selection, report)
            commands.add(reports, f"report_{report}", text, run, needs=(SELECTION, IDLE))
        absent = commands.add(
            reports, "report_absent", "An operator is &absent…", self.reports.absence, needs=(SCHEDULE, IDLE)
        )
        self._document.shop_changed.connect(lambda: absent.setVisible(bool(self._document.shop.operators)))
        tip = "Make it the plan that the floor has, which changes are told against"
        add("issue", "Issue this plan to the floor", self.issue, needs=(SCHEDULE, IDLE), tip=tip)

    def issue(self) -> None:
        if self._document.out_of_date:
            tell(self._window, "The schedule is out of date.", ["Solve first, or undo your last change."])
        elif plan := self._document.project.schedule:
            self._document.issue(plan)
            self.status.emit(f"Plan {plan_code(plan)} is issued. Changes are told against it from here on.")

    def _set_efficiency(self, machine: str, efficiency: float) -> None:
        shop = self._document.shop
        rows = tuple(replace(row, efficiency=efficiency) if row.name == machine else row for row in shop.machines)
        self.replanning.replan("Set efficiency", replace(shop, machines=rows))

    def remove_finished(self) -> None:
        document, plan = self._document, self._document.schedule
        if plan and not document.out_of_date:
            tidy = plan_without_closed_jobs(plan)
            plan = plan if tidy.shop.needs and check(tidy) else tidy  # what became stock is given out sooner
        shop = without_closed_jobs(document.shop)
        if count := len(document.shop.jobs) - len(shop.jobs):
            gone, issued = (
                {job.name for job in document.shop.jobs} - {job.name for job in shop.jobs},
                document.project.issued,
            )
            document.edit(
                "Remove finished jobs", shop=shop, schedule=plan, issued=issued and without_jobs(issued, gone)
            )
        self.status.emit(f"Removed {counted(count, 'finished or cancelled job')}." if count else "No job is finished.")

    def promise(self) -> None:
        document, plan = self._document, self._document.schedule
        if plan is None or document.out_of_date:
            tell(
                self._window,
                "The schedule is out of date.",
                ["Solve first, so that the date rests on the shop as it is."],
            )
            return
        ref = document.selected_in(plan.shop)
        selected = plan.shop.jobs[ref.job] if ref else None
        dialog = PromiseDialog(plan, selected, partial(self._find_dates, plan), self._window)
        if accepted(dialog) and (offer := dialog.offer):
            self._adopt("Promise", offer.schedule)
            job = offer.schedule.shop.jobs[-1]
            document.select((job.name, ""))
            self.status.emit(f"Added {job.name}, due {when(plan.shop.scale, offer.finish)}.")

    def _find_dates(self, plan: Schedule, like: Job, job: Job, now: int, dialog: QWidget) -> Promise | None:
        settings, preparation = self._document.project.settings, self._searching.preparation

        def find(pulse: Pulse) -> Promise:
            while not preparation.is_ready:
                pulse(0.0)
                time.sleep(0.05)
            shop = gone_to_plan(plan, now)
            current = plan if shop is plan.shop else solve(shop, start_from=plan, keep="order").schedule
            return promise(current, job, like=like, seed=settings.seed, threads=settings.threads, on_share=pulse)

        preparation.start()
        return self._files.attempt("No date was found.", lambda: wait_for(dialog, "Looking for the date…", find))

    def _adopt(self, description: str, schedule: Schedule) -> None:
        before = plan_before(self._document.project)
        self._document.edit(description, shop=schedule.shop, schedule=schedule, method="plus", before=before)
        self._details.show_changes()

    def export_changes(self) -> None:
        plan, changes = self._document.schedule, self._document.changes
        kinds = {"Excel workbooks (*.xlsx)": ".xlsx"}
        if not (
            plan
            and changes
            and (chosen := self._files.choose_target("Export the changes", f"{self._files.name} changes", kinds))
        ):
            return
        path = chosen[0]

        def write(pulse: Pulse) -> bool:
            write_atomically(path, changes_workbook(plan, changes, pulse), pulse)
            return True

        writing = partial(wait_for, self._window, f"Writing {path.name}…", write, lasting=True)
        if self._files.attempt("The changes were not exported.", writing):
            self.status.emit(f"Exported {path}")
            question = "Does the floor get these changes? The next sheet then tells only what changes after them."
            if self._document.project.issued and ask(self._window, question, "Issue this plan", otherwise="Not yet"):
                self._document.issue(plan)

    def _mark_moved(self) -> None:
        plan, changes = self._document.project.schedule, self._document.changes
        refs = changes.moved if changes else ()
        moved = frozenset((plan.shop.jobs[ref.job].name, plan.shop.operation(ref).name) for ref in refs if plan)
        if moved != self._chart.look.moved:
            self._chart.set_look(moved=moved)
