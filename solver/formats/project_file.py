"""Reads and writes the `.garrhc` file; docs/formats.md describes it."""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date, datetime
from functools import lru_cache
from itertools import starmap

import msgspec

from solver.formats.files import FILE_LIMIT_TEXT, Pulse, no_pulse, pulsing
from solver.formats.project_records import (
    FORMAT,
    VERSION,
    StoredChangeover,
    StoredDowntime,
    StoredEnvelope,
    StoredFile,
    StoredJob,
    StoredMachine,
    StoredMoment,
    StoredOperation,
    StoredSchedule,
    StoredSettings,
    StoredShift,
    StoredShop,
    StoredTypos,
)
from solver.model import rows as model
from solver.model.checker import check
from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES, MAX_OPTIONS, enforce_limits
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.problems import ProblemFinder
from solver.model.project import Plan, Project
from solver.model.schedule import Placement, Schedule
from solver.model.settings import PaperParameters, SolveSettings
from solver.model.shop import Shop
from solver.model.timescale import Moment


def project_bytes(project: Project, pulse: Pulse = no_pulse) -> bytes:
    """Plans share the jobs and shops that they have in common, so ten plans do not take ten times the room."""
    schedules = [*([project.schedule] if project.schedule else []), *(plan.schedule for plan in project.plans)]
    shops = {id(shop): shop for shop in (project.shop, *(schedule.shop for schedule in schedules))}
    jobs = {id(job): job for shop in shops.values() for job in shop.jobs}
    shop_numbers, job_numbers = ({key: number for number, key in enumerate(pool)} for pool in (shops, jobs))

    def store(schedule: Schedule, name: str = "") -> StoredSchedule:
        placements = tuple(tuple(placed[:3] for placed in steps) for steps in schedule.placements)
        return StoredSchedule(shop_numbers[id(schedule.shop)], placements, name)

    record = StoredFile(
        FORMAT,
        VERSION,
        tuple(map(_store_job, pulsing(jobs.values(), pulse))),
        tuple(_store_shop(shop, tuple(job_numbers[id(job)] for job in shop.jobs)) for shop in shops.values()),
        StoredSettings(**asdict(project.settings)),
        store(project.schedule) if project.schedule else None,
        tuple(store(plan.schedule, plan.name) for plan in project.plans),
    )
    data = msgspec.json.encode(record) + b"\n"
    if len(data) > MAX_FILE_BYTES:
        raise ShopError(f"The project would be larger than {FILE_LIMIT_TEXT}. Delete some saved plans.")
    return data


