"""An earlier plan as a starting point, though the shop may have been edited since."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import (
    FLOOR_RULES,
    FREE,
    MISSED,
    NO_HOME,
    RECORDED,
    Genes,
    Graph,
    Indices,
    Reals,
    Score,
    Ticks,
)
from solver.kernels.starts.construct import construct
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import new_graph
from solver.model.checker import check
from solver.model.schedule import Placement
from solver.model.settings import Keep
from solver.search.encoding.placing import put_holds
from solver.search.lists import leaders_ahead, prefer_teams_of, time_list, time_with_loads
from solver.search.paths import Paths
from solver.search.run import Run
from solver.search.solution import better_of, left_shifted, solution_of

# Under `close`, of the operations that have not begun.
MOST_MOVED_SHARE, MOVES_ALWAYS_ALLOWED = 0.12, 3
# New work tries to begin at these shares of the plan that is left. Last it takes only the gaps.
ENTRY_POINTS = (0.0, 0.05, 0.15, 0.3, 0.5, 0.75, np.inf)


def begin_from(run: Run, earlier: Sequence[Placement | None], keep: Keep) -> None:
    """Give the run its origin, and say what it has to keep."""
    encoding, shop = run.encoding, run.encoding.shop
    machines = [shop.machine_index.get(placed.machine, -1) if placed else -1 for placed in earlier]
    choice, found = encoding.choices_for(np.array(machines))
    home = np.where(found, choice, NO_HOME).astype(np.uint32)
    if keep != "nothing" or shop.now is not None:
        run.home = home
    graph = new_graph(encoding.routing, encoding.rules)
    scores = _carried_over(run, graph, earlier, home, choice, fills_gaps=keep == "nothing")
    carried = better_of(*(solution_of(encoding, graph, score, run.home) for score in scores))
    run.origin = left_shifted(encoding, graph, carried, run.home)
    run.best.offer(run.origin, -1)
    if keep != "nothing":
        run.turns = run.origin.start
        ahead = np.count_nonzero(encoding.rules.fixed.kind != RECORDED)
        # Where the old order misses a pin, some of it has to give way.
        gives_way = keep == "close" or run.origin.score[MISSED] > 0
        run.most_moved = max(MOVES_ALWAYS_ALLOWED, int(MOST_MOVED_SHARE * ahead)) if gives_way else 0


def _carried_over(
    run: Run, graph: Graph, earlier: Sequence[Placement | None], home: Indices, choice: Indices, *, fills_gaps: bool
) -> Iterator[Score]:
    """Times the earlier machines and order in several ways, each in turn in the graph."""
    encoding = run.encoding
    routing, rules, holds = encoding.routing, encoding.rules, encoding.holds_for(earlier)
    paths, known = Paths(encoding, graph), np.array([placed is not None for placed in earlier])
    start, end = (np.array([placed[edge] if placed else 0 for placed in earlier], np.int64) for edge in (1, 2))
    start, end = (
        np.where(rules.fixed.kind == FREE, own, fixed)
        for own, fixed in ((start, rules.fixed.start), (end, rules.fixed.end))
    )
    whole, units = (home != NO_HOME).all(), holds.unit
    # Under the rules of the floor, `driver` falls back on the plan as it was.
    if (
        whole
        and not encoding.has_trait(FLOOR_RULES)
        and not check(as_it_was := encoding.schedule(choice, start, end, holds))
    ):
        order_of(routing, graph, Genes(routing.strand_of, choice))
        graph.start[:-1], graph.end[:-1] = start, end
        put_holds(holds, graph.staffing)
        late_weight, tardiness, makespan = as_it_was.goal_figures
        yield 0.0, float(late_weight), float(tardiness), float(makespan)

    for turn, entry in product(
        _turns(earlier, start, leaders_ahead(encoding, choice, start) - start),
        ENTRY_POINTS if not known.all() else ENTRY_POINTS[:1],
    ):
        sequence = _sequence(run, paths, np.where(known, turn, _wished_starts(run, paths, known, end, entry)))
        for held in (units, np.zeros_like(units))[: 2 if len(units) else 1]:
            prefer_teams_of(encoding, graph, held)
            if whole:
                yield time_list(encoding, graph, Genes(sequence, choice))
                if len(rules.fixed.leading) and len(units):  # other work may have had their operators or tools first
                    yield time_list(encoding, graph, Genes(sequence, choice), leaders_first=False)
            if rules.loads.may_wait:  # new work has no start yet, and so is in no load
                apart = np.where(known, start, -1 - np.arange(len(start)))
                yield time_with_loads(encoding, graph, Genes(sequence, choice), apart)
            yield construct(routing, rules, graph, sequence, home, np.zeros(len(routing.option_length)), 1.0)
    if fills_gaps:
        yield decode(routing, rules, graph, Genes(sequence, choice))


def _turns(earlier: Sequence[Placement | None], start: Ticks, lead: Ticks) -> Iterator[Ticks]:
    """People may have had their work in another order than that of the starts. The machines' order stays."""
    yield start + lead
    relieved = {at[:2]: max(own.start for own in at.attended) for at in earlier if at and at.attended}
    changed_over = {at[:2]: at.changeover.start for at in earlier if at and at.changeover}
    for moments in filter(None, (relieved, changed_over)):
        yield lead + np.array(
            [moments.get(at[:2], own) if at else own for at, own in zip(earlier, start.tolist(), strict=True)]
        )


def _wished_starts(run: Run, paths: Paths, known: NDArray[np.bool_], end: Ticks, entry: float) -> Reals:
    """For new work: one operation after the other, from the entry point on."""
    encoding, now = run.encoding, run.encoding.shop.now_ticks
    job_of, left = encoding.routing.job_of, np.where(known, 0.0, paths.work_left)
    longest = np.zeros(len(encoding.rules.due))
    np.maximum.at(longest, job_of, left)
    begin = now + min(entry, 2.0) * max(1.0, float(end.max() - now))
    wished: Reals = begin + (longest[job_of] - left) * float(encoding.stretch.mean()) - 0.5
    return wished


def _sequence(run: Run, paths: Paths, starts: Reals) -> Indices:
    """Work that another now waits for comes forward, so that the other keeps its turn."""
    order = paths.order[np.argsort(paths.least_that_follows(starts)[paths.order], kind="stable")]
    sequence: Indices = run.encoding.routing.strand_of[order]
    return sequence
