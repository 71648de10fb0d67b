"""Passing a trial's effect down the list, for as long as the trial may still be worth keeping."""

import math
from typing import NamedTuple

from solver.kernels.annealing.energy import Energy, aim_between, cost_between, switch_before
from solver.kernels.annealing.horizon import arrival_cost, cost_of_lanes
from solver.kernels.annealing.prices import Prices, calendar_of, smooth_time
from solver.kernels.annealing.trial import (
    NUMBER,
    OPEN_LANES,
    RETIMED,
    SEEDS,
    TEAM_BITS,
    UNSETTLED_TEAMS,
    Kept,
    Trial,
    stand_at_cursor,
)
from solver.kernels.arrays import NEVER, NOBODY, SENDS_AHEAD, Graph, Reals, Routing, Rules
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.timing.in_order import holds_in_turn
from solver.kernels.timing.machines import time_operation


class Stretch(NamedTuple):
    """Positions in the list."""

    cursor: int
    moved_end: int
    horizon: int
    end: int


@inlined
def _replay_holds(rules: Rules, graph: Graph, trial: Trial, operation: int) -> int:
    """With the trial and without it. Returns the bits of the teams for which that differs."""
    resources, staffing, kept, bits = rules.resources, graph.staffing, trial.kept, 0
    for requirement in entries(resources.requirement_first, operation):
        unit, until = staffing.unit[as_index(requirement)], staffing.until[as_index(requirement)]
        old_unit, old_until = kept.unit[as_index(requirement)], kept.until[as_index(requirement)]
        staffing.unit_free[unit] = max(staffing.unit_free[unit], until) if unit != NOBODY else 0
        kept.unit_free[old_unit] = max(kept.unit_free[old_unit], old_until)
        bits |= trial.team_bits[operation] if (unit != old_unit) | ((until != old_until) & (unit != NOBODY)) else 0
    return bits


@inlined
def _cost_of_units(rules: Rules, graph: Graph, trial: Trial, prices: Prices, of_team: Reals) -> tuple[float, int]:
    """Of when they fall free with the trial, and the bits of the teams for which that has changed."""
    resources, cost, bits = rules.resources, 0.0, 0
    for unit in range(1, len(resources.team_of)):
        was, now, team = trial.kept.unit_free[unit], graph.staffing.unit_free[unit], resources.team_of[unit]
        if was != now:
            cost += of_team[team] * smooth_time(rules, prices, resources.unit_calendar[unit], was, now)
            bits |= 1 << signed(team) % TEAM_BITS
    return cost, bits


@inlined
def _pass_on_in_job(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    trial: Trial,
    prices: Prices,
    energy: Energy,
    operation: int,
    delay: float,
    stretch: Stretch,
) -> tuple[float, float, int]:
    """Returns the cost beyond the horizon, the cost that is expected before it, and how many more are stale."""
    arcs, number, price = routing.arcs, trial.counters[NUMBER], prices.via_job[operation]
    cost, expected, stale = 0.0, 0.0, 0
    for arc in entries(arcs.out_first, operation):
        follower = arcs.target[as_index(arc)]
        if graph.rank[follower] < stretch.horizon:
            fresh = trial.stale_in[follower] != number
            trial.expected[follower] = price * delay + (0.0 if fresh else trial.expected[follower])
            trial.stale_in[follower] = number
            expected += price * delay
            stale += 1 if fresh else 0
        elif graph.rank[follower] < stretch.end:
            sends, wait = rules.courses.traits[operation] & SENDS_AHEAD, arcs.out_wait[as_index(arc)]
            now, was = (graph.sent, trial.kept.sent) if sends else (graph.end, trial.kept.end)
            cost += arrival_cost(routing, rules, graph, prices, energy, follower, now[operation] + wait, 0, price)
            cost -= arrival_cost(routing, rules, graph, prices, energy, follower, was[operation] + wait, 0, price)
        price = 0.0
    return cost, expected, stale


@inlined
def _cost_of_place(routing: Routing, rules: Rules, graph: Graph, trial: Trial, energy: Energy, operation: int) -> float:
    """The change in cost when the machine or the predecessor changes."""
    option, old_option = graph.choice[operation], trial.kept.choice[operation]
    cost: float = energy.option_cost[option] - energy.option_cost[old_option]
    if rules.has_switches:
        added = switch_before(routing, rules, operation, option, graph.queue_previous[operation])
        added -= switch_before(routing, rules, operation, old_option, trial.kept.queue_previous[operation])
        cost += energy.changeover * added
    return cost


