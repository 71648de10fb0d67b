"""The disjunctive graph: queues as linked sequences, with a topological order that is repaired locally."""

from solver.kernels.arrays import Genes, Graph, Routing
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import signed
from solver.kernels.timing.precedence import marked_in_job, order_of_sequence


@subroutine
def load(routing: Routing, graph: Graph, genes: Genes) -> None:
    """Queue the operations in the order of OS. Times are left to the caller."""
    order_of_sequence(routing, graph, genes.sequence)
    for queue in range(len(graph.queue_size)):
        graph.queue_size[queue] = 0
    for position in range(len(genes.sequence)):
        operation = signed(graph.order[position])
        option = genes.choice[operation]
        queue = routing.option_queue[option]
        graph.rank[operation] = position
        enqueue(routing, graph, operation, option, signed(routing.queue_first[queue]) + graph.queue_size[queue])


@inlined
def dequeue(routing: Routing, graph: Graph, operation: int) -> None:
    queue = routing.option_queue[graph.choice[operation]]
    graph.queue_size[queue] -= 1
    for slot in range(signed(graph.slot[operation]), signed(routing.queue_first[queue]) + graph.queue_size[queue]):
        shifted = graph.queued[slot + 1]
        graph.queued[slot], graph.slot[shifted] = shifted, slot
    previous, following = graph.queue_previous[operation], graph.queue_next[operation]
    graph.queue_next[previous], graph.queue_previous[following] = following, previous


@inlined
def enqueue(routing: Routing, graph: Graph, operation: int, option: int, slot: int) -> None:
    queue, nothing = routing.option_queue[option], len(routing.job_of)
    first = signed(routing.queue_first[queue])
    last = first + graph.queue_size[queue]
    previous = signed(graph.queued[slot - 1]) if slot > first else nothing
    following = signed(graph.queued[slot]) if slot < last else nothing
    for target in range(last, slot, -1):
        shifted = graph.queued[target - 1]
        graph.queued[target], graph.slot[shifted] = shifted, target
    graph.queued[slot], graph.slot[operation] = operation, slot
    graph.queue_size[queue] += 1
    graph.queue_previous[operation], graph.queue_next[operation] = previous, following
    graph.queue_next[previous] = graph.queue_previous[following] = operation
    graph.choice[operation], graph.length[operation] = option, routing.option_length[option]


@inlined
def _carry(routing: Routing, graph: Graph, operation: int, past: int, direction: int) -> bool:
    """Carry the operation, and all that hangs on it, past another in the order. False where that one hangs on it."""
    origin, target = signed(graph.rank[operation]), signed(graph.rank[past])
    queue_link = graph.queue_previous if direction > 0 else graph.queue_next
    graph.marked[operation], graph.spare[0] = 1, operation
    carried, free = 1, origin
    for position in range(origin + direction, target + direction, direction):
        other = graph.order[position]
        hangs = marked_in_job(routing, graph.marked, other, direction) | graph.marked[queue_link[other]]
        # Both lists are written and one advances: a branch here would be mispredicted half the time.
        graph.marked[other], graph.spare[carried] = hangs, other
        graph.order[free], graph.rank[other] = other, free
        carried += signed(hangs)
        free += direction * (1 - signed(hangs))
    acyclic: bool = graph.marked[past] == 0
    for index in range(carried):
        other = graph.spare[index]
        graph.order[free], graph.rank[other], graph.marked[other] = other, free, 0
        free += direction
    return acyclic


@inlined
def move(routing: Routing, graph: Graph, operation: int, option: int, slot: int) -> tuple[int, int, bool]:
    """Put an operation into a slot, counted with the operation taken out.

    Returns the first and last position of the order that changed, and False where the move closes a cycle.
    Moving the operation back then restores a sound graph.
    """
    nothing, origin = len(routing.job_of), signed(graph.rank[operation])
    dequeue(routing, graph, operation)
    enqueue(routing, graph, operation, option, slot)
    previous, following = graph.queue_previous[operation], graph.queue_next[operation]
    if previous != nothing and graph.rank[previous] > origin:
        target = signed(graph.rank[previous])
        return (origin, target, _carry(routing, graph, operation, previous, 1))
    if following != nothing and graph.rank[following] < origin:
        target = signed(graph.rank[following])
        return target, origin, _carry(routing, graph, operation, following, -1)
    return origin, origin, True
