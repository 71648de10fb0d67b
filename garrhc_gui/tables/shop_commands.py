"""Changes to the shop that come from buttons and dialogs rather than from cells."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import accepted
from garrhc_gui.support.wording import counted, listed
from garrhc_gui.tables.grids.resource_grids import MachinesGrid
from garrhc_gui.tables.grids.usage import Usage
from garrhc_gui.tables.holidays_dialog import HolidaysDialog
from garrhc_gui.tables.shop_settings import ShopSettingsDialog
from solver.editing.calendars import with_days_closed, with_preset
from solver.editing.machines import with_machine, with_work_shared
from solver.formats.sources.sheet import clean
from solver.model.errors import ShopError
from solver.model.shop import Shop


class ShopCommands(QObject):
    refused = Signal(str)
    done = Signal(str)  # what a command did, where the tables do not show it

    def __init__(self, document: Document, owner: QWidget) -> None:
        super().__init__(owner)
        self._document, self._owner = document, owner

    def add_machine(self) -> None:
        name, confirmed = QInputDialog.getText(self._owner, "Add machine", "Name of the machine")
        if confirmed:
            self.name_machine("", name)

    def name_machine(self, old: str, typed: str) -> None:
        """Renames a machine or a group. Without an old name, it adds a machine."""
        shop, name = self._document.shop, " ".join(clean(typed).split())
        if not name or name == old:
            return
        edits = {row: {0: name} for row, machine in enumerate(shop.machines) if machine.name == old}
        edits = edits or {row: {1: name} for row, machine in enumerate(shop.machines) if machine.group == old}
        try:
            if old and (name in shop.machine_index or name in shop.groups):
                raise ShopError(f"There is a machine or group named {name} already.")
            shop = MachinesGrid(shop, Usage()).edited(edits) if old else with_machine(shop, name)
        except ShopError as error:
            self.refused.emit(str(error))
        else:
            self._document.edit("Rename machine" if old else "Add machine", shop=shop)

    def share_work(self, machines: list[str]) -> None:
        before = self._document.shop
        shop = with_work_shared(before, machines)
        count = sum(old is not new for (*_, old), (*_, new) in zip(before.operations(), shop.operations(), strict=True))
        if count:
            self._document.edit("Let machines do each other's work", shop=shop)
            self.done.emit(f"{counted(count, 'more operation')} can now run on any of {listed(machines)}.")
        else:
            self.done.emit(f"{listed(machines)} have no work that the others cannot do.")

    def edit_settings(self) -> None:
        dialog = ShopSettingsDialog(self._document.shop, self._owner)
        if accepted(dialog) and (shop := dialog.edited_shop()) != self._document.shop:
            self._document.edit("Change unit, start or goal", shop=shop)

    def _dated_shop(self, needed_by: str) -> Shop | None:
        shop = self._document.shop
        if shop.start and shop.unit:
            return shop
        dialog = ShopSettingsDialog(shop, self._owner, needs_start=needed_by)
        return dialog.edited_shop() if accepted(dialog) else None

    def add_calendar(self, preset: str) -> None:
        if shop := self._dated_shop("Shifts"):
            self._document.edit("Add calendar", shop=with_preset(shop, preset))

    def add_holidays(self) -> None:
        if shop := self._dated_shop("Holidays"):
            dialog = HolidaysDialog(shop, self._owner)
            if accepted(dialog) and (shop := with_days_closed(shop, dialog.chosen_days())) != self._document.shop:
                self._document.edit("Add public holidays", shop=shop)
