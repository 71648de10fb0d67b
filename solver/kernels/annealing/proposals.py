"""Random changes for the annealer to try, at the cursor. Each adds its seeds, and says how they are to be carried."""

import math
from typing import NamedTuple

from solver.kernels.annealing.energy import Energy
from solver.kernels.annealing.forecast import forecast
from solver.kernels.annealing.loading import cuts_between_loads, later_of_family, load_end
from solver.kernels.annealing.prices import Prices
from solver.kernels.annealing.reordering import ALL_THE_WAY, EARLIER, LATER, carry
from solver.kernels.annealing.runs import Cuts, look_along, note_families, option_on, with_less_changeover
from solver.kernels.annealing.trial import LONGEST_REACH, SEEDS, Trial, add_seed
from solver.kernels.arrays import NOBODY, Graph, Routing, Rules
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.genetic.mutation import another_option, option_count
from solver.kernels.integers import entry_count, signed
from solver.kernels.rng import RandomState, below, uniform
from solver.kernels.timing.in_order import lane_of
from solver.kernels.timing.precedence import job_ready


@by_reference
class MoveShares(NamedTuple):
    """The shares of the moves. Trades of runs make up the rest."""

    jobs: float
    requirements: float  # where the operation at the cursor has any
    regrouping: float  # where it may join a load
    whole_loads: float  # of the trades, on a machine that takes loads
    other_machine: float  # of the trades
    exchanges: float  # of the trades: neither run is empty
    only_seeds_pass: float
    forecasts: float  # of the trades; the others may owe their gain to what the prices do not see
    reach_levels: int  # a trade reaches up to 2 ** (this - 1) operations along a lane
    recuts: int  # the most tries for less changeover time


class Proposal(NamedTuple):
    """The first so many seeds go later, and the others earlier."""

    later_seeds: int
    last: int  # the position up to which they are carried
    moved_end: int  # 0 where there is nothing to try
    distance: int
    stays_first: int  # 1 where the seeds that go earlier stop behind the operation at the cursor


@inlined
def _short(rng: RandomState, levels: int) -> int:
    """From 1 on, each order of magnitude about as likely."""
    return 1 + below(rng, 1 << below(rng, levels))


@inlined
def _add_run(routing: Routing, graph: Graph, trial: Trial, side: int, run: tuple[int, int], machine: int) -> None:
    for index in range(max(run[0], 0), run[1]):
        operation = graph.order[trial.places[side, index]]
        add_seed(routing, graph, trial, operation, option_on(routing, graph, operation, machine))


@inlined
def _first_cuts(rng: RandomState, shares: MoveShares, side: int, reach: int, count: int) -> Cuts:
    """Single operations."""
    exchange, first = uniform(rng) < shares.exchanges, min(reach - side, count - 1)
    if exchange and first >= (0 if side else 2):
        return Cuts(1, first, first + 1)
    if side:
        return (
            Cuts(0, first, first + 1)
            if count and below(rng, 2)
            else Cuts(1, min(reach - 1, count), min(reach - 1, count))
        )
    return Cuts(0, first if below(rng, 2) else 1, first + 1)


