"""Choosing two runs of operations to trade places, on one machine or on two.

The first run begins at the cursor. Either may be empty, which makes the trade a move. A run moves as one because a
single operation would break three good links between families.
"""

from typing import NamedTuple

from solver.kernels.annealing.trial import Trial
from solver.kernels.arrays import Graph, Routing, Rules
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.rng import RandomState, below
from solver.kernels.timing.changeovers import changeover_length, family_after


class Cuts(NamedTuple):
    """Counted along the lanes from the cursor on."""

    own_end: int
    other_first: int
    other_end: int


@inlined
def option_on(routing: Routing, graph: Graph, operation: int, machine: int) -> int:
    """One that cannot go to that machine keeps its own."""
    chosen: int = signed(graph.choice[operation])
    if routing.option_machine[as_index(chosen)] != machine:
        for option in entries(routing.option_first, operation):
            chosen = option if routing.option_machine[as_index(option)] == machine else chosen
    return as_index(chosen)


@inlined
def look_along(graph: Graph, trial: Trial, side: int, lane: int, cursor: int, limit: int, most: int) -> int:
    """Note the positions of the lane's next operations. Returns how many there are."""
    count = 0
    for position in range(max(cursor, 0), limit):
        trial.places[side, as_index(count)] = position
        count += 1 if trial.lane[graph.order[position]] == lane else 0
        if count == most:
            break
    return count


@inlined
def note_families(rules: Rules, graph: Graph, trial: Trial, side: int, machine: int, count: int) -> None:
    trial.families[side, 0] = family_after(rules, machine, trial.last_at_cursor[machine])
    for index in range(count):
        trial.families[side, index + 1] = rules.changeovers.family[graph.order[trial.places[side, index]]]
    trial.families[side, count + 1] = 0


@inlined
def _added_by_splice(
    rules: Rules, trial: Trial, machine: int, side: int, out: tuple[int, int], other_side: int, into: tuple[int, int]
) -> int:
    """Changeover time, where a run goes out of a lane and another comes in. Links within the runs are left out."""
    table, families = rules.changeovers, trial.families
    before, after = families[side, as_index(out[0])], families[side, as_index(out[1] + 1)]
    added = -changeover_length(table, machine, before, families[side, as_index(out[0] + 1)])
    if out[0] < out[1]:
        added -= changeover_length(table, machine, families[side, as_index(out[1])], after)
    if into[0] < into[1]:
        added += changeover_length(table, machine, before, families[other_side, as_index(into[0] + 1)])
        before = families[other_side, as_index(into[1])]
    return added + changeover_length(table, machine, before, after)


@inlined
def _added_changeover(rules: Rules, trial: Trial, machines: tuple[int, int], side: int, cuts: Cuts) -> int:
    own, other = (0, cuts.own_end), (cuts.other_first, cuts.other_end)
    return _added_by_splice(rules, trial, machines[0], 0, own, side, other) + _added_by_splice(
        rules, trial, machines[1], side, other, 0, own
    )


@inlined
def _recut(rng: RandomState, cuts: Cuts, side: int, counts: tuple[int, int]) -> Cuts:
    """One cut elsewhere. An empty run stays empty."""
    own_end, first, end = cuts
    lowest = 0 if side else own_end + 1
    which = below(rng, 3 if own_end else 2)
    if which == 2:
        own_end = 1 + below(rng, counts[0] if side else first - 1)
    elif first == end:
        first = end = lowest + below(rng, counts[1] + 1 - lowest)
    elif which:
        first = lowest + below(rng, end - lowest)
    else:
        end = first + 1 + below(rng, counts[1] - first)
    return Cuts(own_end, first, end)


@subroutine
def with_less_changeover(
    rng: RandomState,
    rules: Rules,
    trial: Trial,
    machines: tuple[int, int],
    side: int,
    counts: tuple[int, int],
    cuts: Cuts,
    tries: int,
) -> Cuts:
    """`side` is 0 where both runs are on one lane. There must then be an operation between them."""
    best, least = cuts, 2**62
    for _ in range(tries):
        added = _added_changeover(rules, trial, machines, side, cuts)
        if added < least:
            best, least = cuts, added
        cuts = _recut(rng, best, side, counts)
    return best
