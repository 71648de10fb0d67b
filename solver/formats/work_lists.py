"""What each machine and each operator has to do, in order. The PDF, the workbook and the web page all show these."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from solver.analysis.batches import fullness, load_of
from solver.analysis.facts import is_known_done
from solver.analysis.loads import changeovers_on
from solver.analysis.periods import Period, period_around, period_span, span_text
from solver.analysis.stretches import attendances, back_at, crew_text, hand_overs, worked_stretches
from solver.analysis.times import day_text, when
from solver.model.calendar import Span
from solver.model.errors import ShopError
from solver.model.lengths import pieces_left
from solver.model.rows import Operation, OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import DAY


@dataclass(frozen=True)
class Scope:
    """The part of a plan that is handed out. None is all of it."""

    span: Span | None = None
    machines: frozenset[str] | None = None

    def holds(self, schedule: Schedule, ref: OperationRef) -> bool:
        placed = schedule[ref]
        if self.machines is not None and placed.machine not in self.machines:
            return False
        if self.span is None:
            return True
        begin, end = self.span
        if placed.start >= begin or placed.end <= begin:
            return begin <= placed.start < end
        return any(opens < end and closes > begin for opens, closes in worked_stretches(schedule, ref))

    def refs(self, schedule: Schedule) -> list[OperationRef]:
        """Those of `schedule.by_part`."""
        schedule = schedule.by_part
        return [ref for ref, _ in schedule.items() if self.holds(schedule, ref)]

    def share_text(self, schedule: Schedule) -> str:
        """Empty where nothing is left out."""
        held, whole = len(self.refs(schedule)), sum(1 for _ in schedule.by_part.items())
        return f"Only {held:,} of the plan's {whole:,} operations" if held < whole else ""

    def text(self, shop: Shop) -> str:
        count = len(self.machines or ())
        machines = ", ".join(sorted(self.machines or ())) if count <= 3 else f"{count} machines"
        return ", ".join(filter(None, (span_text(shop.scale, self.span) if self.span else "", machines)))


WHOLE_PLAN = Scope()


def machines_named(shop: Shop, names: Iterable[str]) -> frozenset[str]:
    """A group's name stands for its machines."""
    found: set[str] = set()
    for name in names:
        if name not in shop.machine_index and name not in shop.groups:
            known = [*shop.groups, *shop.machine_index]
            listed = ", ".join(known[:12]) + ", …" * (len(known) > 12)
            raise ShopError(f"There is no machine or group {name}. There are: {listed}.")
        found.update(shop.groups.get(name, (name,)))
    return frozenset(found)


def scope_for(
    schedule: Schedule, period: Period, machines: frozenset[str] | None, clock: datetime | None = None
) -> Scope:
    scope = Scope(period_span(schedule, period, clock), machines)
    if scope != WHOLE_PLAN and not any(scope.holds(schedule.by_part, ref) for ref, _ in schedule.by_part.items()):
        raise ShopError(f"Nothing is planned for {scope.text(schedule.shop)}. Choose another period or other machines.")
    return scope


def plan_code(schedule: Schedule) -> str:
    """Tells two plans of one shop apart, so that the floor can see whether its sheets belong together."""
    placements = (at for steps in schedule.by_part.placements for at in steps)
    text = "".join(f"{at.machine}{at.start},{at.end}{at.operator}{at.attended or ''}" for at in placements)
    return f"{zlib.crc32(text.encode()) % 16**5:05X}"


def stamp(schedule: Schedule, printed: datetime) -> str:
    shop = schedule.shop
    begins = f" from {when(shop.scale, shop.now_ticks)}" if shop.start else ""
    plan = f"{shop.name}, plan" if shop.name else "Plan"
    return f"{plan} {plan_code(schedule)}{begins}  ·  Printed {day_text(printed)} {printed:%Y %H:%M}"


class Entry(NamedTuple):
    ref: OperationRef  # of `schedule.by_part`
    day: int | None  # its midnight; the period's first for work that began before it
    start: int
    end: int
    back: int | None  # from a subcontractor
    job: str
    operation: str
    machine: str  # on an operator's list
    product: str
    quantity: float
    due: int | None
    late: int
    changeover: int
    comes_from: str
    goes_to: str
    operator: str  # on a machine's list
    tools: str
    done: bool
    load: str = ""
    company: str = ""  # on an operator's list: who works with them, and who hands over to whom


TICKED, UNTICKED = "☑", "☐"
# After the operation, on the row of an operator who does not see it to its end.
SETUP_ONLY, CHANGEOVER_ONLY, HANDED_OVER = " (setup)", " (changeover)", " (to hand over)"
# The columns of a workbook's lists that the floor fills in.
TO_FILL_IN = ("Started", "Done quantity", "Finished")
HEADERS = {
    "day": "Day",
    "start": "Start",
    "end": "End",
    "back": "Back",
    "load": "Load",
    "job": "Job",
    "operation": "Operation",
    "machine": "Machine",
    "product": "Product",
    "quantity": "Quantity",
    "due": "Due",
    "late": "Late by",
    "changeover": "Changeover",
    "comes_from": "Comes from",
    "goes_to": "Goes to",
    "operator": "Operator",
    "company": "With",
    "tools": "Tool",
    "done": "Done",
}


