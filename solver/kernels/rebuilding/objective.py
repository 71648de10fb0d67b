"""What ruin and recreate minimises: work and changeover time, plus either lateness or the time past a target."""

from typing import NamedTuple

from solver.kernels.arrays import Reals, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.model import Model
from solver.kernels.integers import signed
from solver.kernels.rebuilding.queues import Queues, job_head


@by_reference
class Objective(NamedTuple):
    """In shift time. The arrays are empty where it is for the makespan."""

    workload_weight: float  # the cost of a tick of work or changeover
    margin: int  # of the target before the best finish
    latest_end: Ticks  # [n] for its job to be on time, if that never waits again
    weight: Reals  # [n] of each tick past that
    late_job: float  # what being late at all costs, in ticks


@inlined
def lateness_at(objective: Objective, operation: int, end: int) -> float:
    late = end - objective.latest_end[operation]
    cost: float = objective.weight[operation] * (late + objective.late_job) if late > 0 else 0.0
    return cost


@inlined
def added_lateness(model: Model, queues: Queues, objective: Objective, first: int, arrival: int, most: float) -> float:
    """Of one machine's work from `first` on, if the machine is ready for it at the arrival. It gives up at `most`."""
    operation, added = first, 0.0
    while operation != len(model.fixed_end) and added < most:
        end = max(arrival, job_head(model, queues, operation)) + model.routing.option_length[queues.choice[operation]]
        if end == queues.end[operation]:
            break
        added += lateness_at(objective, operation, end) - lateness_at(objective, operation, queues.end[operation])
        operation = signed(queues.following[operation])
        arrival = end + queues.changeover[operation]
    return added


@inlined
def finish_and_overrun(model: Model, queues: Queues, target: int) -> tuple[int, int]:
    """The overrun counts for each machine that ends past the target. With the finish alone, most steps look alike."""
    finish = overrun = 0
    for last in model.routing.last:
        end = queues.end[last] if queues.following[last] == len(model.fixed_end) else 0
        finish, overrun = max(finish, end), overrun + max(0, end - target)
    return finish, overrun


@inlined
def goal_and_cost(model: Model, queues: Queues, objective: Objective, target: int) -> tuple[float, float]:
    """The lateness or the finish, and the cost that is annealed."""
    workload = objective.workload_weight * queues.workload[0]
    if len(objective.weight):
        lateness = 0.0
        for last in model.routing.last:
            lateness += lateness_at(objective, signed(last), queues.end[last])
        return lateness, workload + lateness
    finish, overrun = finish_and_overrun(model, queues, target)
    return float(finish), workload + overrun
