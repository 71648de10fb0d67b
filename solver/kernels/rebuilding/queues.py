"""Machine queues as linked lists, from which operations may be missing. Heads and tails follow each change."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Flags, Indices, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.disjunctive.model import Model, arc_length
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.timing.precedence import copy_entries, neighbours
from solver.kernels.workspace import indices, ticks

HEADS, TAILS = 1, -1


@by_reference
class Queues(NamedTuple):
    """An operation that is in no queue stays in its job, with its length."""

    first: Indices  # [machines]
    previous: Indices  # [n + 1], like all the others
    following: Indices
    choice: Indices
    changeover: Ticks  # before it
    end: Ticks
    tail: Ticks  # from its start
    workload: Ticks  # [1] the lengths and changeovers of all that is queued


@by_reference
class Worklist(NamedTuple):
    """What a step has changed. Stale heads and tails are worked off first in, first out."""

    ring: Indices  # its length is a power of two
    listed: Flags  # [n + 1]; always 1 for no operation
    stale: Indices  # those that were next to a change
    stale_count: Ticks  # [1]
    is_out: Flags  # [n + 1] of its queue


def new_queues(count: int, machines: int) -> Queues:
    previous, following = np.full((2, count + 1), count, np.uint32)
    first = np.full(machines, count, np.uint32)
    changeover, end, tail = np.zeros((3, count + 1), np.int64)
    return Queues(first, previous, following, indices(count + 1), changeover, end, tail, ticks(1))


def new_worklist(count: int) -> Worklist:
    listed = np.append(np.zeros(count, np.uint8), np.uint8(1))
    return Worklist(
        indices(1 << (count + 1).bit_length()), listed, indices(3 * count), ticks(1), np.zeros(count + 1, np.uint8)
    )


@subroutine
def copy_queues(source: Queues, target: Queues) -> None:
    copy_entries(source.first, target.first)
    copy_entries(source.previous, target.previous)
    copy_entries(source.following, target.following)
    copy_entries(source.choice, target.choice)
    copy_entries(source.changeover, target.changeover)
    copy_entries(source.end, target.end)
    copy_entries(source.tail, target.tail)
    target.workload[0] = source.workload[0]


@inlined
def job_head(model: Model, queues: Queues, operation: int) -> int:
    routing = model.routing
    if not routing.branching:
        head: int = queues.end[routing.job_previous[operation]] + routing.lag[operation]
        return head
    head = 0
    for arc in entries(routing.arcs.into_first, operation):
        head = max(head, queues.end[routing.arcs.source[arc]] + routing.arcs.wait[arc])
    return head


@inlined
def job_tail(model: Model, queues: Queues, operation: int) -> int:
    routing = model.routing
    if not routing.branching:
        tail: int = queues.tail[routing.job_next[operation]] + routing.lag[routing.job_next[operation]]
        return tail
    tail = 0
    for arc in entries(routing.arcs.out_first, operation):
        tail = max(tail, queues.tail[routing.arcs.target[arc]] + routing.arcs.out_wait[arc])
    return tail


@inlined
def is_queued(model: Model, option: int) -> bool:
    queued: bool = model.routing.option_queue[option] == model.routing.option_machine[option]
    return queued


@inlined
def _link(model: Model, queues: Queues, machine: int, previous: int, following: int) -> None:
    nothing = len(model.fixed_end)
    if previous == nothing:
        queues.first[machine] = following
    else:
        queues.following[previous] = following
    if following != nothing:
        changeover = arc_length(model, machine, previous, following)
        queues.workload[0] += changeover - queues.changeover[following]
        queues.previous[following], queues.changeover[following] = previous, changeover


@inlined
def _note_stale(worklist: Worklist, previous: int, operation: int, following: int) -> None:
    count = as_index(worklist.stale_count[0])
    worklist.stale[count], worklist.stale[count + 1], worklist.stale[count + 2] = previous, operation, following
    worklist.stale_count[0] += 3


@subroutine
def take_out(model: Model, queues: Queues, worklist: Worklist, operation: int) -> None:
    option, nothing = signed(queues.choice[operation]), len(model.fixed_end)
    previous, following = signed(queues.previous[operation]), signed(queues.following[operation])
    if is_queued(model, option):
        _link(model, queues, signed(model.routing.option_machine[option]), previous, following)
        queues.workload[0] -= queues.changeover[operation] + model.routing.option_length[option]
    queues.previous[operation] = queues.following[operation] = nothing
    queues.changeover[operation], worklist.is_out[operation] = 0, 1
    _note_stale(worklist, previous, operation, following)


@subroutine
def put_in(model: Model, queues: Queues, worklist: Worklist, operation: int, option: int, previous: int) -> None:
    """Behind `previous` on the option's machine. No operation there means first."""
    machine, following = signed(model.routing.option_machine[option]), len(model.fixed_end)
    if is_queued(model, option):
        following = signed(queues.first[machine] if previous == following else queues.following[previous])
        _link(model, queues, machine, previous, operation)
        _link(model, queues, machine, operation, following)
        queues.workload[0] += model.routing.option_length[option]
    queues.choice[operation], worklist.is_out[operation] = option, 0
    _note_stale(worklist, previous, operation, following)


@inlined
def _enlist(worklist: Worklist, end: int, operation: int) -> int:
    """Without a branch, which would be mispredicted half of the time."""
    worklist.ring[as_index(end & (len(worklist.ring) - 1))] = operation
    end += 1 - signed(worklist.listed[operation])
    worklist.listed[operation] = 1
    return end


@inlined
def _propagate(model: Model, queues: Queues, worklist: Worklist, direction: int) -> None:
    """It needs no topological order, and goes only as far as anything changes."""
    routing, begin, end, count = model.routing, 0, 0, worklist.stale_count[0]
    for index in range(count // 3):
        entry = as_index(count - 3 - 3 * index if direction == TAILS else 3 * index)
        end = _enlist(worklist, end, worklist.stale[entry + 1])
    for index in range(count // 3):
        entry = as_index(count - 3 - 3 * index if direction == TAILS else 3 * index + 2)
        end = _enlist(worklist, end, worklist.stale[entry])
    seeds = end
    while begin < end:
        operation = worklist.ring[as_index(begin & (len(worklist.ring) - 1))]
        begin, worklist.listed[operation] = begin + 1, 0
        length = routing.option_length[queues.choice[operation]]
        if direction == HEADS:
            by_queue = queues.end[queues.previous[operation]] + queues.changeover[operation]
            time = max(max(by_queue, job_head(model, queues, operation)) + length, model.fixed_end[operation])
            changed, queues.end[operation] = time != queues.end[operation], time
        else:
            by_queue = queues.changeover[queues.following[operation]] + queues.tail[queues.following[operation]]
            time = max(by_queue, job_tail(model, queues, operation)) + length
            changed, queues.tail[operation] = time != queues.tail[operation], time
        if changed or begin <= seeds:
            if routing.branching:
                for other in neighbours(routing, operation, -direction)[0]:
                    end = _enlist(worklist, end, other)
            else:
                in_job = routing.job_next[operation] if direction == HEADS else routing.job_previous[operation]
                end = _enlist(worklist, end, in_job)
            in_queue = queues.following[operation] if direction == HEADS else queues.previous[operation]
            end = _enlist(worklist, end, in_queue)


@subroutine
def update_paths(model: Model, queues: Queues, worklist: Worklist) -> None:
    _propagate(model, queues, worklist, HEADS)
    _propagate(model, queues, worklist, TAILS)
    worklist.stale_count[0] = 0
