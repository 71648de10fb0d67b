"""Work whose time is settled, by the record or by a pin, and the operator and tools that it holds."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from solver.model.calendar import FOREVER
from solver.model.errors import ShopError
from solver.model.rows import Job, Operation, Pin
from solver.model.schedule import Placement
from solver.model.shop import Shop

# Choices of operators and tools to try for all the pins of a shop, beyond one for each.
MOST_RETRIES = 10_000


class FixedPlace(NamedTuple):
    placed: Placement
    operator_until: int
    recorded: bool

    def clashes_with(self, other: "FixedPlace") -> bool:
        """Over an operator or a tool."""
        mine, theirs = self.placed, other.placed
        latest_start = max(mine.start, theirs.start)
        same_operator = mine.operator and mine.operator == theirs.operator
        if same_operator and latest_start < min(self.operator_until, other.operator_until):
            return True
        return latest_start < min(mine.end, theirs.end) and not set(mine.tools).isdisjoint(theirs.tools)


def fixed_places(shop: Shop, work: Sequence[tuple[Job, Operation]]) -> dict[int, FixedPlace]:
    """By position in `work`."""
    places, pins = {}, []
    for number, (job, operation) in enumerate(work):
        if actual := operation.actual:
            start, end = shop.actual_span(job, operation, actual)
            holds = shop.actual_holds(job, operation, actual)
            until = start
            if holds[0]:
                course = shop.course(job, operation, actual.machine, *holds)
                attended = shop.operator_work(job, operation, actual.machine)
                until = end if attended == course.length else min(end, course.done_at(start, attended))
            places[number] = FixedPlace(Placement(actual.machine, start, end, *holds), until, recorded=True)
        elif (pin := operation.pin) and pin.start is not None:
            if operation.operator or operation.tools:
                pins.append((shop.scale.moment_ticks(pin.start), number, pin))
            else:
                start = shop.scale.moment_ticks(pin.start)
                end = shop.course(job, operation, pin.machine).end(start)
                places[number] = FixedPlace(Placement(pin.machine, start, end), start, recorded=False)
    return places | _staffed_pins(shop, work, sorted(pins), list(places.values()))


def copies_for(shop: Shop, operation: Operation, pin: Pin) -> list[tuple[str, ...]]:
    """For each tool that it lists, the copies that it may take. Each copy that the pin names settles one of them."""
    copies, unplaced = [shop.tool_copies[name] for name in operation.tools], list(dict.fromkeys(pin.tools))
    for index in sorted(range(len(copies)), key=lambda index: len(copies[index])):
        if pinned := next((tool for tool in unplaced if tool in copies[index]), None):
            unplaced.remove(pinned)
            copies[index] = (pinned,)
    return copies


def pinned_places(shop: Shop, job: Job, operation: Operation, pin: Pin, start: int) -> Iterator[FixedPlace]:
    """Each choice of operator and tools with which it can start then, were it alone. Quicker operators come first."""
    if not shop.length(job, operation, pin.machine):
        yield FixedPlace(Placement(pin.machine, start, start), start, recorded=False)
        return
    attended, fitting = shop.operator_work(job, operation, pin.machine), shop.operators_for(operation)
    operators = ((pin.operator,) if pin.operator in fitting else fitting) if attended else ("",)
    copies = copies_for(shop, operation, pin)
    for operator in sorted(operators, key=lambda name: shop.course(job, operation, pin.machine, name).end(start)):
        for tools in islice(product(*copies), MOST_RETRIES):
            course = shop.course(job, operation, pin.machine, operator, tools)
            if len(set(tools)) == len(tools) and course.earliest_start(start) == start and course.end(start) < FOREVER:
                placed = Placement(pin.machine, start, course.end(start), operator, tools)
                yield FixedPlace(placed, course.done_at(start, attended), recorded=False)


def _staffed_pins(
    shop: Shop, work: Sequence[tuple[Job, Operation]], pins: list[tuple[int, int, Pin]], recorded: list[FixedPlace]
) -> dict[int, FixedPlace]:
    """In the order of their starts, going back where an earlier choice leaves a pin with no one."""
    chosen: list[FixedPlace] = []
    # For each pin so far: the choices not yet tried, and the work that may still be under way at its start.
    trail: list[tuple[Iterator[FixedPlace], list[FixedPlace]]] = []
    retries = furthest = 0
    while len(chosen) < len(pins):
        start, number, pin = pins[len(chosen)]
        if len(trail) == len(chosen):
            earlier = [*trail[-1][1], chosen[-1]] if chosen else recorded
            under_way = [place for place in earlier if place.placed.end > start]
            trail.append((pinned_places(shop, *work[number], pin, start), under_way))
        choices, under_way = trail[-1]
        if place := next((own for own in choices if not any(map(own.clashes_with, under_way))), None):
            chosen.append(place)
            continue
        furthest, retries = max(furthest, len(chosen)), retries + 1
        if not chosen or retries > MOST_RETRIES:
            job, operation = work[pins[furthest][1]]
            raise ShopError(
                f"Job {job.name}, operation {operation.name} is pinned to start at "
                f"{shop.scale.moment_text(pins[furthest][0])}, when no operator or tool is free for it. "
                "Move or remove a pin."
            )
        trail.pop()
        chosen.pop()
    return {number: place for (_, number, _), place in zip(pins, chosen, strict=True)}
