"""A trial change to the working schedule, which is then kept or undone.

The schedule is a list: machines, operators and tools take their work in the order of `Graph.order`. A cursor walks
along it, and each trial begins at the cursor. A lane is a machine's queue; one more stands for all private queues.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import FLOOR_RULES, Flags, Graph, Indices, Reals, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.timing.in_order import holds_in_turn, lane_of
from solver.kernels.timing.resources import hold_in_turn
from solver.kernels.workspace import indices, ticks

NUMBER, SEEDS, OPEN_LANES, UNSETTLED_TEAMS, RETIMED = range(5)
LONGEST_REACH = 64  # operations of one lane
TEAM_BITS = 63


@by_reference
class Kept(NamedTuple):
    """The parts of `Graph` that a trial changes, as they were before it."""

    order: Indices
    choice: Indices
    preferred_team: Indices
    queue_previous: Indices
    start: Ticks
    end: Ticks
    sent: Ticks
    miss: Ticks
    waits_until: Ticks
    room: Reals
    load_length: Ticks
    unit: Indices
    begin: Ticks
    until: Ticks
    unit_free: Ticks


@by_reference
class Trial(NamedTuple):
    """An array named `..._in` holds the number of the last trial in which that was so, and needs no clearing."""

    counters: Ticks  # NUMBER to RETIMED
    kept: Kept
    ends_job: Flags  # [n]
    team_bits: Ticks  # [n] of all the teams that it could take; teams may share a bit
    lane: Indices  # [n]
    seeds: Indices  # the operations that the trial moves on purpose
    retimed: Indices  # [n]
    stale_in: Ticks  # [n]
    expected: Reals  # [n] the cost of the delay that is on its way to this operation
    last: Indices  # [lanes]
    lane_stale_in: Ticks  # [lanes]
    lane_expected: Reals  # [lanes]
    lane_open_in: Ticks  # [lanes] its next operation may have another predecessor
    lane_marked: Flags  # [lanes] scratch, all zero between uses
    last_at_cursor: Indices  # [lanes]
    free_at_cursor: Ticks  # [units]
    last_at_first: Indices  # the same two, where the sweeps begin
    free_at_first: Ticks
    places: Indices  # [2, LONGEST_REACH + 2] scratch: the positions of two lanes' next operations
    families: Indices  # [2, LONGEST_REACH + 4] scratch: theirs, after that of the last one before the cursor


def new_trial(routing: Routing, rules: Rules) -> Trial:
    resources, count, lanes = rules.resources, len(routing.job_of), len(rules.machine_calendar) + 1
    requirements, units = len(resources.requirement_pool), len(resources.team_of)
    ends_job, team_bits = np.zeros(count, np.uint8), ticks(count)
    ends_job[routing.last] = 1
    bits = np.where(resources.pool_team, 1 << resources.pool_team.astype(np.int64) % TEAM_BITS, 0)
    pool_bits = np.bitwise_or.reduceat(bits, resources.pool_first[:-1].astype(np.int64))
    np.bitwise_or.at(
        team_bits,
        np.repeat(np.arange(count), np.diff(resources.requirement_first)),
        pool_bits[resources.requirement_pool],
    )
    kept = Kept(
        order=indices(count),
        choice=indices(count),
        preferred_team=indices(count),
        queue_previous=indices(count + 1),
        start=ticks(count + 1),
        end=ticks(count + 1),
        sent=ticks(count + 1),
        miss=ticks(count + 1),
        waits_until=ticks(count),
        room=np.zeros(count + 1),
        load_length=ticks(count + 1),
        unit=indices(requirements),
        begin=ticks(requirements),
        until=ticks(requirements),
        unit_free=ticks(units),
    )
    return Trial(
        counters=ticks(5),
        kept=kept,
        ends_job=ends_job,
        team_bits=team_bits,
        lane=indices(count),
        seeds=indices(2 * LONGEST_REACH + 4),
        retimed=indices(count),
        stale_in=ticks(count),
        expected=np.zeros(count),
        last=indices(lanes),
        lane_stale_in=ticks(lanes),
        lane_expected=np.zeros(lanes),
        lane_open_in=ticks(lanes),
        lane_marked=np.zeros(lanes, np.uint8),
        last_at_cursor=indices(lanes),
        free_at_cursor=ticks(units),
        last_at_first=indices(lanes),
        free_at_first=ticks(units),
        places=np.zeros((2, LONGEST_REACH + 2), np.uint32),
        families=np.zeros((2, LONGEST_REACH + 4), np.uint32),
    )


@inlined
def begin_trial(trial: Trial) -> None:
    counters = trial.counters
    counters[NUMBER] += 1
    counters[SEEDS] = counters[OPEN_LANES] = counters[UNSETTLED_TEAMS] = counters[RETIMED] = 0


@inlined
def disturb(trial: Trial, operation: int) -> None:
    """What comes after it on its lane and in its teams can no longer be taken for granted."""
    counters, lane = trial.counters, trial.lane[operation]
    counters[OPEN_LANES] += 1 if trial.lane_open_in[lane] != counters[NUMBER] else 0
    trial.lane_open_in[lane] = counters[NUMBER]
    counters[UNSETTLED_TEAMS] |= trial.team_bits[operation]


@inlined
def add_seed(routing: Routing, graph: Graph, trial: Trial, operation: int, option: int) -> None:
    trial.seeds[as_index(trial.counters[SEEDS])] = operation
    trial.counters[SEEDS] += 1
    trial.stale_in[operation], trial.expected[operation] = trial.counters[NUMBER], 0.0
    disturb(trial, operation)
    graph.choice[operation], trial.lane[operation] = option, lane_of(routing, trial.last, option)
    graph.staffing.waits_until[operation] = 0
    disturb(trial, operation)


@inlined
def stand_at_cursor(graph: Graph, trial: Trial) -> None:
    for lane in range(len(trial.last)):
        trial.last[lane] = trial.last_at_cursor[lane]
    for unit in range(1, len(trial.free_at_cursor)):
        graph.staffing.unit_free[unit] = trial.kept.unit_free[unit] = trial.free_at_cursor[unit]


@inlined
def pass_cursor_over(rules: Rules, graph: Graph, trial: Trial, operation: int) -> None:
    trial.last_at_cursor[trial.lane[operation]] = operation
    if holds_in_turn(rules, operation):
        hold_in_turn(rules.resources, graph.staffing.unit, graph.staffing.until, trial.free_at_cursor, operation)


@subroutine
def _keep_floor_state(rules: Rules, graph: Graph, kept: Kept, operation: int) -> None:
    kept.waits_until[operation] = graph.staffing.waits_until[operation]
    kept.room[operation], kept.load_length[operation] = graph.room[operation], graph.load_length[operation]
    for requirement in entries(rules.resources.requirement_first, operation):
        kept.begin[requirement] = graph.staffing.begin[requirement]


@subroutine
def _restore_floor_state(rules: Rules, graph: Graph, kept: Kept, operation: int) -> None:
    graph.room[operation], graph.load_length[operation] = kept.room[operation], kept.load_length[operation]
    for requirement in entries(rules.resources.requirement_first, operation):
        graph.staffing.begin[requirement] = kept.begin[requirement]


@inlined
def keep_operation(rules: Rules, graph: Graph, kept: Kept, operation: int) -> None:
    staffing = graph.staffing
    kept.choice[operation], kept.queue_previous[operation] = graph.choice[operation], graph.queue_previous[operation]
    kept.start[operation], kept.end[operation] = graph.start[operation], graph.end[operation]
    kept.miss[operation] = graph.miss[operation]
    if rules.courses.traits[operation]:
        kept.sent[operation], kept.preferred_team[operation] = graph.sent[operation], staffing.preferred_team[operation]
        for requirement in entries(rules.resources.requirement_first, operation):
            kept.unit[requirement], kept.until[requirement] = staffing.unit[requirement], staffing.until[requirement]
        if rules.courses.traits[operation] & FLOOR_RULES:
            _keep_floor_state(rules, graph, kept, signed(operation))


@inlined
def keep(rules: Rules, graph: Graph, trial: Trial, cursor: int, moved_end: int) -> None:
    for position in range(max(cursor, 0), moved_end):
        trial.kept.order[position] = graph.order[position]
    for index in range(trial.counters[RETIMED]):
        keep_operation(rules, graph, trial.kept, trial.retimed[index])


@inlined
def undo(routing: Routing, rules: Rules, graph: Graph, trial: Trial, cursor: int, moved_end: int) -> None:
    kept, staffing = trial.kept, graph.staffing
    for position in range(max(cursor, 0), moved_end):
        graph.order[position] = kept.order[position]
    for index in range(trial.counters[SEEDS]):
        seed = trial.seeds[index]
        graph.choice[seed], staffing.preferred_team[seed] = kept.choice[seed], kept.preferred_team[seed]
        if rules.loads.may_wait:
            staffing.waits_until[seed] = kept.waits_until[seed]
        trial.lane[seed] = lane_of(routing, trial.last, kept.choice[seed])
    for index in range(trial.counters[RETIMED]):
        operation = trial.retimed[index]
        graph.start[operation], graph.end[operation] = kept.start[operation], kept.end[operation]
        graph.queue_previous[operation], graph.miss[operation] = kept.queue_previous[operation], kept.miss[operation]
        if rules.courses.traits[operation]:
            graph.sent[operation] = kept.sent[operation]
            for requirement in entries(rules.resources.requirement_first, operation):
                staffing.unit[requirement] = kept.unit[requirement]
                staffing.until[requirement] = kept.until[requirement]
            if rules.courses.traits[operation] & FLOOR_RULES:
                _restore_floor_state(rules, graph, kept, signed(operation))
