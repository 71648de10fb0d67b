"""The moves of the tabu search, each estimated in constant time from heads and tails.

An operation goes to its best place on another machine (Mastrolilli and Gambardella, 2000),
or to or from an end of its critical block (N7; Zhang et al., 2007).
"""

from typing import NamedTuple

from solver.kernels.arrays import NEVER, Genes, Graph, Reals, Routing, Ticks
from solver.kernels.chance import RandomState, below
from solver.kernels.compiling import inlined
from solver.kernels.decode import first_ending_after
from solver.kernels.longest_paths import job_head, job_tail

STEP, BEST_STEP, BEST_MAKESPAN = 0, 1, 2
ARC_SLOTS = 2**14
FORWARD, BACKWARD = 1, -1
# In lengths of the operation. Dearer machines are not looked at, which pays where there are dozens.
MOST_ADDED_COST = 2.0


class Tabu(NamedTuple):
    counters: Ticks  # STEP, BEST_STEP, BEST_MAKESPAN
    operation_free_at: Ticks  # [n] the step from which it may move again
    arc_free_at: Ticks  # [ARC_SLOTS] hashed: the step from which one operation may precede another again
    option_cost: Reals  # [options] its priced work, in ticks of makespan
    tenure_scale: Reals  # [1]
    best: Genes
    best_cost: Reals  # [1]


class Move(NamedTuple):
    value: float
    operation: int
    option: int
    slot: int
    ties: int


@inlined
def arc_key(before: int, after: int) -> int:
    return ((before + 0) * 40503 + (after + 0) * 9973) & (ARC_SLOTS - 1)


@inlined
def _better_of(state: RandomState, best: Move, value: float, operation: int, option: int, slot: int) -> Move:
    """Among equals, each has the same chance."""
    if value > best.value:
        return best
    ties = best.ties + 1 if value == best.value else 1
    if ties == 1 or below(state, ties) == 0:
        return Move(value, operation + 0, option + 0, slot + 0, ties)
    return Move(value, best.operation, best.option, best.slot, ties)


@inlined
def best_reassignment(
    state: RandomState, routing: Routing, graph: Graph, tabu: Tabu, operation: int, best: Move
) -> Move:
    head, tail = job_head(routing, graph, operation), job_tail(routing, graph, operation)
    current, step, record = graph.choice[operation], tabu.counters[STEP], tabu.counters[BEST_MAKESPAN]
    most_added = MOST_ADDED_COST * graph.length[operation]
    held = tabu.operation_free_at[operation] > step
    for option in range(routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0):
        length = routing.option_length[option]
        added_cost = tabu.option_cost[option] - tabu.option_cost[current]
        if added_cost > most_added or option == current or head + length + tail + added_cost > best.value:
            continue
        # Slots from the first that delays nothing before the operation, to the first that delays
        # nothing after it, close no cycle, and the best slot is among them.
        queue = routing.option_queue[option]
        first, count = routing.queue_first[queue] + 0, graph.queue_size[queue] + 0
        count -= 1 if queue == routing.option_queue[current] else 0  # two options may share a private queue
        slot = first_ending_after(graph.queued, graph.end, first, count, head)
        start, shortest, best_slot = head, NEVER, slot
        while True:
            following = graph.queued[slot & 0xFFFFFFFF] + 0 if slot < first + count else len(routing.job_of)
            estimate = start + length + max(tail, graph.tail[following])
            best_slot = slot if estimate < shortest else best_slot
            shortest = min(shortest, estimate)
            if graph.tail[following] <= tail:
                break
            start = graph.end[following]
            slot += 1
        if not held or shortest < record:
            best = _better_of(state, best, shortest + added_cost, operation, option, best_slot)
    return best


# Block moves are written for moving an operation later. BACKWARD mirrors time: heads and tails trade places.


@inlined
def _job_before(routing: Routing, graph: Graph, operation: int, direction: int) -> int:
    return job_head(routing, graph, operation) if direction > 0 else job_tail(routing, graph, operation)