@inlined
def _load_has_changed(graph: Graph, kept: Kept, operation: int) -> bool:
    """Then the next in its lane may join where it could not, or the other way round."""
    load = graph.start[operation], graph.room[operation], graph.load_length[operation]
    changed: bool = load != (kept.start[operation], kept.room[operation], kept.load_length[operation])
    return changed


@subroutine
def retime(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    trial: Trial,
    prices: Prices,
    energy: Energy,
    stretch: Stretch,
    lanes_cost: float,
    hopeless: float,
) -> tuple[float, float]:
    """Returns the change in energy, and the new `cost_of_lanes`. Infinity once the prices foretell over `hopeless`."""
    counters, kept, number = trial.counters, trial.kept, trial.counters[NUMBER]
    stale, open_lanes, unsettled = counters[SEEDS], counters[OPEN_LANES], counters[UNSETTLED_TEAMS]
    change, expected, retimed, next_look = 0.0, 0.0, 0, stretch.moved_end - 1
    staffed = len(trial.free_at_cursor) > 1
    stand_at_cursor(graph, trial)
    for position in range(max(stretch.cursor, 0), stretch.horizon):
        operation = graph.order[position]
        lane = trial.lane[operation]
        previous, trial.last[lane] = trial.last[lane], operation
        by_job, by_lane = trial.stale_in[operation] == number, trial.lane_stale_in[lane] == number
        relinked = previous != kept.queue_previous[operation]
        closes = (position >= stretch.moved_end) & (trial.lane_open_in[lane] == number)
        if by_job | by_lane | relinked | closes | (trial.team_bits[operation] & unsettled != 0):
            expected -= (trial.expected[operation] if by_job else 0.0) + (trial.lane_expected[lane] if by_lane else 0.0)
            stale -= (1 if by_job else 0) + (1 if by_lane else 0)
            open_lanes -= 1 if closes else 0
            trial.lane_stale_in[lane], trial.lane_open_in[lane] = 0, 0 if closes else trial.lane_open_in[lane]
            option, graph.queue_previous[operation] = graph.choice[operation], previous
            start, end = time_operation(routing, rules, graph, operation, option, previous, NEVER, False)
            graph.start[operation], graph.end[operation], trial.retimed[as_index(retimed)] = start, end, operation
            retimed += 1
            change += energy.miss * (graph.miss[operation] - kept.miss[operation])
            if relinked or option != kept.choice[operation]:
                change += _cost_of_place(routing, rules, graph, trial, energy, operation)
            if end != kept.end[operation] or graph.sent[operation] != kept.sent[operation]:
                if trial.ends_job[operation]:
                    change += cost_between(routing, rules, graph, energy, operation, kept.end[operation], end)
                if len(energy.aims.haste):
                    change += aim_between(rules, energy.aims, operation, kept.end[operation], end)
                delay = smooth_time(
                    rules, prices, calendar_of(routing, rules, graph, operation), kept.end[operation], end
                )
                beyond, ahead, more = _pass_on_in_job(
                    routing, rules, graph, trial, prices, energy, operation, delay, stretch
                )
                trial.lane_stale_in[lane], trial.lane_expected[lane] = number, prices.via_queue[operation] * delay
                change += beyond
                expected += ahead + trial.lane_expected[lane]
                stale += more + 1
            elif rules.loads.may_wait and rules.loads.family[operation] and _load_has_changed(graph, kept, operation):
                trial.lane_stale_in[lane], trial.lane_expected[lane] = number, 0.0
                stale += 1
        elif not staffed:
            continue
        if staffed and holds_in_turn(rules, operation):
            unsettled |= _replay_holds(rules, graph, trial, operation)
        if open_lanes == 0 and position >= next_look:
            of_units, unsettled = _cost_of_units(rules, graph, trial, prices, prices.near)
            settled, next_look = stale == 0 and unsettled == 0, position + len(trial.free_at_cursor)
            if settled or change + expected + of_units > hopeless:
                counters[RETIMED] = retimed
                return change if settled else math.inf, lanes_cost
    counters[RETIMED] = retimed
    change += _cost_of_units(rules, graph, trial, prices, prices.far)[0]
    if stretch.horizon == stretch.end:
        return change, lanes_cost
    new_cost = cost_of_lanes(routing, rules, graph, trial, prices, energy)
    return change + new_cost - lanes_cost, new_cost
