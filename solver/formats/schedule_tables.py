"""A schedule as tables for people: the CSV, and the workbook's sheets."""

from collections.abc import Sequence
from datetime import date, datetime

from solver.analysis.loads import machine_loads
from solver.analysis.periods import day_of
from solver.analysis.stretches import worked_ticks
from solver.analysis.times import rough_duration
from solver.formats.attendance_text import attended_text
from solver.formats.cells import names_text
from solver.formats.columns import ATTENDED, LOAD, LOT_PART, PIECES
from solver.formats.files import Pulse, no_pulse
from solver.formats.report_tables import report_tables
from solver.formats.work_lists import (
    HEADERS,
    TICKED,
    TO_FILL_IN,
    UNTICKED,
    WHOLE_PLAN,
    Entry,
    Scope,
    WorkList,
    work_lists,
)
from solver.formats.writers.delimited import Value, csv_bytes
from solver.formats.writers.workbook import Styled, StyledTable, Table, workbook_bytes
from solver.model.checker import checked
from solver.model.lots import PartedShop, part_of
from solver.model.project import Issued
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.timescale import DAY, TimeScale


def _in_unit(schedule: Schedule, header: str) -> str:
    return f"{header} ({schedule.shop.unit})" if schedule.shop.unit else header


def operations_table(schedule: Schedule, refs: list[OperationRef] | None = None) -> Table:
    """A row for each operation, and for each part of a split lot. `refs` are those of `schedule.by_part`."""
    schedule = schedule.by_part
    shop, scale = schedule.shop, schedule.shop.scale
    whole = shop.whole if isinstance(shop, PartedShop) else shop
    rows: Table = []
    for ref in [ref for ref, _ in schedule.items()] if refs is None else refs:
        lot, number, count = part_of(shop, ref)
        job, operation, placed = shop.jobs[ref.job], whole.operation(lot), schedule[ref]
        work = scale.amount(worked_ticks(schedule, ref))
        details = (job.product, None if job.quantity == 1 else job.quantity, operation.family, operation.description)
        done = "yes" if shop.is_done(operation) else None
        span, held = (scale.moment(placed.start), scale.moment(placed.end)), (placed.operator, names_text(placed.tools))
        part = (f"{number} of {count}", shop.operation(ref).quantity) if count > 1 else (None, None)
        shared = placed.load or None, attended_text(scale, placed)
        rows.append((job.name, operation.name, placed.machine, *span, work, *details, done, *held, *part, *shared))
    headers = (
        *("Job", "Operation", "Machine", "Start", "End", _in_unit(schedule, "Work")),
        *("Product", "Quantity", "Family", "Description", "Done", "Operator", "Tool", LOT_PART, PIECES, LOAD, ATTENDED),
    )
    used = {"Operator": any(shop.operators_for(own) for _, _, own in shop.operations()), "Tool": shop.each_tool}
    kept = [
        column
        for column, header in enumerate(headers)
        if column < 6 or used.get(header) or any(row[column] for row in rows)
    ]
    return [[row[column] for column in kept] for row in (headers, *rows)]


def schedule_csv(schedule: Schedule, *, decimal_comma: bool = False, scope: Scope = WHOLE_PLAN) -> bytes:
    schedule = checked(schedule).by_part
    return csv_bytes(operations_table(schedule, scope.refs(schedule)), decimal_comma=decimal_comma)


def schedule_workbook(
    schedule: Schedule,
    pulse: Pulse = no_pulse,
    *,
    scope: Scope = WHOLE_PLAN,
    footer: str = "",
    issued: Issued | None = None,
) -> bytes:
    parts = checked(schedule).by_part
    refs = scope.refs(parts)
    tables: list[tuple[str, StyledTable]] = [
        ("Schedule", operations_table(parts, refs)),
        ("Jobs", _jobs(schedule, {ref.job for ref in refs})),
        ("Summary", _summary(parts, scope)),
    ]
    tables += [(own.owner, _work_list(parts, own)) for own in work_lists(parts, scope)]
    if scope.machines is None:
        tables += [(report.title, report.table) for report in report_tables(schedule, issued, scope.span)]
    return workbook_bytes(tables, pulse, footer)


