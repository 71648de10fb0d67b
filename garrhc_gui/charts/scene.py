"""What a Gantt chart shows: a schedule, and the planner's choices of how."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from garrhc_gui.charts.colours import BLUE, GREY, ORANGE, YELLOW
from garrhc_gui.charts.geometry import Boxes, Geometry, Numbers, Rows
from solver.analysis.chain import Chains
from solver.model.schedule import Schedule

ColourBy = Literal["job", "family", "lateness", "slack"]


@dataclass(frozen=True)
class Look:
    rows: Rows = "machine"
    colour_by: ColourBy = "job"
    critical_path: bool = False
    explained_job: str | None = None
    shadow: tuple[str, Schedule] | None = None  # a saved plan's name and schedule
    moved: frozenset[tuple[str, str]] = frozenset()  # jobs and operations that a re-plan moved


class Scene:
    def __init__(self, schedule: Schedule, look: Look | None = None) -> None:
        self.schedule, self.shop, self.look = schedule, schedule.shop, look or Look()
        self.geometry = Geometry(schedule, self.look.rows)
        self._labels: dict[int, tuple[str, str]] = {}
        self.label_widths: dict[str, float] = {}

    @cached_property
    def colouring(self) -> tuple[Numbers, list[tuple[int, str]]]:
        """Each operation's colour, and what the colours mean."""
        geometry, shop = self.geometry, self.shop
        if self.look.colour_by == "family":
            families = [operation.family for job in shop.jobs for operation in job.operations]
            colours = {
                name: index % GREY if name else GREY
                for index, name in enumerate(sorted(set(families), key=lambda name: (not name, name)))
            }
            return np.array([colours[name] for name in families]), [
                (colour, name or "No family") for name, colour in colours.items()
            ]
        if self.look.colour_by == "lateness":
            by_job = np.where(
                np.array(self.schedule.tardiness_ticks) > 0, ORANGE, np.where(np.isinf(geometry.due), GREY, BLUE)
            )
            return by_job[geometry.job], [(ORANGE, "Late"), (BLUE, "On time"), (GREY, "No due date")]
        if self.look.colour_by == "slack":
            slacks = Chains(self.schedule).slacks()
            slack, little = (
                np.array([slacks[ref] for ref, _ in self.schedule.items()]),
                max(1, int(np.median(geometry.end - geometry.start))),
            )
            legend = [
                (ORANGE, "No slack"),
                (YELLOW, f"Slack up to {shop.scale.duration_text(little)}"),
                (BLUE, "More slack"),
            ]
            return np.where(slack == 0, ORANGE, np.where(slack <= little, YELLOW, BLUE)), legend
        return geometry.job % GREY, [(index % GREY, job.name) for index, job in enumerate(shop.jobs)]

    @cached_property
    def chain(self) -> Numbers:
        """The outlined operations, from last to first: the explained job's chain, or the critical path."""
        job = next((index for index, job in enumerate(self.shop.jobs) if job.name == self.look.explained_job), None)
        chains = Chains(self.schedule)
        links = chains.of_job(job) if job is not None else chains.critical() if self.look.critical_path else []
        return np.array([self.geometry.number(link.ref) for link in links], np.int64)

    @cached_property
    def in_chain(self) -> NDArray[np.bool_]:
        member = np.zeros(len(self.geometry.job), bool)
        member[self.chain] = True
        return member

    @cached_property
    def shadows(self) -> Boxes | None:
        return self.geometry.shadows(self.look.shadow[1]) if self.look.shadow else None

    def labels(self, number: int) -> tuple[str, str]:
        """For a bar with room, and for one with little."""
        if number not in self._labels:
            ref = self.geometry.ref(number)
            operation = self.shop.operation(ref).name
            main = self.shop.jobs[ref.job].name if self.look.rows == "machine" else self.schedule[ref].machine
            self._labels[number] = f"{main} · {operation}", main
        return self._labels[number]
