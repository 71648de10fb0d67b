"""Simulated annealing on the list: the climb of GA-RRHC+ that works under every rule."""

import math
from typing import NamedTuple

from solver.kernels.arrays import FREE, Flags, Graph, Indices, Reals, Routing, Rules
from solver.kernels.by_reference import by_reference
from solver.kernels.chance import RandomState, uniform
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.lateness.energy import Energy, changeover_before
from solver.kernels.lateness.horizon import cost_of_lanes, set_horizon
from solver.kernels.lateness.prices import Prices, price_delays
from solver.kernels.lateness.proposals import Mix, propose
from solver.kernels.lateness.retiming import Stretch, retime
from solver.kernels.lateness.staying import MOVED, STAYS, Homes, judge_seeds, restore_seeds, seeds_that
from solver.kernels.lateness.trial import (
    NUMBER,
    Trial,
    begin_trial,
    keep,
    keep_operation,
    pass_cursor_over,
    stand_at_cursor,
    undo,
)
from solver.kernels.timing.in_order import begin_timing, lane_of, time_positions, wish_for_present_teams
from solver.kernels.timing.precedence import copy_entries
from solver.kernels.timing.score import score_of
from solver.kernels.timing.sorting import sort_by


@by_reference
class Pace(NamedTuple):
    temperature: float
    heat: float  # the temperature grows by this share for each unit of `Prices.pressure`
    doubt: float  # in temperatures: by how much the prices may be wrong
    blur: float  # ticks of slack within which an arc shares in the price
    tries: int  # at each position
    stride: int  # positions between two looks ahead
    span: int  # from the end of a stride to the horizon
    end: int  # of the list, which may be cut short
    warming: float  # the logarithm of the temperature falls by this for each position before the end


@by_reference
class Record(NamedTuple):
    """The best list of one climb."""

    order: Indices
    choice: Indices
    wished_team: Indices
    standing: Flags
    key: Reals  # its score, how many operations have moved, and its changeover time


@by_reference
class Desk(NamedTuple):
    """All that one thread anneals with."""

    graph: Graph
    trial: Trial
    prices: Prices
    homes: Homes
    record: Record


@subroutine
def _note_unless_worse(routing: Routing, rules: Rules, desk: Desk) -> None:
    graph, record, changeover = desk.graph, desk.record, 0
    for operation in range(len(graph.order) if rules.changeovers.family_count > 1 else 0):
        changeover += changeover_before(
            routing, rules, operation, graph.choice[operation], graph.queue_previous[operation]
        )
    key = (*score_of(routing, rules, graph), float(desk.homes.moved[0]), float(changeover))
    if key < (record.key[0], record.key[1], record.key[2], record.key[3], record.key[4], record.key[5]):
        for index, value in enumerate(key):
            record.key[index] = value
        for index in range(len(graph.order)):
            record.order[index], record.choice[index] = graph.order[index], graph.choice[index]
            record.wished_team[index], record.standing[index] = (
                graph.staffing.wished_team[index],
                desk.homes.standing[index],
            )


@subroutine
def _look_ahead(
    routing: Routing, rules: Rules, desk: Desk, energy: Energy, pace: Pace, cursor: int, horizon: int, timed_end: int
) -> float:
    """Bring times up to date as far as `timed_end`, and prices if that is the end. Returns `cost_of_lanes`."""
    graph, trial = desk.graph, desk.trial
    stand_at_cursor(graph, trial)
    time_positions(routing, rules, graph, trial.last, cursor, timed_end, False)
    stand_at_cursor(graph, trial)
    for position in range(cursor, timed_end):
        operation = trial.kept.order[position] = graph.order[position]
        graph.rank[operation], trial.lane[operation] = position, lane_of(routing, trial.last, graph.choice[operation])
        keep_operation(rules, graph, trial.kept, operation)
        if position < horizon:
            trial.last[trial.lane[operation]] = operation
    if timed_end == len(graph.order):
        _note_unless_worse(routing, rules, desk)
    if timed_end == pace.end:
        price_delays(routing, rules, graph, trial, desk.prices, energy, (cursor, pace.end), pace.blur)
    set_horizon(rules, graph, trial, desk.prices, cursor, horizon, timed_end)
    return cost_of_lanes(routing, rules, graph, trial, desk.prices, energy)


