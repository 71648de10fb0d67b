"""Problems in an operation's machines and times."""

from collections.abc import Iterator
from itertools import chain
from operator import itemgetter

from solver.model.lengths import quantity_of, run_time
from solver.model.limits import MAX_TICKS
from solver.model.problem import amount_fault, positive_fault
from solver.model.rows import Job, Operation, Option
from solver.model.shop import Shop

# Field, text, machine.
Fault = tuple[str, str, str]


def _efficiencies(shop: Shop) -> dict[str, float]:
    """The lowest behind each name that an option may have. One that is itself at fault counts as 100%."""
    own = {each.name: 1.0 if positive_fault(each.efficiency) else each.efficiency for each in shop.each_machine}
    return own | {group: min(own[name] for name in members) for group, members in shop.groups.items()}


def _pieces(job: Job, operation: Operation) -> float:
    quantity = quantity_of(job, operation)
    return quantity if 0 <= quantity <= MAX_TICKS else 1


def may_have_bad_option(shop: Shop, job: Job, longest: float) -> bool:
    """A quick look at the whole job, column by column, for shops with millions of options."""
    lists = [operation.options for operation in job.operations]
    if not lists or any(not own or len(set(map(itemgetter(0), own))) < len(own) for own in lists):
        return True
    machines, times, setups, pers, batch_sizes, rates = zip(*chain.from_iterable(lists), strict=True)
    efficiency, names, distinct_pers = shop.derived(_efficiencies), set(machines), set(pers)
    if names - efficiency.keys() or {*batch_sizes, *rates} != {None} or any(map(positive_fault, distinct_pers)):
        return True
    # Sums, since `max` can pass over a NaN.
    most = sum(setups) + max(_pieces(job, own) for own in job.operations) * sum(times) / min(distinct_pers)
    return not (min(times) >= 0 and min(setups) >= 0 and most <= longest * min(map(efficiency.__getitem__, names)))


def option_faults(shop: Shop, job: Job, operation: Operation, longest: float) -> Iterator[Fault]:
    if not operation.options and not any(typo.field == "time" for typo in operation.typos):
        yield "options", " has no machine. Give it a time on at least one", ""
    seen: set[str] = set()
    efficiency, pieces = shop.derived(_efficiencies), _pieces(job, operation)
    for option in operation.options:
        machine = option.machine
        if machine not in efficiency:
            yield "time", f": there is no machine or group {machine}", machine
        elif machine in seen:
            yield "time", f" has two times on {machine}", machine
        elif found := _number_fault(option, pieces, longest * efficiency[machine]):
            yield found[0], f": on {machine}, {found[1]}", machine
        seen.add(machine)


def _number_fault(option: Option, pieces: float, longest: float) -> tuple[str, str] | None:
    if fault := amount_fault(option.setup, longest):
        return "setup", f"the setup {fault}"
    if not option.time >= 0:
        return "time", f"the time {amount_fault(option.time, 0)}"
    for field, title, value in (
        ("per", "Per", option.per),
        ("batch_size", "the batch size", option.batch_size),
        ("rate", "the rate", option.rate),
    ):
        if value is not None and (fault := positive_fault(value)):
            return field, f"{title} {fault}"
    if option.setup + run_time(option, pieces) <= longest:
        return None
    if option.rate:
        return "rate", f"the rate {option.rate:g} is too small"
    return "time", f"the time {option.time:g} is too large"
