"""One thread's repacking, in slots of time."""

import math

import numpy as np

from solver.kernels.arrays import ATTENDED_THROUGHOUT, HAS_REQUIREMENTS, MAKESPAN, NOBODY, Genes, Reals, Ticks
from solver.kernels.packing import repacking
from solver.kernels.packing.passes import FORWARD, Packing
from solver.kernels.packing.repacking import PackedList, repack
from solver.kernels.rng import new_state
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import indices, new_graph, ticks
from solver.search.bounds.loads import worked_until
from solver.search.encoding.flat import owners
from solver.search.lists import prefer_teams_of, time_list
from solver.search.run import Run
from solver.search.solution import Solution, better_of, solution_of

# Lengths are rounded where a typical one would take more slots than this.
SLOTS_A_LENGTH = 64
SLICE_EFFORT = 40_000  # operations times steps: some milliseconds
# In typical lengths: temperatures, and how much longer a pass may be and still be justified.
HOT, WARM, COLD, HOPE = 0.12, 0.085, 0.02, 0.2
REACH_A_MACHINE = 8  # positions
FEWEST_CLIMBS = 0.01
UNLIMITED = 2**16 - 1
MOST_SLOTS = 20_000_000  # over all resources


def _local_searches(run: Run) -> float:
    """For all threads together."""
    return 0.25 * run.relative_budget


def _calendar_of(run: Run) -> int:
    return int(run.encoding.rules.machine_calendar[run.encoding.routing.option_machine[0]])


def _worked(run: Run, tick: float) -> int:
    return int(worked_until(run.encoding, _calendar_of(run), np.array([tick], np.int64))[0])


class Repacking:
    def __init__(self, run: Run, _priced_work: Reals) -> None:
        encoding, rules = run.encoding, run.encoding.rules
        self._run, self._graph, self._shown = run, *(new_graph(encoding.routing, rules) for _ in range(2))
        self._slot = _slot_of(run)
        self._typical = max(1.0, float(encoding.shortest.mean()) / self._slot)
        self._reach = REACH_A_MACHINE * len(rules.machine_calendar)

    @staticmethod
    def applies_to(run: Run) -> bool:
        """Time can be turned round, since operators and tools are the only timed rule; and there is time for it.

        Shifts that all share are no such rule, once time is counted in working hours.
        """
        encoding, rules, calendar = run.encoding, run.encoding.rules, _calendar_of(run)
        calendars = np.append(
            rules.machine_calendar[encoding.routing.option_machine],
            rules.resources.unit_calendar[rules.resources.unit_calendar > 0],
        )
        others = (
            (calendars != calendar).any()
            or rules.changeovers.ticks.any()
            or rules.fixed.kind.any()
            or len(rules.fixed.leading)
        )
        only_holds = not (rules.courses.traits & ~np.uint8(HAS_REQUIREMENTS | ATTENDED_THROUGHOUT)).any()
        slots = (
            4
            * _worked(run, run.bounds.makespan)
            / _slot_of(run)
            * (len(rules.machine_calendar) + len(rules.resources.team_first))
        )
        affordable = slots < MOST_SLOTS and _local_searches(run) > FEWEST_CLIMBS
        return bool(
            len(rules.resources.requirement_pool) and only_holds and affordable and not (others or encoding.has_dues)
        )

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(_local_searches(run) ** 0.5, 2, 30))

    def climb(self, start: Solution, _workload_weight: float, task_id: int) -> Solution:
        run, encoding, graph = self._run, self._run.encoding, self._graph
        packing, state = self._packing(start), new_state(run.seed, task_id)
        progress = run.progress_over(run.local_search_seconds(_local_searches(run)))
        order_of(encoding.routing, graph, start.genes)
        figures = np.array([packing.free.shape[1], FORWARD])
        present, best = (
            PackedList(graph.order.copy(), graph.choice.copy(), packing.team.copy(), figures.copy()) for _ in range(2)
        )
        hot = WARM if task_id > self.population_size(run) else HOT
        solution, shown, steps = (
            start,
            best.figures[repacking.MAKESPAN],
            min(SLICE_EFFORT // encoding.size + 1, 10 * encoding.size),
        )
        while not (run.halted or run.bounds.met_by(solution.score)) and (share := progress()) < 1:
            temperature = self._typical * hot * (COLD / hot) ** share
            hope = round(3 * temperature + HOPE * self._typical)
            repack(
                state,
                encoding.routing,
                encoding.rules,
                graph,
                packing,
                present,
                best,
                temperature,
                hope,
                self._reach,
                steps,
                run.halt,
            )
            if best.figures[repacking.MAKESPAN] < shown:
                solution, shown = better_of(solution, self._timed(best)), best.figures[repacking.MAKESPAN]
                run.best.offer(solution, task_id)
        return solution

    def _in_slots(self, times: Ticks) -> Ticks:
        """What takes any time takes a slot."""
        slots: Ticks = np.where(times > 0, np.maximum((times + self._slot // 2) // self._slot, 1), 0)
        return slots

    def _packing(self, start: Solution) -> Packing:
        encoding = self._run.encoding
        routing, rules, arcs, resources = (
            encoding.routing,
            encoding.rules,
            encoding.routing.arcs,
            encoding.rules.resources,
        )
        throughout = np.repeat(rules.courses.traits & ATTENDED_THROUGHOUT, encoding.option_counts) > 0
        calendar, is_release, release = _calendar_of(self._run), arcs.source == encoding.size, ticks(encoding.size)
        wait, out_wait = ((own / encoding.stretch[calendar]).astype(np.int64) for own in (arcs.wait, arcs.out_wait))
        wait[is_release] = worked_until(encoding, calendar, arcs.wait[is_release])
        release[owners(arcs.into_first)[is_release]] = wait[is_release]
        sizes = np.diff(resources.team_first)[1:]
        capacity = np.array([*[1] * len(rules.machine_calendar), UNLIMITED, UNLIMITED, *sizes], np.uint16)
        slots = 2 * _worked(self._run, start.score[MAKESPAN]) // self._slot + 2
        first_teams = resources.pool_team[resources.pool_first[resources.requirement_pool]]
        return Packing(
            length=self._in_slots(routing.option_length),
            attended=self._in_slots(np.where(throughout, routing.option_length, rules.courses.setup)),
            wait=self._in_slots(wait),
            out_wait=self._in_slots(out_wait),
            release=self._in_slots(release),
            team=np.where(start.units == NOBODY, first_teams, resources.team_of[start.units]),
            capacity=capacity,
            free=np.zeros((len(capacity), slots), np.uint16),
            used=np.array([slots]),
            count_before=indices(slots + 2),
        )

    def _timed(self, packed: PackedList) -> Solution:
        """In ticks, and with single operators and tools for the teams."""
        encoding, graph, resources = self._run.encoding, self._shown, self._run.encoding.rules.resources
        prefer_teams_of(encoding, graph, resources.team_first[packed.team])
        genes = Genes(encoding.routing.strand_of[packed.order], packed.choice)
        return solution_of(encoding, graph, time_list(encoding, graph, genes))


def _slot_of(run: Run) -> int:
    """In ticks: exact where the times share a coarse enough grid."""
    routing, typical = run.encoding.routing, float(run.encoding.shortest.mean())
    grid = math.gcd(
        *(
            int(np.gcd.reduce(own))
            for own in (routing.option_length, routing.arcs.wait, run.encoding.rules.courses.setup)
        )
    )
    return max(grid, 1) if 2 * SLOTS_A_LENGTH * grid >= typical else math.ceil(typical / SLOTS_A_LENGTH)
