"""Simulated annealing on the list: the local search that works under every rule."""

import math
from typing import NamedTuple

from solver.kernels.annealing.energy import Energy, switch_before
from solver.kernels.annealing.horizon import cost_of_lanes, set_horizon
from solver.kernels.annealing.loading import shorten_waits
from solver.kernels.annealing.prices import Prices, price_delays
from solver.kernels.annealing.proposals import MoveShares, propose
from solver.kernels.annealing.retiming import Stretch, retime
from solver.kernels.annealing.staying import MOVED, STAYS, EarlierPlan, judge_seeds, restore_seeds, seeds_that
from solver.kernels.annealing.trial import (
    NUMBER,
    Trial,
    begin_trial,
    keep,
    keep_operation,
    pass_cursor_over,
    stand_at_cursor,
    undo,
)
from solver.kernels.arrays import FREE, Flags, Graph, Indices, Reals, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.rng import RandomState, uniform
from solver.kernels.timing.in_order import begin_timing, lane_of, prefer_present_teams, time_positions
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
    """The best list of one search."""

    order: Indices
    choice: Indices
    preferred_team: Indices
    waits_until: Ticks
    standing: Flags
    key: Reals  # its score, how many operations have moved, and its changeover time


@by_reference
class AnnealingState(NamedTuple):
    """All that one thread anneals with."""

    graph: Graph
    trial: Trial
    prices: Prices
    earlier: EarlierPlan
    record: Record


@subroutine
def _note_unless_worse(routing: Routing, rules: Rules, state: AnnealingState) -> None:
    graph, record, changeover = state.graph, state.record, 0
    for operation in range(len(graph.order) if rules.has_switches else 0):
        changeover += switch_before(routing, rules, operation, graph.choice[operation], graph.queue_previous[operation])
    key = (*score_of(routing, rules, graph), float(state.earlier.moved[0]), float(changeover))
    if key < (record.key[0], record.key[1], record.key[2], record.key[3], record.key[4], record.key[5]):
        for index, value in enumerate(key):
            record.key[index] = value
        for index in range(len(graph.order)):
            record.order[index], record.choice[index] = graph.order[index], graph.choice[index]
            record.waits_until[index] = graph.staffing.waits_until[index]
            record.preferred_team[index], record.standing[index] = (
                graph.staffing.preferred_team[index],
                state.earlier.standing[index],
            )


@subroutine
def _look_ahead(
    routing: Routing,
    rules: Rules,
    state: AnnealingState,
    energy: Energy,
    pace: Pace,
    cursor: int,
    horizon: int,
    timed_end: int,
) -> float:
    """Bring times up to date as far as `timed_end`, and prices if that is the end. Returns `cost_of_lanes`."""
    graph, trial = state.graph, state.trial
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
        _note_unless_worse(routing, rules, state)
    if timed_end == pace.end:
        price_delays(routing, rules, graph, trial, state.prices, energy, (cursor, pace.end), pace.blur)
    set_horizon(rules, graph, trial, state.prices, cursor, horizon, timed_end)
    return cost_of_lanes(routing, rules, graph, trial, state.prices, energy)


@subroutine
def _stride(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    state: AnnealingState,
    energy: Energy,
    pace: Pace,
    shares: MoveShares,
    positions: tuple[int, int, int, int],
    lanes_cost: float,
    halt: Flags,
) -> None:
    """The cursor walks from the first position to the second. Changes end before the third; the last is the horizon."""
    graph, trial, prices, earlier, record = state.graph, state.trial, state.prices, state.earlier, state.record
    first, end, limit, horizon = positions
    sees_all, replanning = horizon == len(graph.order) <= pace.span, len(earlier.option) > 0
    for cursor in range(first, end):
        temperature = pace.temperature * (1 + pace.heat * prices.pressure[cursor])
        temperature *= math.exp(pace.warming * (cursor - pace.end))
        for _ in range(pace.tries):
            if halt[0] or rules.fixed.kind[graph.order[cursor]] != FREE:
                break
            begin_trial(trial)
            allowance = -temperature * math.log(uniform(rng))
            hopeless = allowance + pace.doubt * temperature
            moved_end = propose(
                rng, routing, rules, graph, trial, prices, energy, shares, cursor, limit, hopeless + energy.moved
            )
            if not moved_end:
                continue
            change, new_lanes_cost, more_moved = math.inf, lanes_cost, 0
            hope = energy.moved * seeds_that(trial, earlier, MOVED) if replanning else 0.0
            if earlier.most_moved or not seeds_that(trial, earlier, STAYS):
                stretch = Stretch(cursor, moved_end, horizon, pace.end)
                change, new_lanes_cost = retime(
                    routing, rules, graph, trial, prices, energy, stretch, lanes_cost, hopeless + hope
                )
            if replanning and change - hope <= allowance:
                more_moved = judge_seeds(graph, trial, earlier, cursor)
                change += energy.moved * more_moved if earlier.moved[0] + more_moved <= earlier.most_moved else math.inf
                if change > allowance:
                    restore_seeds(trial, earlier)
            if change > allowance:
                undo(routing, rules, graph, trial, cursor, moved_end)
                continue
            keep(rules, graph, trial, cursor, moved_end)
            lanes_cost, earlier.moved[0] = new_lanes_cost, earlier.moved[0] + more_moved
            if (
                sees_all
                and change
                and score_of(routing, rules, graph) <= (record.key[0], record.key[1], record.key[2], record.key[3])
            ):
                _note_unless_worse(routing, rules, state)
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
    if rules.loads.may_wait and shorten_waits(routing, graph, first, end):
        _stand_at_first(graph, trial)
        time_positions(routing, rules, graph, trial.last, first, end, False)
    for operation in graph.order[first:end]:
        if graph.miss[operation]:  # a missed pin starts before what it waits for
            return
    sort_by(graph.order[first:end], graph.start, graph.spare)
    if len(rules.resources.requirement_pool):
        prefer_present_teams(rules, graph, first, end)
        _stand_at_first(graph, trial)
        time_positions(routing, rules, graph, trial.last, first, end, True)


@kernel
def anneal(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    state: AnnealingState,
    energy: Energy,
    pace: Pace,
    shares: MoveShares,
    part: tuple[int, int],
    sweeps: int,
    sorting: bool,
    halt: Flags,
) -> None:
    """Sweep a part of the list. With `sorting`, the list from there on is sorted before each sweep."""
    graph, trial, count = state.graph, state.trial, pace.end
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
            lanes_cost = _look_ahead(routing, rules, state, energy, pace, cursor, horizon, timed_end)
            positions = cursor, min(part[1], cursor + pace.stride), min(part[1], horizon), horizon
            _stride(rng, routing, rules, state, energy, pace, shares, positions, lanes_cost, halt)
