"""Each step takes a few strings of work off their machines and puts the work back. Steps are annealed."""

import math
from typing import NamedTuple

from solver.kernels.arrays import Flags, Graph, Indices, Reals
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.disjunctive.model import Model
from solver.kernels.integers import entry_count, signed
from solver.kernels.rebuilding.insertion import insert_job, insert_operation
from solver.kernels.rebuilding.objective import Objective, finish_and_overrun, goal_and_cost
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
    best_goal: Reals  # [1] its lateness or its finish
    worklist: Worklist
    movable: Indices  # the operations that may leave
    run_first: Indices  # [n]
    run_end: Indices  # [n]
    removed: Indices  # scratch
    places: Indices  # [2, n] scratch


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
def begin_rebuilding(model: Model, state: Rebuilding, objective: Objective, graph: Graph, last: Indices) -> None:
    """Into empty queues, from the graph's order and choices. `last` is by machine, and holds no operation."""
    queues, nothing = state.queues, len(model.fixed_end)
    for operation in graph.order:
        option = signed(graph.choice[operation])
        machine, queued = model.routing.option_machine[option], is_queued(model, option)
        put_in(model, queues, state.worklist, signed(operation), option, signed(last[machine]) if queued else nothing)
        last[machine] = operation if queued else last[machine]
    update_paths(model, queues, state.worklist)
    state.best_goal[0] = goal_and_cost(model, queues, objective, 0)[0]
    copy_queues(queues, state.accepted)
    copy_queues(queues, state.best)


@inlined
def _recreate(rng: RandomState, model: Model, state: Rebuilding, objective: Objective, target: int, count: int) -> None:
    queues, worklist = state.queues, state.worklist
    shuffle(rng, state.removed, count)
    for index in range(count):
        first, end = signed(state.removed[index]), signed(state.run_end[state.removed[index]])
        if end == first + 1:
            insert_operation(model, queues, worklist, objective, target, first)
        else:  # without whole jobs the schedule ends well before the target, which would then not press
            sooner = min(target, finish_and_overrun(model, queues, 0)[0])
            insert_job(model, queues, worklist, objective, sooner, (first, end), state.places)
        update_paths(model, queues, worklist)


@inlined
def _target(model: Model, state: Rebuilding, objective: Objective) -> int:
    return finish_and_overrun(model, state.best, 0)[0] - objective.margin


@kernel
def rebuild(
    rng: RandomState,
    model: Model,
    state: Rebuilding,
    objective: Objective,
    ruin: Ruin,
    temperature: float,
    steps: int,
    halt: Flags,
) -> None:
    queues, target = state.queues, _target(model, state, objective)
    present = goal_and_cost(model, queues, objective, target)[1]
    for _ in range(steps):
        _recreate(rng, model, state, objective, target, _ruin(rng, model, state, ruin, target))
        goal, cost = goal_and_cost(model, queues, objective, target)
        if (goal, queues.workload[0]) < (state.best_goal[0], state.best.workload[0]):
            copy_queues(queues, state.best)
            state.best_goal[0], target = goal, _target(model, state, objective)
            present = cost = goal_and_cost(model, queues, objective, target)[1]
        if cost <= present - temperature * math.log(uniform(rng)):
            copy_queues(queues, state.accepted)
            present = cost
        else:
            copy_queues(state.accepted, queues)
        if halt[0]:
            return