def _work_list(schedule: Schedule, work_list: WorkList) -> StyledTable:
    """As the PDF has it, but that times stay times, each row keeps its day, and there is room for reports."""
    scale, columns, day = schedule.shop.scale, work_list.columns, None
    rows: list[Sequence[Value | Styled]] = [[*(HEADERS[name] for name in columns), *TO_FILL_IN]]
    for entry in work_list.entries:
        values: dict[str, Value] = {
            "day": None if entry.day is None else day_of(scale, entry.day),
            "start": scale.moment(entry.start),
            "end": scale.moment(entry.end),
            "back": None if entry.back is None else scale.moment(entry.back),
            "due": schedule.shop.jobs[entry.ref.job].due,
            "late": rough_duration(scale, entry.late) if entry.late else None,
            "changeover": scale.duration_text(entry.changeover) if entry.changeover else None,
            "done": TICKED if entry.done else UNTICKED,
        }
        cells = ((name, values[name] if name in values else getattr(entry, name)) for name in columns)
        rows.append(
            [
                Styled(value, _date_format(name, value, entry, scale), name in ("job", "late"), entry.day != day)
                for name, value in cells
            ]
            + [Styled(None, ruled=entry.day != day)] * len(TO_FILL_IN)
        )
        day = entry.day
    return rows


def _date_format(name: str, value: Value, entry: Entry, scale: TimeScale) -> str:
    """Beside its day, a time needs a date only if it has another."""
    if not isinstance(value, datetime):
        return "ddd d mmm" * isinstance(value, date)
    on_its_day = name != "due" and entry.day is not None and 0 <= scale.moment_ticks(value) - entry.day < DAY
    return "hh:mm" if on_its_day else "d mmm hh:mm"


def _jobs(schedule: Schedule, listed: set[int]) -> Table:
    shop, scale = schedule.shop, schedule.shop.scale
    headers = ("Job", "Product", "Quantity", "Start", "Finish", "Due", _in_unit(schedule, "Late by"), "Weight")
    with_customers = any(job.customer for job in shop.jobs)
    rows: Table = [(*headers, *["Customer"] * with_customers)]
    for index in sorted(listed):
        job, planned = shop.jobs[index], [placed for placed in schedule.placements[index] if placed.machine]
        span = scale.moment(min(at.start for at in planned)), scale.moment(max(at.end for at in planned))
        late = None if job.due is None else scale.amount(schedule.tardiness_ticks[index])
        rows.append(
            (job.name, job.product, job.quantity, *span, job.due, late, job.weight, *[job.customer] * with_customers)
        )
    return rows


def _summary(schedule: Schedule, scope: Scope) -> Table:
    shop, scale = schedule.shop, schedule.shop.scale
    figures: dict[str, Value] = {
        "Shop": shop.name or None,
        "This workbook holds": ": ".join(filter(None, (scope.share_text(schedule), scope.text(shop)))) or None,
        "Start": shop.start,
        "Now": None if shop.now is None else scale.moment(shop.now_ticks),
        "Finish": scale.moment(schedule.makespan_ticks) if shop.start else None,
        _in_unit(schedule, "Makespan, from start to finish"): scale.amount(schedule.makespan_ticks),
        "Jobs": sum(end is not None for end in schedule.job_ends),
        "Operations": sum(1 for _ in schedule.items()),
        "Late jobs": schedule.late_job_count,
        _in_unit(schedule, "Weighted lateness"): scale.amount(schedule.weighted_tardiness_ticks),
    }
    loads: Table = [(f"{load.machine}: busy (%)", round(100 * load.share, 1)) for load in machine_loads(schedule)]
    return [("Figure", "Value"), *(row for row in figures.items() if row[1] is not None), *loads]
