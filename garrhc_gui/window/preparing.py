"""Gets the solver ready in the background, once the window is up, so that the first Solve need not wait."""

import contextlib
import threading

from solver.model.errors import CancelledError
from solver.search.preparing import compile_kernels, needs_compiling


class Preparation:
    def __init__(self) -> None:
        self._ready, self._quit = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._prepare, name="garrhc-prepare", daemon=True)
        self._started = False

    @property
    def is_ready(self) -> bool:
        return self._ready.is_set()

    def start(self) -> None:
        if not self._started:
            self._started = True
            self._thread.start()

    def wait(self, stop: threading.Event) -> None:
        while not self._ready.wait(0.02):
            if stop.is_set():
                raise CancelledError

    def close(self) -> None:
        self._quit.set()
        if self._started:
            self._thread.join()

    def _prepare(self) -> None:
        try:
            with contextlib.suppress(CancelledError):
                if needs_compiling():
                    compile_kernels(self._quit)
                from solver.search.warm_up import load_method

                if not self._quit.is_set():
                    load_method("plus")
        finally:
            self._ready.set()
