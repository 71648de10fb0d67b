"""What the floor reports, in any order, and the shop that follows from it. No report takes back another."""

from dataclasses import replace
from typing import NamedTuple

from solver.analysis.batches import lot_names
from solver.analysis.facts import has_guessed_end, is_guess
from solver.model.calendar import FOREVER
from solver.model.lengths import pieces_reaching
from solver.model.rows import Actual, Downtime, Job, Operation, OperationRef
from solver.model.schedule import NOT_PLANNED, Placement, Schedule, planned_by_name
from solver.model.shop import Shop
from solver.planning.guesses import facts_of, marked, with_guesses_in_turn, yielding_to_downtime
from solver.planning.material import with_material_drawn
from solver.planning.progress import gone_to_plan, with_guessed_progress, with_now


class Report(NamedTuple):
    """Of one operation. What it leaves open stays as it is on record, or else is taken from the plan."""

    ref: OperationRef
    at: int  # when it was seen so; its end, if it is done
    done: bool = False
    started: int | None = None
    pieces: float | None = None
    machine: str = ""


def good_pieces(job: Job, operation: Operation) -> float:
    """Its Done quantity once it is finished."""
    return pieces_reaching(job, operation) - operation.scrap


def reported(plan: Schedule, report: Report) -> Shop:
    """All other work is taken to have gone to plan until the time of the report."""
    return with_reports(gone_to_plan(plan, report.at), plan, [report])


def reported_started(plan: Schedule, ref: OperationRef, now: int) -> Shop:
    return reported(plan, Report(ref, now, started=now))


def reported_done(plan: Schedule, ref: OperationRef, now: int) -> Shop:
    return reported(plan, Report(ref, now, done=True))


def reported_pieces(plan: Schedule, ref: OperationRef, now: int, pieces: float) -> Shop:
    return reported(plan, Report(ref, now, pieces=pieces))


def with_reports(shop: Shop, plan: Schedule, reports: list[Report]) -> Shop:
    """The present moves on to the last of them."""
    if not reports:
        return shop
    record = _Record(with_now(shop, max(shop.now_ticks, *(report.at for report in reports))), plan)
    for report in sorted(reports, key=lambda report: report.at):
        record.take(report)
    return with_material_drawn(with_guesses_in_turn(record.shop.with_operations(record.begun)), shop)


