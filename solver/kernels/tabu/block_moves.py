"""Moves to or from an end of a critical block (N7; Zhang et al., 2007), each estimated in constant time."""

from solver.kernels.arrays import NEVER, Graph, Routing
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.longest_paths import job_head, job_tail
from solver.kernels.disjunctive.model import Model, arc_length
from solver.kernels.integers import as_index, signed
from solver.kernels.rng import RandomState
from solver.kernels.tabu.memory import BEST_MAKESPAN, NO_PARTNER, STEP, Move, Tabu, arc_key, better_of
from solver.kernels.timing.precedence import neighbours

# Block moves are written for moving an operation later. BACKWARD mirrors time: heads and tails trade places.
FORWARD, BACKWARD = 1, -1


@inlined
def _job_before(graph: Graph, operation: int, direction: int) -> int:
    return job_head(graph, operation) if direction > 0 else job_tail(graph, operation)


@inlined
def _queued_before(graph: Graph, operation: int, direction: int) -> int:
    return signed(graph.queue_previous[operation] if direction > 0 else graph.queue_next[operation])


@inlined
def _arc(model: Model, machine: int, first: int, second: int, direction: int) -> int:
    return arc_length(model, machine, first if direction > 0 else second, second if direction > 0 else first)


@inlined
def _path_up_to(model: Model, graph: Graph, machine: int, previous: int, operation: int, direction: int) -> int:
    """The longest path to the operation through that predecessor on the machine."""
    length: int = graph.end[as_index(previous)] if direction > 0 else graph.tail[as_index(previous)]
    return length + _arc(model, machine, previous, operation, direction)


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
    rng: RandomState, model: Model, graph: Graph, tabu: Tabu, front: int, back: int, direction: int, best: Move
) -> Move:
    """The block's front operation goes behind an inner one."""
    routing, operation = model.routing, signed(graph.queued[front])
    machine = signed(routing.option_machine[graph.choice[operation]])
    head, tail = _job_before(graph, operation, direction), _job_before(graph, operation, -direction)
    previous, passed = _queued_before(graph, operation, direction), _queued_before(graph, operation, -direction)
    arrival, longest_exit = _path_up_to(model, graph, machine, previous, passed, direction), 0
    for slot in range(front + direction, back, direction):
        passed = signed(graph.queued[as_index(slot)])
        if not _may_pass(routing, graph, operation, passed, direction):
            break
        following = _queued_before(graph, passed, -direction)
        end = max(arrival, _job_before(graph, passed, direction)) + graph.length[passed]
        longest_exit = max(longest_exit, end + _job_before(graph, passed, -direction))
        arrival = end + graph.changeover[following if direction > 0 else passed]
        if slot != front + direction:  # the mirrored outward shift has the swap of neighbours
            start = max(end + _arc(model, machine, passed, operation, direction), head)
            after = max(tail, _path_up_to(model, graph, machine, following, operation, -direction))
            estimate = max(longest_exit, start + graph.length[operation] + after)
            best = _offer_shift(rng, graph, tabu, best, estimate, front, slot, direction)
    return best


@inlined
def best_shift_outward(
    rng: RandomState, model: Model, graph: Graph, tabu: Tabu, front: int, back: int, direction: int, best: Move
) -> Move:
    """An operation goes behind the block's back one."""
    routing, last = model.routing, signed(graph.queued[back])
    machine, following = signed(routing.option_machine[graph.choice[last]]), _queued_before(graph, last, -direction)
    # Longest paths across the passed operations, entering and leaving by the queue or by a job.
    queue_to_queue = changeover = 0
    queue_to_job = job_to_queue = job_to_job = -NEVER
    for slot in range(back - direction, front - direction, -direction):
        operation, passed = signed(graph.queued[as_index(slot)]), signed(graph.queued[as_index(slot + direction)])
        entry = _job_before(graph, passed, direction)
        queue_to_queue += graph.length[passed] + changeover
        queue_to_job = graph.length[passed] + max(changeover + queue_to_job, _job_before(graph, passed, -direction))
        job_to_queue = max(job_to_queue, entry + queue_to_queue)
        job_to_job = max(job_to_job, entry + queue_to_job)
        changeover = graph.changeover[passed if direction > 0 else operation]

        before = _path_up_to(model, graph, machine, _queued_before(graph, operation, direction), passed, direction)
        arrival = max(before + queue_to_queue, job_to_queue) + _arc(model, machine, last, operation, direction)
        start = max(arrival, _job_before(graph, operation, direction))
        after = _path_up_to(model, graph, machine, following, operation, -direction)
        through = start + graph.length[operation] + max(after, _job_before(graph, operation, -direction))
        estimate = max(through, before + queue_to_job, job_to_job)
        if estimate <= best.value and _may_pass(routing, graph, operation, last, direction):
            best = _offer_shift(rng, graph, tabu, best, estimate, slot, back, direction)
    return best
