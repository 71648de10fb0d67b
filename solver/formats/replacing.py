"""Puts new content in a file's place, and keeps its owner, group and permissions. Raises `OSError`."""

import contextlib
import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from solver.formats import access_lists

# On Windows, virus scanners and indexers hold a file for a moment. Excel holds its files for good.
RETRY_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)


class HeldError(PermissionError):
    """Another program kept the file open."""


class TornError(OSError):
    """The file was left half written, or is gone. `filename` holds the whole new content."""


def replace_content(target: Path, data: bytes, last_check: Callable[[], None]) -> None:
    draft = target.with_name(f".garrhc-{secrets.token_hex(4)}.tmp")
    needed = False
    try:
        with draft.open("xb") as file:
            can_stand_in = not target.is_file() or _take_on_identity(draft, target)
            _write_through(file, data)
        last_check()
        if can_stand_in:
            _rename(draft, target)
        else:
            _overwrite(target, data, draft)
    except TornError:
        needed = True
        raise
    finally:
        if not needed:
            with contextlib.suppress(OSError):
                draft.unlink()


def _take_on_identity(draft: Path, target: Path) -> bool:
    """False where the draft cannot have the target's owner and group, as with a colleague's file."""
    owner = _owner_of(target)
    if sys.platform != "win32" and _owner_of(draft) != owner:
        with contextlib.suppress(OSError):
            os.chown(draft, *owner)
    with contextlib.suppress(OSError):  # memory sticks and some network drives have no permissions
        shutil.copystat(target, draft)
        os.utime(draft)
    if sys.platform == "darwin":
        access_lists.copy_on_macos(target, draft)
    return _owner_of(draft) == owner


def _owner_of(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_uid, status.st_gid


def _write_through(file: BinaryIO, data: bytes) -> None:
    file.write(data)
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network drives do not know it
            raise


def _rename(draft: Path, target: Path) -> None:
    existed = target.exists()
    for pause in (*RETRY_PAUSES, None):
        try:
            if not (sys.platform == "win32" and existed and access_lists.replace_on_windows(draft, target)):
                draft.replace(target)
        except OSError as error:
            if isinstance(error, PermissionError) and pause is not None:
                time.sleep(pause)
            elif existed and not os.path.exists(target):  # noqa: PTH110 (never raises)
                raise TornError(error.errno, error.strerror, str(draft)) from error
            elif isinstance(error, PermissionError):
                raise HeldError(*error.args) from error
            else:
                raise
        else:
            return


def _overwrite(target: Path, data: bytes, draft: Path) -> None:
    """The whole draft lies beside the file meanwhile, and a failure puts the old content back."""

    def fill(content: bytes) -> None:
        with target.open("r+b") as file:
            file.truncate(len(content))
            _write_through(file, content)

    with target.open("r+b") as file:
        old = file.read()
    try:
        fill(data)
    except OSError as error:
        try:
            fill(old)
        except OSError:
            raise TornError(error.errno, error.strerror, str(draft)) from error
        raise
