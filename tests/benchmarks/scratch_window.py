"""The real window for a benchmark, with its settings in a folder that is thrown away."""

import gc
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtWidgets import QApplication

from garrhc_gui.support.places import Places
from garrhc_gui.window.main_window import MainWindow


@contextmanager
def scratch_window():
    QApplication([]).setStyle("Fusion")
    gc.disable()  # as in the app
    with TemporaryDirectory() as folder, closing(MainWindow(Places.inside(Path(folder)))) as window:
        window.resize(1366, 768)
        window.show()
        yield window, Path(folder)
