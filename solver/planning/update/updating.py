"""The export wins for what it holds, and all else stays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from solver.garbage import collector_paused
from solver.model.errors import ShopError
from solver.model.precedence import is_closed
from solver.model.problem import Problem, moment_fault
from solver.model.problems import ProblemFinder
from solver.model.project import Cell, Project, Source
from solver.model.rows import Job
from solver.model.schedule import by_name
from solver.model.shop import Shop
from solver.model.timescale import Moment
from solver.planning.guesses import with_guesses_in_turn, without_guesses, without_overtaken_guesses
from solver.planning.material import with_material_drawn, with_stock_counted
from solver.planning.progress import (
    broken_pins,
    guessed_progress,
    passed_pins,
    with_now,
    with_pieces_made,
    with_progress,
    with_starts_freed,
)
from solver.planning.tidying import is_open
from solver.planning.update.aligning import in_unit, machine_renames, with_dates, with_machines_renamed
from solver.planning.update.away import with_work_sent_away
from solver.planning.update.findings import LISTED, Findings
from solver.planning.update.finished import with_finished_work_placed
from solver.planning.update.jobs import JobMerger, tells_progress
from solver.planning.update.matching import with_names_matched
from solver.planning.update.material import material_warnings, with_material_merged
from solver.planning.update.referee import Referee
from solver.planning.update.tables import with_tables_merged


class Update(NamedTuple):
    project: Project
    findings: Findings
    problems: list[Problem]  # of the updated shop


@collector_paused()
def update_from(
    project: Project,
    source: Source,
    *,
    now: Moment | None = None,
    went_to_plan: bool = False,
    decisions: Mapping[Cell, bool] | None = None,
) -> Update:
    """`decisions` say where the planner keeps their own value. `went_to_plan` records the plan's work up to now."""
    shop, theirs, earlier = _on_one_clock(project, source)
    theirs = with_names_matched(theirs, shop, earlier, names_operations="name" in source.held.get("operations", ()))
    same_export = theirs == earlier
    renames = machine_renames(shop, theirs, earlier)
    source = replace(source, export=with_machines_renamed(theirs, renames))
    earlier = with_machines_renamed(earlier, renames) if earlier else None
    overruled = project.source.overruled if project.source else frozenset()
    referee, findings = Referee(overruled, decisions or {}, same_export=same_export), Findings()

    findings.tells_progress = tells_progress(source, earlier, shop)
    if findings.tells_progress and not same_export:
        shop = _without_guesses_about(source.export, shop)
    merged = with_tables_merged(shop, source, earlier, referee)
    findings.tables = referee.taken()
    findings.warnings += _new_machines(shop, merged)
    merged = _with_jobs_merged(project, merged, source, earlier, referee, findings, decisions or {})
    merged = with_material_merged(merged, source, earlier, referee, findings)
    if now is None and not same_export:
        now = theirs.now
    if now is not None:
        merged = _at(now, merged, project, went_to_plan, findings)
    if project.schedule and merged != project.shop:
        merged = with_finished_work_placed(merged, project.shop, project.schedule)
        merged = without_overtaken_guesses(merged, project.schedule)
        merged = with_work_sent_away(
            merged, project.schedule, findings, warn=findings.tells_progress and now is not None
        )
    counted = () if same_export else {row.item for row in theirs.supplies}
    merged = with_stock_counted(with_material_drawn(with_guesses_in_turn(merged), project.shop), counted)
    if not (same_export or findings.tells_progress):
        findings.warnings += _done_but_listed(merged, theirs)
    merged, problems = with_pins_that_hold(merged, findings)
    findings.warnings += material_warnings(merged, source)

    findings.disagreements = referee.disagreements
    kept = frozenset(item.difference.cell for item in referee.disagreements if item.kept and not same_export)
    source = replace(source, export=_sharing_jobs(theirs, merged), overruled=kept | overruled if same_export else kept)
    shop = project.shop if merged == project.shop else merged
    return Update(replace(project, shop=shop, source=source, untraced=False), findings, problems)


def _on_one_clock(project: Project, source: Source) -> tuple[Shop, Shop, Shop | None]:
    """The project's shop, the new export and the one before it."""
    shop, theirs = project.shop, source.export
    earlier = project.source.export if project.source else None
    # Where the planner has named another unit since, the numbers stayed as they were.
    theirs = in_unit(theirs, (earlier and earlier.unit) or shop.unit)
    is_stated = "start" in source.held.get("settings", ()) and not (earlier and earlier.start == theirs.start)
    if shop.start and theirs.start and shop.start != theirs.start and is_stated:
        earlier = with_dates(earlier) if earlier and earlier.start else earlier
        shop = replace(with_dates(shop), start=theirs.start)
    if (shop.unit is None and theirs.unit) or (shop.start is None and theirs.start):
        shop = replace(shop, unit=shop.unit or theirs.unit, start=shop.start or theirs.start)
    return shop, theirs, earlier


