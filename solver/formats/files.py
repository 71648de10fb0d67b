"""Reading and replacing files so that a failure loses nothing and says why."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import TypeVar

from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES

# Long work calls this with the share that is done. It raises CancelledError to end the work.
Pulse = Callable[[float], None]
_Item = TypeVar("_Item")
FILE_LIMIT_TEXT = f"the limit of {MAX_FILE_BYTES // 10**6} MB"


def no_pulse(_: float) -> None:
    """For callers that neither watch nor cancel."""


def pulsing(items: Collection[_Item], pulse: Pulse, begin: float = 0.0, end: float = 1.0) -> Iterator[_Item]:
    """The items, with a pulse before each. They make up the part of the work from `begin` to `end`."""
    for done, item in enumerate(items):
        pulse(begin + (end - begin) * done / len(items))
        yield item


def read_bytes(path: Path) -> bytes:
    try:
        too_large = path.stat().st_size > MAX_FILE_BYTES
        data = bytearray()
        with path.open("rb") as file:  # in pieces, because a pipe does not tell its size
            while not too_large and (piece := file.read(2**20)):
                data += piece
                too_large = len(data) > MAX_FILE_BYTES
    except OSError as error:
        raise ShopError(f"{path} cannot be read: {_cause(error)}") from error
    if too_large:
        raise ShopError(f"{path.name} is larger than {FILE_LIMIT_TEXT}.")
    return bytes(data)


def write_atomically(path: Path, data: bytes, pulse: Pulse = no_pulse) -> None:
    """Afterwards the path holds the whole new file, or the whole old one."""
    pulse(1.0)  # the last chance to cancel
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".garrhc-{secrets.token_hex(4)}.tmp")
    try:
        if path.exists() and not path.is_file() and not path.is_dir():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        kept = " The file that was there is unchanged." if os.path.isfile(target) else ""  # noqa: PTH113 (never raises)
        raise ShopError(f"{path} was not written: {_cause(error)}{kept}") from error


def _replace(draft: Path, target: Path) -> None:
    # On Windows, virus scanners and indexers hold a new file for a moment. Excel holds its files for good.
    for pause in (0.05, 0.2):
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(target)


def _cause(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "it is read-only, or open in another program such as Excel. Close it there, or choose another place."
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder."
    if error.errno == errno.ENOSPC:
        return "the disk is full. Free some space, or choose another disk."
    return f"{error.strerror or error}."
