"""Merges one job with its rows in the export."""

from collections.abc import Mapping
from dataclasses import fields, replace

from solver.analysis.facts import is_known_done
from solver.analysis.stretches import is_sent_away
from solver.model.lengths import pieces_done
from solver.model.precedence import is_closed, is_started, is_under_way
from solver.model.project import Source
from solver.model.rows import Job, Operation, Option, Pin
from solver.model.schedule import Placement
from solver.model.shop import Shop
from solver.planning.guesses import facts_of
from solver.planning.update.findings import LISTED, MACHINE
from solver.planning.update.referee import UNKNOWN, Referee

_OWN_WAY = ("name", "operations", "options", "typos")


def _held(row: type, names: frozenset[str]) -> list[str]:
    return [field.name for field in fields(row) if field.name in names and field.name not in _OWN_WAY]


def _states_progress(export: Shop) -> bool:
    """A status that is the same on every row says nothing of how far the work has come."""
    return any(item.status in ("started", "finished") or item.done_quantity for _, _, item in export.operations())


def tells_progress(source: Source, earlier: Shop | None, shop: Shop) -> bool:
    """By a status, a done quantity, a table of progress, or by leaving out operations of a job that it lists."""
    if "progress" in source.held or _states_progress(source.export):
        return True
    listed, before = (
        {job.name: {operation.name for operation in job.operations} for job in own.jobs} if own else {}
        for own in (source.export, earlier)
    )
    return any(
        operation.name not in listed[job.name]
        and (job.name not in before or operation.name in before[job.name])
        and not (is_closed(job, operation) or is_known_done(shop, job, operation))
        for job in shop.jobs
        if job.name in listed
        for operation in job.operations
    )


