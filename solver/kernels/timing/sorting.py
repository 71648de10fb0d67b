"""Sorting operations in place. Numpy would allocate."""

from solver.kernels.arrays import NEVER, Graph, Indices, Ticks
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index


@subroutine
def sort_by(items: Indices, key: Ticks, spare: Indices) -> None:
    """A stable merge sort that is quick on nearly sorted input."""
    count, width = len(items), 1
    while width < count:
        for middle in range(width, count, 2 * width):
            if key[items[middle - 1]] <= key[items[middle]]:
                continue
            for index in range(width):
                spare[index] = items[middle - width + index]
            left, right, last, target = 0, middle, min(middle + width, count), middle - width
            while left < width:
                if right < last and key[items[right]] < key[spare[left]]:
                    items[target] = items[right]
                    right += 1
                else:
                    items[target] = spare[left]
                    left += 1
                target += 1
        width *= 2


@inlined
def sort_by_start(graph: Graph) -> None:
    """Stable. They are first dealt into as many buckets, which takes no branches and leaves little to sort."""
    order, start, filled, count = graph.order, graph.start, graph.waiting, len(graph.order)
    earliest, latest = NEVER, -NEVER
    for operation in range(count):
        earliest, latest, filled[operation + 1] = min(earliest, start[operation]), max(latest, start[operation]), 0
    scale, filled[0] = (count - 1) / (latest - earliest + 1), 0
    for position in range(count):
        graph.spare[position] = order[position]
        filled[as_index(int((start[position] - earliest) * scale) + 1)] += 1
    for bucket in range(count):
        filled[bucket + 1] += filled[bucket]
    for operation in graph.spare[:count]:
        bucket = as_index(int((start[operation] - earliest) * scale))
        order[as_index(filled[bucket])] = operation
        filled[bucket] += 1
    sort_by(order, start, graph.spare)
