"""Work lists and lists of jobs as people read them, for the pages and the web page."""

from collections.abc import Iterable
from typing import NamedTuple

from garrhc_gui.support.wording import counted, due_text
from solver.analysis.kept import Kept
from solver.analysis.periods import day_of
from solver.analysis.shortages import Lack, jobs_held_back
from solver.analysis.times import day_or_time, rough_duration, when
from solver.formats.numbers import number_text
from solver.formats.work_lists import HEADERS, TICKED, UNTICKED, Entry, WorkList
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import DAY


class Line(NamedTuple):
    cells: list[str]
    job: int
    late: bool


class TextTable(NamedTuple):
    headers: list[str]
    lines: list[Line]

    @property
    def by_day(self) -> bool:
        return self.headers[0] == HEADERS["day"]


def work_list_text(schedule: Schedule, work_list: WorkList) -> TextTable:
    columns = work_list.columns
    texts = ((entry, _entry_texts(schedule, entry)) for entry in work_list.entries)
    return TextTable(
        [HEADERS[name] for name in columns],
        [
            Line(
                [own[name] if name in own else getattr(entry, name) for name in columns], entry.ref.job, entry.late > 0
            )
            for entry, own in texts
        ],
    )


def _entry_texts(schedule: Schedule, entry: Entry) -> dict[str, str]:
    """Of the fields that are no text already."""
    shop, scale, day = schedule.shop, schedule.shop.scale, entry.day

    def time_text(tick: int) -> str:
        """Beside its day, a time needs a date only if it has another."""
        whole = when(scale, tick)
        return whole.split()[-1] if day is not None and day <= tick < day + DAY else whole

    return {
        "day": "" if day is None else day_of(scale, day),
        "start": time_text(entry.start),
        "end": time_text(entry.end),
        "back": "" if entry.back is None else when(scale, entry.back),
        "quantity": number_text(entry.quantity),
        "due": due_text(shop, shop.jobs[entry.ref.job]),
        "late": rough_duration(scale, entry.late) if entry.late else "",
        "changeover": scale.duration_text(entry.changeover) if entry.changeover else "",
        "done": TICKED if entry.done else UNTICKED,
    }


def jobs_text(schedule: Schedule, jobs: Iterable[int]) -> TextTable:
    shop, lines = schedule.shop, []
    for index in jobs:
        job, end, late = shop.jobs[index], schedule.job_ends[index], schedule.tardiness_ticks[index]
        finish, lateness = when(shop.scale, end or 0), rough_duration(shop.scale, late) if late else ""
        lines.append(
            Line([job.name, job.customer, job.product, due_text(shop, job), finish, lateness], index, late > 0)
        )
    headers = ["Job", "Customer", "Product", "Due", "Finish", HEADERS["late"]]
    return without_empty_columns(TextTable(headers, lines))


def without_empty_columns(table: TextTable) -> TextTable:
    headers, lines = table
    kept = [column for column in range(len(headers)) if not column or any(line.cells[column] for line in lines)]
    return TextTable(
        [headers[column] for column in kept],
        [line._replace(cells=[line.cells[column] for column in kept]) for line in lines],
    )


def jobs_by_urgency(schedule: Schedule) -> list[int]:
    """The planned jobs: the latest first, then those on time by their finish."""
    ends = schedule.job_ends
    held, late = schedule.shop.derived(jobs_held_back), schedule.tardiness_ticks
    planned = (index for index, end in enumerate(ends) if end is not None and (late[index] or index not in held))
    return sorted(planned, key=lambda index: (-schedule.tardiness_ticks[index], ends[index]))


SHIPPING_HEADERS = (HEADERS["day"], "Customer", "Job", "Product", "Quantity", "Finish", "Due", HEADERS["late"])
KEPT_HEADERS = ("Resource", "Operations planned", "Finished", "Kept", "Timed work: planned", "Taken")
SHORTAGE_HEADERS = ("Item", "Quantity", "Job", "Operation", "Customer", "Due", "Needed by", "Comes")


def shipping_texts(schedule: Schedule, index: int) -> tuple[str, ...]:
    shop, job = schedule.shop, schedule.shop.jobs[index]
    end, late = schedule.job_ends[index] or 0, schedule.tardiness_ticks[index]
    finish = when(shop.scale, end).split()[-1].replace("00:00", "24:00") if shop.start else when(shop.scale, end)
    facts = job.customer, job.name, job.product, number_text(job.quantity), finish, due_text(shop, job)
    return day_of(shop.scale, end - 1), *facts, rough_duration(shop.scale, late) if late else ""


def shortage_texts(shop: Shop, lack: Lack) -> tuple[str, ...]:
    ref, item, quantity, needed_by, comes = lack
    job = shop.jobs[ref.job]
    needed = "" if needed_by is None else "At once" if needed_by <= shop.now_ticks else when(shop.scale, needed_by)
    whom = job.name, shop.operation(ref).name, job.customer, due_text(shop, job)
    return item, f"{quantity:,.10g}", *whom, needed, "Missing" if comes is None else day_or_time(shop.scale, comes)


def shortage_summary(found: list[Lack]) -> str:
    missing, late = (
        {lack.item for lack in found if (lack.comes is None) == is_missing} for is_missing in (True, False)
    )
    sentences = (
        f"Missing, so that work is left out: {counted(len(missing), 'item')}." * bool(missing),
        f"Too late for a due date: {counted(len(late), 'item')}." * bool(late),
    )
    return " ".join(filter(None, sentences)) or "All material is there in time."


def shortages_text(shop: Shop, found: list[Lack]) -> TextTable:
    lines = [Line(list(shortage_texts(shop, lack)), lack.operation.job, False) for lack in found]
    return without_empty_columns(TextTable(list(SHORTAGE_HEADERS), lines))


def kept_texts(shop: Shop, row: Kept) -> tuple[str, ...]:
    share = f"{row.done / known:.0%}" if (known := row.planned - row.unreported) else ""
    times = (
        (f"{ticks / 3600:,.1f} h" if shop.unit else shop.scale.duration_text(ticks)) if ticks else ""
        for ticks in (row.work_planned, row.work_taken)
    )
    return row.resource, f"{row.planned:,}", f"{row.done:,}", share, *times


def kept_summary(rows: list[Kept]) -> str:
    """Work that no one has reported on counts neither for the plan nor against it."""
    done, unreported = sum(row.done for row in rows), sum(row.unreported for row in rows)
    known = sum(row.planned for row in rows) - unreported
    kept = f"{done:,} of {known:,} operations were finished as issued ({done / known:.0%}). " if known else ""
    open_question = f"Not yet reported: {unreported:,}." * bool(unreported)
    return (kept + open_question).strip() or "No issued plan had work finishing then."