class WorkList(NamedTuple):
    owner: str
    is_operator: bool
    entries: list[Entry]

    @property
    def columns(self) -> list[str]:
        """The fields that say something on this list."""
        always = {"start", "end", "job", "operation", "done"}
        blank: dict[str, object] = {"day": None, "back": None, "due": None, "quantity": 1, "late": 0, "changeover": 0}
        return [
            name
            for name in HEADERS
            if name in always or any(getattr(entry, name) != blank.get(name, "") for entry in self.entries)
        ]


def work_lists(schedule: Schedule, scope: Scope = WHOLE_PLAN) -> list[WorkList]:
    """Those that have work, the machines' first. Steps of no length are listed too: someone has to do them."""
    schedule = schedule.by_part
    shop = schedule.shop
    of_machine: dict[str, list[Entry]] = {name: [] for name in shop.machine_index}
    of_operator: dict[str, list[Entry]] = {operator.name: [] for operator in shop.each_operator}
    for entry in _entries(schedule, scope):
        of_machine[entry.machine].append(entry._replace(machine=""))
        for operator, turn in _turns(schedule, entry):
            if scope.span is None or (scope.span[0] < turn.end and turn.start < scope.span[1]):
                of_operator[operator].append(turn._replace(day=_listed_on(shop, scope, turn.start)))
    return [
        WorkList(owner, lists is of_operator, sorted(entries, key=lambda entry: (entry.start, entry.end)))
        for lists in (of_machine, of_operator)
        for owner, entries in lists.items()
        if entries
    ]


def _turns(schedule: Schedule, entry: Entry) -> Iterator[tuple[str, Entry]]:
    """What an operation asks of each person. Who attends a load has all of it on their list."""
    changeover, leader = schedule[entry.ref].changeover, load_of(schedule, entry.ref)[0]
    if changeover:
        title, (name, start, end) = entry.operation + CHANGEOVER_ONLY, changeover
        yield name, entry._replace(start=start, end=end, operation=title, operator="")
    turns, changes = attendances(schedule, leader), hand_overs(schedule, leader)
    for turn in turns:
        beside = [own.operator for own in turns if own is not turn and own.start < turn.end and turn.start < own.end]
        givers = [f"takes over from {giver.operator}" for giver, taker in changes if taker is turn]
        takers = [f"hands over to {taker.operator}" for giver, taker in changes if giver is turn]
        is_followed = any(own.end > turn.end for own in turns)
        share = HANDED_OVER if is_followed else SETUP_ONLY * (turn.end < entry.end)
        company = ", ".join(dict.fromkeys((*beside, *givers, *takers)))
        own = entry._replace(start=turn.start, end=turn.end, operation=entry.operation + share, company=company)
        yield turn.operator, own._replace(operator="", changeover=0)


def _listed_on(shop: Shop, scope: Scope, start: int) -> int | None:
    return period_around(shop.scale, max(start, scope.span[0]) if scope.span else start, DAY)[0] if shop.start else None


def operation_title(operation: Operation) -> str:
    return " ".join(dict.fromkeys(filter(None, (operation.name, operation.description))))


def _entries(schedule: Schedule, scope: Scope) -> Iterable[Entry]:
    shop = schedule.shop
    changeovers = {own.after: own.length for name in shop.machine_index for own in changeovers_on(schedule, name)}
    before = {ref: shop.precedence.before(ref) for ref, _ in schedule.items()}
    after: dict[OperationRef, list[OperationRef]] = {}
    for ref, earlier_ones in before.items():
        for earlier in earlier_ones:
            after.setdefault(earlier, []).append(ref)

    def places(ref: OperationRef, others: Iterable[OperationRef]) -> str:
        names = (schedule[own].machine + f" ({shop.jobs[own.job].name})" * (own.job != ref.job) for own in others)
        return ", ".join(dict.fromkeys(names))

    for ref in scope.refs(schedule):
        job, operation, placed = shop.jobs[ref.job], shop.operation(ref), schedule[ref]
        yield Entry(
            ref,
            _listed_on(shop, scope, placed.start),
            placed.start,
            placed.end,
            back_at(schedule, ref),
            job.name,
            operation_title(operation),
            placed.machine,
            job.product,
            pieces_left(job, operation),
            shop.due_ticks(job),
            schedule.tardiness_ticks[ref.job],
            changeovers.get(ref, 0),
            places(ref, before[ref]),
            places(ref, after.get(ref, ())),
            crew_text(schedule, load_of(schedule, ref)[0]),
            ", ".join(placed.tools),
            is_known_done(shop, job, operation),
            f"No. {placed.load}, {fullness(schedule, ref):.0%} full" if placed.load else "",
        )
