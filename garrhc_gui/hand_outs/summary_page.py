"""The first page: the plan's figures, its late jobs, and how busy the machines are."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.page_tables import LINE_HEIGHT, SetTable
from garrhc_gui.hand_outs.pictures import TITLE_HEIGHT, paint_title
from garrhc_gui.hand_outs.text_tables import jobs_by_urgency, jobs_text
from garrhc_gui.support.colours import BAR_COLOURS, BLUE, LIGHT
from garrhc_gui.support.wording import counted
from solver.analysis.loads import all_loads
from solver.analysis.times import when
from solver.model.schedule import Schedule

Page = Callable[[QPainter], None]
TILE_HEIGHT, HEADING_HEIGHT, LOADS_WIDTH, GUTTER = 62, 30, 300, 28


def summary_pages(hand_out: HandOut, sheet: QRectF) -> Iterator[Page]:
    """Late jobs that do not fit the first go on over further pages. Room below them goes to those on time."""
    schedule, top = hand_out.schedule, TITLE_HEIGHT + TILE_HEIGHT + 14
    jobs, late = jobs_by_urgency(schedule), schedule.late_job_count
    planned = len(jobs)
    # Beside orders with a due date, the jobs without one are mostly their parts.
    jobs = [job for job in jobs if schedule.shop.jobs[job].due is not None] or jobs
    left = QRectF(0, top, sheet.width() - LOADS_WIDTH - GUTTER, sheet.height() - top)
    table = SetTable(jobs_text(schedule, jobs[:late] if late else jobs), left.width())
    lines = next(iter(table.pages(left.height() - HEADING_HEIGHT)), range(0))
    heading = "Late jobs" if late else "Jobs" if len(lines) == planned else "The jobs that finish first"
    heading = "Jobs with a due date" if not late and len(lines) == len(jobs) < planned else heading
    below = left.adjusted(0, HEADING_HEIGHT + table.height_of(lines) + 12, 0, 0)

    def first(painter: QPainter) -> None:
        paint_title(painter, sheet, hand_out.title, hand_out.headline)
        _tiles(painter, hand_out, QRectF(0, TITLE_HEIGHT, sheet.width(), TILE_HEIGHT))
        _write(painter, left, heading, 14, bold=True)
        table.paint(painter, QPointF(0, top + HEADING_HEIGHT - 6), lines)
        if 0 < late < len(jobs) and below.height() >= HEADING_HEIGHT + 4 * LINE_HEIGHT:
            _on_time(painter, schedule, jobs[late:], below)
        _loads(painter, hand_out, QRectF(left.right() + GUTTER, top, LOADS_WIDTH, left.height()))

    def further(more: range, painter: QPainter) -> None:
        paint_title(painter, sheet, "Late jobs", "continued")
        table.paint(painter, QPointF(0, TITLE_HEIGHT), more)

    yield first
    for more in table.pages(sheet.height() - TITLE_HEIGHT, lines.stop) if late else ():
        yield partial(further, more)


def _write(
    painter: QPainter, box: QRectF, text: str, size: int, *, bold: bool = False, ink: QColor = LIGHT.ink
) -> None:
    painter.setFont(chart_font(painter.font(), size, bold=bold))
    painter.setPen(ink)
    painter.drawText(box, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, round(box.width())))


def _on_time(painter: QPainter, schedule: Schedule, jobs: list[int], area: QRectF) -> None:
    table = SetTable(jobs_text(schedule, jobs[: int(area.height() // LINE_HEIGHT)]), area.width())
    lines = table.fitting(0, area.height() - HEADING_HEIGHT)
    _write(painter, area, "On time" if len(lines) == len(jobs) else "On time, and first to finish", 14, bold=True)
    table.paint(painter, area.topLeft() + QPointF(0, HEADING_HEIGHT - 6), lines)


def _tiles(painter: QPainter, hand_out: HandOut, area: QRectF) -> None:
    schedule, scale = hand_out.schedule, hand_out.schedule.shop.scale
    tiles = {"Late": counted(schedule.late_job_count, "job")} if schedule.late_job_count else {}
    planned = [job for job, end in zip(schedule.shop.jobs, schedule.job_ends, strict=True) if end is not None]
    dated = sum(job.due is not None for job in planned)  # the headline counts only these
    caption = f"Planned ({dated:,} with a due date)" if 0 < dated < len(planned) else "Planned"
    tiles[caption] = counted(len(planned), "job")
    tiles["On these pages"] = counted(len(hand_out.scope.refs(schedule)), "operation")
    if scale.start:
        tiles["Finishes"] = when(scale, schedule.makespan_ticks)
    now = schedule.shop.now_ticks
    title = "From now to the finish" if now else "Makespan (start to finish)"
    tiles[title] = scale.duration_text(max(0, schedule.makespan_ticks - now))
    width = (area.width() + 10) / len(tiles)
    for index, (name, figure) in enumerate(tiles.items()):
        tile = QRectF(area.left() + index * width, area.top(), width - 10, area.height())
        painter.fillRect(tile, LIGHT.closed)
        _write(painter, tile.adjusted(10, 9, -6, 0), name, 11, ink=LIGHT.faint_ink)
        _write(
            painter,
            tile.adjusted(10, 28, -6, 0),
            figure,
            _size_that_fits(painter, figure, tile.width() - 16),
            bold=True,
            ink=LIGHT.alarm if name == "Late" else LIGHT.ink,
        )


def _size_that_fits(painter: QPainter, figure: str, width: float) -> int:
    metrics = ((size, QFontMetricsF(chart_font(painter.font(), size, bold=True))) for size in range(16, 11, -1))
    return next((size for size, own in metrics if own.horizontalAdvance(figure) < width), 11)


def _loads(painter: QPainter, hand_out: HandOut, area: QRectF) -> None:
    chosen, room = hand_out.scope.machines, int((area.height() - HEADING_HEIGHT) // LINE_HEIGHT)
    loads = [load for load in all_loads(hand_out.schedule) if chosen is None or load.machine in chosen]
    if loads:
        _write(painter, area, "The busiest" if len(loads) > room else "Load until the plan finishes", 14, bold=True)
    for index, load in enumerate(sorted(loads, key=lambda load: -load.share)[:room]):
        top = area.top() + HEADING_HEIGHT + index * LINE_HEIGHT
        _write(painter, QRectF(area.left(), top, 120, LINE_HEIGHT), load.machine, 11)
        painter.fillRect(QRectF(area.left() + 126, top + 1, 132, 12), LIGHT.closed)
        painter.fillRect(QRectF(area.left() + 126, top + 1, 132 * load.share, 12), BAR_COLOURS[BLUE])
        _write(painter, QRectF(area.left() + 264, top, 40, LINE_HEIGHT), f"{load.share:.0%}", 11)
