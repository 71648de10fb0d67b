"""Random-restart hill climbing (Escamilla-Serna et al., 2022, section 3.3)."""

from typing import NamedTuple

from solver.kernels.arrays import MAKESPAN, TARDINESS, Flags, Genes, Graph, Indices, Routing, Rules, Score, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.disjunctive.longest_paths import (
    bind_head,
    job_head,
    job_tail,
    random_culprit,
    trace_path,
    update_tails,
)
from solver.kernels.disjunctive.queues import load
from solver.kernels.genetic.mutation import another_option, option_count
from solver.kernels.integers import signed
from solver.kernels.paper.population import Population, cell_genes, set_score
from solver.kernels.rng import RandomState, below, shuffle, uniform
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import copy_genes, encode


@by_reference
class Climber(NamedTuple):
    steps: int  # H_n
    swap_rate: float  # α_c
    pile: Ticks  # [H_r, 4] rejected moves: operation, option, and two positions of OS to swap
    base: Genes  # where the climb stands: the cell, or the last restart
    trial: Genes
    trial_graph: Graph


@inlined
def path_through(routing: Routing, graph: Graph, operation: int, option: int) -> int:
    """The longest path through an operation on another machine, where its place in OS puts it."""
    queue = routing.option_queue[option]
    slot = first = signed(routing.queue_first[queue])
    last = first + graph.queue_size[queue]
    while slot < last and graph.rank[graph.queued[slot]] < graph.rank[operation]:
        slot += 1
    head = max(job_head(graph, operation), graph.end[graph.queued[slot - 1]] if slot > first else 0)
    tail = max(job_tail(graph, operation), graph.tail[graph.queued[slot]] if slot < last else 0)
    length: int = head + routing.option_length[option] + tail
    return length


@subroutine
def _stand_on_trial(
    rng: RandomState, routing: Routing, rules: Rules, graph: Graph, climber: Climber, score: Score
) -> int:
    """Make the decoded trial the base. Leaves its critical operations shuffled in `graph.path`; returns how many."""
    encode(routing, climber.trial_graph, climber.base)
    load(routing, graph, climber.base)
    for operation in range(len(routing.job_of)):
        graph.end[operation], graph.miss[operation] = (
            climber.trial_graph.end[operation],
            climber.trial_graph.miss[operation],
        )
    for operation in range(len(routing.job_of) if routing.branching else 0):
        bind_head(routing, graph, operation)
    update_tails(routing, graph, len(graph.order) - 1)
    count = trace_path(rng, routing, graph, random_culprit(rng, routing, rules, graph, score))
    shuffle(rng, graph.path, count)
    return count


@inlined
def _next_flexible(routing: Routing, graph: Graph, cursor: int, count: int) -> int:
    """The next critical operation that has another machine, or just the next where none has."""
    for skipped in range(count):
        if option_count(routing, graph.path[(cursor + skipped) % count]) > 1:
            return (cursor + skipped) % count
    return cursor % count


@inlined
def _decode_move(routing: Routing, rules: Rules, climber: Climber, move: Ticks) -> Score:
    trial = climber.trial
    copy_genes(climber.base, trial)
    trial.choice[move[0]] = move[1]
    trial.sequence[move[2]], trial.sequence[move[3]] = trial.sequence[move[3]], trial.sequence[move[2]]
    return decode(routing, rules, climber.trial_graph, trial)


@inlined
def _climb(
    rng: RandomState, routing: Routing, rules: Rules, graph: Graph, climber: Climber, cell: Genes, halt: Flags
) -> Score:
    cell_score = decode(routing, rules, climber.trial_graph, cell)
    critical = _stand_on_trial(rng, routing, rules, graph, climber, cell_score)
    cursor = rejected = 0
    for _ in range(climber.steps):
        if halt[0]:
            break
        cursor = _next_flexible(routing, graph, cursor, critical)
        operation, move = graph.path[cursor], climber.pile[rejected]
        cursor += 1
        option = another_option(rng, routing, operation, graph.choice[operation])
        move[0], move[1], move[2], move[3] = operation, option, 0, 0
        if uniform(rng) < climber.swap_rate:
            move[2], move[3] = graph.rank[graph.path[below(rng, critical)]], below(rng, len(graph.order))

        # Timed rules and due dates void the estimate, so there every move is decoded.
        estimated = move[2] == move[3] and not rules.timed and cell_score[TARDINESS] == 0
        score, taken = cell_score, False
        if not estimated or (
            option != graph.choice[operation] and path_through(routing, graph, operation, option) < cell_score[MAKESPAN]
        ):
            score = _decode_move(routing, rules, climber, move)
            taken = score[TARDINESS] == 0 if estimated else score < cell_score
        if not taken:
            rejected += 1
            if rejected < len(climber.pile):
                continue
            score = _decode_move(routing, rules, climber, climber.pile[below(rng, rejected)])
        critical = _stand_on_trial(rng, routing, rules, graph, climber, score)
        cursor = rejected = 0
        if taken:
            cell_score = score
            copy_genes(climber.base, cell)
    return cell_score


@kernel
def climb_cells(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    climber: Climber,
    population: Population,
    states: Ticks,
    cells: Indices,
    halt: Flags,
) -> None:
    for cell in cells:
        if not halt[0]:
            genes = cell_genes(population, cell)
            set_score(population, cell, _climb(states[cell], routing, rules, graph, climber, genes, halt))
