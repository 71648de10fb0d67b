"""Each operation's longest path to the end of every job, from which a move's lateness is estimated without retiming.

After Mati, Dauzère-Pérès and Lahlou (2011).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import Graph, Indices, Reals, Routing
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined
from solver.kernels.integers import as_index, entries
from solver.kernels.timing.precedence import job_end
from solver.kernels.vectors import WIDTH, Vector, all_of, larger, plus, put_vector, times, total, vector_at, where_above

Floats = NDArray[np.float32]
NO_PATH = -1e30
# A path this close to a job's end counts as critical, since single floats round.
CRITICAL_SHARE = 1 - 1e-5


@by_reference
class JobTails(NamedTuple):
    """Tables with a row of `vectors` vectors, in which each job has a float."""

    vectors: int
    from_start: Floats  # [n + 1] rows
    from_end: Floats  # [n] rows; through its job alone
    of_last: Floats  # [jobs + 1] rows: 0 for that job. The last has no path at all
    last_row: Indices  # [n] its row in `of_last`
    job_end: Floats  # one row, like the next three
    less_due: Floats
    weight: Floats
    due: Reals  # [jobs]
    late_job: float  # what being late at all costs, in ticks


def new_job_tails(routing: Routing, due: Reals, weights: Reals, late_job: float) -> JobTails:
    """All in the time of that routing."""
    count, jobs = len(routing.job_of), len(due)
    width = -(-jobs // WIDTH) * WIDTH

    def rows(number: int, value: float) -> Floats:
        room = np.full((number + 1) * width, value, np.float32)
        aligned = -room.ctypes.data // 4 % WIDTH
        return room[aligned : aligned + number * width]

    of_last, last_row = rows(jobs + 1, NO_PATH), np.full(count, jobs, np.uint32)
    of_last[np.arange(jobs) * (width + 1)], last_row[routing.last] = 0, routing.job_of[routing.last]
    less_due, weight = rows(1, 0), rows(1, 0)
    less_due[:jobs], weight[:jobs] = -due, weights
    tables = rows(count + 1, NO_PATH), rows(count, NO_PATH), of_last
    return JobTails(width // WIDTH, *tables, last_row, rows(1, 0), less_due, weight, due, late_job)


@inlined
def row_part(tails: JobTails, table: Floats, row: int, part: int) -> Vector:
    return vector_at(table, row * tails.vectors + part)


@inlined
def update_job_tails(routing: Routing, graph: Graph, tails: JobTails, last_position: int) -> None:
    arcs = routing.arcs
    for part in range(tails.vectors):
        for position in range(last_position, -1, -1):
            operation = graph.order[as_index(position)]
            after = row_part(tails, tails.of_last, tails.last_row[operation], part)
            if routing.branching:
                for arc in entries(arcs.out_first, operation):
                    follower = row_part(tails, tails.from_start, arcs.target[arc], part)
                    after = larger(after, plus(follower, all_of(arcs.out_wait[arc])))
            else:
                follower = row_part(tails, tails.from_start, routing.job_next[operation], part)
                after = larger(after, plus(follower, all_of(graph.lag_after[operation])))
            put_vector(tails.from_end, operation * tails.vectors + part, after)
            following = graph.queue_next[operation]
            by_queue = plus(row_part(tails, tails.from_start, following, part), all_of(graph.changeover[following]))
            after = larger(after, by_queue)
            put_vector(tails.from_start, operation * tails.vectors + part, plus(after, all_of(graph.length[operation])))
    for job in range(len(routing.last_first) - 1):
        tails.job_end[job] = job_end(routing, graph, job)


@inlined
def present_cost(tails: JobTails) -> float:
    """As the estimates count it."""
    cost = 0.0
    for part in range(tails.vectors):
        cost += cost_with(tails, part, all_of(NO_PATH), all_of(NO_PATH))
    return cost


@inlined
def cost_with(tails: JobTails, part: int, old_paths: Vector, new_paths: Vector) -> float:
    """Where a move replaces some paths to the jobs' ends with others. Only a critical path can make a job earlier."""
    ends, none = vector_at(tails.job_end, part), all_of(0.0)
    ends = where_above(old_paths, times(ends, all_of(CRITICAL_SHARE)), new_paths, larger(new_paths, ends))
    late = plus(ends, vector_at(tails.less_due, part))
    late = where_above(late, none, plus(late, all_of(tails.late_job)), none)
    cost: float = total(times(late, vector_at(tails.weight, part)))
    return cost