def read_project(text: str, name: str, pulse: Pulse = no_pulse) -> Project:
    try:
        envelope = msgspec.json.decode(text, type=StoredEnvelope)
        if envelope.format != FORMAT or envelope.version < 1:
            raise ValueError("its format or version is not one of ours")
        if envelope.version > VERSION:
            raise ShopError(
                f"{name} was saved by a newer version of this app (format {envelope.version}; this one reads up to "
                f"{VERSION}). Update the app to open it. The file is untouched."
            )
        # Every record opens a brace, so this bounds the memory before any is spent.
        if text.count("{") > MAX_OPTIONS // 2:
            enforce_limits(operations=text.count("{"), place=name)
        return _load(msgspec.json.decode(text, type=StoredFile), name, pulse)
    except ShopError:
        raise
    except (msgspec.MsgspecError, ValueError, TypeError, IndexError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise ShopError(f"{name} is damaged, or not a project file: {cause}.") from error


def _store_moment(moment: Moment | None) -> StoredMoment:
    return moment.isoformat() if isinstance(moment, date) else moment


def _load_moment(stored: StoredMoment) -> Moment | None:
    if not isinstance(stored, str):
        return stored
    return date.fromisoformat(stored) if len(stored) == 10 else datetime.fromisoformat(stored).replace(tzinfo=None)


def _load_typos(stored: StoredTypos) -> tuple[model.Typo, ...]:
    return tuple(map(model.Typo._make, stored))


def _store_operation(operation: model.Operation) -> StoredOperation:
    machines, times, setups, *_ = zip(*operation.options, strict=True) if operation.options else ((), (), ())
    pin, actual = operation.pin, operation.actual
    return StoredOperation(
        operation.name,
        machines,
        times,
        setups if any(setups) else (),
        operation.wait,
        operation.family,
        operation.description,
        pin and (pin.machine, _store_moment(pin.start)),
        actual and (actual.machine, _store_moment(actual.start) or 0.0, _store_moment(actual.end), actual.next_family),
        operation.typos,
    )


def _load_operation(
    stored: StoredOperation, option: Callable[[tuple[str, float, float]], model.Option]
) -> model.Operation:
    pin, actual = stored.pin, stored.actual
    return model.Operation(
        stored.name,
        tuple(map(option, zip(stored.machines, stored.times, stored.setups or [0.0] * len(stored.times), strict=True))),
        stored.wait,
        stored.family,
        stored.description,
        pin and model.Pin(pin[0], _load_moment(pin[1])),
        actual and model.Actual(actual[0], _load_moment(actual[1]) or 0.0, _load_moment(actual[2]), actual[3]),
        _load_typos(stored.typos),
    )


def _store_job(job: model.Job) -> StoredJob:
    operations, dates = (tuple(map(_store_operation, job.operations)), map(_store_moment, (job.release, job.due)))
    return StoredJob(job.name, operations, job.product, job.quantity, next(dates), next(dates), job.weight, job.typos)


def _load_job(job: StoredJob, option: Callable[[tuple[str, float, float]], model.Option]) -> model.Job:
    operations = tuple(_load_operation(operation, option) for operation in job.operations)
    release, due = _load_moment(job.release), _load_moment(job.due)
    return model.Job(job.name, operations, job.product, job.quantity, release, due, job.weight, _load_typos(job.typos))


def _store_shop(shop: Shop, jobs: tuple[int, ...]) -> StoredShop:
    return StoredShop(
        shop.name,
        jobs,
        tuple(StoredMachine(row.name, row.group, row.calendar, row.unlimited) for row in shop.machines),
        tuple(StoredShift(row.calendar, tuple(sorted(row.days)), row.begin, row.end, row.typos) for row in shop.shifts),
        tuple(
            StoredDowntime(row.machine, _store_moment(row.begin), _store_moment(row.end), row.typos)
            for row in shop.downtimes
        ),
        tuple(
            StoredChangeover(row.machine, row.from_family, row.to_family, row.time, row.typos)
            for row in shop.changeovers
        ),
        shop.unit,
        shop.start.isoformat() if shop.start else None,
        shop.goal,
        _store_moment(shop.now),
    )


def _load_shop(shop: StoredShop, jobs: list[model.Job], name: str) -> Shop:
    own = tuple(jobs[index] for index in shop.jobs)
    enforce_limits(operations=sum(len(job.operations) or 1 for job in own), machines=len(shop.machines), place=name)
    enforce_limits(options=sum(len(operation.options) for job in own for operation in job.operations), place=name)
    return Shop(
        own,
        tuple(model.Machine(row.name, row.group, row.calendar, row.unlimited) for row in shop.machines),
        tuple(
            model.Shift(row.calendar, frozenset(row.days), row.begin, row.end, _load_typos(row.typos))
            for row in shop.shifts
        ),
        tuple(
            model.Downtime(row.machine, _load_moment(row.begin), _load_moment(row.end), _load_typos(row.typos))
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
    )


def _load(file: StoredFile, name: str, pulse: Pulse) -> Project:
    option = lru_cache(2**16)(lambda cells: model.Option(*cells))
    jobs = [_load_job(job, option) for job in pulsing(file.jobs, pulse)]
    shops = [_load_shop(shop, jobs, name) for shop in file.shops]
    finder, notices = ProblemFinder(), []

    def load(stored: StoredSchedule) -> Schedule | None:
        shop = shops[stored.shop]
        schedule = Schedule(shop, tuple(tuple(starmap(Placement, steps)) for steps in stored.placements))
        far = shop.start and any(abs(tick) > 2 * LONGEST_DATED_TICKS for _, at in schedule.items() for tick in at[1:3])
        if far or finder.find(shop) or check(schedule):
            notices.append(
                f"{name}: the schedule {stored.name} breaks its shop's rules and was left out.".replace("  ", " ")
            )
            return None
        return schedule

    schedule = load(file.schedule) if file.schedule else None
    plans = tuple(Plan(stored.name, loaded) for stored in file.plans if (loaded := load(stored)))
    settings = msgspec.structs.asdict(file.settings)
    settings["parameters"] = PaperParameters(**settings["parameters"])
    shop = replace(shops[0], notices=tuple(notices)) if notices else shops[0]
    return Project(shop, SolveSettings(**settings), schedule, plans)
