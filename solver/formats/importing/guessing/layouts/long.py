"""`long`: a row per operation and machine."""

import re
from itertools import cycle

from solver.formats.headers import header_rank, sounds_like_a_machine, topic_of
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.guessing.candidates import guess_columns, is_harmless
from solver.formats.importing.guessing.layouts.offer import Fit, Offer
from solver.formats.importing.layout import Layout
from solver.formats.importing.roles import MACHINE_TIMES, TIME_ROLES


def offer(table: Layout, choices: ImportChoices) -> Offer | None:
    forced = choices.layout is not None
    if MACHINE_TIMES in table.roles:
        return None
    known = _with_alternatives(table)
    layout, questions = guess_columns(known)
    if layout.missing and not forced:
        return None
    fit = _fit(known, layout)
    if fit is None and not forced:
        return None
    label = "Each row is one operation, and a column names its machine"
    return Offer("long", label, fit or Fit.POSSIBLE, "a column may name machines", layout, _example(layout), questions)


def _example(layout: Layout) -> str:
    def first(*roles: str) -> list[str]:
        return [cell for column in layout.columns(*roles) for cell in layout.sample[column].cells[:1]]

    ways = zip(first("machine", "alternative"), cycle(first(*TIME_ROLES) or [""]))
    return (
        "".join(first("job") or first("product"))
        + ": "
        + " or ".join(f"{machine} ({time})" for machine, time in ways if machine)
    )


def _fit(known: Layout, guessed: Layout) -> Fit | None:
    if "machine" in known.roles:
        return Fit.LIKELY if "job" in known.missing else Fit.CLEAR
    machine, time = guessed.column("machine"), guessed.column(*TIME_ROLES)
    if machine is None or guessed.missing:
        return None
    names = known.sample[machine].holds_names and machine in known.free and not is_harmless(known, machine)
    if known.columns(*TIME_ROLES, "rate"):
        return Fit.CLEAR if names else Fit.LIKELY
    if time is None or not known.sample[time].is_dense or sounds_like_a_machine(known.headers[time]):
        return None
    if names and (
        not known.sample[machine].is_constant_in(guessed.groups) or len(guessed.groups) == len(known.sample.rows)
    ):
        return Fit.LIKELY
    # Machines may go by number: a few small ones that come up again and again.
    numbers = [number or 0 for number in known.sample[machine].wholes]
    few = (
        bool(numbers)
        and len(set(numbers)) < min(len(numbers), len(known.sample[time].counts))
        and max(numbers) <= len(set(numbers)) + 1
    )
    hinted = topic_of(known.headers[time]) == "time" and topic_of(known.headers[machine]) != "time"
    return (
        Fit.POSSIBLE if machine in known.free and (few or hinted or known.missing[0] == "job" or known.chosen) else None
    )


def _with_alternatives(layout: Layout) -> Layout:
    """Machine 1, Time 1, Machine 2, Time 2."""
    headers, roles = layout.headers, list(layout.roles)
    stems = {column: re.sub(r"\d+", "", headers[column]) for column in layout.free if headers[column]}
    machines, times, others = (
        [
            column
            for column, stem in stems.items()
            if header_rank(role, stem) is not None and (stem != headers[column] or role == "alternative")
        ]
        for role in ("machine", "time", "alternative")
    )
    paired = len(machines) == len(times)
    if (
        "machine" not in roles
        and machines
        and (paired or (not layout.sample[machines[0]].holds_times and layout.columns(*TIME_ROLES)))
    ):
        roles[machines.pop(0)] = "machine"
    if "machine" not in roles:
        return layout
    found = dict.fromkeys((*others, *machines), "alternative")
    others += layout.columns("alternative")
    after = [column + 1 for column in others if column + 1 in stems and topic_of(stems[column + 1]) == "time"]
    if after and len(after) == len(others) and not times:
        found |= dict.fromkeys(after, "time")
    return layout.with_roles(dict(enumerate(roles)) | found | dict.fromkeys(times if found else times[:paired], "time"))
