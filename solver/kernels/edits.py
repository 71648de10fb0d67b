"""Trial changes to a schedule under timed rules: make some moves, retime what they touch, keep or undo."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import PINNED, Flags, Graph, Indices, Reals, Routing, Rules, Ticks
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.graph import move
from solver.kernels.timing import earliest_span

MOST_MOVES = 64
MOVES, RETIMED = 0, 1


class Journal(NamedTuple):
    counts: Ticks  # MOVES, RETIMED
    moves: Ticks  # [MOST_MOVES, 4] operation, and the option, slot and queue successor that it had
    retimed: Indices  # [n]
    old_start: Ticks  # [n]
    old_end: Ticks  # [n]
    stale: Flags  # [n + 1], all zero between uses


class Energy(NamedTuple):
    """A smooth stand-in for the score: what each tick of these costs."""

    tardiness: float  # times the job's weight
    overrun: float  # for each job, past `target`
    target: int
    flow: float  # for each job's end
    pin_miss: float
    option_cost: Reals  # [options]


def new_journal(operation_count: int) -> Journal:
    old_start, old_end = np.zeros((2, operation_count), np.int64)
    moves, retimed = np.zeros((MOST_MOVES, 4), np.int64), np.zeros(operation_count, np.uint32)
    return Journal(np.zeros(2, np.int64), moves, retimed, old_start, old_end, np.zeros(operation_count + 1, np.uint8))


@subroutine
def relocate(routing: Routing, graph: Graph, operation: int, option: int, slot: int) -> bool:
    return move(routing, graph, operation, option, slot)[2]


@inlined
def try_move(routing: Routing, graph: Graph, journal: Journal, operation: int, option: int, slot: int) -> bool:
    """False where it closes a cycle; the caller must then undo."""
    if option == graph.choice[operation] and slot == graph.slot[operation]:
        return True
    if journal.counts[MOVES] == MOST_MOVES:
        return False
    entry = journal.moves[journal.counts[MOVES]]
    entry[0], entry[1], entry[2], entry[3] = (
        operation,
        graph.choice[operation],
        graph.slot[operation],
        graph.queue_next[operation],
    )
    journal.counts[MOVES] += 1
    return relocate(routing, graph, operation + 0, option + 0, slot + 0)


@inlined
def undo(routing: Routing, graph: Graph, journal: Journal) -> None:
    for index in range(journal.counts[RETIMED]):
        operation = journal.retimed[index]
        graph.start[operation], graph.end[operation] = journal.old_start[index], journal.old_end[index]
    for index in range(journal.counts[MOVES] - 1, -1, -1):
        relocate(routing, graph, journal.moves[index, 0], journal.moves[index, 1], journal.moves[index, 2])
    keep(journal)


@inlined
def keep(journal: Journal) -> None:
    journal.counts[MOVES] = journal.counts[RETIMED] = 0


@subroutine
def time_all(routing: Routing, rules: Rules, graph: Graph) -> None:
    for operation in graph.order:
        span = earliest_span(routing, rules, graph, operation, graph.choice[operation], graph.queue_previous[operation])
        graph.start[operation], graph.end[operation] = span


@inlined
def _cost_of_end(routing: Routing, rules: Rules, energy: Energy, operation: int, end: int) -> float:
    following, cost = routing.job_next[operation], 0.0
    if following == len(routing.job_of):
        job = routing.job_of[operation]
        cost = energy.tardiness * rules.weight[job] * max(0, end - rules.due[job])
        cost += energy.overrun * max(0, end - energy.target) + energy.flow * end
    elif rules.fixed.kind[following] == PINNED:
        cost = energy.pin_miss * max(0, end + routing.lag[following] - rules.fixed.start[following])
    return cost


@inlined
def retime(routing: Routing, rules: Rules, graph: Graph, journal: Journal, energy: Energy, allowance: float) -> float:
    """Pass the moves' effect down the order, and return the change in energy.

    Gives up once that is over the allowance and only delays are still spreading, which can only add to it.
    """
    nothing, stale = len(routing.job_of), journal.stale
    change, position, last, last_hopeful = 0.0, nothing, -1, -1
    for index in range(journal.counts[MOVES]):
        moved = journal.moves[index, 0]
        change += energy.option_cost[graph.choice[moved]] - energy.option_cost[journal.moves[index, 1]]
        for touched in (moved, journal.moves[index, 3], graph.queue_next[moved] + 0):
            if touched != nothing:
                stale[touched] = 1
                position, last = min(position, graph.rank[touched] + 0), max(last, graph.rank[touched] + 0)
    last_hopeful, retimed = last, 0
    while position <= last and (change <= allowance or position <= last_hopeful):
        operation = graph.order[position & 0xFFFFFFFF]
        position += 1
        if not stale[operation]:
            continue
        stale[operation] = 0
        start, end = earliest_span(
            routing, rules, graph, operation, graph.choice[operation], graph.queue_previous[operation]
        )
        old_end = graph.end[operation]
        journal.retimed[retimed], journal.old_start[retimed], journal.old_end[retimed] = (
            operation,
            graph.start[operation],
            old_end,
        )
        retimed += 1
        graph.start[operation], graph.end[operation] = start, end
        if end != old_end:
            change += _cost_of_end(routing, rules, energy, operation, end) - _cost_of_end(
                routing, rules, energy, operation, old_end
            )
            in_job, in_queue = routing.job_next[operation], graph.queue_next[operation]
            stale[in_job] = stale[in_queue] = 1
            reach = max(graph.rank[in_job], graph.rank[in_queue]) + 0
            last = max(last, reach)
            last_hopeful = max(last_hopeful, reach if end < old_end else 0)
    for skipped in range(position, last + 1):
        stale[graph.order[skipped & 0xFFFFFFFF]] = 0
    journal.counts[RETIMED] = retimed
    return change
