"""One drag of a bar: where it would land, what that would do, and how that looks."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from garrhc_gui.drawing.boxes import Numbers
from garrhc_gui.drawing.canvas import Viewport
from garrhc_gui.drawing.folding import Places
from garrhc_gui.drawing.lanes import BAR_MARGIN
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.drawing.time_axis import round_step
from garrhc_gui.support.colours import BAR_COLOURS, Theme, translucent
from garrhc_gui.support.wording import effect_text
from solver.analysis.periods import first_monday
from solver.analysis.times import when
from solver.model.schedule import Schedule

MAGNET_PIXELS, GRID_PIXELS = 6, 3


class Drag:
    def __init__(self, scene: Scene, number: int, grabbed_at: float) -> None:
        from solver.planning.moving import Move  # loads numba

        self._scene, self._number = scene, number
        self.ref = scene.lot_of(bar := scene.geometry.ref(number))
        self._move = Move(scene.whole, self.ref)
        placed, self._joins = scene.schedule[bar], bool(scene.whole[self.ref].parts)
        self._grip = grabbed_at - scene.geometry.left[number]
        self._machine, self._tick, self._pointer = placed.machine, placed.start, QPointF()
        self._effect = self._move.try_at(self._machine, self._tick)
        self._magnets: dict[str, tuple[Numbers, Places]] = {}

    def follow(self, view: Viewport, pointer: QPointF) -> None:
        geometry = self._scene.geometry
        row = geometry.row_at(view.row_at(pointer.y()))
        machine = geometry.row_names[row] if geometry.rows == "machine" and row is not None else self._machine
        tick = self._snapped(view, machine, view.place_at(pointer.x()) - self._grip)
        if (machine, tick) != (self._machine, self._tick):
            self._machine, self._tick, self._effect = machine, tick, self._move.try_at(machine, tick)
        self._pointer = pointer

    def drop(self) -> Schedule:
        return self._move.drop_at(self._machine, self._tick)

    def _snapped(self, view: Viewport, machine: str, place: float) -> int:
        """To the end of other work on that machine or in that job, if one is near; else to a round time."""
        geometry, scale = self._scene.geometry, self._scene.shop.scale
        ticks, places = self._magnets_on(machine)
        nearest = int(ticks[np.argmin(np.abs(places - place))])
        if abs(geometry.axis.place(nearest) - place) * view.pixels_per_place <= MAGNET_PIXELS:
            return nearest
        step, origin = round_step(scale, GRID_PIXELS / view.pixels_per_place), first_monday(scale)
        tick = origin + round((geometry.axis.tick(place) - origin) / step) * step
        # A fold is too thin to aim into.
        return geometry.axis.unfolded(tick)

    def _magnets_on(self, machine: str) -> tuple[Numbers, Places]:
        if machine not in self._magnets:
            geometry = self._scene.geometry
            related = (geometry.machine == self._scene.shop.machine_index[machine]) | (geometry.job == self.ref.job)
            related &= geometry.machine >= 0
            related[self._number] = False
            ticks = np.append(geometry.end[related], geometry.start[self._number])
            self._magnets[machine] = ticks, geometry.axis.places(ticks)
        return self._magnets[machine]

    def shade_rows(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        """The machines that can do the work stand out, and the others fade."""
        geometry = self._scene.geometry
        for row, name in enumerate(geometry.row_names if geometry.rows == "machine" else ()):
            band = QRectF(
                QPointF(view.area.left(), view.y(geometry.row_top[row])),
                QPointF(view.area.right(), view.y(geometry.row_top[row + 1])),
            )
            if band.intersects(view.area):
                painter.fillRect(
                    band & view.area,
                    translucent(theme.accent, 0.16) if name in self._move.machines else translucent(theme.paper, 0.65),
                )

    def paint(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        geometry, effect = self._scene.geometry, self._effect
        by_machine = geometry.rows == "machine"
        painter.save()
        painter.setClipRect(view.area)
        top = (
            geometry.row_top[geometry.row_names.index(self._machine) if by_machine else geometry.row[self._number]]
            + BAR_MARGIN
        )
        end = (
            effect.end
            if effect.end > effect.start
            else effect.start + geometry.end[self._number] - geometry.start[self._number]
        )
        painter.setPen(
            QPen(
                theme.alarm if effect.refusal else theme.ink,
                2,
                Qt.PenStyle.DashLine if effect.refusal else Qt.PenStyle.SolidLine,
            )
        )
        painter.setBrush(
            translucent(BAR_COLOURS[self._scene.colouring[0][self._number]], 0.4 if effect.refusal else 0.9)
        )
        left, right = (view.x(geometry.axis.place(tick)) for tick in (effect.start, end))
        painter.drawRect(QRectF(QPointF(left, view.y(top)), QPointF(right, view.y(top + 1 - 2 * BAR_MARGIN))))
        painter.setClipping(False)
        self._paint_note(painter, view, theme)
        painter.restore()

    def note(self) -> str:
        effect = self._effect
        return effect.refusal or (
            f"{self._machine}, {when(self._scene.shop.scale, effect.start)}{', as one lot' * self._joins}\n"
            f"{effect_text(self._scene.schedule, *effect[3:])}"
        )

    def _paint_note(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        painter.setFont(chart_font(painter.font(), 12))
        text, flags = self.note(), Qt.TextFlag.TextWordWrap
        box = painter.boundingRect(QRectF(0, 0, min(420, view.area.width() - 20), 200), flags, text).adjusted(
            -8, -5, 8, 5
        )
        below = self._pointer.y() + 30
        y = below if below + box.height() < view.area.bottom() else self._pointer.y() - 30 - box.height()
        box.moveTo(max(view.area.left(), min(self._pointer.x(), view.area.right() - box.width())), max(0, y))
        painter.setPen(theme.alarm if self._effect.refusal else theme.accent)
        painter.setBrush(theme.paper)
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(theme.ink)
        painter.drawText(box.adjusted(8, 5, -7, -4), flags, text)
