"""Says what a reading left out: as a warning where that could change the plan, else as a notice."""

import re
from dataclasses import replace

from solver.formats.headers import header_rank, topic_of
from solver.formats.tables.candidates import is_harmless, quantity_like
from solver.formats.tables.choices import Answer, Mend
from solver.formats.tables.findings import Findings, some_of
from solver.formats.tables.layout import Layout
from solver.formats.tables.roles import DURATION_ROLES, IGNORE, MACHINE_TIMES, ROLES, TIME_ROLES, UNIT_ROLES
from solver.formats.tables.sums import is_sum_of_others
from solver.formats.vocabulary import folded, unit_named, word_meaning, words_of
from solver.model.shop import Shop

_ROLES_OF_TOPIC = {
    "setup": ("setup",),
    "quantity": ("quantity", "step_quantity"),
    "time": ("time", "order_time", "setup", "move"),
    "status": ("status",),
    "predecessor": ("after", "parent"),
    "operator": ("operator", "tool"),
    "due": ("due",),
}
_RANGE_OR_ROUTE = re.compile(r"(\D+)\d+ ?(?:[-–~]|\.\.|to) ?\1\d+|.+(?:->|→| > ).+")
_MATTERS = (
    *TIME_ROLES,
    "machine",
    "alternative",
    "setup",
    "wait",
    "rate",
    "per",
    "batch_size",
    "quantity",
    "status",
    "after",
    "due",
    "release",
    "family",
    "priority",
)


def account_for_columns(findings: Findings, layout: Layout) -> None:
    place, harmless = layout.sheet.place, []
    for column in layout.columns(IGNORE):
        is_filled = layout.sample[column].filled or any(
            cells[column : column + 1] not in ([], [""]) for cells in layout.sheet.rows[layout.header_row + 1 :]
        )
        roles = _possible_roles(layout, column) if is_filled and column not in layout.chosen else None
        if roles is not None:
            roles += ("count", "efficiency") * (layout.table == "machines" and layout.sample[column].holds_times)
            answers = [_instead(layout, column, role) for role in dict.fromkeys(roles) if role in ROLES[layout.table]]
            mends = [Mend(f"Read it as {answer.label}", answer) for answer in answers]
            mends.append(Mend("Not needed", layout.giving(column, IGNORE)))
            options = " or ".join(answer.option for answer in answers[:2])
            findings.warn(
                f"{place}: {layout.column_name(column)} ({layout.sample[column].examples}) was not used, "
                "and could change the plan." + f" (Or use {options}.)" * bool(answers),
                *mends,
            )
        elif is_filled or layout.headers[column]:
            harmless.append(layout.column_name(column))
    _account_for_units(findings, layout)
    if harmless:
        findings.notice(f"{place}: columns not used: {', '.join(harmless)}.")
    if titles := sum(map(any, layout.sheet.rows[: max(0, layout.header_row)])):
        findings.notice(
            f"{place}: the header is in row {layout.sheet.number(layout.header_row)}; "
            f"{titles} title row(s) above it were left out."
        )


def _instead(layout: Layout, column: int, role: str) -> Answer:
    """A column that the planner gave the role before gives it up."""
    answer = layout.giving(column, role)
    rivals = layout.columns(*(TIME_ROLES if role in TIME_ROLES else (role,))) if role != "move" else []
    given_up = (
        layout.giving(rivals[0], IGNORE).settles["columns"] if len(rivals) == 1 and rivals[0] in layout.chosen else {}
    )
    return answer._replace(settles={"columns": answer.settles["columns"] | given_up})


