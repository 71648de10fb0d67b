"""Justification under every rule: work fills the gaps from the end, and then from the beginning in that order."""

import numpy as np

from solver.kernels.arrays import MAKESPAN, MISSED, Genes, Graph, Ticks
from solver.kernels.starts.backward import fill_backward
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import order_of
from solver.search.encoding import Encoding
from solver.search.run import Run
from solver.search.solution import Solution, solution_of


def latest_starts(encoding: Encoding, graph: Graph, solution: Solution) -> Ticks:
    """With no job later than it is, nor a later finish."""
    routing, rules = encoding.routing, encoding.rules
    deadline = np.maximum(np.minimum(rules.due, int(solution.score[MAKESPAN])), encoding.job_ends(solution.end))
    order_of(routing, graph, Genes(routing.strand_of[np.argsort(solution.end, kind="stable")], solution.genes.choice))
    fill_backward(routing, rules, graph, deadline)
    return graph.start[:-1].copy()


def justified(run: Run, graph: Graph, solution: Solution) -> Solution:
    """Again and again while it gains. With changeovers or shifts it may lose, and then the solution stays."""
    encoding = run.encoding
    while not (run.halted or solution.score[MISSED]):
        order = np.argsort(latest_starts(encoding, graph, solution), kind="stable")
        genes = Genes(encoding.routing.strand_of[order], solution.genes.choice)
        found = solution_of(encoding, graph, decode(encoding.routing, encoding.rules, graph, genes), run.home)
        if found.key >= solution.key:
            break
        solution = found
    return solution
