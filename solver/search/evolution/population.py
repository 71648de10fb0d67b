"""The solutions of GA-RRHC+. They are kept apart by a distance that shrinks to nothing as time runs out."""

import threading
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Ticks
from solver.search.run import Run
from solver.search.solution import Solution

# After this share of the time, members may be as alike as they please.
SPREAD_LASTS = 0.9


class Member(NamedTuple):
    solution: Solution
    workload_weight: float  # how much its local search minded extra work; children inherit it
    merit: tuple[float, ...]  # lower is better
    links: Ticks  # each operation's option and queue predecessor, as one number


class Population:
    def __init__(self, run: Run, capacity: int) -> None:
        self.capacity = capacity
        self.members: list[Member] = []
        self._run = run
        # The share of operations in which members differ at first. The more time, the longer they can stay apart.
        self._first_spread = (
            0.6 if run.encoding.has_dues else float(np.clip(0.28 * run.relative_budget**0.25, 0.3, 0.62))
        )
        self._lock = threading.Lock()

    def member_of(self, solution: Solution, workload_weight: float) -> Member:
        choice = solution.genes.choice
        queue = self._run.encoding.routing.option_queue[choice]
        order = np.lexsort((solution.start, queue))
        links = choice.astype(np.int64) << 20
        links[order[1:]] += (order[:-1] + 1) * (queue[order[1:]] == queue[order[:-1]])
        work = float(self._run.priced_work[choice].sum())
        return Member(solution, workload_weight, (*solution.key, work), links)

    def parents(self, rng: np.random.Generator) -> tuple[Member, Member] | None:
        """None while there is room for newcomers."""
        members = self.members
        if len(members) < self.capacity:
            return None
        first = int(rng.integers(len(members)))
        return members[first], members[(first + int(rng.integers(1, len(members)))) % len(members)]

    def admit(self, newcomer: Member | None) -> None:
        """It takes the place of a member that is too near, else of the worst, if it is no worse than they are."""
        if newcomer is None:
            return
        run = self._run
        with self._lock:
            members = list(self.members)
            if len(members) < self.capacity:
                members.append(newcomer)
            else:
                distances = np.array([np.count_nonzero(member.links != newcomer.links) for member in members])
                near = np.flatnonzero(
                    distances < max(1.0, self._first_spread * run.encoding.size * (1 - run.fraction / SPREAD_LASTS))
                ).tolist()
                weakest = max(near or range(len(members)), key=lambda index: members[index].merit)
                if all(newcomer.merit <= members[index].merit for index in near or [weakest]):
                    members[weakest] = newcomer
            self.members = members
            run.population_mean = sum(run.goal_of(member.solution.score) for member in members) / len(members)
