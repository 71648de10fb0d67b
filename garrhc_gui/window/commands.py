"""Every command's name, shortcut and icon, and its place in the menus and toolbars."""

import sys
from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from garrhc_gui.dialogs.help import show_about, show_manual
from garrhc_gui.support.appearance import icon
from garrhc_gui.support.places import examples
from garrhc_gui.support.widgets import menu_text
from garrhc_gui.tables.widgets.sheet_view import SheetView
from garrhc_gui.window.command_set import BUSY, IDLE, PROJECT, SCHEDULE, SELECTION, CommandSet
from garrhc_gui.window.tool_bar import MainToolBar
from garrhc_gui.window.view_commands import fill_export_menu, fill_view_menu
from garrhc_gui.window.workbench import Workbench

_Standard = QKeySequence.StandardKey


class Commands(CommandSet):
    _add = CommandSet.add

    def __init__(self, window: Workbench) -> None:
        super().__init__(window.run_command)
        self._window = window
        self.export_menu, self.row_menu = QMenu("&Export", window), QMenu(window)
        self.bar_menu, self.chart_menu = QMenu(window), QMenu(window)  # for a right-click on a bar, and beside them
        self._file_menu(window.menuBar().addMenu("&File"))
        self._edit_menu(window.menuBar().addMenu("&Edit"))
        self._plan_menu(window.menuBar().addMenu("&Plan"))
        fill_view_menu(window.menuBar().addMenu("&View"), self.chart_menu, self, window)
        helping = window.menuBar().addMenu("&Help")
        self._add(helping, "manual", "&Manual", partial(show_manual, window), _Standard.HelpContents)
        self._add(helping, "about", "&About", partial(show_about, window))
        self._toolbar = MainToolBar(self.actions, window.duration, self.export_menu)
        window.addToolBar(self._toolbar)

    def enable_for(self, state: set[str]) -> None:
        super().enable_for(state)
        self.actions["solve"].setVisible(BUSY not in state)
        self.actions["stop"].setVisible(BUSY in state)
        self._toolbar.export_button.setEnabled(PROJECT in state)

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
        recent, example_menu = menu.addMenu("&Recent files"), menu.addMenu("Exa&mples")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        for name, path in examples().items():
            self._add(example_menu, name, name, partial(files.open_example, path))
        menu.addSeparator()
        add("save", "&Save", files.save, _Standard.Save, (PROJECT,), "save")
        add("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S", (PROJECT,))
        menu.addMenu(self.export_menu)
        add("print", "&Print…", hand_outs.print, _Standard.Print, (SCHEDULE,))
        menu.addSeparator()
        add("quit", "E&xit" if sys.platform == "win32" else "&Quit", window.close, "Ctrl+Q")
        fill_export_menu(self.export_menu, self, hand_outs)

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
            self.row_menu.addAction(self._add(menu, name, text, lambda: run(window.table_in_view()), keys, (PROJECT,)))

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
            window.daily.replanning.solve,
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
            partial(window.daily.replanning.solve, improve=True),
            "Ctrl+F5",
            (SCHEDULE, IDLE),
            "improve",
            "Search on from this schedule; it never gets worse",
        )
        menu.addSeparator()
        window.daily.add_commands(menu, self)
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
        self.bar_menu.addActions(menu.actions()[first:])
        menu.addSeparator()
        add("estimate", "What would &help most?", window.estimate, needs=(SCHEDULE, IDLE))
        add("save_plan", "S&ave this plan…", window.details.plans.save_current, needs=(SCHEDULE,))
        menu.addSeparator()
        add("search_settings", "S&earch settings…", window.edit_search_settings, "Ctrl+,", (PROJECT,), "settings")
