"""A schedule as tables for people: the CSV, and the workbook's sheets."""

from solver.analysis.loads import machine_loads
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
        job, operation, (machine, start, end, *_) = shop.jobs[ref.job], shop.operation(ref), schedule[ref]
        work = scale.amount(shop.working_time(machine).worked(start, end))
        details = (job.product, None if job.quantity == 1 else job.quantity, operation.family, operation.description)
        done = "yes" if shop.is_done(operation) else None
        rows.append((job.name, operation.name, machine, scale.moment(start), scale.moment(end), work, *details, done))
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
    )
    kept = [column for column in range(len(headers)) if column < 6 or any(row[column] for row in rows)]
    return [[row[column] for column in kept] for row in (headers, *rows)]


def work_lists(schedule: Schedule) -> dict[str, list[OperationRef]]:
    """Each busy machine's operations by start, those of no length too: someone has to do them."""
    lists: dict[str, list[OperationRef]] = {machine.name: [] for machine in schedule.shop.machines}
    for ref, placed in sorted(schedule.items(), key=lambda item: item[1][1:]):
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
        span = scale.moment(steps[0].start), scale.moment(steps[-1].end)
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