class JobMerger:
    def __init__(
        self, shop: Shop, source: Source, referee: Referee, planned: Mapping[tuple[str, str], Placement]
    ) -> None:
        self._shop, self._referee, self._planned = shop, referee, planned
        held = source.held.get("operations", frozenset())
        recorded = {name for table, name in (("pins", "pin"), ("progress", "actual")) if table in source.held}
        self._job_fields = _held(Job, source.held.get("jobs", frozenset()))
        # A step has a quantity or an earliest start of its own only while the job's rows differ in them.
        implied = {
            own for shared, own in (("quantity", "quantity"), ("release", "earliest")) if shared in self._job_fields
        }
        self._operation_fields = _held(Operation, held | recorded | implied)
        self._unheld_of_option = [name for name in ("setup", "per", "batch_size") if name not in held]
        self._states_progress = _states_progress(source.export)
        self.warnings: list[str] = []
        self.dropped = 0  # open operations that it no longer lists
        self.dropped_out_of_turn = False  # while work ahead of them is still open

    def merge(self, mine: Job, theirs: Job, earlier: Job | None) -> Job:
        """An operation that the job's earlier rows lack was typed, and so stays."""
        if mine == theirs:
            return mine
        job = self._referee.settle_row((mine.name, ""), self._job_fields, mine, theirs, earlier)
        if earlier is None and job.status == "finished" and theirs.status != "finished":  # it is listed again
            job = replace(job, status=self._referee.settle((mine.name, "", "status"), job.status, "", UNKNOWN))
        operations = self._operations(job, theirs, earlier)
        return job if operations == job.operations else replace(job, operations=operations)

    def _operations(self, job: Job, theirs: Job, earlier: Job | None) -> tuple[Operation, ...]:
        own, old = ({item.name: item for item in source.operations} if source else {} for source in (job, earlier))
        merged: dict[str, Operation] = {}
        for new in theirs.operations:
            cell = job.name, new.name, LISTED
            if new.name in own:
                merged[new.name] = self._operation(job, own[new.name], new, old.get(new.name))
            elif new.name not in old or not self._referee.keeps_mine(cell, False, True, is_news=False):
                self._referee.take(cell, False, True)
                merged[new.name] = new
        order = self._order(job, list(merged), list(old))
        # What the export does not list stays behind the operation that it followed.
        place, open_ahead = 0, False
        for operation in job.operations:
            if operation.name in merged:
                place = order.index(operation.name) + 1
                open_ahead = open_ahead or not is_closed(job, merged[operation.name])
                continue
            if (operation.name in old or earlier is None) and not is_closed(job, operation):
                self._referee.take((job.name, operation.name, LISTED), True, False)
                self.dropped += not self._shop.is_done(operation)
                self.dropped_out_of_turn |= open_ahead
                operation = replace(operation, status="finished")
            order.insert(place, operation.name)
            merged[operation.name], place = operation, place + 1
        return tuple(merged[name] for name in order)

    def _order(self, job: Job, listed: list[str], earlier: list[str]) -> list[str]:
        own = [operation.name for operation in job.operations]
        common = set(own).intersection(listed)
        mine, theirs, old = (tuple(name for name in names if name in common) for names in (own, listed, earlier))
        cell = job.name, "", "order"
        settled = iter(self._referee.settle(cell, mine, theirs, old if len(old) == len(mine) else UNKNOWN))
        return [next(settled) if name in common else name for name in listed]

    def _operation(self, job: Job, mine: Operation, theirs: Operation, earlier: Operation | None) -> Operation:
        # What an export says of finished work, such as the machine that it no longer names, is no news.
        if mine == theirs or (mine.status == "finished" and is_closed(replace(job, status=""), theirs)):
            return mine
        place, referee = (job.name, mine.name), self._referee
        names = self._operation_fields
        if mine.status == "open" and is_started(theirs):  # it was shown on another machine, and had to be set up there
            names = [name for name in names if name != "status"]
            is_further = earlier is not None and pieces_done(theirs) > pieces_done(earlier)
            mine = replace(mine, status=theirs.status) if is_further or (earlier and not is_started(earlier)) else mine
        merged = referee.settle_row(place, names, mine, theirs, earlier)
        if earlier is None and merged.status == "finished" and theirs.status != "finished":  # it is listed again
            merged = replace(merged, status=referee.settle((*place, "status"), merged.status, "", UNKNOWN))
        if mine.options != theirs.options:
            old = self._completed(earlier.options, mine, earlier) if earlier else UNKNOWN
            options = self._completed(theirs.options, mine, earlier)
            if (is_under_way(theirs) or is_closed(job, theirs)) and self._only_names_machine(mine, options):
                referee.take((*place, MACHINE), "", options[0].machine)
            else:
                options = referee.settle((*place, "options"), mine.options, options, old)
            merged = merged if options is mine.options else replace(merged, options=options, typos=theirs.typos)
        if is_closed(job, mine) and not is_closed(job, merged):
            merged = facts_of(merged)
        if is_started(theirs) and not is_closed(job, merged) and self._has_changed_machine(job, mine, merged):
            return replace(merged, status="open", actual=None, pin=None)
        is_fact = merged.actual is not None and merged.actual.guessed != "both"
        if is_fact and not theirs.actual and self._states_progress and not is_closed(job, merged):
            merged = self._against_record(job, merged, theirs, earlier)
        return merged if merged is mine else self._on_its_machine(job, merged, mine)

    def _has_changed_machine(self, job: Job, mine: Operation, merged: Operation) -> bool:
        """Work that was known to run on one machine, and that the export now has on another (rule 19)."""
        was, able = ({option.machine for option in self._shop.machine_options(own)} for own in (mine, merged))
        if not (actual := facts_of(mine).actual):
            return is_under_way(mine) and was.isdisjoint(able)
        if actual.machine in able or is_known_done(self._shop, job, mine):
            return False
        states = (f"running on {name}" for name in (actual.machine, merged.options[0].machine))
        return not self._referee.keeps_mine((job.name, mine.name, "progress"), *states, is_news=was != able)

    def _only_names_machine(self, mine: Operation, options: tuple[Option, ...]) -> bool:
        """Of work that has begun, an export names the one machine that has it, with the same times."""
        return len(options) == 1 and any(own[1:] == options[0][1:] for own in mine.options)

    def _completed(self, options: tuple[Option, ...], mine: Operation, earlier: Operation | None) -> tuple[Option, ...]:
        """An export's machines and times, with what it has no column for, and the machines added by hand."""
        own = {option.machine: option for option in mine.options}
        completed = {}
        for option in options:
            model = own.get(option.machine) or next(iter(mine.options), option)
            kept = {name: getattr(model, name) for name in self._unheld_of_option}
            completed[option.machine] = option._replace(**kept)
        exported = {option.machine for option in earlier.options} if earlier else own.keys()
        completed |= {name: option for name, option in own.items() if name not in exported and name not in completed}
        return tuple(completed[name] for name in own) if completed.keys() == own.keys() else tuple(completed.values())

    def _against_record(self, job: Job, mine: Operation, theirs: Operation, earlier: Operation | None) -> Operation:
        """Work that the project has as done or running, and the export as not so far along."""
        assert mine.actual
        is_news = earlier is None or (earlier.status, earlier.done_quantity) != (theirs.status, theirs.done_quantity)
        is_running = is_under_way(theirs)
        is_done = is_known_done(self._shop, job, mine)
        placed = self._planned.get((job.name, mine.name))
        if placed and is_sent_away(
            self._shop, mine, placed
        ):  # it was reported as it left, and is open until it is back
            return mine
        if is_running and not is_done:
            return replace(mine, actual=mine.actual._replace(end=None)) if is_news and theirs.done_quantity else mine
        cell = job.name, mine.name, "progress"
        states = "done" if is_done else "running", "running" if is_running else "not started"
        if self._referee.keeps_mine(cell, *states, is_news=is_news):
            return mine
        self._referee.take(cell, *states)
        return replace(mine, actual=None, pin=Pin(mine.actual.machine) if is_running else mine.pin)

    def _on_its_machine(self, job: Job, merged: Operation, mine: Operation) -> Operation:
        """Work that has begun stays where it is. A pin goes only where its machine can no longer do the work."""
        able = {option.machine for option in self._shop.machine_options(merged)}
        pin, actual = merged.pin, merged.actual
        if actual and actual.machine not in able:
            used = (option for option in self._shop.machine_options(mine) if option.machine == actual.machine)
            return replace(merged, options=(*merged.options, *used))
        if pin and pin.machine not in able:
            self.warnings.append(
                f"Job {job.name}, operation {merged.name} loses its pin: {pin.machine} can no longer do it."
            )
            return replace(merged, pin=None)
        has_begun = is_started(merged) and not is_under_way(mine)
        if has_begun and not actual and not is_closed(job, merged):
            placed = pin or self._planned.get((job.name, merged.name))
            if placed and placed.machine in able and (pin or len(able) > 1):
                return replace(merged, pin=Pin(placed.machine))
        return merged
