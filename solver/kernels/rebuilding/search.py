"""Each step takes a few strings of work off their machines and puts the work back. Steps are annealed."""

import math
from typing import NamedTuple

from solver.kernels.arrays import Flags, Graph, Indices, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.disjunctive.model import Model
from solver.kernels.integers import entry_count, signed
from solver.kernels.rebuilding.insertion import Objective, insert_job, insert_operation
from solver.kernels.rebuilding.queues import (
    Queues,
    Worklist,
    copy_queues,
    is_queued,
    job_head,
    job_tail,
    put_in,
    take_out,
    update_paths,
)
from solver.kernels.rng import RandomState, below, shuffle, uniform


class Ruin(NamedTuple):
    most_strings: int
    longest_string: int
    related_share: float  # of the further strings: those from a machine that the work before could go to


@by_reference
class Rebuilding(NamedTuple):
    """One thread's state. Work leaves and returns in runs: single operations, or all of a job that may move."""

    queues: Queues
    accepted: Queues
    best: Queues
    best_finish: Ticks  # [1]
    worklist: Worklist
    movable: Indices  # the operations that may leave
    run_first: Indices  # [n]
    run_end: Indices  # [n]
    removed: Indices  # scratch
    places: Indices  # [2, n] scratch


@inlined
def _finish_and_overrun(model: Model, queues: Queues, target: int) -> tuple[int, int]:
    """The overrun counts for each machine that ends past the target. With the finish alone, most steps look alike."""
    finish = overrun = 0
    for last in model.routing.last:
        end = queues.end[last] if queues.following[last] == len(model.fixed_end) else 0
        finish, overrun = max(finish, end), overrun + max(0, end - target)
    return finish, overrun


@inlined
def _rival(rng: RandomState, model: Model, queues: Queues, operation: int, finish: int) -> int:
    """An operation near a place that this one could take. Quick machines come up more often."""
    routing, nothing, count = model.routing, len(model.fixed_end), entry_count(model.routing.option_first, operation)
    option = signed(routing.option_first[operation]) + below(rng, 1 + below(rng, 1 + below(rng, count)))
    head = job_head(model, queues, operation)
    moment = head + uniform(rng) * (finish - job_tail(model, queues, operation) - head)
    rival = signed(queues.first[routing.option_machine[option]])
    while rival != nothing and queues.end[rival] < moment and queues.following[rival] != nothing:
        rival = signed(queues.following[rival])
    return rival


@subroutine
def _ruin(rng: RandomState, model: Model, state: Rebuilding, ruin: Ruin, finish: int) -> int:
    """Returns how many runs it has put into `removed`."""
    queues, count, operation = state.queues, 0, 0
    for _ in range(1 + below(rng, ruin.most_strings)):
        if count and uniform(rng) < ruin.related_share:
            operation = _rival(rng, model, queues, signed(state.removed[below(rng, count)]), finish)
        else:
            operation = signed(state.movable[below(rng, len(state.movable))])
        for _ in range(1 + below(rng, ruin.longest_string)):
            if not model.movable[operation] or state.worklist.is_out[operation]:
                break
            first, following = signed(state.run_first[operation]), signed(queues.following[operation])
            for member in range(first, signed(state.run_end[operation])):
                take_out(model, queues, state.worklist, member)
            state.removed[count] = first
            count, operation = count + 1, following
    update_paths(model, queues, state.worklist)
    return count


@kernel
def begin_rebuilding(model: Model, state: Rebuilding, graph: Graph, last: Indices) -> None:
    """Into empty queues, from the graph's order and choices. `last` is by machine, and holds no operation."""
    queues, nothing = state.queues, len(model.fixed_end)
    for operation in graph.order:
        option = signed(graph.choice[operation])
        machine, queued = model.routing.option_machine[option], is_queued(model, option)
        put_in(model, queues, state.worklist, signed(operation), option, signed(last[machine]) if queued else nothing)
        last[machine] = operation if queued else last[machine]
    update_paths(model, queues, state.worklist)
    state.best_finish[0] = _finish_and_overrun(model, queues, 0)[0]
    copy_queues(queues, state.accepted)
    copy_queues(queues, state.best)


@kernel
def rebuild(
    rng: RandomState,
    model: Model,
    state: Rebuilding,
    ruin: Ruin,
    workload_weight: float,
    margin: int,
    temperature: float,
    steps: int,
    halt: Flags,
) -> None:
    """The target lies `margin` ticks before the best finish."""
    queues, target = state.queues, state.best_finish[0] - margin
    present = workload_weight * queues.workload[0] + _finish_and_overrun(model, queues, target)[1]
    for _ in range(steps):
        count = _ruin(rng, model, state, ruin, target)
        shuffle(rng, state.removed, count)
        for index in range(count):
            first, end = signed(state.removed[index]), signed(state.run_end[state.removed[index]])
            if end == first + 1:
                insert_operation(model, queues, state.worklist, Objective(workload_weight, target), first)
            else:  # without whole jobs the schedule ends well before the target, which would then not press
                objective = Objective(workload_weight, min(target, _finish_and_overrun(model, queues, 0)[0]))
                insert_job(model, queues, state.worklist, objective, (first, end), state.places)
            update_paths(model, queues, state.worklist)
        finish, overrun = _finish_and_overrun(model, queues, target)
        cost = workload_weight * queues.workload[0] + overrun
        if (finish, queues.workload[0]) < (state.best_finish[0], state.best.workload[0]):
            copy_queues(queues, state.best)
            state.best_finish[0], target = finish, finish - margin
            present = cost = workload_weight * queues.workload[0] + _finish_and_overrun(model, queues, target)[1]
        if cost <= present - temperature * math.log(uniform(rng)):
            copy_queues(queues, state.accepted)
            present = cost
        else:
            copy_queues(state.accepted, queues)
        if halt[0]:
            return
