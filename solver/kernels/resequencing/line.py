"""Iterated local search over the order of a line: operations that follow one another on one machine.

After Subramanian, Battarra and Potts (2014). Runs trade places until none gains, and a kick trades two at random.
"""

from typing import NamedTuple

from solver.kernels.arrays import Flags, Indices, Reals
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.rng import RandomState, below

LONGEST_KICKED_RUN = 15
SMALLEST_GAIN = 1e-6


@by_reference
class Line(NamedTuple):
    """In working ticks. The first and the last operation stand for the work around it, and stay where they are."""

    changeover: Reals  # [count, count]
    ready: Reals
    length: Reals
    due: Reals
    weight: Reals  # for each tick past `due`
    price: Reals  # for each tick of its end
    most_added: float  # trades that add more changeover time are not timed
    order: Indices
    best_order: Indices
    spare: Indices
    # By position: its end, the changeover before it, and the sums of cost and of its slope over all before it.
    end: Reals
    link: Reals
    cost_before: Reals
    slope_before: Reals


@inlined
def _end_and_cost(line: Line, previous: int, operation: int, free: float) -> tuple[float, float]:
    end = max(free + line.changeover[previous, operation], line.ready[operation]) + line.length[operation]
    return end, line.weight[operation] * max(0.0, end - line.due[operation]) + line.price[operation] * end


@subroutine
def _time_line(line: Line) -> float:
    order = line.order
    line.end[0] = line.ready[0]
    for position in range(1, len(order)):
        previous, operation = order[position - 1], order[position]
        line.end[position], cost = _end_and_cost(line, previous, operation, line.end[position - 1])
        slope = line.price[operation] + (line.weight[operation] if line.end[position] > line.due[operation] else 0.0)
        line.link[position] = line.changeover[previous, operation]
        line.cost_before[position + 1] = line.cost_before[position] + cost
        line.slope_before[position + 1] = line.slope_before[position] + slope
    total: float = line.cost_before[len(order)]
    return total


@subroutine
def _gains(line: Line, first: int, middle: int, second: int, past: int) -> bool:
    """Whether the runs from `first` to `middle` and from `second` to `past` should trade places."""
    order, count = line.order, len(line.order)
    previous, free, cost = order[first - 1], line.end[first - 1], line.cost_before[first]
    to_beat = line.cost_before[count] - SMALLEST_GAIN * (1 + abs(line.cost_before[count]) * 1e-6)
    for begin, end in ((second, past), (middle, second), (first, middle), (past, count)):
        for position in range(max(begin, 0), end):
            free, own = _end_and_cost(line, previous, order[position], free)
            previous, cost = order[position], cost + own
            if position >= past:  # the rest costs no less than its slope says
                rest = line.cost_before[count] - line.cost_before[position + 1]
                slope = line.slope_before[count] - line.slope_before[position + 1]
                if cost + rest + slope * (free - line.end[position]) >= to_beat:
                    return False
        if cost >= to_beat:
            return False
    return True


@subroutine
def _trade(line: Line, first: int, middle: int, second: int, past: int) -> float:
    filled = first
    for begin, end in ((second, past), (middle, second), (first, middle)):
        for position in range(begin, end):
            line.spare[filled] = line.order[position]
            filled += 1
    for position in range(first, past):
        line.order[position] = line.spare[position]
    return _time_line(line)


@inlined
def _improve_at(line: Line, first: int) -> bool:
    """By a trade of the run that begins here with the one behind it, or of this operation with a later one."""
    order, link, end, slope, count = line.order, line.link, line.end, line.slope_before, len(line.order)
    before, own = order[first - 1], order[first]
    for second in range(max(first + 1, 0), count - 1):
        behind, front = order[second - 1], order[second]
        entry = line.changeover[before, front] - link[first]
        if entry - link[second] > line.most_added:
            continue
        forward = end[first - 1] + link[first] + entry - end[second - 1] - link[second]
        for past in range(second + 1, count):
            joint = line.changeover[order[past - 1], own]
            added = entry + joint + line.changeover[behind, order[past]] - link[second] - link[past]
            if added <= line.most_added:
                # Costs are convex, so their slopes tell the most that it can gain.
                back = end[past - 1] + forward + joint - end[first - 1] - link[first]
                least = forward * (slope[past] - slope[second]) + back * (slope[second] - slope[first])
                if least + added * (slope[count] - slope[past]) < 0 and _gains(line, first, second, second, past):
                    _trade(line, first, second, second, past)
                    return True
        added = entry + line.changeover[front, order[first + 1]] - link[first + 1] + line.changeover[behind, own]
        added += line.changeover[own, order[second + 1]] - link[second] - link[second + 1]
        if second > first + 1 and added <= line.most_added and _gains(line, first, first + 1, second, second + 1):
            _trade(line, first, first + 1, second, second + 1)
            return True
    return False


@kernel
def resequence(rng: RandomState, line: Line, patience: int, halt: Flags) -> None:
    """Leaves the best order in `best_order`. It ends after `patience` kicks without a gain."""
    inner, best, idle = len(line.order) - 2, _time_line(line), -1
    while idle < patience and not halt[0]:
        first, unchanged = below(rng, inner), 0
        while unchanged < inner:
            unchanged = 0 if _improve_at(line, first + 1) else unchanged + 1
            first = (first + 1) % inner
        cost = line.cost_before[len(line.order)]
        idle = 0 if cost < best - SMALLEST_GAIN else idle + 1
        source, target = (line.order, line.best_order) if cost <= best else (line.best_order, line.order)
        for position in range(len(source)):
            target[position] = source[position]
        best, longest = min(best, cost), min(LONGEST_KICKED_RUN, max(1, inner // 4))
        one, other = 1 + below(rng, longest), 1 + below(rng, longest)
        first = 1 + below(rng, inner - one - other + 1)
        second = first + one + below(rng, inner + 2 - first - one - other)
        _trade(line, first, first + one, second, second + other)
