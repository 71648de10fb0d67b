"""The arrays that kernels work on.

Operations are numbered job by job, from 0 to n - 1. The number n stands for "no operation": arrays of
length n + 1 hold zeros there, which spares the loops a test. Indices are unsigned, which spares them
numba's test for negative ones. `integers.py` converts between the two.

A strand is a run of operations of one job in which each follows the one before. A plain job is one strand.

A queue is what an operation occupies: a machine's queue has that machine's number. Work that waits for no
other (of no length, on an unlimited machine, or fixed in time) has a private queue, numbered after those.

A unit is one operator or one tool. A team is a range of units that nothing tells apart, and a pool is the teams
that fit a need. An operation's requirements each take one unit of a pool, for one phase of the operation.
Unit, team and pool 0 are nobody, who is always free. An operator who minds several machines has several slots: their
own unit, and further units that are in no team's range.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.by_reference import by_reference

Indices = NDArray[np.uint32]
Ticks = NDArray[np.int64]
Reals = NDArray[np.float64]
Flags = NDArray[np.uint8]
Traits = NDArray[np.uint16]
# Compared in this order. The first is by how much pins and turns are missed.
Score = tuple[float, float, float, float]
MISSED, LATE_WEIGHT, TARDINESS, MAKESPAN = 0, 1, 2, 3

NEVER = 2**62
NO_HOME = 2**32 - 1  # in place of the option that an operation had in an earlier plan
NOBODY = 0
NO_OVERLAP = -1
# The phase for which a requirement holds its unit, from the start on: until the setup is done, or to the end.
# A spare one is room for what the timing may come to need: further people, slots, hand-overs and the changeover.
SETUP, RUN, SPARE = 0, 1, 2
FREE, PINNED, RECORDED = 0, 1, 2
# On a machine, no operation goes ahead of one with a lower turn.
STARTED_TURN, FROZEN_TURN, ANY_TURN = 0, 1, 2
# Bits of `Courses.traits`. An operation with none of them takes the quick way through the timing.
HAS_REQUIREMENTS, SENDS_AHEAD, FOLLOWS_A_LOT, HAS_CREW, STAFFED_CHANGEOVER, MAY_JOIN_LOAD, IS_PART = (
    1,
    2,
    4,
    8,
    16,
    32,
    64,
)
# Bits of `Manners.traits`. An operation also has those of all its options.
ATTENDED_THROUGHOUT, UNBROKEN, UNATTENDED, HANDS_OVER = 128, 256, 512, 1024
# With any of these, `timing/floor.py` times it.
FLOOR_RULES = HAS_CREW | STAFFED_CHANGEOVER | MAY_JOIN_LOAD | IS_PART


@by_reference
class Arcs(NamedTuple):
    """All precedence, by target and again by source. A release is an arc from "no operation"."""

    into_first: Indices  # [n + 1]
    source: Indices
    wait: Ticks
    overlap_first: Ticks  # where its entries of `Courses.work_before_last_lot` begin, or NO_OVERLAP
    out_first: Indices  # [n + 1]
    target: Indices
    out_wait: Ticks


@by_reference
class Routing(NamedTuple):
    strand_first: Indices  # [strands + 1] first operation
    strand_of: Indices  # [n]
    job_of: Indices  # [n]
    last_first: Indices  # [jobs + 1]
    last: Indices  # each job's operations that no other of that job follows
    branching: bool  # where not, jobs are strands, and the next three arrays say all that `arcs` does
    job_previous: Indices  # [n + 1] in its strand
    job_next: Indices  # [n + 1]
    lag: Ticks  # [n + 1] after the strand's previous operation; for a first operation, its release
    arcs: Arcs
    option_first: Indices  # [n + 1]; an operation's options are sorted by length
    option_machine: Indices  # [options]
    option_queue: Indices  # [options]
    option_length: Ticks  # [options]
    queue_first: Indices  # [queues + 1] where its room in `Graph.queued` begins


@by_reference
class Calendars(NamedTuple):
    """Calendar 0 works round the clock."""

    spans: Ticks  # [spans, 3] opens, closes, and working ticks before it; each calendar's last never closes
    span_near: Indices  # [calendars, buckets] first span that closes after the bucket begins
    bucket_shift: int


@by_reference
class Changeovers(NamedTuple):
    family: Indices  # [n + 1]; 0 has no changeovers
    entering: Indices  # [n + 1] the same, but 0 for work that is set up already
    family_count: int
    table_of_machine: Indices  # [machines]
    keys: Ticks  # sorted (table, from, to) keys; empty where `ticks` is indexed by the key itself
    ticks: Ticks
    pool: Indices  # like `ticks`: of its operators; empty where none needs one


@by_reference
class Manners(NamedTuple):
    """The distinct ways in which options are staffed and run."""

    traits: Traits
    pool: Indices  # of operators
    people: Indices
    slots: Indices  # of each who has several, once the setup is done


@by_reference
class Courses(NamedTuple):
    traits: Traits  # [n]
    manner: Indices  # [options]
    manners: Manners
    lot: Indices  # [n + 1] the same for the parts of one split lot; else 0
    setup: Ticks  # [options]
    first_lot: Ticks  # [options] the work until the pieces to send ahead are done
    work_before_last_lot: Ticks  # by overlapping arc and option of its target
    night_calendar: Indices  # [machines] only its downtime


@by_reference
class Loads(NamedTuple):
    capacity: Reals  # [machines]; 0 for one that takes an operation at a time
    family: Indices  # [n + 1]; 0 for work that joins no load
    size: Reals  # [n]
    room_beside_pin: Reals  # [n] what the pins of its load leave
    may_wait: bool  # any machine takes loads


@by_reference
class Resources(NamedTuple):
    requirement_first: Indices  # [n + 1]; the first is the operator, be it nobody
    tools_end: Indices  # [n] its first spare requirement
    requirement_pool: Indices  # [requirements] over all its options
    requirement_phase: Flags  # [requirements]
    pool_first: Indices  # [pools + 1]
    pool_team: Indices  # the least versatile first
    team_first: Indices  # [teams + 1] first unit
    team_of: Indices  # [units]
    unit_calendar: Indices  # [units]
    slot_count: Indices  # [units]
    further_slots: Indices  # [units] the first of those beyond its own
    most_slots: int  # of one operator; as many of its last requirements are for an operation's changeover
    unit_ready: Ticks  # [units] when recorded work is over
    fixed_unit: Indices  # [requirements] for work that is fixed in time
    fixed_begin: Ticks  # [requirements]
    fixed_until: Ticks  # [requirements]


@by_reference
class FixedWork(NamedTuple):
    kind: Flags  # [n] FREE, PINNED or RECORDED
    turn: Flags  # [n + 1]
    start: Ticks  # [n]
    end: Ticks  # [n]
    sent: Ticks  # [n] of pinned work: when the pieces to send ahead are done
    pin_first: Indices  # [machines + 1]
    pinned: Indices  # the operations pinned on each machine, by start
    all_pinned: Indices  # also those that occupy no machine
    leading: Indices  # the operations whose turn is not ANY_TURN
    machine_ready: Ticks  # [machines] when recorded work and the past are over
    machine_family: Indices  # [machines] at that time
    next_family: Indices  # [machines] to which a changeover is on record
    next_family_since: Ticks  # [machines]


@by_reference
class Rules(NamedTuple):
    timed: bool  # there is more to timing than precedence and one operation at a time
    counts_late_jobs: bool
    due: Ticks  # [jobs]; NEVER where lateness does not count
    weight: Reals  # [jobs]
    horizon: int  # the calendars are written out this far
    machine_calendar: Indices  # [machines]
    calendars: Calendars
    never_meet: Flags  # [calendars, calendars] before the horizon
    changeovers: Changeovers
    courses: Courses
    loads: Loads
    has_switches: bool  # changeovers, or setups of parts, which the order can save
    resources: Resources
    fixed: FixedWork


@by_reference
class Staffing(NamedTuple):
    """Who and what the operations of a working schedule hold."""

    preferred_team: Indices  # [n] of operators; NOBODY leaves the choice to the timing
    waits_until: Ticks  # [n] where it leads a load: for a shorter operation that is to join it
    unit: Indices  # [requirements]
    unit_free: Ticks  # [units] nothing new starts before
    # Each unit's bookings as a list in time. After the requirements come a first and a last entry for each unit.
    begin: Ticks
    until: Ticks
    earlier: Indices
    later: Indices
    # [units, periods] the entry that was last looked at for a tick of that period. Later periods wrap round.
    finger: Indices
    period_shift: int
    tried_unit: Indices  # scratch, by requirement of one operation
    tool_calendars: Indices  # scratch, as long; after the tools' come those of a crew
    # Scratch, by seat in a crew.
    crew: Indices
    next_crew: Indices
    leaves_at: Ticks


@by_reference
class Graph(NamedTuple):
    """One thread's working schedule. The decoder fills the first block; the tabu searches use it all."""

    choice: Indices  # [n] option
    start: Ticks  # [n + 1]
    end: Ticks  # [n + 1]
    sent: Ticks  # [n + 1] when the pieces to send ahead are done
    miss: Ticks  # [n + 1] of its pin or its turn
    room: Reals  # [n + 1] that is left in its load, once it has joined
    load_length: Ticks  # [n + 1] of the operation that leads its load
    staffing: Staffing
    span_by_traits: int  # the address of that kernel; 0 where no operation has any
    queued: Indices  # the operations of each queue, in order
    queue_size: Indices  # [queues]
    order: Indices  # [n] a topological order
    strand_cursor: Indices  # [strands] scratch
    spare: Indices  # [n + 1] scratch
    waiting: Ticks  # [n + 1] scratch

    length: Ticks  # [n + 1]
    changeover: Ticks  # [n + 1] the length of the arc from its predecessor in the queue
    tail: Ticks  # [n + 1] longest path from the operation's start to the end of the schedule
    # Of the operations that it follows or that follow it, those on its longest paths.
    job_previous: Indices  # [n + 1]
    lag_before: Ticks  # [n + 1]
    job_next: Indices  # [n + 1]
    lag_after: Ticks  # [n + 1]
    queue_previous: Indices  # [n + 1]
    queue_next: Indices  # [n + 1]
    slot: Indices  # [n] its place in `queued`
    rank: Indices  # [n + 1] its place in `order`
    marked: Flags  # [n + 1] scratch, all zero between uses
    path: Indices  # [n] a critical path, from its last operation back


class Genes(NamedTuple):
    """A smart-cell."""

    sequence: Indices  # [n] OS: the k-th mention of a strand is its k-th operation
    choice: Indices  # [n] MS, as option numbers
