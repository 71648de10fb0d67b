"""Why the best that a search found cannot be shown: it misses a pin or a turn, or runs out of hours."""

import numpy as np

from solver.kernels.arrays import PINNED
from solver.kernels.workspace import new_graph
from solver.search.encoding import Encoding
from solver.search.lists import prefer_teams_of, time_list
from solver.search.run import Run
from solver.search.solution import Solution


def refusals_for(run: Run, solution: Solution) -> list[str]:
    encoding, shop, fixed = run.encoding, run.encoding.shop, run.encoding.rules.fixed
    graph = new_graph(encoding.routing, encoding.rules)
    prefer_teams_of(encoding, graph, solution.units)
    time_list(encoding, graph, solution.genes)
    ready = fixed.start + graph.miss[:-1]
    messages = []
    for operation in np.flatnonzero((fixed.kind == PINNED) & (ready > fixed.start)).tolist():
        label = shop.label(encoding.graph.ref(operation))
        pinned, arrives = (shop.scale.moment_text(int(ticks[operation])) for ticks in (fixed.start, ready))
        messages.append(
            f"No schedule was found that keeps the pin of {label} at {pinned}: at best the job got there at {arrives}. "
            "Move or remove a pin, or search for longer."
        )
    for operation in fixed.leading[graph.miss[fixed.leading] > 0].tolist():
        messages.append(
            f"{shop.label(encoding.graph.ref(operation), 'Job')} has started or is frozen, but pinned work leaves it "
            "no room to go first on its machine. Move or remove a pin."
        )
    return messages or [_left_without_hours(encoding, solution)]


def _left_without_hours(encoding: Encoding, solution: Solution) -> str:
    """Names the first operation that the calendars leave no time for."""
    beyond = np.flatnonzero(solution.end > encoding.rules.horizon)
    advice = "Check the shifts, the downtime and the unit."
    if not len(beyond):
        return f"No schedule was found that ends in a sensible time. {advice}"
    first = beyond[np.argmin(solution.start[beyond])]
    operation = encoding.graph.work[first][1]
    machine = encoding.shop.each_machine[encoding.routing.option_machine[solution.genes.choice[first]]].name
    manner = encoding.shop.manner(operation, machine)
    needs = f"{machine} with {' or '.join(manner.operator)}" if manner.operator else machine
    return (
        f"No schedule was found that ends in a sensible time: other work leaves {needs} no "
        f"{'unbroken stretch' if manner.runs == 'unbroken' else 'working time'} for "
        f"{encoding.shop.label(encoding.graph.ref(first))}. {advice}"
    )
