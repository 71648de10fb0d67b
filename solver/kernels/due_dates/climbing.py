"""Many short tabu climbs, each after a mutation of whole jobs."""

import math
from typing import NamedTuple

from solver.kernels.arrays import LATE_WEIGHT, MAKESPAN, TARDINESS, Flags, Genes, Graph, Routing, Rules
from solver.kernels.by_reference import by_reference
from solver.kernels.chance import RandomState, below, uniform
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.disjunctive.longest_paths import update_ends
from solver.kernels.disjunctive.queues import load, move
from solver.kernels.due_dates.job_tails import JobTails, update_job_tails
from solver.kernels.due_dates.moves import best_move
from solver.kernels.genetic.whole_jobs import shift_jobs
from solver.kernels.makespan.tabu_moves import STEP, Move, Tabu, forbid_passed_arcs
from solver.kernels.timing.decode import fill_plain_gaps
from solver.kernels.timing.precedence import copy_genes, encode, read_genes
from solver.kernels.timing.score import score_of


@by_reference
class Effort(NamedTuple):
    climbs: int
    patience: int  # steps without a gain that end a climb
    tenure: int  # the fewest steps for which a move may not be undone
    depth: int  # how many operations one may pass in a block
    tolerance: float  # the share by which a climb may end worse, and still be the next one's start


@inlined
def _forbid_return(state: RandomState, graph: Graph, tabu: Tabu, chosen: Move, tenure: int) -> None:
    until = tabu.counters[STEP] + tenure + below(state, tenure + 1)
    if chosen.option != graph.choice[chosen.operation]:
        tabu.operation_free_at[chosen.operation] = until
    else:
        forbid_passed_arcs(graph, tabu, chosen, until)


@subroutine
def _climb(
    state: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    effort: Effort,
    halt: Flags,
) -> tuple[float, float]:
    """From `tabu.best`, and into it. Returns its cost and its makespan."""
    load(routing, graph, tabu.best)
    tabu.counters[STEP] += 3 * effort.tenure  # every old ban lapses
    best, idle, first_changed, last_changed = (math.inf, math.inf), 0, 0, len(graph.order) - 1
    while True:
        update_ends(routing, graph, first_changed)
        score = score_of(routing, rules, graph)
        cost, idle = score[TARDINESS] + tails.late_job * score[LATE_WEIGHT], idle + 1
        if (cost, score[MAKESPAN]) < best:
            best, idle, tabu.best_cost[0] = (cost, score[MAKESPAN]), 0, cost * (1 - 1e-5)
            read_genes(routing, graph, tabu.best)
        if cost == 0 or idle >= effort.patience or halt[0]:
            return best
        update_job_tails(routing, graph, tails, last_changed)
        tabu.counters[STEP] += 1
        chosen = best_move(state, routing, rules, graph, tails, tabu, effort.depth)
        first_changed, last_changed = len(graph.order), -1
        if chosen.ties:
            operation, option, slot = chosen.operation, chosen.option, chosen.slot
            old_option, old_slot = graph.choice[operation] + 0, graph.slot[operation] + 0
            _forbid_return(state, graph, tabu, chosen, effort.tenure)
            for _ in range(2):  # where jobs branch, a move may close a cycle, and is then taken back
                first, last, acyclic = move(routing, graph, operation, option, slot)
                first_changed, last_changed = min(first_changed, first), max(last_changed, last)
                if acyclic:
                    break
                option, slot = old_option, old_slot


@kernel
def climb_repeatedly(
    state: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    effort: Effort,
    base: Genes,
    answer: Genes,
    halt: Flags,
) -> None:
    """From `base`, which it uses up."""
    best, base_cost = (math.inf, math.inf), math.inf
    for climbed in range(effort.climbs):
        copy_genes(base, tabu.best)
        for mutation in range(2 if climbed else 0):
            fill_plain_gaps(routing, graph, tabu.best)
            if mutation:
                encode(routing, graph, tabu.best)
            else:
                shift_jobs(state, routing, graph, tabu.best)
        reached = _climb(state, routing, rules, graph, tails, tabu, effort, halt)
        if reached[0] <= base_cost * (1 - effort.tolerance * math.log(uniform(state))):
            base_cost = reached[0]
            copy_genes(tabu.best, base)
        if reached < best:
            best = reached
            copy_genes(tabu.best, answer)
        if halt[0] or best[0] == 0:
            return
