"""What an update would do, before anything is applied."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from garrhc_gui.dialogs.reports import clock_ticks
from garrhc_gui.support.appearance import icon
from garrhc_gui.support.fields import TickField
from garrhc_gui.support.widgets import configured, heading, ok_and_cancel, plain_label, plain_tooltip
from garrhc_gui.support.wording import counted, without_options
from solver.formats.exports import remarks_on
from solver.model.project import Cell, Project
from solver.model.rows import Job
from solver.model.timescale import Moment
from solver.planning.update.findings import LISTED, Difference
from solver.planning.update.updating import Update
from solver.planning.update.wording import difference_text, disagreement_text, progress_text, summary_text, value_text

_Entry = TypeVar("_Entry")
MOST_LISTED = 2000
OPEN_UP_TO = 12
IN_ONE_LINE = 2
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def _job_text(job: Job) -> str:
    due = "" if job.due is None else f"due {value_text('due', job.due)}"
    facts = job.customer, job.product, f"{job.quantity:,.10g} pieces" * (job.quantity != 1), due
    return f"{job.name}: {', '.join(filter(None, facts)) or counted(len(job.operations), 'operation')}"


def _changes_text(job: tuple[str, list[Difference]]) -> str:
    name, differences = job
    more = f"; and {len(differences) - IN_ONE_LINE} more" * (len(differences) > IN_ONE_LINE)
    return f"{name}: {'; '.join(map(difference_text, differences[:IN_ONE_LINE]))}{more}"


class UpdatePreview(QDialog):
    def __init__(self, name: str, project: Project, update: Update, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Update from {name}")
        self._update, self._is_export = update, update.project.source is not project.source
        self._ticks: dict[Cell, tuple[QTreeWidgetItem, Qt.CheckState]] = {}
        shop, plan = update.project.shop, project.schedule
        self.summary = heading(summary_text(update.findings), 1.15)
        self.tree = configured(
            QTreeWidget(), accessibleName="What would change", headerHidden=True, uniformRowHeights=True
        )
        self._list_findings()
        self._first_now = shop.now_ticks
        self.now = TickField("Present time", shop.scale, (plan and clock_ticks(shop, plan)) or shop.now_ticks)
        self.went_to_plan = QCheckBox("Work went to &plan until then")
        self.went_to_plan.setToolTip("The export does not say what is done. Without this tick, all its work is open.")
        self.went_to_plan.setChecked(plan is not None and not update.findings.tells_progress)

        layout, present, label = QVBoxLayout(self), QHBoxLayout(), plain_label("It is &now")
        label.setBuddy(self.now)
        for widget in (label, self.now, self.went_to_plan):
            present.addWidget(widget)
            widget.setVisible(plan is not None)
        self.went_to_plan.setVisible(self.went_to_plan.isChecked())
        present.addStretch()
        layout.addWidget(self.summary)
        layout.addWidget(
            plain_label("All that the export does not hold stays as it is. One Undo takes it back.", faint=True)
        )
        layout.addWidget(self.tree, 1)
        layout.addLayout(present)
        layout.addWidget(buttons := ok_and_cancel(self, "Update and re-plan" if plan else "Update"))
        buttons.setFocus()
        self.resize(860, 560)

    def decisions(self) -> dict[Cell, bool]:
        """Where the planner has changed a tick: whether their own value stays."""
        changed = ((cell, item) for cell, (item, first) in self._ticks.items() if item.checkState(0) != first)
        return {cell: item.checkState(0) == _UNCHECKED for cell, item in changed}

    def present(self) -> Moment | None:
        """None where it stays as the update found it."""
        ticks = self.now.ticks()
        return None if ticks == self._first_now else self._update.project.shop.scale.moment(ticks)

    def _list_findings(self) -> None:
        findings, shop = self._update.findings, self._update.project.shop
        jobs = {job.name: job for job in shop.jobs}
        source = self._update.project.source
        warnings = [
            *map(without_options, remarks_on(source.export, shop)[1] if source and self._is_export else ()),
            *findings.warnings,
        ]
        self._section("To mend afterwards", [problem.message for problem in self._update.problems], str, urgent=True)
        self._section("Warnings", warnings, str, urgent=True)
        disagreeing = self._section(
            "You and the export disagree. Untick to keep yours", findings.disagreements, disagreement_text, urgent=True
        )
        for item, disagreement in zip(disagreeing, findings.disagreements, strict=False):
            self._tick(item, disagreement.difference.cell, taken=not disagreement.kept)
        self._section("New", findings.added, lambda name: _job_text(jobs[name]))
        altered = list(findings.altered.items())
        for item, (_, differences) in zip(self._section("Changed", altered, _changes_text), altered, strict=False):
            if len(differences) > IN_ONE_LINE:
                self._add(item, map(difference_text, differences))
        self._section("Progress", list(findings.advanced.items()), lambda job: f"{job[0]}: {progress_text(job[1])}")
        self._section("Finished", findings.reported_finished, lambda name: _job_text(jobs[name]))
        unlisted = self._section(
            "No longer listed, so finished. Untick to keep one open",
            findings.unlisted,
            lambda name: _job_text(jobs[name]),
        )
        for item, name in zip(unlisted, findings.unlisted, strict=False):
            self._tick(item, (name, "", LISTED), taken=True)
        self._section(
            "Not in the export, but added by you, so kept", findings.typed, lambda name: _job_text(jobs[name])
        )
        self._section("Other tables", findings.tables, difference_text)

    def _section(
        self, title: str, entries: list[_Entry], text: Callable[[_Entry], str], *, urgent: bool = False
    ) -> list[QTreeWidgetItem]:
        if not entries:
            return []
        section, font = QTreeWidgetItem(self.tree, [f"{title} ({len(entries):,})"]), self.font()
        font.setBold(True)
        section.setFont(0, font)
        if urgent:
            section.setIcon(0, icon("warning"))
        items = self._add(section, map(text, islice(entries, MOST_LISTED)))
        if len(entries) > MOST_LISTED:
            self._add(section, [f"… and {len(entries) - MOST_LISTED:,} more"])
        section.setExpanded(urgent or len(entries) <= OPEN_UP_TO)
        return items

    @staticmethod
    def _add(parent: QTreeWidgetItem, texts: Iterable[str]) -> list[QTreeWidgetItem]:
        items = [QTreeWidgetItem(parent, [text]) for text in texts]
        for item in items:
            item.setToolTip(0, plain_tooltip(item.text(0)))
        return items

    def _tick(self, item: QTreeWidgetItem, cell: Cell, *, taken: bool) -> None:
        item.setCheckState(0, _CHECKED if taken else _UNCHECKED)
        self._ticks[cell] = item, item.checkState(0)