def _without_guesses_about(export: Shop, shop: Shop) -> Shop:
    listed = {(job.name, operation.name) for _, job, operation in export.operations()}
    about = (ref for ref in shop.precedence.planned() if (shop.jobs[ref.job].name, shop.operation(ref).name) in listed)
    return without_guesses(shop, about)


def _new_machines(shop: Shop, merged: Shop) -> list[str]:
    in_shifts = any(row.calendar for row in shop.machines)
    return [
        f"{row.name} is a new machine"
        + (", and works round the clock until it gets a calendar." if in_shifts and not row.calendar else ".")
        for row in merged.machines[len(shop.machines) :]
    ]


def _with_jobs_merged(
    project: Project,
    shop: Shop,
    source: Source,
    earlier: Shop | None,
    referee: Referee,
    findings: Findings,
    decisions: Mapping[Cell, bool],
) -> Shop:
    merger = JobMerger(shop, source, referee, by_name(project.schedule) if project.schedule else {})
    new = {job.name: job for job in source.export.jobs}
    old = {job.name: job for job in earlier.jobs} if earlier else {}
    jobs, exported = [], []
    for job in shop.jobs:
        was_open, was_exported = is_open(job), job.name in old or project.untraced
        exported += [job] * (was_open and was_exported)
        if (theirs := new.pop(job.name, None)) is not None:
            job = merger.merge(job, theirs, old.get(job.name))
            differences = referee.taken()
            if was_open and not is_open(job):
                findings.reported_finished.append(job.name)
            elif differences:
                findings.changed[job.name] = differences
        elif was_open and was_exported and decisions.get((job.name, "", LISTED)):
            findings.kept_open.append(job.name)
        elif was_open and was_exported:
            findings.unlisted.append(job.name)
            job = replace(job, status="finished")
        elif _operations_left(shop, job):
            findings.typed.append(job.name)
        jobs.append(job)
    for name, job in new.items():
        cell, is_news = (name, "", LISTED), name not in old or not is_open(old[name])
        # One that is closed, and that the planner has removed, stays away.
        if name not in old or (is_open(job) and not referee.keeps_mine(cell, False, True, is_news=is_news)):
            findings.added.append(name)
            jobs.append(job)
    findings.warnings += merger.warnings
    findings.doubt = _doubt(shop, exported, set(findings.unlisted), merger)
    return replace(shop, jobs=tuple(jobs))


def _operations_left(shop: Shop, job: Job) -> int:
    return sum(not (is_closed(job, operation) or shop.is_done(operation)) for operation in job.operations)


def _doubt(shop: Shop, exported: list[Job], unlisted: set[str], merger: JobMerger) -> str:
    """Work that the project itself has as done is expected to go."""
    left = {job.name: _operations_left(shop, job) for job in exported}
    waiting = [name for name, count in left.items() if count]
    if 2 * (gone := len(unlisted.intersection(waiting))) > len(waiting):
        return f"It would finish {gone:,} of the {len(waiting):,} open jobs, because it does not list them."
    dropped, whole = merger.dropped + sum(left[name] for name in unlisted), sum(left.values())
    if merger.dropped_out_of_turn and 2 * dropped > whole:
        return f"It would finish {dropped:,} of the {whole:,} open operations, because it does not list them."
    return ""


def _at(now: Moment, shop: Shop, project: Project, went_to_plan: bool, findings: Findings) -> Shop:
    if fault := moment_fault(shop.scale, now):
        raise ShopError(f"The present time: {fault}.")
    ticks = max(0, shop.scale.moment_ticks(now))
    progress = guessed_progress(shop, project.schedule, ticks) if went_to_plan and project.schedule else None
    findings.warnings += [
        f"{shop.label(ref, 'Job')} was pinned to a start that has passed. It keeps its machine."
        for ref in passed_pins(shop, ticks)
        if ref not in (progress or ())
    ]
    return (
        with_now(shop, ticks)
        if progress is None or project.schedule is None
        else with_pieces_made(with_progress(shop, ticks, progress), project.schedule)
    )


def _done_but_listed(shop: Shop, export: Shop) -> list[str]:
    """Where being listed is all that an export says, such a job would else drop out of the plan unnoticed."""
    listed = {job.name for job in export.jobs}
    return [
        f"Job {job.name} is done by your record, but the export still lists it. If it is not, correct it under Re-plan."
        for job in shop.jobs
        if job.name in listed and is_open(job) and not _operations_left(shop, job)
    ]


def with_pins_that_hold(shop: Shop, findings: Findings) -> tuple[Shop, list[Problem]]:
    finder = ProblemFinder()
    problems = finder.find(shop)
    while (freed := with_starts_freed(shop, broken_pins(problems))).jobs != shop.jobs:
        findings.warnings += [
            f"{problem.message} Its pin keeps only the machine." for problem in problems if problem.field == "pin"
        ]
        shop, problems = freed, finder.find(freed)
    return shop, problems


def _sharing_jobs(export: Shop, shop: Shop) -> Shop:
    """A job that both hold alike is then stored once."""
    own = {job.name: job for job in shop.jobs}
    return replace(export, jobs=tuple(mine if (mine := own.get(job.name, job)) == job else job for job in export.jobs))
