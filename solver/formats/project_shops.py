"""Between a shop's rows and their stored form."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from solver.formats import project_records as stored
from solver.model import rows as model
from solver.model.limits import enforce_limits
from solver.model.shop import Shop
from solver.model.timescale import Moment

_OptionMaker = Callable[[tuple[Any, ...]], model.Option]


def store_job(job: model.Job) -> stored.StoredJob:
    return stored.StoredJob(
        job.name,
        tuple(map(_store_operation, job.operations)),
        job.product,
        job.quantity,
        _store_moment(job.release),
        _store_moment(job.due),
        job.weight,
        job.typos,
        job.customer,
        job.status,
    )


def load_jobs(jobs: Iterable[stored.StoredJob]) -> list[model.Job]:
    option = lru_cache(2**16)(lambda cells: model.Option(*cells))
    return [
        model.Job(
            job.name,
            tuple([_load_operation(operation, option) for operation in job.operations]),
            job.product,
            job.quantity,
            _load_moment(job.release),
            _load_moment(job.due),
            job.weight,
            _load_typos(job.typos),
            job.customer,
            job.status,
        )
        for job in jobs
    ]


def store_shop(shop: Shop, jobs: tuple[int, ...]) -> stored.StoredShop:
    return stored.StoredShop(
        shop.name,
        jobs,
        tuple(
            stored.StoredMachine(
                row.name, row.group, row.calendar, row.unlimited, row.efficiency, row.count, row.set_up_for, row.typos
            )
            for row in shop.machines
        ),
        tuple(
            stored.StoredShift(row.calendar, tuple(sorted(row.days)), row.begin, row.end, row.typos, row.dates)
            for row in shop.shifts
        ),
        tuple(
            stored.StoredDowntime(
                row.machine, _store_moment(row.begin), _store_moment(row.end), row.typos, row.length, row.repeat
            )
            for row in shop.downtimes
        ),
        tuple(
            stored.StoredChangeover(row.machine, row.from_family, row.to_family, row.time, row.typos)
            for row in shop.changeovers
        ),
        shop.unit,
        shop.start.isoformat() if shop.start else None,
        shop.goal,
        _store_moment(shop.now),
        tuple(stored.StoredLink(row.job, row.operation, row.after_job, row.after_operation) for row in shop.links),
        tuple(
            stored.StoredOperator(row.name, row.skills, row.calendar, row.count, row.typos) for row in shop.operators
        ),
        tuple(stored.StoredTool(row.name, row.count, row.typos) for row in shop.tools),
        shop.just_in_time,
        shop.freeze,
    )


def load_shop(shop: stored.StoredShop, jobs: list[model.Job], file_name: str) -> Shop:
    own = tuple(jobs[index] for index in shop.jobs)
    enforce_limits(
        operations=sum(len(job.operations) or 1 for job in own), machines=len(shop.machines), place=file_name
    )
    enforce_limits(options=sum(len(operation.options) for job in own for operation in job.operations), place=file_name)
    return Shop(
        own,
        tuple(map(_load_machine, shop.machines)),
        tuple(
            model.Shift(row.calendar, frozenset(row.days), row.begin, row.end, _load_typos(row.typos), row.dates)
            for row in shop.shifts
        ),
        tuple(
            model.Downtime(
                row.machine,
                _load_moment(row.begin),
                _load_moment(row.end),
                _load_typos(row.typos),
                row.length,
                row.repeat,
            )
            for row in shop.downtimes
        ),
        tuple(
            model.Changeover(row.machine, row.from_family, row.to_family, row.time, _load_typos(row.typos))
            for row in shop.changeovers
        ),
        shop.unit,
        datetime.fromisoformat(shop.start).replace(tzinfo=None) if shop.start else None,
        shop.goal,
        _load_moment(shop.now),
        shop.name,
        links=tuple(model.Link(row.job, row.operation, row.after_job, row.after_operation) for row in shop.links),
        operators=tuple(
            model.Operator(row.name, row.skills, row.calendar, row.count, _load_typos(row.typos))
            for row in shop.operators
        ),
        tools=tuple(model.Tool(row.name, row.count, _load_typos(row.typos)) for row in shop.tools),
        just_in_time=shop.just_in_time,
        freeze=shop.freeze,
    )


def _load_machine(row: stored.StoredMachine) -> model.Machine:
    typos = _load_typos(row.typos)
    return model.Machine(
        row.name, row.group, row.calendar, row.unlimited, row.efficiency, row.count, row.set_up_for, typos
    )


def _store_operation(operation: model.Operation) -> stored.StoredOperation:
    options, pin, actual = operation.options, operation.pin, operation.actual
    machines, times, setups, pers, batches, rates = zip(*options, strict=True) if options else ((),) * 6
    is_plain = pers.count(1.0) == batches.count(None) == rates.count(None) == len(options)
    return stored.StoredOperation(
        operation.name,
        machines,
        times,
        setups if any(setups) else (),
        operation.wait or stored.NOTHING,
        operation.family,
        operation.description,
        pin and stored.StoredPin(pin.machine, _store_moment(pin.start), pin.operator, pin.tools),
        actual and _store_actual(actual),
        operation.typos,
        () if is_plain else tuple(zip(pers, batches, rates, strict=True)),
        operation.quantity,
        _store_moment(operation.earliest),
        operation.after,
        operation.send_ahead,
        operation.runs,
        operation.operator,
        operation.attends,
        operation.tools,
        operation.status,
        operation.done_quantity or stored.NOTHING,
        operation.scrap or stored.NOTHING,
    )


def _load_operation(row: stored.StoredOperation, option: _OptionMaker) -> model.Operation:
    pin, actual = row.pin, row.actual
    columns = row.machines, row.times, row.setups or [0.0] * len(row.times), *zip(*row.bases, strict=True)
    return model.Operation(
        row.name,
        tuple(map(option, zip(*columns, strict=True))),
        row.wait,
        row.family,
        row.description,
        model.Pin(pin.machine, _load_moment(pin.start), pin.operator, pin.tools) if pin else None,
        _load_actual(actual) if actual else None,
        _load_typos(row.typos) if row.typos else (),
        row.quantity,
        _load_moment(row.earliest),
        row.after,
        row.send_ahead,
        row.runs,
        row.operator,
        row.attends,
        row.tools,
        row.status,
        row.done_quantity,
        row.scrap,
    )


def _store_actual(actual: model.Actual) -> stored.StoredActual:
    start, end = _store_moment(actual.start) or 0.0, _store_moment(actual.end)
    return stored.StoredActual(
        actual.machine, start, end, actual.next_family, actual.operator, actual.tools, actual.guessed
    )


def _load_actual(actual: stored.StoredActual) -> model.Actual:
    start, end = _load_moment(actual.start) or 0.0, _load_moment(actual.end)
    return model.Actual(actual.machine, start, end, actual.next_family, actual.operator, actual.tools, actual.guessed)


def _store_moment(moment: Moment | None) -> stored.StoredMoment:
    return moment.isoformat() if isinstance(moment, date) else moment


def _load_moment(text: stored.StoredMoment) -> Moment | None:
    if not isinstance(text, str):
        return text
    if len(text) == 10:
        return date.fromisoformat(text)
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=None) if moment.tzinfo else moment


def _load_typos(typos: stored.StoredTypos) -> tuple[model.Typo, ...]:
    return tuple(map(model.Typo._make, typos))
