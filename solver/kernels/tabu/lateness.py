"""One short tabu climb."""

import math
from typing import NamedTuple

from solver.kernels.arrays import LATE_WEIGHT, MAKESPAN, TARDINESS, Flags, Graph, Reals, Routing, Rules, Score
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.disjunctive.longest_paths import update_ends
from solver.kernels.disjunctive.queues import load, move
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, below
from solver.kernels.tabu.cutoffs import STAGES, Parent, clears
from solver.kernels.tabu.job_tails import JobTails, update_job_tails
from solver.kernels.tabu.lateness_moves import best_move
from solver.kernels.tabu.memory import STEP, Move, Tabu, forbid_passed_arcs
from solver.kernels.timing.precedence import read_genes
from solver.kernels.timing.score import score_of


@by_reference
class LatenessTabuParameters(NamedTuple):
    mutants: int  # for each solution
    tried_share: float  # of the mutants: those that are climbed from
    boldness: float  # a mutant's leeway grows with this power of how far its operations have moved
    stride: int  # the steps up to a climb's first cutoff
    kept_share: float  # of the climbs that are behind, at each cutoff
    patience: int  # steps without a gain that end a climb
    tenure: int  # the fewest steps for which a move may not be undone
    depth: int  # how many operations one may pass in a block
    tolerance: float  # the share by which a climb may end worse, and still be the next one's start


@inlined
def cost_of(tails: JobTails, score: Score) -> float:
    return score[TARDINESS] + tails.late_job * score[LATE_WEIGHT]


@inlined
def _forbid_return(rng: RandomState, graph: Graph, tabu: Tabu, chosen: Move, tenure: int) -> None:
    until = tabu.counters[STEP] + tenure + below(rng, tenure + 1)
    if chosen.option != graph.choice[chosen.operation]:
        tabu.operation_free_at[chosen.operation] = until
    else:
        forbid_passed_arcs(graph, tabu, chosen, until)


@subroutine
def climb(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    parameters: LatenessTabuParameters,
    cutoffs: Reals,
    parent: Parent,
    halt: Flags,
) -> tuple[float, float]:
    """From `tabu.best`, and into it. Returns its cost and its makespan."""
    load(routing, graph, tabu.best)
    tabu.counters[STEP] += 3 * parameters.tenure  # every old ban lapses
    best, idle, first_changed, last_changed = (math.inf, math.inf), 0, 0, len(graph.order) - 1
    steps, stage = 0, 1
    while True:
        update_ends(routing, graph, first_changed)
        score = score_of(routing, rules, graph)
        cost, idle = cost_of(tails, score), idle + 1
        if (cost, score[MAKESPAN]) < best:
            best, idle, tabu.best_cost[0] = (cost, score[MAKESPAN]), 0, cost * (1 - 1e-5)
            read_genes(routing, graph, tabu.best)
        if cost == 0 or idle >= parameters.patience or halt[0]:
            return best
        if best[0] == parent.cost:  # back where the mutant came from
            return best
        if best[0] > parent.cost and stage < STAGES and steps == parameters.stride << (stage - 1):
            if not clears(cutoffs, stage, best[0], parent, parameters.kept_share):
                return best
            stage += 1
        steps += 1
        update_job_tails(routing, graph, tails, last_changed)
        tabu.counters[STEP] += 1
        chosen = best_move(rng, routing, rules, graph, tails, tabu, parameters.depth)
        first_changed, last_changed = len(graph.order), -1
        if chosen.ties:
            operation, option, slot = chosen.operation, chosen.option, chosen.slot
            old_option, old_slot = signed(graph.choice[operation]), signed(graph.slot[operation])
            _forbid_return(rng, graph, tabu, chosen, parameters.tenure)
            for _ in range(2):  # where jobs branch, a move may close a cycle, and is then taken back
                first, last, acyclic = move(routing, graph, operation, option, slot)
                first_changed, last_changed = min(first_changed, first), max(last_changed, last)
                if acyclic:
                    break
                option, slot = old_option, old_slot
