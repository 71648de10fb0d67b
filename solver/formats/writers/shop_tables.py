"""A shop as the tables that the importer reads back to an equal shop."""

from collections.abc import Iterable, Sequence

from solver.formats.dates import days_text, time_of_day_text
from solver.formats.numbers import number_text
from solver.formats.writers.delimited import Value
from solver.formats.writers.workbook import Table
from solver.model.rows import Job, Operation, Typo
from solver.model.shop import Shop
from solver.model.timescale import Moment

_JOB_HEADERS = ("Product", "Quantity", "Release", "Due", "Weight")
_STEP_HEADERS = ("Wait", "Family", "Description")


def _table(headers: Sequence[str], rows: Iterable[Sequence[Value]], always: int) -> Table:
    """Columns after the first few are there only where they hold something."""
    body = list(rows)
    kept = [
        column
        for column in range(len(headers))
        if column < always or any(row[column] not in (None, "") for row in body)
    ]
    return [[row[column] for column in kept] for row in (headers, *body)]


def _typed(typos: tuple[Typo, ...], field: str, value: Value) -> Value:
    return next((typo.text for typo in typos if typo.field == field), value)


def _moment(shop: Shop, moment: Moment | None) -> Value:
    # Beside dates, a bare number could be taken for one of Excel's.
    if isinstance(moment, int | float) and shop.start and shop.unit and moment >= 0:
        return f"{number_text(moment)} {shop.unit}"
    return moment


def _job_cells(shop: Shop, job: Job) -> list[Value]:
    values: dict[str, Value] = {
        "product": job.product,
        "quantity": None if job.quantity == 1 else job.quantity,
        "release": _moment(shop, job.release),
        "due": _moment(shop, job.due),
        "weight": None if job.weight == 1 else job.weight,
    }
    return [_typed(job.typos, field, value) for field, value in values.items()]


def _step_cells(operation: Operation) -> list[Value]:
    return [_typed(operation.typos, "wait", operation.wait or None), operation.family, operation.description]


def _needs_sequence(job: Job) -> bool:
    names = [operation.name for operation in job.operations]
    try:
        numbers = [float(name.replace(",", ".")) for name in names]
    except ValueError:
        return len({name.casefold().lstrip("0") for name in names}) < len(names)
    return numbers != sorted(set(numbers))


def long_table(shop: Shop, *, alone: bool) -> Table:
    """`alone` adds what would otherwise stand in the Jobs and Settings tables."""
    rows: list[Sequence[Value]] = []
    sequenced = any(map(_needs_sequence, shop.jobs))
    for job in shop.jobs:
        job_cells = _job_cells(shop, job) if alone else [None] * len(_JOB_HEADERS)
        for step, operation in enumerate(job.operations, 1):
            cells: dict[str, tuple[Value, Value]] = {
                machine: (time, setup or None) for machine, time, setup, *_ in operation.options
            }
            for typo in (typo for typo in operation.typos if typo.field == "time"):
                cells[typo.machine] = typo.text, cells.get(typo.machine, (None, None))[1]
            options = [(machine, *own) for machine, own in cells.items()]
            rest = (step if sequenced else None, *_step_cells(operation), *job_cells)
            rows += [(job.name, operation.name, *option, *rest) for option in options or [("", None, None)]]
    time = f"Time ({shop.unit})" if alone and shop.unit else "Time"
    return _table(("Job", "Operation", "Machine", time, "Setup", "Sequence", *_STEP_HEADERS, *_JOB_HEADERS), rows, 4)


def wide_table(shop: Shop) -> Table:
    names = [machine.name for machine in shop.machines]
    rows = []
    for _, job, operation in shop.operations():
        times = {option.machine: option.time for option in operation.options}
        setup = operation.options[0].setup if operation.options else 0
        rows.append(
            (
                job.name,
                operation.name,
                *map(times.get, names),
                setup or None,
                *_step_cells(operation),
                *_job_cells(shop, job),
            )
        )
    headers = [f"{name} ({shop.unit})" if shop.unit else name for name in names]
    return _table(("Job", "Operation", *headers, "Setup", *_STEP_HEADERS, *_JOB_HEADERS), rows, 2 + len(names))


def all_tables(shop: Shop) -> dict[str, Table]:
    def clock(seconds: int | None) -> Value:
        return None if seconds is None else time_of_day_text(seconds)

    work = [(job.name, operation) for job in shop.jobs for operation in job.operations]
    settings = {"Unit": shop.unit, "Start": shop.start, "Goal": shop.goal, "Now": _moment(shop, shop.now)}
    tables = {
        "Operations": long_table(shop, alone=False),
        "Jobs": _table(("Job", *_JOB_HEADERS), ((job.name, *_job_cells(shop, job)) for job in shop.jobs), 1),
        "Machines": _table(
            ("Machine", "Group", "Calendar", "Unlimited"),
            ((row.name, row.group, row.calendar, "yes" if row.unlimited else None) for row in shop.machines),
            1,
        ),
        "Shifts": _table(
            ("Calendar", "Days", "From", "To"),
            (
                (
                    row.calendar,
                    _typed(row.typos, "days", days_text(row.days)),
                    _typed(row.typos, "begin", clock(row.begin)),
                    _typed(row.typos, "end", clock(row.end)),
                )
                for row in shop.shifts
            ),
            4,
        ),
        "Downtime": _table(
            ("Machine", "From", "To"),
            (
                (
                    row.machine,
                    _typed(row.typos, "begin", _moment(shop, row.begin)),
                    _typed(row.typos, "end", _moment(shop, row.end)),
                )
                for row in shop.downtimes
            ),
            3,
        ),
        "Changeovers": _table(
            ("Machine", "From", "To", "Time"),
            (
                (row.machine, row.from_family, row.to_family, _typed(row.typos, "time", row.time))
                for row in shop.changeovers
            ),
            4,
        ),
        "Pins": _table(
            ("Job", "Operation", "Machine", "Start"),
            ((job, item.name, item.pin.machine, _moment(shop, item.pin.start)) for job, item in work if item.pin),
            4,
        ),
        "Progress": _table(
            ("Job", "Operation", "Machine", "Start", "End", "Next family"),
            (
                (
                    job,
                    item.name,
                    item.actual.machine,
                    _moment(shop, item.actual.start),
                    _moment(shop, item.actual.end),
                    item.actual.next_family,
                )
                for job, item in work
                if item.actual
            ),
            5,
        ),
        "Settings": _table(("Setting", "Value"), (row for row in settings.items() if row[1] is not None), 2),
    }
    return {name: table for name, table in tables.items() if len(table) > 1 or name == "Operations"}
