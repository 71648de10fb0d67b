"""The commands that show a plan and hand it out: the View and Export menus."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from garrhc_gui.support.appearance import APPEARANCES
from garrhc_gui.window.command_set import PROJECT, SCHEDULE, CommandSet
from garrhc_gui.window.hand_outs import HandOuts
from garrhc_gui.window.workbench import Workbench


def fill_export_menu(menu: QMenu, commands: CommandSet, hand_outs: HandOuts) -> None:
    export = partial(commands.add, menu, needs=(SCHEDULE,))
    export("xlsx", "Excel &workbook with work lists…", partial(hand_outs.export, "xlsx"), "Ctrl+E")
    export("pdf", "P&DF with chart and work lists…", partial(hand_outs.export, "pdf"))
    export("csv", "&CSV…", partial(hand_outs.export, "csv"))
    export("comma_csv", "CSV with decimal co&mmas…", partial(hand_outs.export, "comma_csv"))
    menu.addSeparator()
    export("png", "Chart as &PNG…", partial(hand_outs.export, "png"))
    export("svg", "Chart as &SVG…", partial(hand_outs.export, "svg"))
    export("copy_chart", "Cop&y the chart", hand_outs.copy_chart, "Ctrl+Shift+C")
    part: QAction = export(
        "visible_part",
        "Only the &visible part of the chart",
        lambda: setattr(hand_outs, "visible_part_only", part.isChecked()),
    )
    part.setCheckable(True)
    menu.addSeparator()
    export("export_shop", "The shop's &tables…", hand_outs.export_shop, needs=(PROJECT,))


def fill_view_menu(menu: QMenu, chart_menu: QMenu, commands: CommandSet, window: Workbench) -> None:
    chart, actions, add = window.chart, commands.actions, partial(commands.add, menu, needs=(SCHEDULE,))
    add("zoom_in", "Zoom &in", partial(chart.view.zoom, 1.5), "Ctrl++ Ctrl+=", picture="zoom_in")
    add("zoom_out", "Zoom &out", partial(chart.view.zoom, 1 / 1.5), "Ctrl+-", picture="zoom_out")
    add("fit", "&Fit the whole schedule", chart.view.fit, "Ctrl+0", picture="fit")
    critical: QAction = add(
        "critical",
        "&Critical path",
        lambda: chart.set_look(critical_path=critical.isChecked()),
        "Ctrl+K",
        picture="critical",
        tip="Outline the critical path: the operations that set the finish",
    )
    critical.setCheckable(True)
    add("find_job", "Find a &job", chart.find_job.setFocus, "Ctrl+J")
    menu.addSeparator()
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
    chart_menu.addSeparator()
    chart_menu.addActions([actions[name] for name in ("fit", "critical", "copy_chart")])
    chart.tools.addActions([actions[name] for name in ("zoom_out", "zoom_in", "fit", "critical")])
