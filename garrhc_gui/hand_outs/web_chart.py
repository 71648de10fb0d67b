"""The chart as boxes of a web page. They lie at shares of its width, so it zooms without drawing anything anew."""

from collections.abc import Iterator
from html import escape

import numpy as np

from garrhc_gui.drawing.boxes import Boxes
from garrhc_gui.drawing.folding import FOLD_WIDTH
from garrhc_gui.drawing.framing import part_of_chart
from garrhc_gui.drawing.time_axis import axis_marks
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.support.colours import BAR_COLOURS
from garrhc_gui.support.wording import operation_facts

ROW_HEIGHT, MARK_SPACING = 32, 110
# In pixels: the bar of middling length, and the whole chart.
TYPICAL_BAR, NARROWEST, WIDEST = 64, 640, 30_000


class WebChart:
    def __init__(self, hand_out: HandOut) -> None:
        self._scene = scene = hand_out.scene
        self._begin, self._end, _, _ = part_of_chart(scene, hand_out.scope.span)
        work = self._within(scene.work)
        typical = float(np.median(work.right - work.left)) if len(work.left) else np.inf
        self._width = round(min(max(TYPICAL_BAR * (self._end - self._begin) / typical, NARROWEST), WIDEST))

    def html(self) -> str:
        geometry = self._scene.geometry
        names = "".join(
            f'<div style="height:{height * ROW_HEIGHT:.2f}px"><span>{escape(name)}</span></div>'
            for name, height in zip(geometry.row_names, np.diff(geometry.row_top), strict=True)
        )
        size = f"--width:{self._width}px;height:{geometry.height * ROW_HEIGHT:.0f}px"
        parts = "\n".join([*self._ground(), *self._bars(), *self._loads(), *self._lines()])
        return f'<div class="names">{names}</div><div id="plot" style="{size}">{parts}</div>'

    def _within(self, boxes: Boxes) -> Boxes:
        boxes = boxes.where((np.maximum(boxes.right, boxes.left + 1) > self._begin) & (boxes.left < self._end))
        return boxes._replace(left=np.maximum(boxes.left, self._begin), right=np.minimum(boxes.right, self._end))

    def _across(self, left: float, right: float) -> str:
        share = 100 / (self._end - self._begin)
        return f"left:{(left - self._begin) * share:.4f}%;width:{(right - left) * share:.4f}%"

    def _box(self, left: float, right: float, top: float, bottom: float) -> str:
        return f"{self._across(left, right)};top:{top * ROW_HEIGHT:.1f}px;height:{(bottom - top) * ROW_HEIGHT:.1f}px"

    def _ground(self) -> Iterator[str]:
        geometry = self._scene.geometry
        for kind, boxes in (("closed", geometry.closed), ("down", geometry.down), ("change", geometry.changeovers)):
            for left, right, top, bottom, _ in self._within(boxes).each():
                yield f'<i class="{kind}" style="{self._box(left, right, top, bottom)}"></i>'
        for edge in geometry.row_top[1:].tolist():
            yield f'<i class="rule" style="top:{edge * ROW_HEIGHT:.1f}px"></i>'

    def _bars(self) -> Iterator[str]:
        scene, geometry = self._scene, self._scene.geometry
        for kind, boxes in (("pause", scene.paused), ("bar", scene.work), ("bar instant", scene.instants)):
            for left, right, top, bottom, number in self._within(boxes).each():
                style = f"{self._box(left, right, top, bottom)};--own:{BAR_COLOURS[scene.colouring[0][number]].name()}"
                ref, late = geometry.ref(number), " late" * bool(geometry.late[number])
                facts = "" if kind == "pause" else escape("\n".join(operation_facts(scene.schedule, ref)))
                name = (scene.part_labels(number) or scene.labels(number)[-1:])[0]
                label = f"<span>{escape(name)}</span>" * (kind == "bar")
                yield f'<b class="{kind}{late}" data-job="{ref.job}" title="{facts}" style="{style}">{label}</b>'

    def _loads(self) -> Iterator[str]:
        for left, right, top, bottom, leader in self._within(self._scene.geometry.loads).each():
            label = self._scene.load_labels(leader)[-2]
            yield f'<i class="load" style="{self._box(left, right, top, bottom)}"><span>{label}</span></i>'

    def _lines(self) -> Iterator[str]:
        shop, axis = self._scene.shop, self._scene.geometry.axis
        for end in axis.fold_ends[(axis.fold_ends > self._begin) & (axis.fold_ends <= self._end)].tolist():
            yield f'<i class="fold" style="{self._across(max(self._begin, end - FOLD_WIDTH), end)}"></i>'
        for place, label, major in axis_marks(shop.scale, axis, self._begin, self._end, self._width / MARK_SPACING):
            yield f'<i class="mark{" major" * major}" style="{self._across(place, place)}"><span>{label}</span></i>'
        if shop.now is not None and self._begin <= (now := axis.place(shop.now_ticks)) <= self._end:
            yield f'<i class="now" style="{self._across(now, now)}"><span>Now</span></i>'
