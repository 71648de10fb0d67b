"""Puts an export in the project's terms: its unit, its start, and its names for the machines."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar, cast

from solver.model.rows import Operation, Option
from solver.model.shop import Shop
from solver.model.timescale import SECONDS_PER_UNIT, Moment, Unit

_Row = TypeVar("_Row")
_Conversion = Callable[[Any], Any]
# Enough to tell apart any two times, and few enough that 0.1 hours are 6 minutes.
_DIGITS = 12


def in_unit(shop: Shop, unit: Unit | None) -> Shop:
    """The same times in other numbers."""
    if shop.unit is None or unit is None or shop.unit == unit:
        return shop
    factor = SECONDS_PER_UNIT[shop.unit] / SECONDS_PER_UNIT[unit]

    def scaled(amount: Moment, by: float = factor) -> Moment:
        return amount if isinstance(amount, date) else float(f"{amount * by:.{_DIGITS}g}")

    def option(old: Option) -> Option:
        return _converted(_converted(old, scaled, "time", "setup"), lambda rate: scaled(rate, 1 / factor), "rate")

    shop = _with_each_operation(
        _with_moments(shop, scaled),
        lambda old: replace(_converted(old, scaled, "wait"), options=tuple(map(option, old.options))),
    )
    changeovers = tuple(_converted(row, scaled, "time") for row in shop.changeovers)
    downtimes = tuple(_converted(row, scaled, "length") for row in shop.downtimes)
    shop = _converted(shop, scaled, "just_in_time", "freeze")
    return replace(shop, changeovers=changeovers, downtimes=downtimes, unit=unit)


def with_dates(shop: Shop) -> Shop:
    """Points in time that count from the start become dates, so that they outlast another start."""
    scale = shop.scale
    return _with_moments(shop, lambda at: at if isinstance(at, date) else scale.moment(scale.ticks(at)))


def machine_renames(shop: Shop, export: Shop, earlier: Shop | None) -> dict[str, str]:
    """The project's names for machines that it spells otherwise, or that the planner has renamed."""
    known = {name.casefold(): name for name in (*shop.groups, *shop.machine_index)}
    names = {row.name for source in (export, earlier) if source for row in source.machines}
    strange = names - {*shop.groups, *shop.machine_index}
    renames = {name: known[name.casefold()] for name in strange if name.casefold() in known}
    gone = strange.intersection(earlier.machine_index) - renames.keys() if earlier else set()
    jobs = {job.name: job for job in shop.jobs}
    for old in earlier.jobs if earlier and gone else ():
        own = {operation.name: operation.options for operation in jobs.get(old.name, old).operations}
        for operation in old.operations:
            if len(options := own.get(operation.name, ())) == len(operation.options):
                for was, now in zip(operation.options, options, strict=True):
                    if was.machine in gone and now.machine not in names:
                        renames.setdefault(was.machine, now.machine)
    return renames


def with_machines_renamed(shop: Shop, renames: dict[str, str]) -> Shop:
    if not renames:
        return shop

    def renamed(row: _Row, field: str = "machine") -> _Row:
        return _converted(row, lambda name: renames.get(name, name), field)

    def operation(old: Operation) -> Operation:
        return replace(_converted(old, renamed, "pin", "actual"), options=tuple(map(renamed, old.options)))

    return replace(
        _with_each_operation(shop, operation),
        machines=tuple(renamed(row, "name") for row in shop.machines),
        downtimes=tuple(map(renamed, shop.downtimes)),
        changeovers=tuple(map(renamed, shop.changeovers)),
    )


def _with_moments(shop: Shop, convert: _Conversion) -> Shop:
    def operation(old: Operation) -> Operation:
        old = _converted(old, lambda pin: _converted(pin, convert, "start"), "pin")
        old = _converted(old, lambda actual: _converted(actual, convert, "start", "end"), "actual")
        return _converted(old, convert, "earliest")

    return replace(
        _converted(shop, convert, "now"),
        jobs=tuple(_converted(job, convert, "release", "due") for job in _with_each_operation(shop, operation).jobs),
        downtimes=tuple(_converted(row, convert, "begin", "end") for row in shop.downtimes),
        supplies=tuple(_converted(row, convert, "date") for row in shop.supplies),
    )


def _with_each_operation(shop: Shop, convert: Callable[[Operation], Operation]) -> Shop:
    jobs = (_converted(job, lambda steps: tuple(map(convert, steps)), "operations") for job in shop.jobs)
    return replace(shop, jobs=tuple(jobs))


def _converted(row: _Row, convert: _Conversion, *fields: str) -> _Row:
    """The same object where nothing changes. Empty fields stay empty."""
    values = ((name, getattr(row, name)) for name in fields)
    changes = {name: new for name, old in values if old is not None and (new := convert(old)) != old}
    if not changes:
        return row
    record: Any = row
    return cast(_Row, record._replace(**changes) if isinstance(row, tuple) else replace(record, **changes))
