"""The arrays that kernels work on.

Operations are numbered job by job, from 0 to n - 1. The number n stands for "no operation": arrays of
length n + 1 hold zeros there, which spares the loops a test. Indices are unsigned, which spares them
numba's test for negative ones. In a kernel, `index + 0` makes one a signed 64-bit integer, for arithmetic.

A queue is what an operation occupies: a machine's queue has that machine's number. Work that waits for no
other (of no length, on an unlimited machine, or fixed in time) has a private queue, numbered after those.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.uint32]
Ticks = NDArray[np.int64]
Reals = NDArray[np.float64]
Flags = NDArray[np.uint8]
# By how much pins are missed, weighted tardiness, makespan. Compared in that order.
Score = tuple[float, float, float]

NEVER = 2**62
NO_HOME = 2**32 - 1  # in place of the option that an operation had in an earlier plan
FREE, PINNED, RECORDED = 0, 1, 2


class Routing(NamedTuple):
    job_first: Indices  # [jobs + 1] first operation
    job_of: Indices  # [n]
    job_previous: Indices  # [n + 1]
    job_next: Indices  # [n + 1]
    lag: Ticks  # [n + 1] after the job's previous operation; for a first operation, its release
    option_first: Indices  # [n + 1]; an operation's options are sorted by length
    option_machine: Indices  # [options]
    option_queue: Indices  # [options]
    option_length: Ticks  # [options]
    queue_first: Indices  # [queues + 1] where its room in `Graph.queued` begins


class Calendars(NamedTuple):
    of_machine: Indices  # [machines]; 0 works round the clock
    opens: Ticks  # [spans]; each calendar's last span never closes and lies past the horizon
    closes: Ticks  # [spans]
    span_near: Indices  # [calendars, buckets] first span that closes after the bucket begins
    bucket_shift: int
    horizon: int


class Changeovers(NamedTuple):
    family: Indices  # [n + 1]; 0 has no changeovers
    family_count: int
    table_of_machine: Indices  # [machines]
    keys: Ticks  # sorted (table, from, to) keys; empty where `ticks` is indexed by the key itself
    ticks: Ticks


class FixedWork(NamedTuple):
    kind: Flags  # [n] FREE, PINNED or RECORDED
    start: Ticks  # [n]
    end: Ticks  # [n]
    pin_first: Indices  # [machines + 1]
    pinned: Indices  # the operations pinned on each machine, by start
    all_pinned: Indices  # also those that occupy no machine
    machine_ready: Ticks  # [machines] when recorded work and the past are over
    machine_family: Indices  # [machines] at that time
    next_family: Indices  # [machines] to which a changeover is on record
    next_family_since: Ticks  # [machines]


class Rules(NamedTuple):
    timed: bool  # there are calendars, changeovers or fixed work
    due: Ticks  # [jobs]; NEVER where lateness does not count
    weight: Reals  # [jobs]
    calendars: Calendars
    changeovers: Changeovers
    fixed: FixedWork


class Graph(NamedTuple):
    """One thread's working schedule. The decoder fills the first block; the climbs use it all."""

    choice: Indices  # [n] option
    start: Ticks  # [n + 1]
    end: Ticks  # [n + 1]
    queued: Indices  # the operations of each queue, in order
    queue_size: Indices  # [queues]
    job_cursor: Indices  # [jobs]
    order: Indices  # [n] a topological order
    spare: Indices  # [n + 1] scratch

    length: Ticks  # [n + 1]
    tail: Ticks  # [n + 1] longest path from the operation's start to the end of the schedule
    queue_previous: Indices  # [n + 1]
    queue_next: Indices  # [n + 1]
    slot: Indices  # [n] its place in `queued`
    rank: Indices  # [n + 1] its place in `order`
    marked: Flags  # [n + 1] scratch, all zero between uses
    path: Indices  # [n] a critical path, from its last operation back


class Genes(NamedTuple):
    """A smart-cell."""

    sequence: Indices  # [n] OS: the k-th mention of a job is its k-th operation
    choice: Indices  # [n] MS, as option numbers


def new_genes(operation_count: int) -> Genes:
    return Genes(np.zeros(operation_count, np.uint32), np.zeros(operation_count, np.uint32))


def new_graph(routing: Routing) -> Graph:
    count = len(routing.job_of)

    def indices(size: int) -> Indices:
        return np.zeros(size, np.uint32)

    return Graph(
        choice=indices(count),
        start=np.zeros(count + 1, np.int64),
        end=np.zeros(count + 1, np.int64),
        queued=indices(int(routing.queue_first[-1])),
        queue_size=indices(len(routing.queue_first) - 1),
        job_cursor=indices(len(routing.job_first) - 1),
        order=indices(count),
        spare=indices(count + 1),
        length=np.zeros(count + 1, np.int64),
        tail=np.zeros(count + 1, np.int64),
        queue_previous=indices(count + 1),
        queue_next=indices(count + 1),
        slot=indices(count),
        rank=indices(count + 1),
        marked=np.zeros(count + 1, np.uint8),
        path=indices(count),
    )