def _possible_roles(layout: Layout, column: int) -> tuple[str, ...] | None:
    """None for a column without a bearing on the plan."""
    cells, header = layout.sample[column], layout.headers[column]
    known = tuple(role for role, _ in layout.system.roles_of(header))
    if "harmless" in known or (cells.filled and not cells.share(lambda text: text.strip("0.,:"))):
        return None
    if cells.filled and cells.share(lambda text: word_meaning("flags", text) == "no") == 1:
        return None
    if _is_superseded(layout, known) or _repeats_the_time(layout, column):
        return None
    if cells.holds_times and layout.sample[column + 1].share(unit_named) == 1 and layout.table == "operations":
        return None if layout.sample[column + 1].counts.keys() <= {"m", "M"} else ("time", "setup", "move")
    if cells.share(unit_named) == 1 and layout.table == "operations":
        is_anothers = (
            column > 0 and layout.roles[column - 1] in (IGNORE, "quantity") and layout.sample[column - 1].holds_times
        )
        wanted = dict.fromkeys(UNIT_ROLES[role] for role in layout.roles if role in UNIT_ROLES)
        return None if is_anothers else tuple(role for role in wanted if role not in layout.roles) or None
    if header_rank("basis", header) is not None and len(cells.counts) > 1 and layout.columns(*TIME_ROLES):
        return ()
    if cells.holds_dates and not cells.is_dense and "actual" in map(folded, words_of(header)):
        return ()  # some of the work has been done
    if cells.wholes and "line" in header.casefold().split() and len(cells.counts) > 1:
        return ("line",)
    if cells.share(lambda text: word_meaning("statuses", text)) > 0.5 and not layout.columns("status", "job_status"):
        return ("status",) if cells.share(lambda text: word_meaning("statuses", text) != "open") else None
    roles = known or tuple(role for role in _MATTERS if header_rank(role, header) is not None)
    if (
        roles
        and layout.table in ("operations", "jobs")
        and (cells.holds_times or roles[0] not in (*TIME_ROLES, "machine"))
    ):
        return roles if len(cells.counts) > 1 or roles != (IGNORE,) else None
    if topic := _ROLES_OF_TOPIC.get(topic_of(header) or ""):
        if topic[0] in ("time", "setup", "quantity") and not cells.holds_times:
            return None
        if topic[0] == "operator" and (cells.holds_times or cells.holds_bases):  # a crew's size, or its hours
            return None if cells.holds_bases or set(cells.wholes) == {1} else ()
        return topic
    if is_harmless(layout, column) or cells.counts_rows or layout.table not in ("operations", "jobs", "machines"):
        return None
    if cells.holds_dates:
        return None if "due" in layout.roles else ("due", "release")
    if not cells.holds_times or (cells.numbers_steps_in(layout.groups) and cells.follows_rows_in(layout.groups)):
        return None
    if set(cells.wholes) == {1} or is_sum_of_others(layout, column, layout.columns(MACHINE_TIMES)):
        return None
    guesses = (
        ("quantity", "due", "setup") if quantity_like(layout, column) else ("setup", "quantity", "wait", "sequence")
    )
    return tuple(role for role in guesses if role not in layout.roles)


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


def account_for_tables(findings: Findings, shop: Shop) -> None:
    followed = {machine.calendar for machine in shop.machines} | {operator.calendar for operator in shop.operators}
    if idle := [
        calendar for calendar in dict.fromkeys(shift.calendar for shift in shop.shifts) if calendar not in followed
    ]:
        if any(not machine.calendar and not machine.unlimited for machine in shop.machines):
            mends = [
                _giving_calendar(calendar, "this calendar" if len(idle) == 1 else calendar) for calendar in idle[:4]
            ]
            findings.warn(
                f"No machine works the shifts of {some_of(idle)}. A machine without a calendar works round the clock.",
                *mends,
            )
        else:
            findings.notice(f"No machine works the shifts of {some_of(idle)}.")
    if odd := [machine.name for machine in shop.machines if _is_no_machine(machine.name)]:
        findings.warn(f"Each of these was read as the name of one machine: {some_of(odd)}. For a choice, write M1; M2.")
    operations = [operation for job in shop.jobs for operation in job.operations]
    families = {operation.family for operation in operations}
    if shop.changeovers and not any(row.to_family in families for row in shop.changeovers):
        products = {job.product for job in shop.jobs}
        mends = [Mend("Use each job's product as its family", change=_with_products_as_families)] * any(
            row.to_family in products for row in shop.changeovers
        )
        findings.warn("The changeovers are not used: no operation has a Family that they list.", *mends)
    if shop.operators and not any(operation.operator for operation in operations):
        findings.warn("The operators are not used: no operation names one, or a skill, under Operator.")
    if shop.tools and not any(operation.tools for operation in operations):
        findings.warn("The tools are not used: no operation names one under Tool.")


def _is_no_machine(name: str) -> bool:
    """A range, a route, or a word for not knowing."""
    return name == "?" or bool(word_meaning("placeholders", name) or _RANGE_OR_ROUTE.fullmatch(name))


def _giving_calendar(calendar: str, called: str) -> Mend:
    def change(shop: Shop) -> Shop:
        return replace(
            shop,
            machines=tuple(
                own if own.calendar or own.unlimited else replace(own, calendar=calendar) for own in shop.machines
            ),
        )

    return Mend(f"Give all machines {called}", change=change)


def _with_products_as_families(shop: Shop) -> Shop:
    return shop.with_operations(
        {ref: replace(operation, family=job.product) for ref, job, operation in shop.operations()}
    )


def account_for_work(findings: Findings, shop: Shop) -> None:
    precedence = shop.precedence
    if closed := len(precedence.left_out) - len(precedence.held):
        findings.notice(f"{closed:,} finished or cancelled operation{' is' if closed == 1 else 's are'} not planned.")
    if precedence.held:
        jobs = some_of(shop.jobs[ref.job].name for ref in sorted(precedence.held))
        findings.notice(f"Work that is on hold, or waits for work on hold, is left out: {jobs}.")
