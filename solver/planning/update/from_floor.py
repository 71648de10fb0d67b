"""An update from the floor's own notes. They are progress alone: no job is added, changed or dropped."""

from dataclasses import replace
from typing import NamedTuple

from solver.analysis.facts import is_known_done
from solver.model.errors import ShopError
from solver.model.precedence import is_closed
from solver.model.problem import moment_fault
from solver.model.project import Project
from solver.model.rows import Actual, Operation, OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import Moment
from solver.planning.guesses import facts_of, marked, with_guesses_in_turn
from solver.planning.material import with_material_drawn
from solver.planning.progress import with_now
from solver.planning.reports import Report, good_pieces, with_reports
from solver.planning.update.findings import Difference, Findings
from solver.planning.update.finished import with_finished_work_placed
from solver.planning.update.updating import Update, with_pins_that_hold


class FloorNote(NamedTuple):
    ref: OperationRef
    machine: str  # empty where it is not told
    start: int | None = None
    end: int | None = None
    pieces: float | None = None  # done in all
    is_finished: bool = False
    is_started: bool = True
    is_split: bool = False  # it speaks of some parts of a lot, whose other parts can still go to any machine

    def with_gaps_filled(self, other: "FloorNote") -> "FloorNote":
        """A machine's list and an operator's may both speak of one operation."""
        times = (theirs if own is None else own for own, theirs in zip(self[2:5], other[2:5], strict=True))
        start, end, pieces = times
        flags = self.is_finished or other.is_finished, self.is_started or other.is_started, self.is_split
        return FloorNote(self.ref, self.machine or other.machine, start, end, pieces, *flags)  # type: ignore[arg-type]


def update_from_floor(project: Project, notes: list[FloorNote], now: Moment | None = None) -> Update:
    """Without `now`, the present moves on to the last time that the notes tell."""
    shop, plan, findings = project.shop, project.schedule, Findings(tells_progress=True)
    if plan is None:
        raise ShopError("Work lists report on a plan, and this project has none. Solve first.")
    if now is not None and (fault := moment_fault(shop.scale, now)):
        raise ShopError(f"The present time: {fault}.")
    merged: dict[OperationRef, FloorNote] = {}
    for note in notes:
        merged[note.ref] = merged.get(note.ref, note).with_gaps_filled(note)
    told = [tick for note in notes for tick in (note.start, note.end) if tick is not None]
    present = max(shop.now_ticks, *told, 0) if now is None else max(0, shop.scale.moment_ticks(now))
    if told and max(told) > present:
        last, given = (shop.scale.moment_text(tick) for tick in (max(told), present))
        raise ShopError(f"The lists tell of work at {last}, which is after the present time, {given}.")
    updated = _with_notes(shop, present, plan, list(merged.values())) if notes or now is not None else shop
    updated = with_material_drawn(updated, shop)
    for ref in merged:
        _note_progress(shop, updated, ref, findings)
    updated, problems = with_pins_that_hold(updated, findings)
    return Update(replace(project, shop=shop if updated == shop else updated), findings, problems)


def _with_notes(earlier: Shop, now: int, plan: Schedule, notes: list[FloorNote]) -> Shop:
    shop, reports, changed = with_now(earlier, now), [], {}
    for note in notes:
        job, operation = shop.jobs[note.ref.job], shop.operation(note.ref)
        is_all_made = note.pieces is not None and note.pieces >= good_pieces(job, operation)
        if is_closed(job, operation):
            changed[note.ref] = _with_true_times(shop, operation, note)
        elif note.end is not None:
            reports.append(Report(note.ref, note.end, True, note.start, None, note.machine))
        elif is_known_done(shop, job, operation):
            changed[note.ref] = operation
        elif note.is_finished or is_all_made:
            changed[note.ref] = _with_true_times(shop, replace(facts_of(operation), status="finished"), note)
        elif note.is_split:
            pieces = max(note.pieces or 0.0, facts_of(operation).done_quantity)
            changed[note.ref] = replace(facts_of(operation), status="open" if pieces else "", done_quantity=pieces)
        elif note.start is not None:
            reports.append(Report(note.ref, note.start, False, note.start, note.pieces, note.machine))
        elif note.is_started or note.pieces:
            pieces = max(note.pieces or 0.0, operation.done_quantity)
            changed[note.ref] = replace(facts_of(operation), status="started", done_quantity=pieces)
    shop = with_reports(shop.with_operations(changed), plan, reports)
    return with_guesses_in_turn(with_finished_work_placed(shop, earlier, plan))


def _with_true_times(shop: Shop, operation: Operation, note: FloorNote) -> Operation:
    """For finished work, which holds no machine any more."""
    known, moment = operation.actual, shop.scale.moment
    machine = note.machine or (known.machine if known else "")
    if not machine or (note.start is None and note.end is None) or operation.status != "finished":
        return operation
    if note.start is not None and note.end is not None:
        return replace(operation, actual=Actual(machine, moment(note.start), moment(note.end)))
    ticks = shop.scale.moment_ticks
    actual = known._replace(machine=machine) if known else Actual(machine, moment(note.end or 0), guessed="start")
    if note.end is not None:
        actual = marked(
            actual._replace(start=moment(min(ticks(actual.start), note.end)), end=moment(note.end)), end=False
        )
    elif note.start is not None:
        end = None if actual.end is None else moment(max(ticks(actual.end), note.start))
        actual = marked(actual._replace(start=moment(note.start), end=end), start=False)
    return replace(operation, actual=actual)


def _note_progress(before: Shop, after: Shop, ref: OperationRef, findings: Findings) -> None:
    job, old, new = after.jobs[ref.job], before.operation(ref), after.operation(ref)
    if old != new:
        is_done = is_known_done(after, job, new)
        news = [Difference((job.name, new.name, "status"), "", "finished" if is_done else "started")]
        if not is_done and new.done_quantity > old.done_quantity:
            news.append(Difference((job.name, new.name, "done_quantity"), old.done_quantity, new.done_quantity))
        findings.changed.setdefault(job.name, []).extend(news)