@inlined
def _trade_runs(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    trial: Trial,
    prices: Prices,
    energy: Energy,
    shares: MoveShares,
    cursor: int,
    limit: int,
    hopeless: float,
) -> Proposal:
    anchor = graph.order[cursor]
    option = own_option = signed(graph.choice[anchor])
    if option_count(routing, anchor) > 1 and uniform(rng) < shares.other_machine:
        option = another_option(rng, routing, anchor, own_option)
        option = min(option, another_option(rng, routing, anchor, own_option))  # quick ones come up more often
    machines = signed(routing.option_machine[own_option]), signed(routing.option_machine[option])
    lanes, side = (signed(trial.lane[anchor]), lane_of(routing, trial.last, option)), 1 if option != own_option else 0
    guided = rules.changeovers.family[anchor] != 0 and lanes == machines and below(rng, 4) != 0
    capacity = rules.loads.capacity
    takes_loads = rules.loads.may_wait and capacity[machines[0]] + capacity[machines[1]] > 0 and lanes == machines
    by_loads, reach = takes_loads and uniform(rng) < shares.whole_loads, _short(rng, shares.reach_levels)
    guided &= not by_loads
    ahead = min(LONGEST_REACH, 2 * reach + 3) if guided else reach + 2 - side
    ahead = min(LONGEST_REACH, 8 * (reach + 1)) if by_loads else ahead
    own_count = count = look_along(
        graph, trial, 0, lanes[0], cursor, limit, ahead if guided or by_loads or not side else 2
    )
    if side:
        count = look_along(graph, trial, 1, lanes[1], cursor + 1, limit, ahead)
    elif count < 2 or lanes != machines:
        return Proposal(0, 0, 0, 0, 0)
    if by_loads:
        cuts = cuts_between_loads(rng, graph, trial, side, (own_count, count), reach, shares.exchanges)
    else:
        cuts = _first_cuts(rng, shares, side, reach, count)
    if guided:
        note_families(rules, graph, trial, 0, machines[0], own_count)
        if side:
            note_families(rules, graph, trial, 1, machines[1], count)
        # The last one that was looked at only tells the family that follows.
        counts = own_count - (1 if own_count == ahead else 0), max(cuts.other_end, count - (1 if count == ahead else 0))
        cuts = with_less_changeover(rng, rules, trial, machines, side, counts, cuts, 2 + below(rng, shares.recuts))
    foreseen = hopeless < math.inf and lanes == machines and not (takes_loads or rules.courses.lot[anchor])
    if (
        foreseen
        and forecast(routing, rules, graph, trial, prices, energy, machines, side, (own_count, count), cuts) > hopeless
    ):
        return Proposal(0, 0, 0, 0, 0)
    own_end, first, end = cuts
    last = signed(trial.places[side, end - 1]) if end else cursor
    if not side and not own_end and (first < end - first or (first == end - first and below(rng, 2))):
        own_end, first = first, first if trial.team_bits[anchor] else end  # the same order, with fewer seeds
    moved_end = max(last, signed(trial.places[0, max(own_end - 1, 0)])) + 1
    _add_run(routing, graph, trial, 0, (0, own_end), machines[1])
    _add_run(routing, graph, trial, side, (first, end), machines[0])
    return Proposal(own_end, last, moved_end, ALL_THE_WAY, 0)


@inlined
def _add_strand(routing: Routing, graph: Graph, trial: Trial, strand: int, cursor: int, limit: int) -> int:
    """Returns the last position of its seeds."""
    last, most = cursor, trial.counters[SEEDS] + LONGEST_REACH
    for position in range(max(cursor, 0), limit):
        operation = graph.order[position]
        if routing.strand_of[operation] == strand and trial.counters[SEEDS] < most:
            add_seed(routing, graph, trial, operation, graph.choice[operation])
            last = position
    return last


@subroutine
def _shift_jobs(rng: RandomState, routing: Routing, graph: Graph, trial: Trial, cursor: int, limit: int) -> Proposal:
    """Let the job at the cursor wait, or hurry another, or both. Single moves cannot: a job's own order blocks them."""
    distance, kind = 1 + below(rng, 1 + below(rng, limit - cursor)), below(rng, 3)
    own, other = (
        routing.strand_of[graph.order[cursor]],
        routing.strand_of[graph.order[min(cursor + distance, limit - 1)]],
    )
    last = cursor
    if kind or own == other:
        last = min(limit - 1, _add_strand(routing, graph, trial, own, cursor, limit) + distance)
    later_seeds = trial.counters[SEEDS]
    if kind < 2 and own != other:
        last = max(last, _add_strand(routing, graph, trial, other, cursor, limit))
    return Proposal(later_seeds, last, last + 1, distance, 0)


