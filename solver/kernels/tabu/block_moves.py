"""Moves to or from an end of a critical block (N7; Zhang et al., 2007), each estimated in constant time."""

from solver.kernels.arrays import NEVER, Graph, Routing
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.longest_paths import job_head, job_tail
from solver.kernels.integers import as_index
from solver.kernels.rng import RandomState
from solver.kernels.tabu.memory import BEST_MAKESPAN, NO_PARTNER, STEP, Move, Tabu, arc_key, better_of
from solver.kernels.timing.precedence import neighbours

# Block moves are written for moving an operation later. BACKWARD mirrors time: heads and tails trade places.
FORWARD, BACKWARD = 1, -1


@inlined
def _job_before(graph: Graph, operation: int, direction: int) -> int:
    return job_head(graph, operation) if direction > 0 else job_tail(graph, operation)


@inlined
def _queue_before(graph: Graph, operation: int, direction: int) -> int:
    length: int = (
        graph.end[graph.queue_previous[operation]] if direction > 0 else graph.tail[graph.queue_next[operation]]
    )
    return length


@inlined
def _leads_not_to(graph: Graph, successor: int, other: int, direction: int) -> bool:
    near, far = (graph.end, graph.tail) if direction > 0 else (graph.tail, graph.end)
    safe: bool = successor != other and (
        far[other] + graph.length[successor] > far[successor] or near[successor] + graph.length[other] > near[other]
    )
    return safe


@inlined
def _may_pass(routing: Routing, graph: Graph, operation: int, other: int, direction: int) -> bool:
    """True only where no path leads from one of the operation's job successors to the other."""
    if routing.branching:
        safe = True
        for successor in neighbours(routing, operation, -direction)[0]:
            safe &= _leads_not_to(graph, successor, other, direction)
        return safe
    successor = routing.job_next[operation] if direction > 0 else routing.job_previous[operation]
    return _leads_not_to(graph, successor, other, direction)


@inlined
def _offer_shift(
    rng: RandomState, graph: Graph, tabu: Tabu, best: Move, estimate: int, origin: int, target: int, direction: int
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
    return better_of(rng, best, float(estimate), operation, graph.choice[operation], target, NO_PARTNER)


@inlined
def best_shift_inward(
    rng: RandomState, routing: Routing, graph: Graph, tabu: Tabu, front: int, back: int, direction: int, best: Move
) -> Move:
    """The block's front operation goes behind an inner one."""
    operation = graph.queued[front]
    head, tail = (_job_before(graph, operation, direction), _job_before(graph, operation, -direction))
    end, longest_exit = _queue_before(graph, operation, direction), 0
    for slot in range(front + direction, back, direction):
        passed = graph.queued[as_index(slot)]
        if not _may_pass(routing, graph, operation, passed, direction):
            break
        end = max(end, _job_before(graph, passed, direction)) + graph.length[passed]
        longest_exit = max(longest_exit, end + _job_before(graph, passed, -direction))
        if slot != front + direction:  # the mirrored outward shift has the swap of neighbours
            through = max(end, head) + graph.length[operation] + max(tail, _queue_before(graph, passed, -direction))
            best = _offer_shift(rng, graph, tabu, best, max(longest_exit, through), front, slot, direction)
    return best


@inlined
def best_shift_outward(
    rng: RandomState, routing: Routing, graph: Graph, tabu: Tabu, front: int, back: int, direction: int, best: Move
) -> Move:
    """An operation goes behind the block's back one."""
    last = graph.queued[back]
    after_block = _queue_before(graph, last, -direction)
    # Longest paths across the passed operations, entering and leaving by the queue or by a job.
    queue_to_queue = 0
    queue_to_job = job_to_queue = job_to_job = -NEVER
    for slot in range(back - direction, front - direction, -direction):
        operation, passed = graph.queued[as_index(slot)], graph.queued[as_index(slot + direction)]
        entry = _job_before(graph, passed, direction)
        queue_to_queue += graph.length[passed]
        queue_to_job = graph.length[passed] + max(queue_to_job, _job_before(graph, passed, -direction))
        job_to_queue = max(job_to_queue, entry + queue_to_queue)
        job_to_job = max(job_to_job, entry + queue_to_job)

        before = _queue_before(graph, operation, direction)
        start = max(before + queue_to_queue, job_to_queue, _job_before(graph, operation, direction))
        through = start + graph.length[operation] + max(after_block, _job_before(graph, operation, -direction))
        estimate = max(through, before + queue_to_job, job_to_job)
        if estimate <= best.value and _may_pass(routing, graph, operation, last, direction):
            best = _offer_shift(rng, graph, tabu, best, estimate, slot, back, direction)
    return best
