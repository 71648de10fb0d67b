"""Every command's name, shortcut and icon, and its place in the menus and toolbars."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from garrhc_gui.dialogs.help import show_about, show_manual
from garrhc_gui.support.appearance import APPEARANCES, icon
from garrhc_gui.support.places import examples
from garrhc_gui.support.widgets import configured, menu_text
from garrhc_gui.tables.sheet_view import SheetView

if TYPE_CHECKING:
    from garrhc_gui.window.main_window import MainWindow

_Standard = QKeySequence.StandardKey
# What a command needs before it can be used.
PROJECT, IDLE, SCHEDULE, SELECTION, BUSY = "project", "idle", "schedule", "selection", "busy"


class Commands:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._needs: dict[QAction, set[str]] = {}
        self.export_menu, self.row_menu, self.chart_menu = (QMenu("&Export", window), QMenu(window), QMenu(window))
        self._file_menu(window.menuBar().addMenu("&File"))
        self._edit_menu(window.menuBar().addMenu("&Edit"))
        self._plan_menu(window.menuBar().addMenu("&Plan"))
        self._view_menu(window.menuBar().addMenu("&View"))
        helping = window.menuBar().addMenu("&Help")
        self._add(helping, "manual", "&Manual", partial(show_manual, window), _Standard.HelpContents)
        self._add(helping, "about", "&About", partial(show_about, window))
        self._toolbars()

    def enable_for(self, state: set[str]) -> None:
        for action, needs in self._needs.items():
            action.setEnabled(needs <= state)
        self.actions["solve"].setVisible(BUSY not in state)
        self.actions["stop"].setVisible(BUSY in state)
        self._export_button.setEnabled(PROJECT in state)

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        keys: str | _Standard = "",
        needs: tuple[str, ...] = (),
        picture: str = "",
        tip: str = "",
    ) -> QAction:
        action = self.actions[name] = menu.addAction(text)
        action.setShortcuts(
            [QKeySequence(key) for key in keys.split()] if isinstance(keys, str) else QKeySequence.keyBindings(keys)
        )
        if picture:
            action.setIcon(icon(picture))
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((tip or text.replace("&", "").rstrip("…")) + (f" ({shortcut})" if shortcut else ""))
        action.triggered.connect(lambda: self._window.run_command(run))
        self._needs[action] = set(needs)
        return action

    def _file_menu(self, menu: QMenu) -> None:
        window, files, hand_outs, add = (
            self._window,
            self._window.files,
            self._window.hand_outs,
            partial(self._add, menu),
        )
        add("new", "&New", files.new, _Standard.New, picture="new")
        add("open", "&Open or import…", files.choose_and_open, _Standard.Open, picture="open")
        add("open_folder", "Import a &folder of tables…", files.choose_and_open_folder)
        recent, example_menu = menu.addMenu("&Recent files"), menu.addMenu("E&xamples")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        for name, path in examples().items():
            self._add(example_menu, name, name, partial(files.open_example, path))
        menu.addSeparator()
        add("save", "&Save", files.save, _Standard.Save, (PROJECT,), "save")
        add("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S", (PROJECT,))
        menu.addMenu(self.export_menu)
        add("print", "&Print…", hand_outs.print, _Standard.Print, (SCHEDULE,))
        menu.addSeparator()
        add("quit", "&Quit", window.close, "Ctrl+Q")

        export = partial(self._add, self.export_menu, needs=(SCHEDULE,))
        export("xlsx", "Excel &workbook with work lists…", partial(hand_outs.export, "xlsx"), "Ctrl+E")
        export("pdf", "P&DF with chart and work lists…", partial(hand_outs.export, "pdf"))
        export("csv", "&CSV…", partial(hand_outs.export, "csv"))
        export("comma_csv", "CSV with decimal co&mmas…", partial(hand_outs.export, "comma_csv"))
        self.export_menu.addSeparator()
        export("png", "Chart as &PNG…", partial(hand_outs.export, "png"))
        export("svg", "Chart as &SVG…", partial(hand_outs.export, "svg"))
        export("copy_chart", "Cop&y the chart", hand_outs.copy_chart, "Ctrl+Shift+C")
        part: QAction = export(
            "visible_part",
            "Only the &visible part of the chart",
            lambda: setattr(hand_outs, "visible_part_only", part.isChecked()),
        )
        part.setCheckable(True)
        self.export_menu.addSeparator()
        export("export_shop", "The shop's &tables…", hand_outs.export_shop, needs=(PROJECT,))

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.files.recent():
            menu.addAction(
                menu_text(str(path)), partial(self._window.run_command, partial(self._window.files.open, path))
            )
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _edit_menu(self, menu: QMenu) -> None:
        window, stack = self._window, self._window.document.undo_stack
        for name, action, keys in (
            ("undo", stack.createUndoAction(window), ["Ctrl+Z"]),
            ("redo", stack.createRedoAction(window), ["Ctrl+Y", "Ctrl+Shift+Z"]),
        ):
            action.setShortcuts([QKeySequence(key) for key in keys])
            action.setIcon(icon(name))
            action.setIconText(name.capitalize())
            menu.addAction(action)
            self.actions[name] = action
        menu.addSeparator()

        def in_table(name: str, text: str, run: Callable[[SheetView], None], keys: str | _Standard) -> None:
            self.row_menu.addAction(
                self._add(menu, name, text, lambda: run(window.editors.current_view()), keys, (PROJECT,))
            )

        in_table("cut", "Cu&t", SheetView.cut, _Standard.Cut)
        self.row_menu.addAction(self._add(menu, "copy", "&Copy", window.copy, _Standard.Copy, (PROJECT,)))
        self.row_menu.addAction(self._add(menu, "paste", "&Paste", window.paste, _Standard.Paste))
        in_table("fill_down", "&Fill down", SheetView.fill_down, "Ctrl+D")
        self.row_menu.addAction(menu.addSeparator())
        in_table("insert", "&Insert row", SheetView.insert_row, "Ctrl+I Ins")
        in_table("duplicate", "D&uplicate rows", SheetView.duplicate_rows, "Ctrl+Shift+D")
        in_table("delete", "&Delete rows", SheetView.delete_rows, "Ctrl+Del")
        in_table("up", "Move rows up", lambda view: view.move_rows(-1), "Alt+Up")
        in_table("down", "Move rows down", lambda view: view.move_rows(1), "Alt+Down")
        menu.addSeparator()
        self._add(menu, "add_machine", "Add &machine…", window.editors.add_machine, "Ctrl+M", (PROJECT,))
        self._add(menu, "find", "Find and fi&lter", window.editors.filter.setFocus, _Standard.Find, (PROJECT,))
        self._add(menu, "shop_settings", "Unit, &start and goal…", window.editors.edit_shop_settings, needs=(PROJECT,))

    def _plan_menu(self, menu: QMenu) -> None:
        window, searching, changes, add = (
            self._window,
            self._window.searching,
            self._window.plan_changes,
            partial(self._add, menu),
        )
        add(
            "solve",
            "&Solve",
            searching.solve,
            "F5 Ctrl+Return",
            (PROJECT, IDLE),
            "solve",
            "Search for the best schedule",
        )
        add(
            "stop",
            "S&top",
            searching.stop,
            "Shift+F5 Ctrl+.",
            (BUSY,),
            "stop",
            "Stop, and keep the best schedule so far",
        )
        add(
            "improve",
            "&Improve",
            partial(searching.solve, improve=True),
            "Ctrl+F5",
            (SCHEDULE, IDLE),
            "improve",
            "Search on from this schedule; it never gets worse",
        )
        add(
            "replan",
            "&Re-plan from now…",
            changes.replan,
            "Ctrl+R",
            (SCHEDULE, IDLE),
            "replan",
            "Keep what is done, add a breakdown or a rush job, and plan the rest anew",
        ).setIconText("Re-plan")
        menu.addSeparator()
        first = len(menu.actions())
        add("why", "&Why does this finish then?", window.explain_selection, "F4", (SELECTION,))
        add("move", "&Move to…", changes.move_selected, "F7", (SELECTION, IDLE))
        for verb, pinned, key in (("Pin", True, "F8"), ("Unpin", False, "Shift+F8")):
            submenu = menu.addMenu(f"&{verb}")
            self._add(
                submenu,
                f"{verb}_operation",
                "This &operation",
                partial(changes.pin, "operation", pinned),
                key,
                (SELECTION, IDLE),
            )
            self._add(
                submenu, f"{verb}_job", "Its whole &job", partial(changes.pin, "job", pinned), needs=(SELECTION, IDLE)
            )
            self._add(
                submenu,
                f"{verb}_queue",
                "Its &machine's queue",
                partial(changes.pin, "queue", pinned),
                needs=(SELECTION, IDLE),
            )
        self._add(submenu, "Unpin_all", "&Everything", partial(changes.pin, "all", False), needs=(SCHEDULE, IDLE))
        self.chart_menu.addActions(menu.actions()[first:])
        menu.addSeparator()
        add("estimate", "What would &help most?", window.estimate, needs=(SCHEDULE, IDLE))
        add("save_plan", "S&ave this plan…", window.details.plans.save_current, needs=(SCHEDULE,))
        menu.addSeparator()
        add("search_settings", "S&earch settings…", window.edit_search_settings, "Ctrl+,", (PROJECT,), "settings")

    def _view_menu(self, menu: QMenu) -> None:
        window, chart = self._window, self._window.chart
        add = partial(self._add, menu, needs=(SCHEDULE,))
        add("zoom_in", "Zoom &in", partial(chart.view.zoom, 1.5), "Ctrl++ Ctrl+=", picture="zoom_in")
        add("zoom_out", "Zoom &out", partial(chart.view.zoom, 1 / 1.5), "Ctrl+-", picture="zoom_out")
        add("fit", "&Fit the whole schedule", chart.view.fit, "Ctrl+0", picture="fit")
        tip = "Outline the critical path: the operations that set the finish"
        critical: QAction = add(
            "critical",
            "&Critical path",
            lambda: chart.set_look(critical_path=critical.isChecked()),
            "Ctrl+K",
            picture="critical",
            tip=tip,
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
            action = self._add(appearances, appearance, f"&{appearance}", partial(window.set_appearance, appearance))
            action.setCheckable(True)
            group.addAction(action)
        self.chart_menu.addSeparator()
        self.chart_menu.addActions([self.actions[name] for name in ("fit", "critical", "copy_chart")])

    def _toolbars(self) -> None:
        window, bar = self._window, self._window.addToolBar("Main")
        bar.setObjectName("main")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(20, 20))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.actions["open"].setIconText("Open")
        self.actions["search_settings"].setIconText("Settings")
        for names in (("new", "open", "save"), ("undo", "redo")):
            bar.addActions([self.actions[name] for name in names])
            bar.addSeparator()
        for name in ("solve", "stop"):
            bar.addAction(self.actions[name])
            bar.widgetForAction(self.actions[name]).setStyleSheet("font-weight: bold; min-width: 76px")
        bar.addWidget(window.duration)
        bar.addActions([self.actions["improve"], self.actions["replan"]])
        bar.addSeparator()
        self._export_button = configured(
            QToolButton(),
            text="Export",
            icon=icon("export"),
            popupMode=QToolButton.ToolButtonPopupMode.InstantPopup,
            toolTip="Hand the schedule out",
        )
        self._export_button.setToolButtonStyle(bar.toolButtonStyle())
        self._export_button.setMenu(self.export_menu)
        bar.addWidget(self._export_button)
        bar.addAction(self.actions["search_settings"])
        window.chart.tools.addActions([self.actions[name] for name in ("zoom_out", "zoom_in", "fit", "critical")])