@subroutine
def _change_staffing(
    rng: RandomState, routing: Routing, rules: Rules, graph: Graph, trial: Trial, cursor: int, limit: int
) -> Proposal:
    """Another team of operators, or another turn with the operators and tools."""
    anchor, resources = graph.order[cursor], rules.resources
    pool = resources.requirement_pool[resources.requirement_first[anchor]]
    teams, kind = entry_count(resources.pool_first, pool), below(rng, 3)
    if teams > 1 and below(rng, 3) == 0:
        add_seed(routing, graph, trial, anchor, graph.choice[anchor])
        team = signed(resources.pool_team[resources.pool_first[pool] + below(rng, teams)])
        graph.staffing.preferred_team[anchor] = NOBODY if team == graph.staffing.preferred_team[anchor] else team
        return Proposal(1, cursor, cursor + 1, ALL_THE_WAY, 0)
    last, passes = cursor, _short(rng, 5)
    for position in range(cursor + 1, limit):
        if trial.team_bits[graph.order[position]] & trial.team_bits[anchor]:
            last, passes = position, passes - 1
            if passes == 0:
                break
    if last == cursor:
        return Proposal(0, 0, 0, 0, 0)
    if kind:
        add_seed(routing, graph, trial, anchor, graph.choice[anchor])
    if kind < 2:
        add_seed(routing, graph, trial, graph.order[last], graph.choice[graph.order[last]])
    return Proposal(1 if kind else 0, last, last + 1, ALL_THE_WAY, 0)


@subroutine
def _regroup(
    rng: RandomState, routing: Routing, rules: Rules, graph: Graph, trial: Trial, cursor: int, limit: int
) -> Proposal:
    """A later operation comes to the load at the cursor, or the other way round. Who goes first is waited for."""
    last = later_of_family(rules, graph, trial, cursor, limit, _short(rng, 4))
    anchor, other, behind = graph.order[cursor], graph.order[last], below(rng, 2)
    if last == cursor:
        return Proposal(0, 0, 0, 0, 0)
    if below(rng, 2):
        machine = signed(routing.option_machine[graph.choice[anchor]])
        option = option_on(routing, graph, other, machine)
        add_seed(routing, graph, trial, other, option)
        arrival, length = job_ready(routing, graph, other), routing.option_length[graph.choice[anchor]]
        if behind and arrival > graph.start[anchor] and routing.option_length[option] < length:
            add_seed(routing, graph, trial, anchor, graph.choice[anchor])
            graph.staffing.waits_until[anchor] = arrival
        return Proposal(0, last, last + 1, ALL_THE_WAY, behind)
    moving = 1
    if below(rng, 3) == 0:
        moving = load_end(
            graph, trial, 0, 0, look_along(graph, trial, 0, signed(trial.lane[anchor]), cursor, last, LONGEST_REACH)
        )
    trial.places[0, 0] = cursor
    _add_run(routing, graph, trial, 0, (0, moving), signed(routing.option_machine[graph.choice[other]]))
    return Proposal(moving, last - 1 + behind, last + 1, ALL_THE_WAY, 0)


@subroutine
def propose(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    trial: Trial,
    prices: Prices,
    energy: Energy,
    shares: MoveShares,
    cursor: int,
    limit: int,
    hopeless: float,
) -> int:
    """Change the list before the limit. Returns the position past the last change, or 0 for none."""
    draw, only_seeds_pass = uniform(rng), uniform(rng) < shares.only_seeds_pass
    if draw < shares.jobs:
        proposal = _shift_jobs(rng, routing, graph, trial, cursor, limit)
    elif draw < shares.jobs + shares.requirements and trial.team_bits[graph.order[cursor]]:
        proposal = _change_staffing(rng, routing, rules, graph, trial, cursor, limit)
    elif rules.loads.may_wait and draw > 1 - shares.regrouping and rules.loads.family[graph.order[cursor]]:
        proposal = _regroup(rng, routing, rules, graph, trial, cursor, limit)
    else:
        proposal = _trade_runs(
            rng,
            routing,
            rules,
            graph,
            trial,
            prices,
            energy,
            shares,
            cursor,
            limit,
            hopeless if uniform(rng) < shares.forecasts else math.inf,
        )
    positions = cursor + proposal.stays_first, proposal.last
    if proposal.last > cursor:
        if trial.counters[SEEDS] > proposal.later_seeds:
            seeds = proposal.later_seeds, trial.counters[SEEDS]
            carry(routing, graph, trial, seeds, positions, EARLIER, proposal.distance, only_seeds_pass)
        if proposal.later_seeds:
            carry(
                routing, graph, trial, (0, proposal.later_seeds), positions, LATER, proposal.distance, only_seeds_pass
            )
    return proposal.moved_end