@subroutine
def _stride(
    state: RandomState,
    routing: Routing,
    rules: Rules,
    desk: Desk,
    energy: Energy,
    pace: Pace,
    mix: Mix,
    positions: tuple[int, int, int, int],
    lanes_cost: float,
    halt: Flags,
) -> None:
    """The cursor walks from the first position to the second. Changes end before the third; the last is the horizon."""
    graph, trial, prices, homes, record = desk.graph, desk.trial, desk.prices, desk.homes, desk.record
    first, end, limit, horizon = positions
    sees_all, replanning = horizon == len(graph.order) <= pace.span, len(homes.option) > 0
    for cursor in range(first, end):
        temperature = pace.temperature * (1 + pace.heat * prices.pressure[cursor])
        temperature *= math.exp(pace.warming * (cursor - pace.end))
        for _ in range(pace.tries):
            if halt[0] or rules.fixed.kind[graph.order[cursor]] != FREE:
                break
            begin_trial(trial)
            allowance = -temperature * math.log(uniform(state))
            hopeless = allowance + pace.doubt * temperature
            moved_end = propose(
                state, routing, rules, graph, trial, prices, energy, mix, cursor, limit, hopeless + energy.moved
            )
            if not moved_end:
                continue
            change, new_lanes_cost, more_moved = math.inf, lanes_cost, 0
            hope = energy.moved * seeds_that(trial, homes, MOVED) if replanning else 0.0
            if homes.most_moved or not seeds_that(trial, homes, STAYS):
                stretch = Stretch(cursor, moved_end, horizon, pace.end)
                change, new_lanes_cost = retime(
                    routing, rules, graph, trial, prices, energy, stretch, lanes_cost, hopeless + hope
                )
            if replanning and change - hope <= allowance:
                more_moved = judge_seeds(graph, trial, homes, cursor)
                change += energy.moved * more_moved if homes.moved[0] + more_moved <= homes.most_moved else math.inf
                if change > allowance:
                    restore_seeds(trial, homes)
            if change > allowance:
                undo(routing, rules, graph, trial, cursor, moved_end)
                continue
            keep(rules, graph, trial, cursor, moved_end)
            lanes_cost, homes.moved[0] = new_lanes_cost, homes.moved[0] + more_moved
            if (
                sees_all
                and change
                and score_of(routing, rules, graph) <= (record.key[0], record.key[1], record.key[2], record.key[3])
            ):
                _note_unless_worse(routing, rules, desk)
        pass_cursor_over(rules, graph, trial, graph.order[cursor])


@inlined
def _stand_at_first(graph: Graph, trial: Trial) -> None:
    copy_entries(trial.last_at_first, trial.last_at_cursor)
    copy_entries(trial.free_at_first, trial.free_at_cursor)
    stand_at_cursor(graph, trial)


@subroutine
def _sort_part(routing: Routing, rules: Rules, graph: Graph, trial: Trial, first: int, end: int) -> None:
    """By start, which keeps the stretch between two rivals for a machine short."""
    _stand_at_first(graph, trial)
    time_positions(routing, rules, graph, trial.last, first, end, False)
    for operation in graph.order[first:end]:
        if graph.miss[operation]:  # a missed pin starts before what it waits for
            return
    sort_by(graph.order[first:end], graph.start, graph.spare)
    if len(rules.crews.hold_pool):
        wish_for_present_teams(rules, graph, first, end)
        _stand_at_first(graph, trial)
        time_positions(routing, rules, graph, trial.last, first, end, True)


@kernel
def anneal(
    state: RandomState,
    routing: Routing,
    rules: Rules,
    desk: Desk,
    energy: Energy,
    pace: Pace,
    mix: Mix,
    part: tuple[int, int],
    sweeps: int,
    sorting: bool,
    halt: Flags,
) -> None:
    """Sweep a part of the list. With `sorting`, the list from there on is sorted before each sweep."""
    graph, trial, count = desk.graph, desk.trial, pace.end
    begin_timing(rules, graph, trial.last_at_first)
    time_positions(routing, rules, graph, trial.last_at_first, 0, part[0], False)
    copy_entries(graph.staffing.unit_free, trial.free_at_first)
    for _ in range(sweeps):
        if sorting:
            _sort_part(routing, rules, graph, trial, part[0], count)
        _stand_at_first(graph, trial)
        next_pricing = 0
        for cursor in range(part[0], part[1], pace.stride):
            if halt[0]:
                return
            horizon = min(count, cursor + pace.stride + pace.span)
            # Pricing takes a pass over the whole list, so on a large shop it waits until as many trials have run.
            timed_end = min(count, horizon + pace.span) if trial.counters[NUMBER] < next_pricing else count
            next_pricing = trial.counters[NUMBER] + count if timed_end == count else next_pricing
            lanes_cost = _look_ahead(routing, rules, desk, energy, pace, cursor, horizon, timed_end)
            positions = cursor, min(part[1], cursor + pace.stride), min(part[1], horizon), horizon
            _stride(state, routing, rules, desk, energy, pace, mix, positions, lanes_cost, halt)
