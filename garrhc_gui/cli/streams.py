"""Standard streams that cannot end a command, so that it still writes its files and gives its own exit code."""

import contextlib
import errno
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, TextIO, cast


class Lenient:
    """Drops what cannot be written. There may be no stream at all, as in a scheduled task on Windows."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.failure: OSError | None = None  # not set if the reader has only gone away, as `head` does
        if stream and hasattr(stream, "reconfigure"):  # a legacy code page lacks most signs
            stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        self._attempt(lambda stream: stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(lambda stream: stream.flush())

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, step: Callable[[TextIO], object]) -> None:
        if (stream := self._stream) is None:
            return
        try:
            step(stream)
        except OSError as error:
            self._stream = None
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as the latter
                self.failure = error
            # Python flushes the stream again as it exits, and would fail then.
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), stream.fileno())


@contextlib.contextmanager
def lenient_streams() -> Iterator[Lenient]:
    """Gives standard output."""
    output, errors = Lenient(sys.stdout), Lenient(sys.stderr)
    with contextlib.redirect_stdout(cast(TextIO, output)), contextlib.redirect_stderr(cast(TextIO, errors)):
        try:
            yield output
        finally:
            output.flush()
            errors.flush()
