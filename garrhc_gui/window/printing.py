"""Puts the pages on paper."""

import sys
import tempfile
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDir
from PySide6.QtGui import QPageLayout, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.pages import MARGINS_IN_MILLIMETRES, Pages
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import accepted, ask
from garrhc_gui.support.wording import counted
from garrhc_gui.window.project_files import ProjectFiles
from solver.formats.files import Pulse, write_atomically
from solver.model.errors import CancelledError, ShopError

PAGES_WITHOUT_ASKING = 50
# Qt's own, and the print queue's.
SPOOL_COPIES = 2
# Elsewhere Qt brings its own dialog, which can always print to a file.
SYSTEM_PRINTS = sys.platform in ("win32", "darwin")


def choose_printer(parent: QWidget, files: ProjectFiles) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    printer.setPageMargins(MARGINS_IN_MILLIMETRES, QPageLayout.Unit.Millimeter)
    printer.setDocName(files.name)
    if not SYSTEM_PRINTS or printer.outputFormat() == QPrinter.OutputFormat.NativeFormat:
        return printer if accepted(QPrintDialog(printer, parent)) else None
    # With no printer, the system's dialog would not open, and would not say why.
    if not ask(parent, "No printer is installed. Add one in the system's settings, or save the pages.", "Save as PDF…"):
        return None
    if not (chosen := files.choose_target("Save the pages", f"{files.name} schedule", {"PDF (*.pdf)": ".pdf"})):
        return None
    printer.setOutputFileName(str(chosen[0]))
    return printer


def destination(printer: QPrinter) -> str:
    return printer.outputFileName() or printer.printerName()


def print_plan(hand_out: HandOut, printer: QPrinter, parent: QWidget) -> int:
    """Returns the number of pages that were sent."""
    pages, wanted = (
        wait_for(parent, "Laying out the pages…", partial(Pages, hand_out, printer.pageLayout())),
        printer.pageRanges(),
    )
    numbers = [number for number in range(1, pages.total + 1) if wanted.isEmpty() or wanted.contains(number)]
    if not numbers:
        raise ShopError(f"There are only {counted(pages.total, 'page')}. Choose some of those.")
    if len(numbers) > PAGES_WITHOUT_ASKING and not ask(parent, f"That is {len(numbers):,} pages.", "Print them"):
        raise CancelledError
    wait_for(parent, "Printing…", partial(_send, pages, numbers, printer), lasting=True)
    return len(numbers)


def _send(pages: Pages, numbers: list[int], printer: QPrinter, pulse: Pulse) -> None:
    """Qt takes no notice when a write of its PDF fails, be that the file asked for or the one that it spools."""
    pulse(0.0)
    if printer.outputFormat() == QPrinter.OutputFormat.PdfFormat and printer.outputFileName():
        write_atomically(Path(printer.outputFileName()), pages.pdf(numbers, pulse), pulse)
        return
    if not SYSTEM_PRINTS:
        _require_room_to_spool(pages.pdf(numbers, pulse))
    painter = QPainter()
    if not painter.begin(printer):
        raise ShopError(f"{destination(printer)} cannot be reached or written to. Choose another printer or file.")
    try:
        pages.paint(painter, printer, numbers, pulse)
    except CancelledError:
        if printer.abort():
            raise
        # Qt cannot call a job back on Linux.
        raise ShopError(f"It was cancelled, but the first pages have gone to {destination(printer)}.") from None
    finally:
        ended = painter.end()
    if not ended or printer.printerState() in (QPrinter.PrinterState.Error, QPrinter.PrinterState.Aborted):
        raise ShopError(f"{destination(printer)} did not take the pages. Check it, and the free space on the disk.")


def _require_room_to_spool(pdf: bytes) -> None:
    try:
        with tempfile.TemporaryFile(dir=QDir.tempPath()) as trial:
            trial.write(pdf * SPOOL_COPIES)
    except OSError as error:
        raise ShopError(
            f"The pages cannot be put in {QDir.tempPath()} on their way to the printer: {error.strerror}. "
            "Free some space there."
        ) from error
