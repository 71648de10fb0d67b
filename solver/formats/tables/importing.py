"""Sheets in, shop out, with everything that the planner should know about it."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.formats.files import Pulse, no_pulse
from solver.formats.sources.sheet import Sheet
from solver.formats.tables import rule_tables, work_tables
from solver.formats.tables.choices import Answer, Fault, ImportChoices, Question, ReadingWarning
from solver.formats.tables.held import held_fields
from solver.formats.tables.layout import IGNORE, ROLES, Layout, find_layout
from solver.formats.tables.names import ShopNames
from solver.formats.tables.operations_table import JobsReader
from solver.formats.tables.reader import Reader, Row
from solver.formats.tables.settings_table import read_settings, settle_dates
from solver.formats.tables.summary import Summary, summarise
from solver.formats.vocabulary import word_meaning
from solver.model.errors import ShopError
from solver.model.limits import enforce_limits
from solver.model.problem import Problem
from solver.model.problems import find_problems
from solver.model.rows import Machine, OperationRef
from solver.model.shop import Shop


@dataclass
class Import:
    layouts: list[Layout]  # Operations first
    shop: Shop | None = None  # None where the columns are not understood
    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    warnings: list[ReadingWarning] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # the harmless ones
    # Which fields of the model the file spoke of, by table. Those of an `Option` count under "operations".
    held: dict[str, frozenset[str]] = field(default_factory=dict)

    @cached_property
    def summary(self) -> Summary | None:
        main = self.layouts[0]
        return summarise(self.shop, sum(map(any, main.sheet.rows[main.header_row + 1 :]))) if self.shop else None


def import_sheets(sheets: list[Sheet], name: str, choices: ImportChoices, pulse: Pulse = no_pulse) -> Import:
    sheets = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if not sheets:
        raise ShopError(f"{name} is empty. It needs a table of operations with the columns Job, Machine and Time.")
    layouts, questions, notices = _find_tables(sheets, choices)
    if faults := [_missing_columns(layout) for layout in layouts if layout.missing]:
        return Import(layouts, None, faults, questions)
    reader = Reader(layouts, choices, pulse)
    for notice in [*(notice for sheet in sheets for notice in sheet.notices), *notices]:
        reader.notice(notice)
    reader.note_unused_columns()
    shop = _build(reader, name)
    return Import(
        layouts,
        replace(shop, notices=tuple(reader.notices)),
        reader.faults,
        [*questions, *reader.questions.values()],
        notices=list(reader.notices),
        held=held_fields(layouts, shop, reader.stated_settings),
    )


def _missing_columns(layout: Layout) -> Fault:
    wanted = " or ".join(role.capitalize() for role in layout.missing)
    found = ", ".join(header for header in layout.headers[:12] if header)
    row = layout.sheet.number(min(layout.header_row, len(layout.sheet.rows) - 1))
    return Fault(
        f"{layout.sheet.place}, row {row}: no column is headed {wanted} (found: {found[:200]}). "
        "Rename a header, or give the column its role in the preview or with --column.",
        layout.sheet.name,
        layout.header_row,
    )


def _find_tables(sheets: list[Sheet], choices: ImportChoices) -> tuple[list[Layout], list[Question], list[str]]:
    tables = {sheet.name: choices.tables.get(sheet.name) or word_meaning("tables", sheet.name) for sheet in sheets}
    if wrong := set(choices.tables.values()) - {*ROLES, IGNORE}:
        raise ShopError(f"There is no table named {wrong.pop()}. Use one of: {', '.join(ROLES)}, {IGNORE}.")
    if choices.sheet is not None:
        candidates = [sheet for sheet in sheets if sheet.name.casefold() == choices.sheet.casefold()]
        if not candidates:
            raise ShopError(f"There is no sheet named {choices.sheet}. There are: {', '.join(tables)}.")
    else:
        candidates = [sheet for sheet in sheets if tables[sheet.name] == "operations"]
        candidates = candidates or [sheet for sheet in sheets if sheet.name not in choices.tables] or sheets

    def fit(layout: Layout) -> tuple[int, bool]:
        return len(layout.missing), tables[layout.sheet.name] not in (None, "operations")

    operations, *rivals = sorted((find_layout(sheet, "operations", choices) for sheet in candidates), key=fit)
    questions, notices, layouts = [], [], [operations]
    if rivals and fit(rivals[0]) == fit(operations) and not operations.missing:
        text = f"Both {operations.sheet.place} and {rivals[0].sheet.place} may hold the operations."
        questions.append(Question("sheet", text, (Answer(operations.sheet.name, {"sheet": operations.sheet.name}),)))
    for sheet in (sheet for sheet in sheets if sheet is not operations.sheet):
        if (table := tables[sheet.name]) in (None, "operations", IGNORE):
            notices.append(f"{sheet.place} was not used.")
        else:
            layouts.append(find_layout(sheet, table or "", choices))
    return layouts, questions, notices


def natural_order(names: list[str]) -> list[str]:
    """M1, M2 ... M10 go by their numbers. Any other names stay as they came."""
    parts = [re.fullmatch(r"(\D*)(\d{1,9})", name) for name in names]
    if len({part and part[1] for part in parts}) == 1 and parts[0]:
        return [name for _, name in sorted((int(part[2]), part[0]) for part in parts if part)]
    return names


def _build(reader: Reader, name: str) -> Shop:
    settings, names = read_settings(reader), ShopNames(reader)
    machine_names = names.machines
    shifts = rule_tables.read_shifts(reader, names)
    listed = rule_tables.read_machines(reader, names)
    operators, tools = rule_tables.read_operators(reader, names), rule_tables.read_tools(reader, names)
    declared = set(machine_names.known)
    jobs_reader = JobsReader(reader, names)
    jobs = jobs_reader.read()
    unlisted = [machine for machine in machine_names.known if machine not in declared]
    enforce_limits(machines=len(listed) + len(unlisted), place=name)
    if listed and unlisted:
        reader.notice(f"Not in the Machines table, so added to work round the clock: {', '.join(unlisted)}.")
    if "machine" in reader.layouts[0].roles:
        unlisted = natural_order(unlisted)
    downtimes = rule_tables.read_downtimes(reader, names)
    changeovers = rule_tables.read_changeovers(reader, names)
    shop = Shop(
        tuple(jobs),
        (*(machine for machine, _ in listed), *map(Machine, unlisted)),
        tuple(shift for shift, _ in shifts),
        tuple(downtime for downtime, _ in downtimes),
        tuple(changeover for changeover, _ in changeovers),
        operators=tuple(operator for operator, _ in operators),
        tools=tuple(tool for tool, _ in tools),
        **settings,
        name=name.rsplit(".", 1)[0],
    )
    shop, fixed_rows = work_tables.with_fixed_work(reader, shop, names)
    links = work_tables.read_links(reader, shop, names)
    settle_dates(
        reader, has_shifts=any(machine.calendar for machine in shop.machines), releases=[job.release for job in jobs]
    )
    shop = replace(shop, unit=reader.unit, start=reader.start, links=tuple(link for link, _ in links))

    rows: dict[str, list[Row]] = {
        "jobs": jobs_reader.job_rows,
        "machines": [row for _, row in listed],
        "links": [row for _, row in links],
        "operators": [row for _, row in operators],
        "tools": [row for _, row in tools],
        "shifts": [row for _, row in shifts],
        "downtimes": [row for _, row in downtimes],
        "changeovers": [row for _, row in changeovers],
    }

    def source_of(problem: Problem) -> Row | None:
        if problem.row is None:
            return None
        if problem.step is not None:
            ref = OperationRef(problem.row, problem.step)
            return fixed_rows.get((problem.field, ref)) or jobs_reader.step_rows[problem.row][problem.step]
        return rows[problem.table][problem.row] if problem.row < len(rows[problem.table]) else None

    # A row with a fault of its own has been named already, with its column and value.
    faulty = {(fault.sheet, fault.row) for fault in reader.faults}
    for problem in find_problems(shop):
        row = source_of(problem)
        if row is None and not (faulty and problem.row is None):
            reader.faults.append(Fault(f"{name}: {problem.message}", kept=True))
        elif row and (row.layout.sheet.name, row.index) not in faulty and not (faulty and problem.is_typo):
            row.fault(problem.field, re.sub(r"^\w+, row \d+: ", "", problem.message), kept=True)
    return shop
