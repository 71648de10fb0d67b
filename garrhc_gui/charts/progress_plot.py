"""The search as it happens: best, population mean and bound, for the goal and for the makespan."""

from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QIODevice, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QWidget

from garrhc_gui.support.colours import theme_of
from garrhc_gui.support.widgets import button, choice_box, configured, plain_label
from solver.formats.writers.workbook import Table
from solver.model.settings import Method
from solver.model.shop import Shop
from solver.model.timescale import SECONDS_PER_UNIT, Unit
from solver.search.result import Progress

MOST_POINTS = 2000
_SIGNS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d"}


class _DurationAxis(pg.AxisItem):  # type: ignore[misc]
    """Marked in the shop's own unit, or in hours or days where that would take long numbers."""

    def __init__(self) -> None:
        self.unit: Unit | None = None
        self._sign = ""
        super().__init__("left")

    def setRange(self, lowest: float, highest: float) -> None:
        self._sign, self.scale = "", 1.0
        if self.unit:
            own = SECONDS_PER_UNIT[self.unit]
            fitting = (unit for unit, size in SECONDS_PER_UNIT.items() if size >= own and highest * own < 1000 * size)
            shown: Unit = next(fitting, "days")
            self._sign, self.scale = f" {_SIGNS[shown]}", own / SECONDS_PER_UNIT[shown]
        super().setRange(lowest, highest)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{value * scale:,.10g}{self._sign}" for value in values]


class _Curves(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        super().__init__(enableMenu=False, axisItems={"left": _DurationAxis()})
        self.setAccessibleName(f"{name} during the search")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setLimits(xMin=0, yMin=0)
        self.best, self.mean, self.bound = (self.plot() for _ in range(3))
        self.title = name
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
        self.getAxis("left").setWidth(64)

    def dress(self, host: QWidget) -> None:
        theme = theme_of(host.palette())
        self.setBackground(theme.paper)
        self.setTitle(f"<b>{self.title}</b>", color=theme.ink, size="8pt")
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(theme.rule)
            self.getAxis(side).setTextPen(theme.faint_ink)
        self.best.setPen(pg.mkPen(theme.accent, width=2))
        self.mean.setPen(pg.mkPen(theme.faint_ink, style=Qt.PenStyle.DotLine))
        self.bound.setPen(pg.mkPen(theme.ink, style=Qt.PenStyle.DashLine))

    def draw(self, along: list[float], best: list[float], mean: list[float], bound: float) -> None:
        # A best value holds until the next is found, so a sloping line would show it too early.
        self.best.setData(along, best, symbol="o" if len(along) == 1 else None, stepMode="right")
        self.mean.setData(along[: len(mean)], mean)
        self.bound.setData([0, along[-1]] if along else [], [bound, bound] if along else [])


class ProgressPlot(QWidget):
    export_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lateness, self.makespan = _Curves("Weighted lateness"), _Curves("Makespan (start to finish)")
        self.lateness.setToolTip("Each late job's weight times its time past due, added up")
        self.makespan.setToolTip("The time from the start of the plan to the end of its last operation")
        self.along = choice_box("Horizontal axis", (("by seconds", "seconds"), ("by generation", "generation")))
        self.along.currentIndexChanged.connect(self._draw)
        self.export_button = button("Export…", self.export_wanted.emit, "The curve as a picture, or its points as CSV")
        self._reports: list[Progress] = []
        self._for_makespan = True
        self._key = configured(QLabel(), textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._hint = configured(
            plain_label("While Solve searches, its progress is drawn here.", faint=True),
            alignment=Qt.AlignmentFlag.AlignCenter,
        )
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        plots, foot = QHBoxLayout(), QHBoxLayout()
        for widget in (self._hint, self.lateness, self.makespan):
            plots.addWidget(widget, 1)
        foot.setContentsMargins(8, 0, 4, 0)
        foot.addWidget(self._key, 1)
        foot.addWidget(self.along)
        foot.addWidget(self.export_button)
        layout.addLayout(plots, 0, 0)
        layout.addLayout(foot, 1, 0)
        layout.setRowStretch(0, 1)
        self.begin(Shop())

    def begin(self, shop: Shop, method: Method = "plus") -> None:
        """The paper draws its curves by generation."""
        self._reports, self._for_makespan = [], shop.effective_goal == "makespan"
        for curves in (self.lateness, self.makespan):
            curves.getAxis("left").unit = shop.unit
        self.along.setCurrentIndex(self.along.findData("generation" if method == "paper" else "seconds"))
        self._dress()
        self._draw()

    def add(self, reports: list[Progress]) -> None:
        if len(self._reports) >= MOST_POINTS:
            self._reports = self._reports[::2]
        self._reports += [replace(report, schedule=None) for report in reports]
        self._draw()

    def table(self) -> Table:
        """Times are in the shop's unit."""
        names = ["seconds", "generation", "makespan", "lower_bound", "population_mean"]
        names += ["weighted_tardiness", "tardiness_bound"] * (not self._for_makespan)
        return [names, *([round(getattr(report, name), 6) for name in names] for report in self._reports)]

    def png(self) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        self.export_button.hide()
        self.grab().save(buffer, "PNG")
        self.export_button.show()
        return bytes(buffer.data().data())

    def _draw(self) -> None:
        reports = self._reports
        self._hint.setVisible(not reports)
        for widget in (self.makespan, self._key, self.along, self.export_button):
            widget.setVisible(bool(reports))
        self.lateness.setVisible(bool(reports) and not self._for_makespan)
        if reports:
            along = [getattr(report, self.along.currentData()) for report in reports]
            means, last = [report.population_mean for report in reports], reports[-1]
            self.makespan.draw(along, [at.makespan for at in reports], means * self._for_makespan, last.lower_bound)
            if not self._for_makespan:
                self.lateness.draw(along, [at.weighted_tardiness for at in reports], means, last.tardiness_bound)

    def _dress(self) -> None:
        theme = theme_of(self.palette())
        key = ((theme.accent, "━ best"), (theme.faint_ink, "┈ population mean"), (theme.ink, "╌ lower bound"))
        self._key.setText(" &nbsp; ".join(f'<span style="color:{ink.name()}">{text}</span>' for ink, text in key))
        self.lateness.dress(self)
        self.makespan.dress(self)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._dress()
