"""Reads and writes the `.garrhc` file; docs/formats.md describes it."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import chain, compress, starmap
from operator import attrgetter, not_

import msgspec

from solver.formats.files import FILE_LIMIT_TEXT, Pulse, no_pulse, pulsing
from solver.formats.project_migration import empty_former_defaults, with_begun_work_on_record, with_legacy_answers
from solver.formats.project_records import (
    FORMAT,
    VERSION,
    StoredEnvelope,
    StoredFile,
    StoredIssued,
    StoredPlacement,
    StoredSchedule,
    StoredSettings,
    StoredSource,
)
from solver.formats.project_shops import load_jobs, load_shop, store_job, store_shop
from solver.model.checker import check
from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES, MAX_OPTIONS, enforce_limits
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.problems import ProblemFinder
from solver.model.project import Issued, Plan, Project, Source, Target
from solver.model.schedule import NOT_PLANNED, Attendance, Placement, Schedule, lot_in
from solver.model.settings import PaperParameters, SolveSettings
from solver.model.shop import Shop
from solver.planning.tidying import is_open


def project_bytes(project: Project, pulse: Pulse = no_pulse) -> bytes:
    """Plans share the jobs and shops that they have in common, so ten plans do not take ten times the room."""
    current, source = Plan("", project.schedule, project.method) if project.schedule else None, project.source
    issued = project.issued
    planned = [plan.schedule.shop for plan in (current, *project.plans, project.before, issued) if plan]
    shops = {id(shop): shop for shop in (project.shop, *planned, *([source.export] if source else []))}
    jobs = {id(job): job for shop in shops.values() for job in shop.jobs}
    shop_numbers, job_numbers = ({key: number for number, key in enumerate(pool)} for pool in (shops, jobs))

    def store(plan: Plan) -> StoredSchedule:
        return _store_plan(plan, shop_numbers[id(plan.schedule.shop)])

    record = StoredFile(
        FORMAT,
        VERSION,
        tuple(map(store_job, pulsing(jobs.values(), pulse))),
        tuple(store_shop(shop, tuple(job_numbers[id(job)] for job in shop.jobs)) for shop in shops.values()),
        StoredSettings(**asdict(project.settings)),
        store(current) if current else None,
        tuple(map(store, project.plans)),
        store(project.before) if project.before else None,
        _store_source(source, shop_numbers[id(source.export)]) if source else None,
        project.untraced,
        StoredIssued(store(Plan("issued to the floor", issued.schedule)), issued.earlier_targets) if issued else None,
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


def _store_source(source: Source, shop: int) -> StoredSource:
    # A path may hold bytes that are no text, which JSON cannot.
    path = source.path.encode(errors="replace").decode()
    held = {table: tuple(sorted(fields)) for table, fields in source.held.items()}
    return StoredSource(shop, path, source.stamp, source.answers, held, tuple(sorted(source.overruled)))


def _load_source(stored: StoredSource, shops: list[Shop], version: int) -> Source:
    answers = stored.answers if version > 2 else with_legacy_answers(stored.answers)
    held = {table: frozenset(fields) for table, fields in stored.held.items()}
    return Source(shops[stored.shop], stored.path, stored.stamp, answers, held, frozenset(stored.overruled))


def _store_plan(plan: Plan, shop: int) -> StoredSchedule:
    placements = plan.schedule.placements
    holds = tuple(
        (job, step, placed.operator, placed.tools)
        for job, steps in enumerate(placements)
        for step, placed in enumerate(steps)
        if placed.operator or placed.tools
    )
    times = tuple([tuple([placed[:3] for placed in steps]) for steps in placements])
    details = tuple(
        (*ref, tuple(StoredPlacement(*part[:8]) for part in placed.parts or (placed,)))
        for ref, placed in plan.schedule.items()
        if placed.attended or placed.changeover or placed.load or placed.parts
    )
    return StoredSchedule(shop, times, plan.name, holds, plan.method, details)


def _load_placement(stored: StoredPlacement) -> Placement:
    attended, changeover = tuple(starmap(Attendance, stored.attended)), stored.changeover
    span = stored.machine, stored.start, stored.end
    return Placement(
        *span, stored.operator, stored.tools, attended, changeover and Attendance(*changeover), stored.load
    )


def _load_schedule(stored: StoredSchedule, shop: Shop) -> Schedule:
    placements = [[Placement(*at) if at[0] else NOT_PLANNED for at in steps] for steps in stored.placements]
    if [len(steps) for steps in placements] != [len(job.operations) for job in shop.jobs]:
        raise ValueError("a schedule does not match its shop's operations")
    for job, step, operator, tools in stored.holds:
        placements[job][step] = placements[job][step]._replace(operator=operator, tools=tools)
    for job, step, parts in stored.details:
        placements[job][step] = lot_in(list(map(_load_placement, parts)))
    return Schedule(shop, tuple(map(tuple, placements)))


def _without_history(shop: Shop) -> tuple[Shop, list[bool]]:
    """The shop less the closed jobs that no row names, and which jobs stay. The checker has no rule for those."""
    named = {name for row in shop.links for name in (row.job, row.after_job)}
    named |= {row.from_job for row in shop.supplies}
    stays = [job.name in named or (job.status != "finished" and is_open(job)) for job in shop.jobs]
    return (shop if all(stays) else replace(shop, jobs=tuple(compress(shop.jobs, stays)))), stays


def _breaks_rules(schedule: Schedule) -> bool:
    shop, stays = schedule.shop.derived(_without_history)
    history = compress(schedule.placements, map(not_, stays))
    is_planned = any(map(attrgetter("machine"), chain.from_iterable(history)))
    return is_planned or bool(check(Schedule(shop, tuple(compress(schedule.placements, stays)))))


def _ticks(stored: StoredSchedule) -> Iterator[int]:
    yield from (tick for steps in stored.placements for at in steps if at[0] for tick in at[1:])
    for part in (part for _, _, parts in stored.details for part in parts):
        spans = (("", part.start, part.end), *part.attended, *filter(None, [part.changeover]))
        yield from (tick for span in spans for tick in span[1:])


def _load(file: StoredFile, name: str, pulse: Pulse) -> Project:
    if file.version < 3:
        empty_former_defaults(file)
    jobs = load_jobs(pulsing(file.jobs, pulse))
    shops = [load_shop(shop, jobs, name) for shop in file.shops]
    finder, notices = ProblemFinder(), []

    def load(stored: StoredSchedule) -> Plan | None:
        schedule = _load_schedule(stored, shop := shops[stored.shop])
        far = shop.start and max(map(abs, _ticks(stored)), default=0) > 2 * LONGEST_DATED_TICKS
        if file.version < 3 and not far:
            schedule = with_begun_work_on_record(schedule)
        if far or finder.find(schedule.shop) or _breaks_rules(schedule):
            notices.append(
                f"{name}: the schedule {stored.name} breaks its shop's rules and was left out.".replace("  ", " ")
            )
            return None
        return Plan(stored.name, schedule, stored.method)

    current, before = (load(stored) if stored else None for stored in (file.schedule, file.before))
    plans = tuple(filter(None, map(load, file.plans)))
    issued = None
    if file.issued and (on_the_floor := load(file.issued.schedule)):
        issued = Issued(on_the_floor.schedule, tuple(map(Target._make, file.issued.earlier_targets)))
    settings = msgspec.structs.asdict(file.settings)
    settings["parameters"] = PaperParameters(**settings["parameters"])
    return Project(
        replace(shops[0], notices=tuple(notices), warnings=tuple(notices)) if notices else shops[0],
        SolveSettings(**settings),
        current.schedule if current else None,
        plans,
        current.method if current else None,
        before,
        _load_source(file.source, shops, file.version) if file.source else None,
        file.untraced or file.version == 1,
        issued,
    )
