"""One short tabu search for lateness."""

import math
from typing import NamedTuple

from solver.kernels.arrays import LATE_WEIGHT, MAKESPAN, MISSED, TARDINESS, Flags, Graph, Reals, Score
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.disjunctive.model import Model, exact_score, update_heads
from solver.kernels.disjunctive.queues import load, move
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, below
from solver.kernels.tabu.cutoffs import STAGES, Parent, clears
from solver.kernels.tabu.job_tails import JobTails, present_cost, update_job_tails
from solver.kernels.tabu.lateness_moves import best_move
from solver.kernels.tabu.memory import STEP, Move, Tabu, forbid_passed_arcs
from solver.kernels.timing.precedence import read_genes


@by_reference
class LatenessTabuParameters(NamedTuple):
    """Each search goes through a line of mutants of whole jobs, and descends briefly from the promising ones."""

    mutants: int = 350  # in one line
    tried_share: float = 0.25  # of the mutants: those that a descent starts from
    boldness: float = 0.55  # a mutant's leeway grows with this power of how far its operations have moved
    stride: int = 4  # the steps up to a descent's first cutoff
    kept_share: float = 0.5  # of the descents that are behind, at each cutoff
    patience: int = 10  # steps without a gain that end a descent
    tenure: int = 3  # the fewest steps for which a move may not be undone
    depth: int = 2  # how many operations one may pass in a block
    tolerance: float = 0.015  # the share by which a descent may end worse, and still be the next mutant's parent
    miss: float = 1e6  # the cost of a tick by which a pin is missed, in ticks of lateness
    late_job: float = 0.0  # that of being late at all, where the goal counts late jobs


@inlined
def cost_of(parameters: LatenessTabuParameters, score: Score) -> float:
    return parameters.miss * score[MISSED] + parameters.late_job * score[LATE_WEIGHT] + score[TARDINESS]


@inlined
def _forbid_return(rng: RandomState, graph: Graph, tabu: Tabu, chosen: Move, tenure: int) -> None:
    until = tabu.counters[STEP] + tenure + below(rng, tenure + 1)
    if chosen.option != graph.choice[chosen.operation]:
        tabu.operation_free_at[chosen.operation] = until
    else:
        forbid_passed_arcs(graph, tabu, chosen, until)


@subroutine
def descend(
    rng: RandomState,
    model: Model,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    parameters: LatenessTabuParameters,
    cutoffs: Reals,
    parent: Parent,
    halt: Flags,
) -> tuple[float, float]:
    """From `tabu.best`, and into it. Returns its cost and its makespan."""
    routing = model.routing
    load(routing, graph, tabu.best)
    tabu.counters[STEP] += 3 * parameters.tenure  # every old ban lapses
    best, idle, first_changed, last_changed = (math.inf, math.inf), 0, 0, len(graph.order) - 1
    steps, stage = 0, 1
    while True:
        update_heads(model, graph, tabu.timed, first_changed)
        score = exact_score(model, graph, tabu.timed)
        cost, idle = cost_of(parameters, score), idle + 1
        if (cost, score[MAKESPAN]) < best:
            best, idle = (cost, score[MAKESPAN]), 0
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
        update_job_tails(routing, graph, tails, last_changed if model.plain else len(graph.order) - 1)
        if idle == 0:
            tabu.best_cost[0] = present_cost(tails) * (1 - 1e-5)
        tabu.counters[STEP] += 1
        chosen = best_move(rng, model, graph, tails, tabu, parameters.depth)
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
