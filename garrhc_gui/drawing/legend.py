"""Says what a chart's colours and signs mean. It lists only those that the chart has."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QPainter, QPen

from garrhc_gui.drawing.labels import LATE_FROM
from garrhc_gui.drawing.scene import Scene, last_digits
from garrhc_gui.drawing.signs import (
    away_look,
    chart_font,
    downtime_brush,
    draw_due_mark,
    draw_hand_over,
    draw_moved_mark,
    draw_part_mark,
    draw_pin,
    gauge_colour,
    guess_pen,
)
from garrhc_gui.support.colours import BAR_COLOURS, BAR_INK, GREY, LATE_BAR, Theme, faded, translucent

LINE_HEIGHT = 20
SWATCH_WIDTH = 18
MOST_COLOURS = 33
WIDEST_NAME = 220
_Swatch = Callable[[QPainter, QRectF], None]


def _band(colour: QColor, upper: float, lower: float, ground: QColor | None, painter: QPainter, box: QRectF) -> None:
    if ground:
        painter.fillRect(box, ground)
    painter.fillRect(
        QRectF(box.left(), box.top() + upper * box.height(), box.width(), (lower - upper) * box.height()), colour
    )


def _outlined(fill: QColor | QBrush, pen: QPen, painter: QPainter, box: QRectF) -> None:
    painter.setPen(pen)
    painter.setBrush(fill)
    painter.drawRect(box)


def _load(theme: Theme, painter: QPainter, box: QRectF) -> None:
    _band(BAR_COLOURS[0], 0, 0.6, None, painter, box)
    _band(gauge_colour(theme), 0.6, 1, None, painter, box.adjusted(0, 0, -box.width() / 3, 0))
    _outlined(QBrush(), QPen(theme.ink), painter, box)


class Legend:
    def __init__(self, scene: Scene, theme: Theme, font: QFont, width: float, *, with_jobs: bool) -> None:
        self._theme, self._font = theme, chart_font(font, 11)
        colours = scene.colouring[1] if with_jobs or scene.look.colour_by != "job" else []
        entries: list[tuple[_Swatch | None, str]] = [
            (partial(_band, BAR_COLOURS[colour], 0, 1, None), name) for colour, name in colours[:MOST_COLOURS]
        ]
        if len(colours) > MOST_COLOURS:
            things = {"job": "jobs", "assembly": "assemblies"}.get(scene.look.colour_by, "families")
            entries = [(None, f"Colours tell {things} apart, and repeat")]
        metrics, x, y = QFontMetrics(self._font), 0.0, 0.0
        self._placed: list[tuple[_Swatch | None, str, QPointF]] = []
        for swatch, text in entries + _signs(scene, theme):
            shown = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, WIDEST_NAME) if swatch else text
            needed = (SWATCH_WIDTH + 5) * bool(swatch) + metrics.horizontalAdvance(shown)
            if x and x + needed > width:
                x, y = 0.0, y + LINE_HEIGHT
            self._placed.append((swatch, shown, QPointF(x, y)))
            x += needed + 14
        self.height = y + LINE_HEIGHT if self._placed else 0.0

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        painter.save()
        painter.setFont(self._font)
        for swatch, text, place in self._placed:
            at = corner + place
            if swatch:
                swatch(painter, QRectF(at.x(), at.y() + 4, SWATCH_WIDTH, 12))
            painter.setPen(self._theme.faint_ink)
            painter.drawText(at + QPointF((SWATCH_WIDTH + 5) * bool(swatch), 14), text)
        painter.restore()


def _signs(scene: Scene, theme: Theme) -> list[tuple[_Swatch | None, str]]:
    geometry, look, bar = scene.geometry, scene.look, BAR_COLOURS[GREY]
    chain = f"Holds up {look.explained_job}" if look.explained_job else "Critical path"
    signs: list[tuple[object, _Swatch, str]] = [
        (geometry.late[scene.work.owner].any(), partial(_band, LATE_BAR, LATE_FROM, 1, bar), "Late job"),
        (len(geometry.down.left), partial(_outlined, downtime_brush(theme), QPen(theme.caution)), "Down"),
        (
            geometry.axis.is_folded,
            lambda painter, box: painter.fillRect(box.adjusted(8, -2, -7, 2), translucent(theme.faint_ink, 0.6)),
            "Night or day off, folded",
        ),
        (len(geometry.closed.left), partial(_outlined, theme.closed, QPen(theme.rule)), "Not working"),
        (scene.filtered_out, partial(_outlined, theme.paper, QPen(faded(theme.faint_ink, theme.paper))), "Other work"),
        (len(geometry.paused.left), partial(_band, BAR_COLOURS[0], 0.35, 0.65, None), "Paused"),
        (len(geometry.changeovers.left), partial(_band, theme.faint_ink, 0.25, 0.75, None), "Changeover"),
        (
            len(scene.moved.left),
            lambda painter, box: draw_moved_mark(painter, box.center(), theme),
            "Moved",
        ),
        (scene.frozen, partial(_band, translucent(theme.accent, 0.2), 0, 1, None), "Frozen"),
        (
            look.rows == "job" and np.isfinite(geometry.due).any(),
            lambda painter, box: draw_due_mark(painter, box.center(), theme),
            "Due",
        ),
        (
            len(geometry.fixed[0].left),
            lambda painter, box: draw_pin(painter, box.center() - QPointF(0, 4), theme, theme.ink),
            "Pinned",
        ),
        (len(geometry.fixed[1].left), partial(_band, BAR_INK.lighter(400), 0, 0.3, bar), "Done or running"),
        (len(geometry.fixed[2].left), partial(_outlined, bar, guess_pen(theme)), "Taken to have gone to plan"),
        (len(geometry.finished.left), partial(_band, faded(theme.faint_ink, theme.paper), 0, 1, None), "Finished"),
        (len(geometry.loads.left), partial(_load, theme), "Load, and how full it is"),
        (len(scene.parts.left), lambda painter, box: draw_part_mark(painter, box.center(), theme), "Part of a lot"),
        (
            len(geometry.hand_overs.left),
            lambda painter, box: draw_hand_over(painter, box.topLeft() + QPointF(5, 0), box.center(), theme),
            "Hand-over",
        ),
        (len(geometry.away.left), partial(_outlined, *away_look(theme)), "Away"),
        (
            len(geometry.instants.left),
            lambda painter, box: painter.fillRect(box.adjusted(8, 0, -8, -3), theme.ink),
            "Takes no time",
        ),
        (len(scene.chain), partial(_outlined, bar, QPen(theme.ink, 2)), chain),
        (
            look.shadow,
            partial(_band, translucent(theme.ink, 0.45), 0.7, 1, None),
            look.shadow[0] if look.shadow else "",
        ),
    ]
    shown: list[tuple[_Swatch | None, str]] = [(swatch, text) for present, swatch, text in signs if present]
    if scene.differ_in_last_digits:
        name = scene.shop.jobs[0].name
        shown.append((None, f"{last_digits(name)} is {name}"))
    return shown