class _Record:
    """A shop's progress while reports are entered into it."""

    def __init__(self, shop: Shop, plan: Schedule) -> None:
        self.shop, self._planned = shop, planned_by_name(plan, shop)
        self.begun = {ref: shop.operation(ref) for ref in shop.precedence.planned() if shop.operation(ref).actual}

    def take(self, report: Report) -> None:
        ref, moment, ticks = report.ref, self.shop.scale.moment, self.shop.scale.moment_ticks
        operation, placed = self._operation(ref), self._placed(ref, report.machine)
        operation = replace(facts_of(operation), actual=operation.actual)
        known = facts_of(operation).actual
        pieces = operation.done_quantity if report.pieces is None else report.pieces
        done = report.done or pieces >= good_pieces(self.shop.jobs[ref.job], operation) > 0
        if report.pieces and not (done or known) and self._planned.get(lot_names(self.shop, ref), NOT_PLANNED).parts:
            # A record would join the lot on one machine. So what is left stays open, and may be split again.
            self._finish_forerunners(ref, min(report.at, placed.start), with_senders=False)
            self.begun[ref] = replace(operation, actual=None, done_quantity=pieces, status="open")
            self._unguess_followers(ref, FOREVER)
            return
        start, is_start_known = report.started, True
        if start is None:
            is_start_known = known is not None and known.guessed != "start" and ticks(known.start) <= report.at
            start = min(report.at, ticks(known.start) if known else placed.start)
        end = report.at if done else None
        if not done and known and known.end is not None and ticks(known.end) >= report.at:  # its end was told first
            end, pieces = ticks(known.end), operation.done_quantity
        machine = report.machine or (known.machine if known else placed.machine)
        own = Placement(
            machine, start, FOREVER if end is None else end, self._operator(ref, machine, start), placed.tools
        )
        own = self._make_way(ref, own, report.at, is_start_known)
        self._finish_forerunners(ref, own.start, with_senders=done)
        actual = Actual(machine, moment(own.start), None if own.end == FOREVER else moment(own.end), "", *own[3:5])
        actual = marked(actual, start=not is_start_known, end=end is None and own.end < FOREVER)
        # With both of its times guessed, only the status still says that it has begun.
        status = "started" if actual.guessed == "both" else operation.status
        self.begun[ref] = replace(operation, actual=actual, pin=None, done_quantity=pieces, status=status)
        self._unguess_followers(ref, own.end)

    def _operation(self, ref: OperationRef) -> Operation:
        return self.begun.get(ref) or self.shop.operation(ref)

    def _placed(self, ref: OperationRef, machine: str = "") -> Placement:
        """Work that is newer than the plan has its first machine. Of a split lot, the last part on that machine."""
        operation = self.shop.operation(ref)
        placed = self._planned.get((self.shop.jobs[ref.job].name, operation.name), NOT_PLANNED)
        if placed.machine in self.shop.machine_index:
            return max(placed.parts, key=lambda part: (part.machine == machine, part.end), default=placed)
        return Placement(self.shop.machine_options(operation)[0].machine, self.shop.now_ticks, self.shop.now_ticks)

    def _operator(self, ref: OperationRef, machine: str, start: int) -> str:
        """The planned one, unless they are away then and another who fits is there."""
        shop, planned = self.shop, self._placed(ref, machine).operator
        fitting = shop.operators_for(shop.operation(ref), machine) if planned in shop.crews else ()
        fitting = (planned, *fitting) if planned in fitting else fitting
        return min(fitting, key=lambda name: shop.operator_time(name).next_start(start), default="")

    def _span(self, actual: Actual) -> tuple[int, int]:
        ticks = self.shop.scale.moment_ticks
        return ticks(actual.start), FOREVER if actual.end is None else ticks(actual.end)

    def _make_way(self, ref: OperationRef, own: Placement, at: int, is_start_known: bool) -> Placement:
        """Of two that want a machine or a tool at once, the time that is a guess gives way. Two facts stay to clash."""
        moment = self.shop.scale.moment
        rivals = [(other, item.actual) for other, item in self.begun.items() if item.actual and other != ref]
        rivals = [(other, actual) for other, actual in rivals if self._compete(own, actual)]
        for other, actual in sorted(rivals, key=lambda rival: self._span(rival[1])):
            operation, (begins, ends) = self.begun[other], self._span(actual)
            if max(begins, own.start) >= min(ends, own.end):
                continue
            is_end_known = ends < FOREVER and not has_guessed_end(operation)
            if is_end_known and ends <= at and not is_start_known:
                own = own._replace(start=ends)
            elif actual.guessed == "both" and not self._was_ending(other, begins, own.start):
                self.begun[other] = facts_of(operation)
            elif not is_end_known and (begins <= own.start or (begins <= at and not is_start_known)):
                own = own._replace(start=max(own.start, begins if actual.guessed in ("start", "both") else at))
                self.begun[other] = replace(operation, actual=marked(actual._replace(end=moment(own.start)), end=True))
            elif actual.guessed == "start" and own.end <= min(ends, self.shop.now_ticks):
                self.begun[other] = replace(operation, actual=actual._replace(start=moment(own.end)))
            elif own.end == FOREVER and actual.guessed == "start":
                own = own._replace(end=max(own.start, begins))
                self.begun[other] = replace(operation, actual=actual._replace(start=moment(own.end)))
            elif own.end == FOREVER and begins >= own.start:
                own = own._replace(end=begins)
        return own

    def _compete(self, own: Placement, other: Actual) -> bool:
        takes_several = self.shop.machine(own.machine).unlimited or own.machine in self.shop.ovens
        same_machine = own.machine == other.machine and not takes_several
        # An operator who only sets up is free again long before the work ends.
        return same_machine or not set(own.tools).isdisjoint(other.tools)

    def _was_ending(self, ref: OperationRef, begins: int, until: int) -> bool:
        """Work that the plan has more than half done when its machine is taken is over. Other work has yet to be."""
        placed = self._placed(ref)
        worked = self.shop.working_time(placed.machine).worked
        return begins < until and 2 * worked(begins, until) > worked(begins, placed.end)

    def _finish_forerunners(self, ref: OperationRef, start: int, *, with_senders: bool) -> None:
        """What it follows is taken to be done. What sends pieces ahead to it need only have begun."""
        shop, moment = self.shop, self.shop.scale.moment
        direct = [other for other in shop.precedence.before(ref) if other.job == ref.job]
        senders = [] if with_senders else [other for other in direct if shop.operation(other).send_ahead]
        for other in _forerunners(shop, ref):
            operation, placed = self._operation(other), self._placed(other)
            if other in senders:
                self.begun[other] = operation if operation.actual else replace(operation, status="started")
            elif (actual := operation.actual) is None:
                guess = Actual(placed.machine, moment(start), moment(start), "", *placed[3:5], guessed="both")
                self.begun[other] = replace(operation, actual=guess)
            elif (actual.end is None or has_guessed_end(operation)) and (span := self._span(actual))[1] > start:
                begins = min(span[0], start) if actual.guessed in ("start", "both") else span[0]
                cut = actual._replace(start=moment(begins), end=moment(max(begins, start)))
                self.begun[other] = replace(operation, actual=marked(cut, end=True))

    def _unguess_followers(self, ref: OperationRef, end: int) -> None:
        for other, operation in self.begun.items():
            is_early = operation.actual and is_guess(operation) and self._span(operation.actual)[0] < end
            if is_early and ref in self.shop.precedence.before(other):
                self.begun[other] = facts_of(operation)


def _forerunners(shop: Shop, ref: OperationRef) -> set[OperationRef]:
    found, pending = set(), [ref]
    while pending:
        for earlier in shop.precedence.before(pending.pop()):
            if earlier not in found:
                found.add(earlier)
                pending.append(earlier)
    return found


def reported_down(plan: Schedule, name: str, begin: int, end: int, now: int) -> Shop:
    """A machine is down, or an operator or a tool is away. All other work is taken to have gone to plan."""
    shop, now = plan.shop, max(now, plan.shop.now_ticks)
    return with_breakdown(with_guessed_progress(shop, plan, now, stopped=(name, begin)), name, begin, end)


def with_breakdown(shop: Shop, name: str, begin: int, end: int) -> Shop:
    """Work that is only taken to be under way is planned anew. Running work whose end is on record pauses."""
    moment = shop.scale.moment
    down = replace(shop, downtimes=(*shop.downtimes, Downtime(name, moment(begin), moment(end))))
    down, paused = yielding_to_downtime(down, shop), {}
    for ref, _, operation in down.operations():
        actual = operation.actual
        if actual and actual.machine == name and actual.end is not None and not shop.is_done(operation):
            since = max(shop.scale.moment_ticks(actual.start), min(begin, shop.now_ticks))
            left = shop.working_time(name).worked(since, due := shop.scale.moment_ticks(actual.end))
            if due < (later := down.working_time(name).finish(since, left)) < FOREVER:
                paused[ref] = replace(operation, actual=actual._replace(end=moment(later)))
    return down.with_operations(paused)