@inlined
def _queue_before(graph: Graph, operation: int, direction: int) -> int:
    length: int = (
        graph.end[graph.queue_previous[operation]] if direction > 0 else graph.tail[graph.queue_next[operation]]
    )
    return length


@inlined
def _may_pass(routing: Routing, graph: Graph, operation: int, other: int, direction: int) -> bool:
    """True only where no path leads from the operation's job successor to the other."""
    successor = routing.job_next[operation] if direction > 0 else routing.job_previous[operation]
    near, far = (graph.end, graph.tail) if direction > 0 else (graph.tail, graph.end)
    safe: bool = successor != other and (
        far[other] + graph.length[successor] > far[successor] or near[successor] + graph.length[other] > near[other]
    )
    return safe


@inlined
def _offer_shift(
    state: RandomState, graph: Graph, tabu: Tabu, best: Move, estimate: int, origin: int, target: int, direction: int
) -> Move:
    if estimate > best.value:
        return best
    operation, step = graph.queued[origin], tabu.counters[STEP]
    if estimate >= tabu.counters[BEST_MAKESPAN]:
        if tabu.operation_free_at[operation] > step:
            return best
        for slot in range(origin + direction, target + direction, direction):
            passed = graph.queued[slot]
            if tabu.arc_free_at[arc_key(passed, operation) if direction > 0 else arc_key(operation, passed)] > step:
                return best
    return _better_of(state, best, float(estimate), operation, graph.choice[operation], target)


@inlined
def best_shift_inward(
    state: RandomState, routing: Routing, graph: Graph, tabu: Tabu, front: int, back: int, direction: int, best: Move
) -> Move:
    """The block's front operation goes behind an inner one."""
    operation = graph.queued[front]
    head, tail = (_job_before(routing, graph, operation, direction), _job_before(routing, graph, operation, -direction))
    end, longest_exit = _queue_before(graph, operation, direction), 0
    for slot in range(front + direction, back, direction):
        passed = graph.queued[slot & 0xFFFFFFFF]
        if not _may_pass(routing, graph, operation, passed, direction):
            break
        end = max(end, _job_before(routing, graph, passed, direction)) + graph.length[passed]
        longest_exit = max(longest_exit, end + _job_before(routing, graph, passed, -direction))
        if slot != front + direction:  # the mirrored outward shift has the swap of neighbours
            through = max(end, head) + graph.length[operation] + max(tail, _queue_before(graph, passed, -direction))
            best = _offer_shift(state, graph, tabu, best, max(longest_exit, through), front, slot, direction)
    return best


@inlined
def best_shift_outward(
    state: RandomState, routing: Routing, graph: Graph, tabu: Tabu, front: int, back: int, direction: int, best: Move
) -> Move:
    """An operation goes behind the block's back one."""
    last = graph.queued[back]
    after_block = _queue_before(graph, last, -direction)
    # Longest paths across the passed operations, entering and leaving by the queue or by a job.
    queue_to_queue = 0
    queue_to_job = job_to_queue = job_to_job = -NEVER
    for slot in range(back - direction, front - direction, -direction):
        operation, passed = graph.queued[slot & 0xFFFFFFFF], graph.queued[(slot + direction) & 0xFFFFFFFF]
        entry = _job_before(routing, graph, passed, direction)
        queue_to_queue += graph.length[passed]
        queue_to_job = graph.length[passed] + max(queue_to_job, _job_before(routing, graph, passed, -direction))
        job_to_queue = max(job_to_queue, entry + queue_to_queue)
        job_to_job = max(job_to_job, entry + queue_to_job)

        before = _queue_before(graph, operation, direction)
        start = max(before + queue_to_queue, job_to_queue, _job_before(routing, graph, operation, direction))
        through = start + graph.length[operation] + max(after_block, _job_before(routing, graph, operation, -direction))
        estimate = max(through, before + queue_to_job, job_to_job)
        if estimate <= best.value and _may_pass(routing, graph, operation, last, direction):
            best = _offer_shift(state, graph, tabu, best, estimate, slot, back, direction)
    return best
