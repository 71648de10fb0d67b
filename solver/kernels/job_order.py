"""A good order of whole jobs under due dates, found by seeing the shop as one machine."""

import math

from solver.kernels.arrays import Indices, Reals
from solver.kernels.compiling import kernel


@kernel
def order_by_tardiness_cost(
    due: Reals, log_worth: Reals, work: Reals, family: Indices, foresight: float, loyalty: float, turn: Reals
) -> None:
    """Write when each job's turn ends under the apparent tardiness cost rule (Vepsalainen and Morton, 1987).

    `log_worth` is the logarithm of weight per work, and `foresight` is in ticks.
    `loyalty` favours the family that has just run. Takes time quadratic in the jobs.
    """
    for job in range(len(turn)):
        turn[job] = -1.0
    now, last_family = 0.0, 0
    for _ in range(len(turn)):
        chosen, highest = 0, -math.inf
        for job in range(len(turn)):
            if turn[job] < 0:
                urgency = log_worth[job] - max(due[job] - work[job] - now, 0.0) / foresight
                urgency += loyalty if family[job] == last_family else 0.0
                if urgency > highest:
                    chosen, highest = job, urgency
        now += work[chosen]
        turn[chosen], last_family = now, family[chosen] + 0
