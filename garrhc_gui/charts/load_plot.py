"""How each machine, operator and tool spends the time that it could work: the busiest first."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from garrhc_gui.support.colours import BAR_COLOURS, BLUE, ORANGE, theme_of
from garrhc_gui.support.widgets import configured, plain_label
from solver.analysis.loads import all_loads, busiest
from solver.model.schedule import Schedule

ROW_HEIGHT = 20


class LoadPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._schedule: Schedule | None = None
        self.summary = plain_label(wrap=True)
        self._plot = pg.PlotWidget(enableMenu=False)
        self._plot.setAccessibleName("Machine load")
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.hideAxis("bottom")
        self._plot.showAxis("right")
        self._plot.invertY(True)
        self._plot.wheelEvent = lambda event: event.ignore()
        scroller = configured(QScrollArea(), widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)
        scroller.setWidget(self._plot)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 0, 0)
        layout.addWidget(self.summary)
        layout.addWidget(scroller, 1)

    def show_schedule(self, schedule: Schedule | None) -> None:
        self._schedule, plot, theme = schedule, self._plot, theme_of(self.palette())
        plot.clear()
        plot.setBackground(theme.paper)
        loads = sorted(all_loads(schedule), key=lambda load: -load.share) if schedule else []
        bottleneck = busiest(loads)
        plot.setVisible(bool(bottleneck))
        if bottleneck is None:
            self.summary.setText("Once there is a schedule, this shows how busy each machine is.")
            return
        since = " from now on" * bool(schedule and schedule.shop.now_ticks)
        self.summary.setText(
            f"The bottleneck is {bottleneck.machine}: busy {bottleneck.share:.0%} of the time it could work{since}."
        )
        parts = np.array([(load.working, load.changeover, load.idle) for load in loads], float)
        shares, rows = 100 * parts / np.maximum(parts.sum(axis=1, keepdims=True), 1), np.arange(len(loads))
        for part, colour in enumerate((BAR_COLOURS[BLUE], BAR_COLOURS[ORANGE], theme.rule)):
            plot.addItem(
                pg.BarGraphItem(
                    x0=shares[:, :part].sum(axis=1),
                    width=shares[:, part],
                    y=rows,
                    height=0.7,
                    brush=colour,
                    pen=pg.mkPen(None),
                )
            )
        names = [self.fontMetrics().elidedText(load.machine, Qt.TextElideMode.ElideMiddle, 180) for load in loads]
        figures = [
            f"{work:.0f}% working, " + f"{change:.0f}% changeover, " * bool(shares[:, 1].any()) + f"{idle:.0f}% idle"
            for work, change, idle in shares
        ]
        for side, labels in (("left", names), ("right", figures)):
            axis = plot.getAxis(side)
            axis.setTicks([list(enumerate(labels))])
            axis.setStyle(tickLength=0, hideOverlappingLabels=False)
            axis.setPen(theme.paper)
            axis.setTextPen(theme.ink)
            axis.setWidth(max(map(self.fontMetrics().horizontalAdvance, labels)) + 16)
        plot.setRange(xRange=(0, 100), yRange=(-0.6, len(loads) - 0.4), padding=0)
        plot.setMinimumHeight(ROW_HEIGHT * len(loads))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.show_schedule(self._schedule)
