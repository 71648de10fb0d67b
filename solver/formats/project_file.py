"""The `.garrhc` file; docs/formats.md describes it.

The records here are the stored form. They stay as they are when the model changes:
a change to them needs a new VERSION, and a migration from each older one.
"""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date, datetime
from functools import lru_cache
from typing import Annotated, Literal

import msgspec

from solver.formats.files import FILE_LIMIT_TEXT, Pulse, no_pulse
from solver.model import shop as model
from solver.model.checker import check
from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES, MAX_OPTIONS, enforce_limits
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.problems import ProblemFinder
from solver.model.project import Plan, Project
from solver.model.schedule import Placement, Schedule
from solver.model.settings import PaperParameters, SolveSettings
from solver.model.timescale import DAY, Moment

FORMAT, VERSION = "garrhc", 1
_Moment = float | str | None
_Index = Annotated[int, msgspec.Meta(ge=0)]
_TimeOfDay = Annotated[int, msgspec.Meta(ge=0, le=DAY)] | None
_Tick = Annotated[int, msgspec.Meta(ge=-(2**60), le=2**60)]
_Typos = tuple[tuple[str, str, str, str], ...]


class _Record(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    pass


class _Operation(_Record):
    name: str
    machines: tuple[str, ...] = ()
    times: tuple[float, ...] = ()
    setups: tuple[float, ...] = ()
    wait: float = 0.0
    family: str = ""
    description: str = ""
    pin: tuple[str, _Moment] | None = None
    actual: tuple[str, float | str, _Moment, str] | None = None
    typos: _Typos = ()


class _Job(_Record):
    name: str
    operations: tuple[_Operation, ...] = ()
    product: str = ""
    quantity: float = 1.0
    release: _Moment = None
    due: _Moment = None
    weight: float = 1.0
    typos: _Typos = ()


class _Machine(_Record):
    name: str
    group: str = ""
    calendar: str = ""
    unlimited: bool = False


class _Shift(_Record):
    calendar: str
    days: tuple[Annotated[int, msgspec.Meta(ge=0, le=6)], ...] = ()
    begin: _TimeOfDay = None
    end: _TimeOfDay = None
    typos: _Typos = ()


class _Downtime(_Record):
    machine: str = ""
    begin: _Moment = None
    end: _Moment = None
    typos: _Typos = ()


class _Changeover(_Record):
    machine: str
    from_family: str
    to_family: str
    time: float
    typos: _Typos = ()


class _Shop(_Record):
    name: str = ""
    jobs: tuple[_Index, ...] = ()
    machines: tuple[_Machine, ...] = ()
    shifts: tuple[_Shift, ...] = ()
    downtimes: tuple[_Downtime, ...] = ()
    changeovers: tuple[_Changeover, ...] = ()
    unit: Literal["seconds", "minutes", "hours", "days"] | None = None
    start: str | None = None
    goal: Literal["makespan", "lateness"] | None = None
    now: _Moment = None


class _Schedule(_Record):
    shop: _Index
    placements: tuple[tuple[tuple[str, _Tick, _Tick], ...], ...]
    name: str = ""


class _Settings(_Record):
    method: Literal["plus", "paper"] = "plus"
    time_limit: float | None = None
    generations: int | None = None
    seed: int | None = None
    threads: int | None = None
    parameters: dict[str, int | float] = {}


class _Envelope(msgspec.Struct):
    format: str
    version: int


class _File(_Record):
    format: str
    version: int
    jobs: tuple[_Job, ...]
    shops: Annotated[tuple[_Shop, ...], msgspec.Meta(min_length=1)]
    settings: _Settings
    schedule: _Schedule | None = None
    plans: tuple[_Schedule, ...] = ()


def project_bytes(project: Project, pulse: Pulse = no_pulse) -> bytes:
    """Plans share the jobs and shops that they have in common, so ten plans do not take ten times the room."""
    schedules = [
        *([project.schedule] if project.schedule else []),
        *(plan.schedule for plan in project.plans),
    ]
    shops = {id(shop): shop for shop in (project.shop, *(schedule.shop for schedule in schedules))}
    jobs = {id(job): job for shop in shops.values() for job in shop.jobs}
    shop_numbers, job_numbers = ({key: number for number, key in enumerate(pool)} for pool in (shops, jobs))
    stored_jobs = []
    for job in jobs.values():
        stored_jobs.append(_store_job(job))
        pulse(len(stored_jobs) / len(jobs))

    def store(schedule: Schedule, name: str = "") -> _Schedule:
        return _Schedule(shop_numbers[id(schedule.shop)], schedule.placements, name)

    record = _File(
        FORMAT,
        VERSION,
        tuple(stored_jobs),
        tuple(_store_shop(shop, tuple(job_numbers[id(job)] for job in shop.jobs)) for shop in shops.values()),
        _Settings(**asdict(project.settings)),
        store(project.schedule) if project.schedule else None,
        tuple(store(plan.schedule, plan.name) for plan in project.plans),
    )
    data = msgspec.json.encode(record) + b"\n"
    if len(data) > MAX_FILE_BYTES:
        raise ShopError(f"The project would be larger than {FILE_LIMIT_TEXT}. Delete some saved plans.")
    return data


def read_project(text: str, name: str, pulse: Pulse = no_pulse) -> Project:
    try:
        envelope = msgspec.json.decode(text, type=_Envelope)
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
        return _load(msgspec.json.decode(text, type=_File), name, pulse)
    except ShopError:
        raise
    except (msgspec.MsgspecError, ValueError, TypeError, IndexError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise ShopError(f"{name} is damaged, or not a project file: {cause}.") from error


def _store_moment(moment: Moment | None) -> _Moment:
    return moment.isoformat() if isinstance(moment, date) else moment


def _load_moment(stored: _Moment) -> Moment | None:
    if not isinstance(stored, str):
        return stored
    return (
        date.fromisoformat(stored)
        if len(stored) == 10
        else datetime.fromisoformat(stored).replace(tzinfo=None)
    )


def _load_typos(stored: _Typos) -> tuple[model.Typo, ...]:
    return tuple(map(model.Typo._make, stored))


def _store_operation(operation: model.Operation) -> _Operation:
    machines, times, setups = zip(*operation.options, strict=True) if operation.options else ((), (), ())
    pin, actual = operation.pin, operation.actual
    return _Operation(
        operation.name,
        machines,
        times,
        setups if any(setups) else (),
        operation.wait,
        operation.family,
        operation.description,
        pin and (pin.machine, _store_moment(pin.start)),
        actual
        and (
            actual.machine,
            _store_moment(actual.start) or 0.0,
            _store_moment(actual.end),
            actual.next_family,
        ),
        operation.typos,
    )


def _load_operation(
    stored: _Operation, option: Callable[[tuple[str, float, float]], model.Option]
) -> model.Operation:
    pin, actual = stored.pin, stored.actual
    return model.Operation(
        stored.name,
        tuple(
            map(
                option,
                zip(stored.machines, stored.times, stored.setups or [0.0] * len(stored.times), strict=True),
            )
        ),
        stored.wait,
        stored.family,
        stored.description,
        pin and model.Pin(pin[0], _load_moment(pin[1])),
        actual
        and model.Actual(actual[0], _load_moment(actual[1]) or 0.0, _load_moment(actual[2]), actual[3]),
        _load_typos(stored.typos),
    )


def _store_job(job: model.Job) -> _Job:
    operations, dates = (
        tuple(map(_store_operation, job.operations)),
        map(_store_moment, (job.release, job.due)),
    )
    return _Job(
        job.name, operations, job.product, job.quantity, next(dates), next(dates), job.weight, job.typos
    )


def _load_job(job: _Job, option: Callable[[tuple[str, float, float]], model.Option]) -> model.Job:
    operations = tuple(_load_operation(operation, option) for operation in job.operations)
    release, due = _load_moment(job.release), _load_moment(job.due)
    return model.Job(
        job.name, operations, job.product, job.quantity, release, due, job.weight, _load_typos(job.typos)
    )


def _store_shop(shop: model.Shop, jobs: tuple[int, ...]) -> _Shop:
    return _Shop(
        shop.name,
        jobs,
        tuple(_Machine(row.name, row.group, row.calendar, row.unlimited) for row in shop.machines),
        tuple(
            _Shift(row.calendar, tuple(sorted(row.days)), row.begin, row.end, row.typos)
            for row in shop.shifts
        ),
        tuple(
            _Downtime(row.machine, _store_moment(row.begin), _store_moment(row.end), row.typos)
            for row in shop.downtimes
        ),
        tuple(
            _Changeover(row.machine, row.from_family, row.to_family, row.time, row.typos)
            for row in shop.changeovers
        ),
        shop.unit,
        shop.start.isoformat() if shop.start else None,
        shop.goal,
        _store_moment(shop.now),
    )


def _load_shop(shop: _Shop, jobs: list[model.Job], name: str) -> model.Shop:
    own = tuple(jobs[index] for index in shop.jobs)
    enforce_limits(
        operations=sum(len(job.operations) or 1 for job in own), machines=len(shop.machines), place=name
    )
    enforce_limits(
        options=sum(len(operation.options) for job in own for operation in job.operations), place=name
    )
    return model.Shop(
        own,
        tuple(model.Machine(row.name, row.group, row.calendar, row.unlimited) for row in shop.machines),
        tuple(
            model.Shift(row.calendar, frozenset(row.days), row.begin, row.end, _load_typos(row.typos))
            for row in shop.shifts
        ),
        tuple(
            model.Downtime(
                row.machine, _load_moment(row.begin), _load_moment(row.end), _load_typos(row.typos)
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
    )


def _load(file: _File, name: str, pulse: Pulse) -> Project:
    option, jobs = lru_cache(2**16)(model.Option._make), []
    for stored_job in file.jobs:
        jobs.append(_load_job(stored_job, option))
        pulse(len(jobs) / len(file.jobs))
    shops = [_load_shop(shop, jobs, name) for shop in file.shops]
    finder, notices = ProblemFinder(), []

    def load(stored: _Schedule) -> Schedule | None:
        shop = shops[stored.shop]
        schedule = Schedule(shop, tuple(tuple(map(Placement._make, steps)) for steps in stored.placements))
        far = shop.start and any(
            abs(tick) > 2 * LONGEST_DATED_TICKS for _, at in schedule.items() for tick in at[1:]
        )
        if far or finder.find(shop) or check(schedule):
            notices.append(
                f"{name}: the schedule {stored.name} breaks its shop's rules and was left out.".replace(
                    "  ", " "
                )
            )
            return None
        return schedule

    schedule = load(file.schedule) if file.schedule else None
    plans = tuple(Plan(stored.name, loaded) for stored in file.plans if (loaded := load(stored)))
    settings = msgspec.structs.asdict(file.settings)
    settings["parameters"] = PaperParameters(**settings["parameters"])
    shop = replace(shops[0], notices=tuple(notices)) if notices else shops[0]
    return Project(shop, SolveSettings(**settings), schedule, plans)
