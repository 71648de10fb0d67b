"""The schedule CSV's cell Attended: `Ann changes over from 0 to 30, Ann from 30 to 60, Bob from 60 to 90`."""

import re
from collections.abc import Callable, Container

from solver.formats.cells import names_text, parse_names
from solver.formats.writers.delimited import cell_text
from solver.model.schedule import Attendance, Placement
from solver.model.timescale import TimeScale

_CHANGES_OVER = " changes over"
_ENTRY = re.compile(r"(.+) from (-?\d[^ ]*(?: \d[^ ]*)?) to (-?\d.*)")


def attended_text(scale: TimeScale, placed: Placement) -> str:
    """Empty where the Operator attends alone."""

    def entry(own: Attendance, verb: str = "") -> str:
        return f"{own.operator}{verb} from {cell_text(scale.moment(own.start))} to {cell_text(scale.moment(own.end))}"

    before = [entry(placed.changeover, _CHANGES_OVER)] if placed.changeover else []
    return names_text((*before, *map(entry, placed.attended)))


def with_attended(placed: Placement, text: str, ticks: Callable[[str], int], operators: Container[str]) -> Placement:
    """A ValueError's text completes a sentence that begins with the cell."""
    attended, changeovers = list[Attendance](), list[Attendance]()
    for entry in parse_names(text):
        if not (parts := _ENTRY.fullmatch(entry)):
            raise ValueError("does not say who attends when. Write it like Ann from 0 to 60, Bob from 60 to 90")
        name = parts[1] if parts[1] in operators else parts[1].removesuffix(_CHANGES_OVER)
        (attended if name == parts[1] else changeovers).append(Attendance(name, ticks(parts[2]), ticks(parts[3])))
    if len(changeovers) > 1:
        raise ValueError("names more than one person for the changeover")
    attended.sort(key=lambda own: own.start)
    operator = placed.operator or next((own.operator for own in attended), "")
    is_alone = attended == [(operator, placed.start, placed.end)]
    return placed._replace(
        operator=operator, attended=() if is_alone else tuple(attended), changeover=next(iter(changeovers), None)
    )
