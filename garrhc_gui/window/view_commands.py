"""The commands that show a plan and hand it out: the View and Export menus."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from garrhc_gui.support.appearance import APPEARANCES
from garrhc_gui.window.command_set import PROJECT, SCHEDULE, CommandSet
from garrhc_gui.window.hand_outs import HandOuts
from garrhc_gui.window.workbench import Workbench

if TYPE_CHECKING:  # it loads pyqtgraph, which must wait until the window is up
    from garrhc_gui.panels.chart_panel import ChartPanel


def fill_export_menu(menu: QMenu, commands: CommandSet, hand_outs: HandOuts) -> None:
    export = partial(commands.add, menu, needs=(SCHEDULE,))
    export("xlsx", "Excel &workbook with work lists…", partial(hand_outs.export, "xlsx"), "Ctrl+E")
    export("pdf", "P&DF with chart and work lists…", partial(hand_outs.export, "pdf"))
    export("html", "Web page, also for p&hones…", partial(hand_outs.export, "html"))
    export("csv", "&CSV…", partial(hand_outs.export, "csv"))
    export("comma_csv", "CSV with decimal co&mmas…", partial(hand_outs.export, "comma_csv"))
    menu.addSeparator()
    export("png", "Chart as &PNG…", partial(hand_outs.export, "png"))
    export("svg", "Chart as &SVG…", partial(hand_outs.export, "svg"))
    export("copy_chart", "Cop&y the chart", hand_outs.copy_chart, "Ctrl+Shift+C")
    part: QAction = export(
        "visible_part",
        "Copy only its &visible part",
        lambda: setattr(hand_outs, "visible_part_only", part.isChecked()),
    )
    part.setCheckable(True)
    menu.addSeparator()
    export("write_back", "Your own e&xport, with the plan added…", hand_outs.write_back)
    export("export_shop", "The shop's &tables…", hand_outs.export_shop, needs=(PROJECT,))


def fill_view_menu(menu: QMenu, chart_menu: QMenu, commands: CommandSet, window: Workbench) -> None:
    chart, actions, add = window.chart, commands.actions, partial(commands.add, menu, needs=(SCHEDULE,))
    _ChartCommands(menu, commands, chart)
    add("find_job", "Find a &job", chart.find_job.setFocus, "Ctrl+J")
    menu.addSeparator()
    add("fold_tables", "Fo&ld or show the tables", window.tables_fold.toggle, "F9", needs=(PROJECT,))
    add("fold_panels", "Fold or show the lower &panel", window.panels_fold.toggle, "Shift+F9", needs=(PROJECT,))
    add("next_pane", "&Next pane", window.focus_next_pane, "F6", needs=(PROJECT,))
    for number in range(window.editors.tabs.count()):
        add(
            f"table_{number}",
            window.editors.tabs.tabText(number),
            partial(window.show_table, number),
            f"Ctrl+{number + 1}",
            needs=(PROJECT,),
        )
    menu.addSeparator()
    appearances, group = menu.addMenu("&Appearance"), QActionGroup(window)
    for appearance in APPEARANCES:
        action = commands.add(appearances, appearance, f"&{appearance}", partial(window.set_appearance, appearance))
        action.setCheckable(True)
        group.addAction(action)
    chart_menu.addActions([actions[name] for name in ("fit", "critical", "copy_chart")])


class _ChartCommands(QObject):
    """Those that stand above the chart. They show its state, and are offered only where they mean something."""

    def __init__(self, menu: QMenu, commands: CommandSet, chart: "ChartPanel") -> None:
        super().__init__(chart)
        self._chart, self._actions, view = chart, commands.actions, chart.view
        add, actions = partial(commands.add, menu, needs=(SCHEDULE,)), commands.actions
        add("today", "Go to &today", view.go_to_today, "Ctrl+T").setIconText("Today")
        add("day", "&Day", partial(view.frame, "day"), "Ctrl+Shift+1", tip="Show one day")
        add("week", "&Week", partial(view.frame, "week"), "Ctrl+Shift+7", tip="Show one week")
        add("fit", "W&hole plan", view.fit, "Ctrl+0", tip="Show the whole plan")
        add("zoom_in", "Zoom &in", partial(view.zoom, 1.5), "Ctrl++ Ctrl+=", picture="zoom_in")
        add("zoom_out", "Zoom &out", partial(view.zoom, 1 / 1.5), "Ctrl+-", picture="zoom_out")
        menu.addSeparator()
        add(
            "fold_nights",
            "Fold away ni&ghts and days off",
            lambda: chart.set_look(folded=actions["fold_nights"].isChecked()),
            picture="fold_nights",
        )
        add(
            "critical",
            "&Critical path",
            lambda: chart.set_look(critical_path=actions["critical"].isChecked()),
            "Ctrl+K",
            picture="critical",
            tip="Outline the critical path: the operations that set the finish",
        )
        add(
            "filter",
            "&Filter the chart",
            lambda: chart.show_filter(actions["filter"].isChecked()),
            "Ctrl+Shift+L",
            picture="filter",
            tip="Filter by group, late jobs, customer or product",
        )
        for name in ("day", "week", "fit", "fold_nights", "critical", "filter"):
            actions[name].setCheckable(True)
            actions[name].triggered.connect(self._show_state)
        chart.controls.what.addActions([actions[name] for name in ("filter", "critical")])
        chart.controls.where.addActions(
            [actions[name] for name in ("today", "day", "week", "fit", "zoom_out", "zoom_in", "fold_nights")]
        )
        view.range_changed.connect(self._show_state)

    def _show_state(self) -> None:
        scene, framing, filter_bar = self._chart.view.chart, self._chart.view.framing, self._chart.filter_bar
        dated = bool(scene and scene.shop.start)
        for name, offered, checked in (
            ("today", dated, False),
            ("day", dated, framing == "day"),
            ("week", dated, framing == "week"),
            ("fit", True, framing == "whole"),
            ("fold_nights", dated and scene and scene.shop.shifts, scene and scene.geometry.axis.is_folded),
            ("filter", filter_bar.has_choices, not filter_bar.isHidden()),
        ):
            self._actions[name].setVisible(bool(offered))
            self._actions[name].setChecked(bool(checked))
