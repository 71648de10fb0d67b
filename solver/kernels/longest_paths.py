"""Heads, tails and critical paths."""

from solver.kernels.arrays import NEVER, Graph, Routing, Rules
from solver.kernels.chance import RandomState, below, uniform
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.timing import pin_miss


@inlined
def job_head(routing: Routing, graph: Graph, operation: int) -> int:
    head: int = graph.end[routing.job_previous[operation]] + routing.lag[operation]
    return head


@inlined
def job_tail(routing: Routing, graph: Graph, operation: int) -> int:
    following = routing.job_next[operation]
    tail: int = graph.tail[following] + routing.lag[following]
    return tail


@inlined
def update_ends(routing: Routing, graph: Graph, first_position: int) -> int:
    """For shops without timed rules. Leaves `start` alone, and returns the makespan."""
    for position in range(max(first_position, 0), len(graph.order)):
        operation = graph.order[position]
        head = max(job_head(routing, graph, operation), graph.end[graph.queue_previous[operation]])
        graph.end[operation] = head + graph.length[operation]
    makespan = 0
    for job in range(1, len(routing.job_first)):
        makespan = max(makespan, graph.end[routing.job_first[job] - 1])
    return makespan


@inlined
def update_tails(routing: Routing, graph: Graph, last_position: int) -> None:
    for position in range(last_position, -1, -1):
        operation = graph.order[position & 0xFFFFFFFF]
        after = max(job_tail(routing, graph, operation), graph.tail[graph.queue_next[operation]])
        graph.tail[operation] = after + graph.length[operation]


@inlined
def random_last_operation(state: RandomState, routing: Routing, graph: Graph, makespan: int) -> int:
    chosen, candidates = 0, 0
    for job in range(1, len(routing.job_first)):
        last = routing.job_first[job] - 1
        if graph.end[last] == makespan:
            candidates += 1
            if candidates == 1 or below(state, candidates) == 0:
                chosen = last
    return chosen


@subroutine
def random_culprit(
    state: RandomState, routing: Routing, rules: Rules, graph: Graph, score: tuple[float, float, float]
) -> int:
    """An operation whose end spoils the score: ahead of a missed pin, last in a late job, or last of all."""
    if score[0] > 0:
        pinned = rules.fixed.all_pinned
        offset = below(state, len(pinned))
        for index in range(len(pinned)):
            operation = pinned[(index + offset) % len(pinned)]
            if pin_miss(routing, rules, graph, operation) and routing.job_previous[operation] != len(routing.job_of):
                previous: int = routing.job_previous[operation] + 0
                return previous
    if score[1] > 0 and below(state, 8):
        chosen, total = 0, 0.0
        for job in range(len(rules.due)):
            last = routing.job_first[job + 1] - 1
            if graph.end[last] > rules.due[job] and rules.weight[job] > 0:
                total += rules.weight[job]
                if uniform(state) * total <= rules.weight[job]:
                    chosen = last
        return chosen
    return random_last_operation(state, routing, graph, int(score[2]))


@inlined
def trace_path(state: RandomState, routing: Routing, graph: Graph, last: int) -> int:
    """Fill `graph.path` back from an operation, along whichever predecessor ends later. Returns its length."""
    operation, count, nothing = last + 0, 0, len(routing.job_of)
    while operation != nothing:
        graph.path[count] = operation
        count += 1
        previous = graph.queue_previous[operation] + 0
        by_job, by_queue = (job_head(routing, graph, operation), graph.end[previous] if previous != nothing else -NEVER)
        if by_job > by_queue or (by_job == by_queue and below(state, 2) == 0):
            operation = routing.job_previous[operation] + 0
        else:
            operation = previous
    return count
