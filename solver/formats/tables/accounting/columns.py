"""Says which columns a reading left out. Each is a warning, unless it is known or can be shown to be harmless."""

import re

from solver.formats.headers import header_rank, topic_of
from solver.formats.tables.choices import Answer, Gravity, Mend
from solver.formats.tables.findings import Findings, some_of
from solver.formats.tables.guessing.candidates import quantity_like
from solver.formats.tables.guessing.sums import is_sum_of_others, number_in
from solver.formats.tables.layout import Layout
from solver.formats.tables.roles import (
    DURATION_ROLES,
    IGNORE,
    MACHINE_TIMES,
    PIECE_ROLES,
    ROLES,
    TIME_ROLES,
    UNIT_ROLES,
)
from solver.formats.vocabulary import stem_meaning, unit_named, word_meaning

_ROLES_OF_TOPIC = {
    "setup": ("setup",),
    "quantity": ("quantity", "open_quantity", "done_quantity", "scrap"),
    "time": ("time", "order_time", "setup", "move"),
    "status": ("status", "done_share"),
    "predecessor": ("after", "parent"),
    "operator": ("operator", "tool"),
    "due": ("due",),
}
_OF_WORK = (*TIME_ROLES, *PIECE_ROLES, *UNIT_ROLES.values(), "setup", "rate", "status", "done_share", "basis", "line")
_MATTERS = (*_OF_WORK, "machine", "alternative", "wait", "after", "due", "release", "family", "priority")
# What each kind of header in the vocabulary's [harmless] is harmless for.
_HARMLESS_FOR = {"record": ("dates", "numbers", "words"), "measure": ("numbers", "words"), "label": ("words",)}
_FEW_WORDS = 20
_MOST_SINGLE_WARNINGS = 4


def account_for_columns(findings: Findings, layout: Layout) -> None:
    place, harmless = layout.sheet.place, []
    doubted: dict[int, tuple[str, ...]] = {}
    for column in (own for own in layout.columns(IGNORE) if own not in layout.sheet.inputs):
        is_filled = layout.sample[column].filled or any(
            cells[column : column + 1] not in ([], [""]) for cells in layout.sheet.rows[layout.header_row + 1 :]
        )
        if not is_filled or column in layout.chosen or _says_nothing_new(layout, column):
            harmless += [layout.column_name(column)] * bool(is_filled or layout.headers[column])
        elif rule := stem_meaning("lacking_rules", layout.headers[column]):
            findings.warn(
                f"{place}: {layout.column_name(column)} ({layout.sample[column].examples}) seems to give {rule}. "
                "This app has no such rule, so the plan may break it.",
                Mend("Not needed", layout.giving(column, IGNORE)),
                gravity=Gravity.RULE,
            )
        elif (roles := _named_roles(layout, column)) or not _is_known_harmless(layout, column):
            doubted[column] = roles
        else:
            harmless.append(layout.column_name(column))
    _warn_of_unused(findings, layout, doubted)
    _account_for_units(findings, layout)
    _account_for_merged_rows(findings, layout)
    if harmless:
        findings.notice(f"{place}: columns not used: {', '.join(harmless)}.")
    if titles := sum(map(any, layout.sheet.rows[: max(0, layout.header_row)])):
        (findings.notice if layout.sample.rows else findings.warn)(
            f"{place}: the header is in row {layout.sheet.number(layout.header_row)}; "
            f"{titles} title row(s) above it were left out."
        )


def _warn_of_unused(findings: Findings, layout: Layout, doubted: dict[int, tuple[str, ...]]) -> None:
    """The gravest have a warning each, with the roles that they may have. Where there are many, the rest share one."""

    def gravity(column: int) -> Gravity:
        roles = doubted[column]
        return Gravity.UNKNOWN if not roles else Gravity.WORK if roles[0] in _OF_WORK else Gravity.RULE

    place, ranked = layout.sheet.place, sorted(doubted, key=gravity)
    singles = len(ranked) if len(ranked) <= _MOST_SINGLE_WARNINGS else _MOST_SINGLE_WARNINGS - 1
    for column in ranked[:singles]:
        roles = [role for role in doubted[column] or _roles_by_cells(layout, column) if role in ROLES[layout.table]]
        answers = [_instead(layout, column, role) for role in dict.fromkeys(roles)]
        options = " or ".join(answer.option for answer in (*answers[:2], layout.giving(column, IGNORE)))
        findings.warn(
            f"{place}: {layout.column_name(column)} ({layout.sample[column].examples}) was not used, "
            f"and could change {_what_changes(layout, column, gravity(column))}. (Or use {options}.)",
            *(Mend(f"Read it as {answer.label}", answer) for answer in answers[:3]),
            Mend("Not needed", layout.giving(column, IGNORE)),
            gravity=gravity(column),
        )
    if rest := ranked[singles:]:
        dismissal = Answer("Not needed", {"columns": {}})
        for column in rest:
            dismissal.settles["columns"].update(layout.giving(column, IGNORE).settles["columns"])
        findings.warn(
            f"{place}: {len(rest):,} more columns were not used, and any of them could change the plan: "
            f"{some_of(map(layout.column_name, rest), most=40)}. (Or use --column NAME=ROLE.)",
            Mend("None is needed", dismissal),
            gravity=gravity(rest[0]),
        )


