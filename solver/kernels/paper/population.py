"""The smart-cells of GA-RRHC, and their selection (Escamilla-Serna et al., 2022, sections 3.1 and 3.2.1)."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Flags, Genes, Graph, Indices, Reals, Routing, Rules, Score, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.genetic.mutation import option_count
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, below, shuffle
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import copy_genes, encode


@by_reference
class Population(NamedTuple):
    sequences: Indices  # [cells, n]
    choices: Indices  # [cells, n]
    scores: Reals  # [cells, 4]


def new_population(cell_count: int, operation_count: int) -> Population:
    shape = (cell_count, operation_count)
    return Population(np.zeros(shape, np.uint32), np.zeros(shape, np.uint32), np.full((cell_count, 4), np.inf))


@inlined
def cell_genes(population: Population, cell: int) -> Genes:
    return Genes(population.sequences[cell], population.choices[cell])


@inlined
def cell_score(population: Population, cell: int) -> Score:
    scores = population.scores
    return scores[cell, 0], scores[cell, 1], scores[cell, 2], scores[cell, 3]


@inlined
def set_score(population: Population, cell: int, score: Score) -> None:
    scores = population.scores
    scores[cell, 0], scores[cell, 1], scores[cell, 2], scores[cell, 3] = score


@kernel
def randomise_cells(
    routing: Routing, rules: Rules, graph: Graph, population: Population, states: Ticks, cells: Indices, halt: Flags
) -> None:
    for cell in cells:
        if halt[0]:
            return
        genes, rng = cell_genes(population, cell), states[cell]
        for operation in range(len(routing.job_of)):
            genes.sequence[operation] = routing.strand_of[operation]
            genes.choice[operation] = routing.option_first[operation] + below(rng, option_count(routing, operation))
        shuffle(rng, genes.sequence, len(genes.sequence))
        set_score(population, cell, decode(routing, rules, graph, genes))
        encode(routing, graph, genes)


@kernel
def select(rng: RandomState, population: Population, elite: Indices, selected: Population) -> None:
    """The elite come first, unchanged. Binary tournaments fill the rest."""
    count = len(population.scores)
    for cell in range(count):
        if cell < len(elite):
            winner = signed(elite[cell])
        else:
            winner = below(rng, count)
            rival = (winner + 1 + below(rng, count - 1)) % count
            if cell_score(population, rival) < cell_score(population, winner):
                winner = rival
        copy_genes(cell_genes(population, winner), cell_genes(selected, cell))
        set_score(selected, cell, cell_score(population, winner))
