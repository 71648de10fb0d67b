"""Reading and replacing files so that a failure loses nothing and says why."""

import contextlib
import errno
import os
import sys
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import TypeVar

from solver.formats.file_names import is_refused_by_windows, spare_of
from solver.formats.replacing import HeldError, TornError, replace_content
from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES

# Long work calls this with the share that is done. It raises CancelledError to end the work.
Pulse = Callable[[float], None]
_Item = TypeVar("_Item")
FILE_LIMIT_TEXT = f"the limit of {MAX_FILE_BYTES // 10**6} MB"
_NOT_WRITABLE = "it or its folder is read-only, or it is open in another program. Choose another name or place."
_DRIVE_GONE = (errno.ESTALE, errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETDOWN, errno.ENOTCONN, errno.ETIMEDOUT)
# Not ready; network path not found; network error; name no longer available; name not found; timed out; unreachable.
_DRIVE_GONE_ON_WINDOWS = (21, 53, 59, 64, 67, 121, 1231)
_LONGEST_ON_WINDOWS = 240  # 259, less room for the draft's name
_LONGEST_SAVE_SECONDS = 300


class CutShortError(ShopError):
    """A save of the file never ended, and its spare holds what was being saved."""

    def __init__(self, path: Path, content: bytes, spare: Path) -> None:
        super().__init__(
            f"The last save of {path.name} was cut short, so it may be damaged. What was being saved is whole, in "
            f"{spare}. Put that file in its place, or delete it to use {path.name} as it is."
        )
        self.content, self.spare = content, spare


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
        raise ShopError(f"{path} cannot be read: {_cause(error, path)}") from error
    if too_large:
        raise ShopError(f"{path.name} is larger than {FILE_LIMIT_TEXT}.")
    return bytes(data)


def read_if_whole(path: Path) -> bytes:
    """A torn file can look sound, so it is the spare beside it that tells."""
    data, spare = read_bytes(path), spare_of(Path(os.path.realpath(path)))
    with contextlib.suppress(OSError):
        is_saved_since = path.stat().st_mtime > spare.stat().st_mtime + _LONGEST_SAVE_SECONDS
        if not is_saved_since and spare.read_bytes() != data:
            raise CutShortError(path, data, spare)
    return data


def write_atomically(
    path: Path, data: bytes, pulse: Pulse = no_pulse, *, last_check: Callable[[], None] | None = None
) -> None:
    """Afterwards the path holds the whole new file, or the whole old one. `last_check` may raise to keep the old."""
    pulse(1.0)  # the last chance to cancel
    if sys.platform == "win32" and is_refused_by_windows(path.name):
        raise ShopError(f"{path} was not written: Windows does not allow that name. Choose another.")
    try:
        if path.exists() and not path.is_file() and not path.is_dir():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "a folder has that name")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        replace_content(target, data, last_check or (lambda: None))
    except TornError as error:
        whole = f"The whole new file is beside it, as {error.filename}."
        raise ShopError(f"{path} was written only in part: {_cause(error, path)} {whole}") from error
    except OSError as error:
        cause = _NOT_WRITABLE if type(error) is PermissionError else _cause(error, path)
        kept = " The file that was there is unchanged." if os.path.isfile(path) else ""  # noqa: PTH113 (never raises)
        raise ShopError(f"{path} was not written: {cause}{kept}") from error


def describe(error: OSError) -> str:
    """For a failure that no reader or writer has put into words."""
    path = Path(str(error.filename or "A file"))
    return f"{path} cannot be used: {_cause(error, path)}"


def _cause(error: OSError, path: Path) -> str:
    if isinstance(error, HeldError):
        return "it is open in another program, such as Excel or a virus scanner. Close it there, and try again."
    if isinstance(error, PermissionError):
        return "you have no permission for it, or it is open in another program such as Excel."
    if error.errno in _DRIVE_GONE or getattr(error, "winerror", None) in _DRIVE_GONE_ON_WINDOWS:
        return "its drive does not answer. Check the connection, or choose another place."
    # Windows reports a path that is too long as missing.
    if error.errno == errno.ENAMETOOLONG or (
        sys.platform == "win32" and isinstance(error, FileNotFoundError) and len(str(path)) > _LONGEST_ON_WINDOWS
    ):
        return "its name or its path is too long. Choose a shorter one."
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space, or choose another disk."
    return f"{error.strerror or error}."
