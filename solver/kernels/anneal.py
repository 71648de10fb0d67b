"""Simulated annealing with exact retiming: the climb of GA-RRHC+ under due dates and timed rules."""

import math
from typing import NamedTuple

from solver.kernels.arrays import FREE, NO_HOME, Flags, Genes, Graph, Indices, Reals, Routing, Rules, Score
from solver.kernels.chance import RandomState, below, uniform
from solver.kernels.compiling import inlined, kernel
from solver.kernels.decode import read_genes, sort_by
from solver.kernels.edits import MOVES, Energy, Journal, keep, retime, time_all, undo
from solver.kernels.graph import load
from solver.kernels.longest_paths import random_culprit, trace_path
from solver.kernels.proposals import join_family, reassign, shift, shift_job
from solver.kernels.timing import score_of

STEPS_PER_PATH = 16
ON_A_CRITICAL_PATH = 0.5
# The shares of the moves; plain shifts make up the rest.
JOB_SHIFTS, FAMILY_JOINS, REASSIGNMENTS = 0.06, 0.2, 0.35
EXCHANGES_AMONG_REASSIGNMENTS = 0.3


class Record(NamedTuple):
    """The best schedule of one climb."""

    genes: Genes
    key: Reals  # its score, and how many operations are away from home
    home: Indices  # [n] the option that each had in the plan we started from, or NO_HOME


@kernel
def time_in_order(routing: Routing, rules: Rules, graph: Graph, genes: Genes) -> Score:
    """Every queue keeps the order of OS, and every operation starts as early as that allows."""
    load(routing, graph, genes)
    time_all(routing, rules, graph)
    return score_of(routing, rules, graph)


@inlined
def _propose(
    state: RandomState, routing: Routing, rules: Rules, graph: Graph, journal: Journal, operation: int
) -> bool:
    draw = uniform(state)
    if draw < JOB_SHIFTS:
        return shift_job(state, routing, rules, graph, journal, operation, below(state, 2) == 0)
    if rules.fixed.kind[operation] != FREE:
        return False
    if draw < JOB_SHIFTS + FAMILY_JOINS and rules.changeovers.family[operation]:
        return join_family(state, routing, rules, graph, journal, operation)
    if draw > 1 - REASSIGNMENTS and routing.option_first[operation + 1] > routing.option_first[operation] + 1:
        return reassign(state, routing, graph, journal, operation, uniform(state) < EXCHANGES_AMONG_REASSIGNMENTS)
    return shift(state, routing, graph, journal, operation)


@inlined
def _note_if_best(routing: Routing, graph: Graph, record: Record, score: Score) -> None:
    key = record.key
    if score > (key[0], key[1], key[2]):
        return
    away = 0
    for operation in range(len(graph.choice)):
        away += 1 if record.home[operation] != NO_HOME and record.home[operation] != graph.choice[operation] else 0
    if score < (key[0], key[1], key[2]) or away < key[3]:
        key[0], key[1], key[2], key[3] = score[0], score[1], score[2], away
        read_genes(routing, graph, record.genes)


@kernel
def anneal(
    state: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    journal: Journal,
    record: Record,
    energy: Energy,
    temperature: float,
    steps: int,
    halt: Flags,
) -> None:
    """Go on from the timed schedule in the graph, at one temperature."""
    score = score_of(routing, rules, graph)
    if score[0] == 0:  # an order by start keeps the stretch to retime short; a missed pin would make it unsound
        sort_by(graph.order, graph.start, graph.spare)
        for position in range(len(graph.order)):
            graph.rank[graph.order[position]] = position
    _note_if_best(routing, graph, record, score)
    path_length = 0
    for step in range(steps):
        if halt[0]:
            return
        if step % STEPS_PER_PATH == 0:
            path_length = trace_path(state, routing, graph, random_culprit(state, routing, rules, graph, score))
        critical = uniform(state) < ON_A_CRITICAL_PATH
        operation = graph.path[below(state, path_length)] + 0 if critical else below(state, len(graph.order))
        allowance = -temperature * math.log(uniform(state))
        proposed = _propose(state, routing, rules, graph, journal, operation) and journal.counts[MOVES] > 0
        if proposed and retime(routing, rules, graph, journal, energy, allowance) <= allowance:
            keep(journal)
            score = score_of(routing, rules, graph)
            _note_if_best(routing, graph, record, score)
        else:
            undo(routing, graph, journal)
