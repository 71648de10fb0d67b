"""The best schedule of a tiny shop, by trying every order, machine, operator and tool.

It shares nothing with the graph or the kernels. Operations are placed in the order of their starts, each as early as
those before it allow. Every schedule can be shifted left into one of these without any job ending later.
"""

from bisect import bisect_left
from itertools import product

from solver.model.calendar import FOREVER
from solver.model.checker import check
from solver.model.lengths import pieces_left
from solver.model.rows import OperationRef
from solver.model.schedule import NOT_PLANNED, Placement, Schedule


def best_by_exhaustion(shop):
    """Under the shop's goal. None where no schedule keeps every rule."""
    search = _Search(shop)
    search.extend(dict(_records(shop)), 0)
    assert search.best is None or not check(search.best), check(search.best)
    return search.best


def _records(shop):
    for ref in shop.precedence.planned():
        job, operation = shop.jobs[ref.job], shop.operation(ref)
        if actual := operation.actual:
            span, holds = shop.actual_span(job, operation, actual), shop.actual_holds(job, operation, actual)
            yield ref, Placement(actual.machine, *span, *holds)


def _ways(shop, job, operation):
    pin = operation.pin
    for machine in (option.machine for option in shop.machine_options(operation)):
        operators = shop.operators_for(operation) if shop.operator_work(job, operation, machine) else ("",)
        listed = operation.tools if shop.length(job, operation, machine) else ()
        for operator, tools in product(operators, product(*(shop.tool_copies[name] for name in listed))):
            keeps_pin = not pin or (
                pin.machine == machine
                and (not operator or pin.operator in ("", operator))
                and (not tools or set(pin.tools) <= set(tools))
            )
            if keeps_pin and len(set(tools)) == len(tools):
                yield machine, operator, tools


class _Search:
    def __init__(self, shop):
        self.shop, self.best, self._seen, self._courses = shop, None, set(), {}
        self._before = {ref: shop.precedence.before(ref) for ref in shop.precedence.planned()}
        self._ways = {ref: list(_ways(shop, *self._rows(ref))) for ref in self._before}

    def extend(self, placed, latest_start):
        if (state := frozenset(placed.items())) in self._seen:
            return
        self._seen.add(state)
        so_far = self._schedule(placed)
        if self.best and so_far.goal_key >= self.best.goal_key:
            return
        if len(placed) == len(self._before):
            self.best = so_far
        offers = [
            (placement, ref)
            for ref, before in self._before.items()
            if ref not in placed and all(other in placed for other in before)
            for way in self._ways[ref]
            if (placement := self._appended(placed, ref, *way)) and placement.start >= latest_start
        ]
        for placement, ref in sorted(offers, key=lambda offer: offer[0].start):
            self.extend(placed | {ref: placement}, placement.start)

    def _schedule(self, placed):
        """What is not placed yet counts as ending at 0."""
        return Schedule(
            self.shop,
            tuple(
                tuple(placed.get(OperationRef(index, step), NOT_PLANNED) for step in range(len(job.operations)))
                for index, job in enumerate(self.shop.jobs)
            ),
        )

    def _rows(self, ref):
        return self.shop.jobs[ref.job], self.shop.operation(ref)

    def _course(self, ref, *way):
        if (ref, way) not in self._courses:
            self._courses[ref, way] = self.shop.course(*self._rows(ref), *way)
        return self._courses[ref, way]

    def _done_at(self, ref, at, work):
        return self._course(ref, at.machine, at.operator, at.tools).done_at(at.start, work)

    def _appended(self, placed, ref, machine, operator, tools):
        course, pin = self._course(ref, machine, operator, tools), self.shop.operation(ref).pin
        ready = max(self._dates(ref), *self._arrivals(placed, ref, machine, course), 0)
        if course.length:
            ready = max(ready, self._machine_free(placed, ref, machine), *self._crew_free(placed, operator, tools))
        pinned = None if not pin or pin.start is None else self.shop.scale.moment_ticks(pin.start)
        if ready >= FOREVER:
            return None
        start = course.earliest_start(max(ready, pinned or 0))
        if pinned not in (None, start) or start >= FOREVER or (end := course.end(start)) >= FOREVER:
            return None
        return Placement(machine, start, end, operator, tools)

    def _dates(self, ref):
        shop, (job, operation) = self.shop, self._rows(ref)
        if ref in shop.precedence.started:
            return shop.now_ticks
        earliest = 0 if operation.earliest is None else shop.scale.moment_ticks(operation.earliest)
        leads_job = all(other.job != ref.job for other in self._before[ref])
        return max(shop.now_ticks, earliest, shop.release_ticks(job) if leads_job else 0)

    def _arrivals(self, placed, ref, machine, course):
        shop, (job, operation) = self.shop, self._rows(ref)
        for other in self._before[ref]:
            earlier, at = shop.operation(other), placed[other]
            wait, lot = shop.scale.ticks(earlier.wait), earlier.send_ahead
            if not lot or other.job != ref.job or lot >= pieces_left(job, earlier):
                yield at.end + wait
                continue
            if earlier.actual:
                yield shop.actual_lot_sent(job, earlier, earlier.actual) + wait
            else:
                yield self._done_at(other, at, shop.length(job, earlier, at.machine, lot)) + wait
            work, last = shop.length(job, operation, machine, max(0, pieces_left(job, operation) - lot)), at.end + wait
            yield bisect_left(range(last), last, key=lambda start, work=work: course.done_at(start, work))

    def _machine_free(self, placed, ref, machine):
        shop, operation, started = self.shop, self.shop.operation(ref), self.shop.precedence.started
        if shop.machine(machine).unlimited:
            return 0
        queue = [(at.end, other) for other, at in placed.items() if at.machine == machine and at.end > at.start]
        if ref in started:
            behind_new_work = any(other not in started and not shop.operation(other).actual for _, other in queue)
            return FOREVER if behind_new_work else max(queue, default=(0,))[0]
        if queue:
            free, last = max(queue)
            family, since = shop.operation(last).family, shop.changeover_start(shop.operation(last), free, operation)
        elif family := shop.machine(machine).set_up_for:
            since = shop.now_ticks
        else:
            return 0
        return shop.working_time(machine).finish(since, shop.changeover_ticks(machine, family, operation.family))

    def _crew_free(self, placed, operator, tools):
        for other, at in placed.items():
            if set(tools) & set(at.tools):
                yield at.end
            if operator and at.operator == operator:
                job, operation = self._rows(other)
                stays = operation.attends != "setup" and operation.runs != "unattended"
                work = self.shop.operator_work(job, operation, at.machine)
                yield at.end if stays else min(at.end, self._done_at(other, at, work))
