"""What an operation waits for (rules 4 and 11 to 14), and orders of operations that respect it."""

from typing import Any

from numpy.typing import NDArray

from solver.kernels.arrays import ANY_TURN, NO_OVERLAP, RECORDED, Flags, Genes, Graph, Indices, Routing, Rules, Ticks
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.timing.sorting import sort_by_start


@inlined
def job_ready(routing: Routing, graph: Graph, operation: int) -> int:
    if not routing.branching:
        ready: int = graph.end[routing.job_previous[operation]] + routing.lag[operation]
        return ready
    arcs, ready = routing.arcs, 0
    for arc in entries(arcs.into_first, operation):
        source = arcs.source[as_index(arc)]
        done = graph.end[source] if arcs.overlap_first[as_index(arc)] == NO_OVERLAP else graph.sent[source]
        ready = max(ready, done + arcs.wait[as_index(arc)])
    return ready


@inlined
def neighbours(routing: Routing, operation: int, direction: int) -> tuple[Indices]:
    """With a direction of 1, all that it waits for; with -1, all that wait for it.

    In a tuple, since without its runtime numba lets no bare view of an array be returned.
    """
    arcs = routing.arcs
    if direction > 0:
        return (arcs.source[arcs.into_first[operation] : arcs.into_first[operation + 1]],)
    return (arcs.target[arcs.out_first[operation] : arcs.out_first[operation + 1]],)


@inlined
def marked_in_job(routing: Routing, marked: Flags, operation: int, direction: int) -> int:
    """1 where one of those `neighbours` is marked."""
    found: int = marked[routing.job_previous[operation] if direction > 0 else routing.job_next[operation]]
    if routing.branching:
        for other in neighbours(routing, operation, direction)[0]:
            found |= marked[other]
    return found


@inlined
def job_end(routing: Routing, graph: Graph, job: int) -> int:
    end: int = graph.end[routing.last[routing.last_first[job]]]
    for index in range(routing.last_first[job] + 1, signed(routing.last_first[job + 1])):
        end = max(end, graph.end[routing.last[index]])
    return end


@inlined
def count_predecessors(routing: Routing, waiting: Ticks) -> None:
    for operation in range(len(routing.job_of)):
        waiting[operation] = 0
    for target in routing.arcs.target:
        waiting[target] += 1


@subroutine
def order_of_sequence(routing: Routing, graph: Graph, sequence: Indices) -> None:
    """Fill `graph.order`. An operation that is mentioned before one that it waits for comes right after that one."""
    for strand in range(len(graph.strand_cursor)):
        graph.strand_cursor[strand] = routing.strand_first[strand]
    if not routing.branching:
        for position in range(len(sequence)):
            graph.order[position] = graph.strand_cursor[sequence[position]]
            graph.strand_cursor[sequence[position]] += 1
        return
    arcs, ordered, released = routing.arcs, 0, 0
    count_predecessors(routing, graph.waiting)
    for strand in sequence:
        operation = graph.strand_cursor[strand]
        graph.strand_cursor[strand] += 1
        if graph.waiting[operation] == 0:
            graph.order[ordered] = operation
            ordered += 1
        while released < ordered:
            done = graph.order[released]
            released += 1
            for arc in entries(arcs.out_first, done):
                target = arcs.target[arc]
                graph.waiting[target] -= 1
                if graph.waiting[target] == 0 and target < graph.strand_cursor[routing.strand_of[target]]:
                    graph.order[ordered] = target
                    ordered += 1


@subroutine
def put_leaders_first(rules: Rules, graph: Graph) -> None:
    """Started and frozen work waits only for its like and for recorded work, so the order stays topological."""
    if len(rules.fixed.leading):
        for operation in range(len(graph.order)):
            graph.waiting[operation] = -1 if rules.fixed.kind[operation] == RECORDED else rules.fixed.turn[operation]
        filled = 0
        for turn in range(-1, ANY_TURN + 1):
            for operation in graph.order:
                if graph.waiting[operation] == turn:
                    graph.spare[filled] = operation
                    filled += 1
        for position in range(filled):
            graph.order[position] = graph.spare[position]


@kernel
def order_of(routing: Routing, graph: Graph, genes: Genes) -> None:
    order_of_sequence(routing, graph, genes.sequence)
    for operation in range(len(genes.choice)):
        graph.choice[operation] = genes.choice[operation]


@inlined
def copy_entries(source: NDArray[Any], target: NDArray[Any]) -> None:
    """Assigning to a slice would allocate."""
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def copy_genes(source: Genes, target: Genes) -> None:
    copy_entries(source.sequence, target.sequence)
    copy_entries(source.choice, target.choice)


@inlined
def read_genes(routing: Routing, graph: Graph, genes: Genes) -> None:
    for position in range(len(graph.order)):
        genes.sequence[position] = routing.strand_of[graph.order[position]]
        genes.choice[position] = graph.choice[position]


@kernel
def encode(routing: Routing, graph: Graph, genes: Genes) -> None:
    """Write the timed schedule back, with OS in start order."""
    sort_by_start(graph)
    read_genes(routing, graph, genes)
