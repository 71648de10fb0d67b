"""The search as it happens: best, population mean and bound, for the goal and for the makespan."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from garrhc_gui.charts.colours import theme_of
from garrhc_gui.support.widgets import configured, plain_label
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
        self.title, self.with_mean = name, True
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
        self.getAxis("left").setWidth(64)

    def dress(self, host: QWidget) -> None:
        theme = theme_of(host.palette())
        self.setBackground(theme.paper)
        key = [
            (theme.accent, "━ best"),
            *[(theme.faint_ink, "┈ population mean")] * self.with_mean,
            (theme.ink, "╌ lower bound"),
        ]
        marks = " &nbsp; ".join(f'<span style="color:{colour.name()}">{text}</span>' for colour, text in key)
        self.setTitle(f"<b>{self.title}</b> &nbsp; {marks}", color=theme.ink, size="8pt")
        self.getPlotItem().titleLabel.setMinimumWidth(1)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(theme.rule)
            self.getAxis(side).setTextPen(theme.faint_ink)
        self.setLabel("bottom", "seconds", color=theme.faint_ink.name())
        self.best.setPen(pg.mkPen(theme.accent, width=2))
        self.mean.setPen(pg.mkPen(theme.faint_ink, style=Qt.PenStyle.DotLine))
        self.bound.setPen(pg.mkPen(theme.ink, style=Qt.PenStyle.DashLine))

    def draw(self, seconds: list[float], best: list[float], mean: list[float], bound: float) -> None:
        self.best.setData(seconds, best, symbol="o" if len(seconds) == 1 else None)
        self.mean.setData(seconds[: len(mean)], mean)
        self.bound.setData([0, seconds[-1]] if seconds else [], [bound, bound] if seconds else [])


class ProgressPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lateness, self.makespan = _Curves("Weighted lateness"), _Curves("Makespan (start to finish)")
        self.lateness.setToolTip("Each late job's weight times its time past due, added up")
        self.makespan.setToolTip("The time from the start of the plan to the end of its last operation")
        self._reports: list[tuple[float, float, float, float]] = []
        self._hint = configured(
            plain_label("While Solve searches, its progress is drawn here.", faint=True),
            alignment=Qt.AlignmentFlag.AlignCenter,
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._hint, 1)
        layout.addWidget(self.lateness, 1)
        layout.addWidget(self.makespan, 1)
        self.begin(Shop())

    def begin(self, shop: Shop) -> None:
        self._reports = []
        self.makespan.with_mean = shop.effective_goal != "lateness"
        self._show_curves()
        for curves in (self.lateness, self.makespan):
            curves.getAxis("left").unit = shop.unit
            curves.dress(self)
            curves.draw([], [], [], 0)

    def _show_curves(self) -> None:
        self._hint.setVisible(not self._reports)
        self.makespan.setVisible(bool(self._reports))
        self.lateness.setVisible(bool(self._reports) and not self.makespan.with_mean)

    def add(self, reports: list[Progress]) -> None:
        progress = reports[-1]
        if len(self._reports) >= MOST_POINTS:
            self._reports = self._reports[::2]
        self._reports += [(at.seconds, at.makespan, at.weighted_tardiness, at.population_mean) for at in reports]
        self._show_curves()
        seconds, makespans, lateness, means = map(list, zip(*self._reports, strict=True))
        self.makespan.draw(seconds, makespans, means if self.makespan.with_mean else [], progress.lower_bound)
        if not self.makespan.with_mean:
            self.lateness.draw(seconds, lateness, means, progress.tardiness_bound)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.lateness.dress(self)
            self.makespan.dress(self)
