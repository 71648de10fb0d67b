"""How long a changeover takes, and who does it (rules 6 and 22)."""

from solver.kernels.arrays import NOBODY, Changeovers, Rules
from solver.kernels.compiling import inlined
from solver.kernels.integers import as_index, signed
from solver.kernels.timing.calendars import working_span

_NOT_LISTED = -1


@inlined
def _entry(changeovers: Changeovers, machine: int, from_family: int, to_family: int) -> int:
    families = changeovers.family_count
    key: int = (changeovers.table_of_machine[machine] * families + from_family) * families + to_family
    if not len(changeovers.keys):
        return as_index(key)
    entry, high = 0, len(changeovers.keys) - 1
    while entry < high:
        middle = (entry + high) >> 1
        entry, high = (middle + 1, high) if changeovers.keys[middle] < key else (entry, middle)
    return as_index(entry) if changeovers.keys[entry] == key else _NOT_LISTED


@inlined
def changeover_length(changeovers: Changeovers, machine: int, from_family: int, to_family: int) -> int:
    entry = _entry(changeovers, machine, from_family, to_family)
    if len(changeovers.keys) and entry == _NOT_LISTED:
        return 0
    length: int = changeovers.ticks[as_index(entry)]
    return length


@inlined
def changeover_pool(changeovers: Changeovers, machine: int, from_family: int, to_family: int) -> int:
    entry = _entry(changeovers, machine, from_family, to_family) if len(changeovers.pool) else _NOT_LISTED
    return NOBODY if entry == _NOT_LISTED else signed(changeovers.pool[entry])


@inlined
def changed_over(rules: Rules, machine: int, free: int, from_family: int, following: int) -> int:
    """When a machine that falls free is ready for the following operation, if no operator holds it up."""
    length = changeover_length(rules.changeovers, machine, from_family, rules.changeovers.entering[following])
    return working_span(rules.calendars, rules.machine_calendar[machine], free, length)[1]


@inlined
def family_after(rules: Rules, machine: int, previous: int) -> int:
    first = previous == len(rules.fixed.kind)
    family: int = rules.fixed.machine_family[machine] if first else rules.changeovers.family[previous]
    return family