def _what_changes(layout: Layout, column: int, gravity: Gravity) -> str:
    cells = layout.sample[column]
    if gravity != Gravity.UNKNOWN:
        return "how much work there is" if gravity == Gravity.WORK else "when or where the work may run"
    if cells.holds_dates:
        return "when work may start or is late"
    return "how long the work takes" if cells.holds_times else "which rows count, or what they need"


def _instead(layout: Layout, column: int, role: str) -> Answer:
    """A column that the planner gave the role before gives it up."""
    answer = layout.giving(column, role)
    rivals = layout.columns(*(TIME_ROLES if role in TIME_ROLES else (role,))) if role != "move" else []
    given_up = (
        layout.giving(rivals[0], IGNORE).settles["columns"] if len(rivals) == 1 and rivals[0] in layout.chosen else {}
    )
    return answer._replace(settles={"columns": answer.settles["columns"] | given_up})


def _says_nothing_new(layout: Layout, column: int) -> bool:
    """Its cells show that: they are all 0 or no, or they follow from columns that were read."""
    cells, sample = layout.sample[column], layout.sample
    known = tuple(role for role, _ in layout.system.roles_of(layout.headers[column]))
    if not cells.filled:
        return False
    if not cells.share(lambda text: text.strip("0.,:%") and word_meaning("flags", text) != "no") and cells.share(bool):
        return True
    if _is_superseded(layout, known) or _repeats_the_time(layout, column) or _is_the_open_quantity(layout, column):
        return True
    if cells.share(unit_named) == 1 and column > 0 and layout.roles[column - 1] in (IGNORE, "quantity"):
        return sample[column - 1].holds_times  # the unit of that column
    if cells.share(lambda text: word_meaning("statuses", text) == "open") == 1:
        return True
    roles = _named_roles(layout, column)
    if cells.counts.keys() == {"1"} and not {*roles[:1]} - {"quantity", "step_quantity", "per", "priority"}:
        return bool(roles) or stem_meaning("lacking_rules", layout.headers[column]) is not None
    if not cells.holds_times or roles or topic_of(layout.headers[column]) == "operator":
        return False
    is_in_order = cells.numbers_steps_in(layout.groups) and cells.follows_rows_in(layout.groups)
    counts_rows = not layout.headers[column] and cells.wholes == list(range(1, len(cells.cells) + 1))
    return (
        counts_rows
        or cells.counts_rows
        or is_in_order
        or is_sum_of_others(layout, column, layout.columns(MACHINE_TIMES))
    )


def _is_the_open_quantity(layout: Layout, column: int) -> bool:
    whole, done = layout.column("step_quantity", "quantity"), layout.column("done_quantity")
    if whole is None or done is None or header_rank("open_quantity", layout.headers[column]) is None:
        return False
    rows = zip(*(layout.sample[own].cells for own in (column, done, whole)), strict=True)
    return all((number_in(left) or 0) + (number_in(made) or 0) == number_in(all_) for left, made, all_ in rows if all_)


def _is_known_harmless(layout: Layout, column: int) -> bool:
    cells, header = layout.sample[column], layout.headers[column]
    if known := {role for role, _ in layout.system.roles_of(header)}:
        return "harmless" in known or (known == {IGNORE} and len(cells.counts) == 1)
    kind = "dates" if cells.holds_dates else "numbers" if cells.holds_times else "words"
    meaning = stem_meaning("harmless", header) or ("identifier" if header_rank("job", header) is not None else None)
    if meaning in _HARMLESS_FOR:
        return kind in _HARMLESS_FOR[meaning]
    if meaning == "scope":
        return len(cells.counts) == 1
    if meaning == "identifier" and kind != "dates":  # one that groups rows in a way of its own may pick some of them
        return len(cells.counts) in (1, cells.filled) or _goes_with_a_name(layout, column)
    if kind == "words" and len(cells.counts) > _FEW_WORDS:  # remarks, unless they name jobs, steps or machines
        names = {name for own in layout.columns("job", "operation", "machine") for name in layout.sample[own].counts}
        return cells.share(names.__contains__) < 0.5
    return False


