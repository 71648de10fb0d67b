"""A schedule as tables for people: the CSV, and the workbook's sheets."""

from solver.analysis.loads import machine_loads
from solver.analysis.stretches import worked_ticks
from solver.formats.files import Pulse, no_pulse
from solver.formats.writers.delimited import Value, csv_bytes
from solver.formats.writers.workbook import Table, workbook_bytes
from solver.model.checker import checked
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule


def _in_unit(schedule: Schedule, header: str) -> str:
    return f"{header} ({schedule.shop.unit})" if schedule.shop.unit else header


def operations_table(schedule: Schedule, refs: list[OperationRef] | None = None) -> Table:
    shop, scale = schedule.shop, schedule.shop.scale
    rows: Table = []
    for ref in [ref for ref, _ in schedule.items()] if refs is None else refs:
        job, operation, placed = shop.jobs[ref.job], shop.operation(ref), schedule[ref]
        work = scale.amount(worked_ticks(schedule, ref))
        details = (job.product, None if job.quantity == 1 else job.quantity, operation.family, operation.description)
        done = "yes" if shop.is_done(operation) else None
        span, held = (scale.moment(placed.start), scale.moment(placed.end)), (placed.operator, ", ".join(placed.tools))
        rows.append((job.name, operation.name, placed.machine, *span, work, *details, done, *held))
    headers = (
        "Job",
        "Operation",
        "Machine",
        "Start",
        "End",
        _in_unit(schedule, "Work"),
        "Product",
        "Quantity",
        "Family",
        "Description",
        "Done",
        "Operator",
        "Tool",
    )
    used = {"Operator": any(operation.operator for _, _, operation in shop.operations()), "Tool": shop.each_tool}
    kept = [
        column
        for column, header in enumerate(headers)
        if column < 6 or used.get(header) or any(row[column] for row in rows)
    ]
    return [[row[column] for column in kept] for row in (headers, *rows)]


def work_lists(schedule: Schedule) -> dict[str, list[OperationRef]]:
    """Each busy machine's operations by start, those of no length too: someone has to do them."""
    lists: dict[str, list[OperationRef]] = {machine.name: [] for machine in schedule.shop.each_machine}
    for ref, placed in sorted(schedule.items(), key=lambda item: item[1][1:3]):
        lists[placed.machine].append(ref)
    return {machine: refs for machine, refs in lists.items() if refs}


def schedule_csv(schedule: Schedule, *, decimal_comma: bool = False) -> bytes:
    return csv_bytes(operations_table(checked(schedule)), decimal_comma=decimal_comma)


def schedule_workbook(schedule: Schedule, pulse: Pulse = no_pulse) -> bytes:
    tables = [
        ("Schedule", operations_table(checked(schedule))),
        ("Jobs", _jobs(schedule)),
        ("Summary", _summary(schedule)),
    ]
    tables += [(machine, operations_table(schedule, refs)) for machine, refs in work_lists(schedule).items()]
    return workbook_bytes(tables, pulse)


def _jobs(schedule: Schedule) -> Table:
    scale = schedule.shop.scale
    rows: Table = [("Job", "Product", "Quantity", "Start", "Finish", "Due", _in_unit(schedule, "Late by"), "Weight")]
    for job, steps, late in zip(schedule.shop.jobs, schedule.placements, schedule.tardiness_ticks, strict=True):
        if not (planned := [placed for placed in steps if placed.machine]):
            continue
        span = scale.moment(min(at.start for at in planned)), scale.moment(max(at.end for at in planned))
        rows.append(
            (
                job.name,
                job.product,
                job.quantity,
                *span,
                job.due,
                None if job.due is None else scale.amount(late),
                job.weight,
            )
        )
    return rows


def _summary(schedule: Schedule) -> Table:
    shop, scale = schedule.shop, schedule.shop.scale
    figures: dict[str, Value] = {
        "Shop": shop.name or None,
        "Start": shop.start,
        "Finish": scale.moment(schedule.makespan_ticks) if shop.start else None,
        _in_unit(schedule, "Makespan, from start to finish"): scale.amount(schedule.makespan_ticks),
        "Jobs": len(shop.jobs),
        "Operations": shop.operation_count,
        "Late jobs": schedule.late_job_count,
        _in_unit(schedule, "Weighted lateness"): scale.amount(schedule.weighted_tardiness_ticks),
    }
    loads: Table = [(f"{load.machine}: busy (%)", round(100 * load.share, 1)) for load in machine_loads(schedule)]
    return [("Figure", "Value"), *(row for row in figures.items() if row[1] is not None), *loads]
