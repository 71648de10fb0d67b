"""Heads, tails and critical paths."""

from solver.kernels.arrays import MAKESPAN, MISSED, NEVER, TARDINESS, Graph, Routing, Rules, Score
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.rng import RandomState, below, uniform


@inlined
def job_head(graph: Graph, operation: int) -> int:
    head: int = graph.end[graph.job_previous[operation]] + graph.lag_before[operation]
    return head


@inlined
def job_tail(graph: Graph, operation: int) -> int:
    tail: int = graph.tail[graph.job_next[operation]] + graph.lag_after[operation]
    return tail


@inlined
def queue_head(graph: Graph, operation: int) -> int:
    head: int = graph.end[graph.queue_previous[operation]] + graph.changeover[operation]
    return head


@inlined
def bind_head(routing: Routing, graph: Graph, operation: int) -> None:
    """Where jobs branch, note which arc sets its head. The moves then need look at no other."""
    arcs, latest = routing.arcs, -NEVER
    for arc in entries(arcs.into_first, operation):
        source, wait = arcs.source[as_index(arc)], arcs.wait[as_index(arc)]
        if graph.end[source] + wait > latest:
            latest, graph.job_previous[operation], graph.lag_before[operation] = graph.end[source] + wait, source, wait


@inlined
def _bind_tail(routing: Routing, graph: Graph, operation: int) -> None:
    arcs, longest = routing.arcs, -NEVER
    for arc in entries(arcs.out_first, operation):
        target, wait = arcs.target[as_index(arc)], arcs.out_wait[as_index(arc)]
        if graph.tail[target] + wait > longest:
            longest, graph.job_next[operation], graph.lag_after[operation] = graph.tail[target] + wait, target, wait


@inlined
def _update_ends(routing: Routing, graph: Graph, first_position: int, branching: bool) -> None:
    for position in range(max(first_position, 0), len(graph.order)):
        operation = graph.order[position]
        if branching:
            bind_head(routing, graph, operation)
        head = max(job_head(graph, operation), graph.end[graph.queue_previous[operation]])
        graph.end[operation] = head + graph.length[operation]


@inlined
def update_ends(routing: Routing, graph: Graph, first_position: int) -> int:
    """Without changeovers or any other timed rule. Leaves `start` alone, and returns the makespan."""
    # Each loop is compiled twice, so that plain jobs pay for no test.
    if routing.branching:
        _update_ends(routing, graph, first_position, True)
    else:
        _update_ends(routing, graph, first_position, False)
    makespan = 0
    for last in routing.last:
        makespan = max(makespan, graph.end[last])
    return makespan


@inlined
def _update_tails(routing: Routing, graph: Graph, last_position: int, branching: bool) -> None:
    for position in range(last_position, -1, -1):
        operation = graph.order[as_index(position)]
        if branching:
            _bind_tail(routing, graph, operation)
        following = graph.queue_next[operation]
        after = max(job_tail(graph, operation), graph.changeover[following] + graph.tail[following])
        graph.tail[operation] = after + graph.length[operation]


@inlined
def update_tails(routing: Routing, graph: Graph, last_position: int) -> None:
    if routing.branching:
        _update_tails(routing, graph, last_position, True)
    else:
        _update_tails(routing, graph, last_position, False)


@inlined
def random_last_operation(rng: RandomState, routing: Routing, graph: Graph, makespan: int) -> int:
    chosen, candidates = 0, 0
    for last in routing.last:
        if graph.end[last] == makespan:
            candidates += 1
            if candidates == 1 or below(rng, candidates) == 0:
                chosen = signed(last)
    return chosen


@subroutine
def random_culprit(rng: RandomState, routing: Routing, rules: Rules, graph: Graph, score: Score) -> int:
    """An operation whose end spoils the score: ahead of a missed pin, last in a late job, or last of all."""
    if score[MISSED] > 0:
        pinned = rules.fixed.all_pinned
        offset = below(rng, len(pinned))
        for index in range(len(pinned)):
            operation = pinned[(index + offset) % len(pinned)]
            if graph.miss[operation] and graph.job_previous[operation] != len(routing.job_of):
                previous: int = signed(graph.job_previous[operation])
                return previous
    if score[TARDINESS] > 0 and below(rng, 8):
        chosen, total = 0, 0.0
        for last in routing.last:
            job = routing.job_of[last]
            if graph.end[last] > rules.due[job] and rules.weight[job] > 0:
                total += rules.weight[job]
                if uniform(rng) * total <= rules.weight[job]:
                    chosen = signed(last)
        return chosen
    return random_last_operation(rng, routing, graph, int(score[MAKESPAN]))


@inlined
def trace_path(rng: RandomState, routing: Routing, graph: Graph, last: int) -> int:
    """Fill `graph.path` back from an operation, along whichever predecessor ends later. Returns its length."""
    operation, count, nothing = signed(last), 0, len(routing.job_of)
    while operation != nothing:
        graph.path[count] = operation
        count += 1
        previous = signed(graph.queue_previous[operation])
        by_job, by_queue = job_head(graph, operation), queue_head(graph, operation) if previous != nothing else -NEVER
        if by_job > by_queue or (by_job == by_queue and below(rng, 2) == 0):
            operation = signed(graph.job_previous[operation])
        else:
            operation = previous
    return count
