"""What a project of format 1 or 2 needs, to mean today what it meant when it was saved."""

from dataclasses import replace

import msgspec

from solver.formats.project_records import StoredFile
from solver.model.precedence import is_closed, is_under_way
from solver.model.rows import Actual
from solver.model.schedule import Schedule


def with_legacy_answers(answers: str) -> str:
    """Marks an import's answers, so that the next export is read without the guesses that came later."""
    try:
        return msgspec.json.encode(msgspec.json.decode(answers, type=dict[str, object]) | {"legacy": True}).decode()
    except msgspec.MsgspecError:
        return answers


def empty_former_defaults(file: StoredFile) -> None:
    """Those formats had these words for an empty cell, which now leaves the matter to the machine."""
    for operation in (operation for job in file.jobs for operation in job.operations):
        operation.runs = "" if operation.runs == "in shifts" else operation.runs
        operation.attends = "" if operation.attends == "all" else operation.attends


def with_begun_work_on_record(schedule: Schedule) -> Schedule:
    """Those formats put all part-done work first, with no setup. Rule 19 does so only for running work.

    In the plan's own copy of the shop, the rest goes on record as planned. So the plan opens, as out of date.
    """
    shop, recorded = schedule.shop, {}
    for ref, job, operation in shop.operations():
        is_waiting = is_under_way(operation) and not operation.actual and ref not in shop.precedence.started
        if is_waiting and not is_closed(job, operation) and (placed := schedule[ref]).machine:
            start, end = map(shop.scale.moment, (placed.start, placed.end))
            actual = Actual(placed.machine, start, end, "", placed.operator, placed.tools)
            recorded[ref] = replace(operation, actual=actual, pin=None)
    return Schedule(shop.with_operations(recorded), schedule.placements) if recorded else schedule
