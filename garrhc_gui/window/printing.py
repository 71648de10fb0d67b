"""Puts the pages on paper."""

from functools import partial

from PySide6.QtGui import QPageLayout, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from garrhc_gui.charts.scene import Scene
from garrhc_gui.hand_outs.pages import MARGINS_IN_MILLIMETRES, Pages
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import accepted, ask
from garrhc_gui.support.wording import counted
from solver.formats.files import Pulse
from solver.model.errors import CancelledError, ShopError

PAGES_WITHOUT_ASKING = 50


def choose_printer(parent: QWidget, title: str) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    printer.setPageMargins(MARGINS_IN_MILLIMETRES, QPageLayout.Unit.Millimeter)
    printer.setDocName(title)
    return printer if accepted(QPrintDialog(printer, parent)) else None


def destination(printer: QPrinter) -> str:
    return printer.outputFileName() or printer.printerName()


def print_plan(scene: Scene, printer: QPrinter, parent: QWidget) -> int:
    """Returns the number of pages that were sent."""
    pages = wait_for(parent, "Laying out the pages…", lambda _: Pages(scene, printer))
    count = len(pages.numbers)
    if not count:
        raise ShopError(f"There are only {counted(pages.total, 'page')}. Choose some of those.")
    if count > PAGES_WITHOUT_ASKING and not ask(parent, f"That is {count:,} pages.", "Print them"):
        raise CancelledError
    wait_for(parent, "Printing…", partial(_send, pages, printer), lasting=True)
    return count


def _send(pages: Pages, printer: QPrinter, pulse: Pulse) -> None:
    pulse(0.0)
    painter = QPainter()
    if not painter.begin(printer):
        raise ShopError(f"{destination(printer)} cannot be reached or written to. Choose another printer or file.")
    with painter:
        try:
            pages.paint(painter, pulse)
        except CancelledError:
            if printer.abort():
                raise
            # Qt cannot call a job back on Linux.
            raise ShopError(f"It was cancelled, but the first pages have gone to {destination(printer)}.") from None
