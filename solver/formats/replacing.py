"""Puts new content in a file's place, and keeps its owner, group and permissions. Raises `OSError`."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from solver.formats import access_lists
from solver.formats.file_names import spare_of

# On Windows, virus scanners and indexers hold a file for a moment. Excel holds its files for good.
RETRY_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)
DRAFT_LIFE_SECONDS = 7 * 24 * 3600
_DRAFT = re.compile(r"\.?garrhc-[0-9a-f]{8}\.tmp")  # those of earlier releases began with a dot


class HeldError(PermissionError):
    """Another program kept the file open."""


class TornError(OSError):
    """The file was left half written, or is gone. `filename` holds the whole new content."""


def replace_content(target: Path, data: bytes, last_check: Callable[[], None]) -> None:
    # With a dot in front, Wine and Samba would hide the draft, and the file would inherit that.
    draft = target.with_name(f"garrhc-{secrets.token_hex(4)}.tmp")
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
        raise
    except BaseException:
        _remove(draft)
        raise
    _remove(draft)
    _remove(spare_of(target))
    _remove_old_drafts(target)


def _remove(file: Path) -> None:
    with contextlib.suppress(OSError):
        file.unlink()


def _remove_old_drafts(saved: Path) -> None:
    """A killed save leaves its draft. Their age goes by the drive's own clock, which may differ from ours."""
    with contextlib.suppress(OSError):
        for file in saved.parent.iterdir():
            if _DRAFT.fullmatch(file.name) and file.stat().st_mtime < saved.stat().st_mtime - DRAFT_LIFE_SECONDS:
                _remove(file)


def _as_spare(draft: Path, target: Path) -> Path:
    """Gives the whole draft the name under which it is looked for, if the drive allows."""
    try:
        return draft.replace(spare_of(target))
    except OSError:
        return draft


def _take_on_identity(draft: Path, target: Path) -> bool:
    """False where the draft cannot have the target's owner and group, as with a colleague's file."""
    owner = _owner_of(target)
    if sys.platform != "win32" and _owner_of(draft) != owner:
        with contextlib.suppress(OSError):
            os.chown(draft, -1, owner[1])  # if only this is allowed, colleagues can still read the spare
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
                raise TornError(error.errno, error.strerror, str(_as_spare(draft, target))) from error
            elif isinstance(error, PermissionError):
                raise HeldError(*error.args) from error
            else:
                raise
        else:
            return


def _overwrite(target: Path, data: bytes, draft: Path) -> None:
    """The whole draft lies beside the file meanwhile, as its spare, and a failure puts the old content back."""

    def fill(content: bytes) -> None:
        with target.open("r+b") as file:
            file.truncate(len(content))
            _write_through(file, content)

    with target.open("r+b") as file:
        old = file.read()
    was_torn = os.path.exists(spare_of(target))  # noqa: PTH110 (never raises)
    spare = _as_spare(draft, target)
    try:
        fill(data)
    except OSError as error:
        if not was_torn:
            with contextlib.suppress(OSError):
                fill(old)
                spare.unlink()
        if os.path.exists(spare):  # noqa: PTH110
            raise TornError(error.errno, error.strerror, str(spare)) from error
        raise
