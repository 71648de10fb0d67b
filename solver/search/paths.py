"""Longest paths through the jobs alone."""

from functools import cached_property

import numpy as np

from solver.kernels.arrays import NEVER, Genes, Graph, Indices, Reals, Ticks
from solver.kernels.bounds.relaxations import pass_back
from solver.kernels.timing.precedence import order_of
from solver.search.encoding import Encoding

NO_OWNER = -1


class Paths:
    def __init__(self, encoding: Encoding, graph: Graph) -> None:
        """Leaves the graph in a topological order."""
        routing = encoding.routing
        order_of(routing, graph, Genes(routing.strand_of, routing.option_first[:-1]))
        self.order: Indices = graph.order.copy()
        self._encoding = encoding
        self.shortest: Reals = encoding.shortest.astype(np.float64)

    def latest_starts(self, latest_ends: Reals, duration: Reals, wait_share: float = 1.0) -> Reals:
        latest = latest_ends.astype(np.float64)
        pass_back(self._encoding.routing, self.order, duration, wait_share, latest)
        return latest

    def least_that_follows(self, values: Reals) -> Reals:
        """Over each operation and all that waits for it."""
        return self.latest_starts(values, np.zeros(len(values)), 0.0)

    @cached_property
    def work_left(self) -> Reals:
        """From each operation's start to the end of all that waits for it."""
        return -self.latest_starts(np.zeros(len(self.order)), self.shortest)

    @cached_property
    def owner(self) -> Ticks:
        """Of its own job and those that wait for it, the one that is due first; or NO_OWNER."""
        rules = self._encoding.rules
        by_due = np.argsort(np.where(rules.weight > 0, rules.due, NEVER), kind="stable")
        first = by_due[
            self.least_that_follows(np.argsort(by_due)[self._encoding.routing.job_of].astype(np.float64)).astype(
                np.int64
            )
        ]
        owner: Ticks = np.where((rules.due[first] == NEVER) | (rules.weight[first] <= 0), NO_OWNER, first)
        return owner

    def tails_to_owner(self, duration: Reals, wait_share: float = 1.0) -> Reals:
        """From each operation's end to its owner's."""
        job_of = self._encoding.routing.job_of
        apart = 1 - float(self.latest_starts(np.zeros(len(job_of)), duration, wait_share).min())
        # Owners lie so far apart, in the order of their due dates, that each path to another one is too short to count.
        rank = np.argsort(np.argsort(self._encoding.rules.due, kind="stable"))
        ends = np.where(self.owner == NO_OWNER, np.inf, rank[self.owner] * apart)
        starts = self.latest_starts(np.where(self.owner == job_of, ends, np.inf), duration, wait_share)
        tail: Reals = np.where(self.owner == NO_OWNER, 0, np.nan_to_num(ends, posinf=0) - starts - duration)
        return tail