def _goes_with_a_name(layout: Layout, column: int) -> bool:
    named = layout.columns("job", "product", "operation", "machine", "work_center", "customer")
    return any(layout.sample[column].is_constant_in(layout.sample[own].groups()) for own in named)


def _named_roles(layout: Layout, column: int) -> tuple[str, ...]:
    """Those that its header, or the words in its cells, speak of."""
    cells, header = layout.sample[column], layout.headers[column]
    known = tuple(role for role, _ in layout.system.roles_of(header))
    if "harmless" in known or (stem_meaning("harmless", header) == "record" and not cells.holds_times):
        return ()
    if layout.table == "operations" and cells.holds_times and layout.sample[column + 1].share(unit_named) == 1:
        return () if layout.sample[column + 1].counts.keys() <= {"m", "M"} else ("time", "setup", "move")
    if layout.table == "operations" and cells.share(unit_named) == 1:
        return tuple({UNIT_ROLES[role]: None for role in layout.roles if role in UNIT_ROLES}.keys() - {*layout.roles})
    if cells.wholes and "line" in header.casefold().split() and len(cells.counts) > 1:
        return ("line",)
    if cells.share(lambda text: word_meaning("statuses", text)) > 0.5 and not layout.columns("status", "job_status"):
        return ("status",)
    roles = known or tuple(role for role in _MATTERS if header_rank(role, header) is not None)
    roles = roles or _ROLES_OF_TOPIC.get(topic_of(header) or "", ())
    return tuple(role for role in roles if role in ROLES[layout.table] and _could_hold(layout, column, role))


def _could_hold(layout: Layout, column: int, role: str) -> bool:
    cells = layout.sample[column]
    if role in (*DURATION_ROLES, *PIECE_ROLES, "rate", "done_share"):
        return cells.holds_times
    if role in ("due", "release"):
        return not cells.holds_names
    if role in (*UNIT_ROLES.values(), "basis"):
        return cells.holds_bases and len(cells.counts) > 1
    return role not in ("operator", "tool", "status", "machine") or cells.holds_names


def _roles_by_cells(layout: Layout, column: int) -> list[str]:
    cells = layout.sample[column]
    if cells.holds_dates:
        roles = ["due", "release", "earliest"]
    elif not cells.holds_times:
        names = ("job", "product") if cells.is_constant_in(layout.groups) else ("operation",)
        roles = [*names, "family", "operator", "tool", "group"]
    elif quantity_like(layout, column):
        roles = ["quantity", "due", "setup", "count", "efficiency"]
    else:
        roles = ["setup", "quantity", "wait", "sequence", "count", "efficiency"]
    may_be_the_job = cells.is_unique and layout.chosen.isdisjoint(layout.columns("job"))
    return [role for role in roles if role not in layout.roles or (role == "job" and may_be_the_job)]


def _is_superseded(layout: Layout, known: tuple[str, ...]) -> bool:
    """A system's time for the whole order has its standard in it; of two ids, one is enough."""
    if known and known[0] in TIME_ROLES:
        return bool(layout.columns(*TIME_ROLES[TIME_ROLES.index(known[0]) + 1 :]))
    return bool(known) and known[0] in ("job", "product", "operation_name", "description")


def _repeats_the_time(layout: Layout, column: int) -> bool:
    """As a labour time often does."""
    time, sample = layout.column(*TIME_ROLES), layout.sample
    return time is not None and len(sample[time].counts) > 2 and sample[column].cells == sample[time].cells


def _account_for_units(findings: Findings, layout: Layout) -> None:
    """Brackets that we cannot read are harmless only while they all say the same."""
    brackets = {
        column: found[1].casefold()
        for column in layout.columns(*DURATION_ROLES)
        if layout.roles[column] != MACHINE_TIMES
        and (found := re.search(r"[(\[]([^\d/:]+)[)\]/]", layout.headers[column]))
    }
    unknown = [column for column in brackets if not layout.basis(column).unit and not layout.system.name]
    if unknown and len(set(brackets.values())) > 1:
        findings.warn(
            f"{layout.sheet.place}: {some_of(map(layout.column_name, brackets))} were read in one unit. "
            "If they differ, write (min) or (h) in their headers."
        )


def _account_for_merged_rows(findings: Findings, layout: Layout) -> None:
    used = [own for own in sorted(layout.sheet.merged_columns) if layout.roles[own] not in (IGNORE, "description")]
    if used:
        findings.warn(
            f"{layout.sheet.place}: rows that were made one differ in {some_of(map(layout.column_name, used))}. "
            "The first row's cell counts; the others' work is left out."
        )
