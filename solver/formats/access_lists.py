"""Who may use a file is more than its owner and mode on Windows and macOS, and Python copies that on neither."""

import ctypes
import os
import sys
from pathlib import Path
from typing import Any

_COPYFILE_ACL, _COPYFILE_XATTR = 1, 4


def _system_library() -> Any:
    if sys.platform == "win32":
        return ctypes.WinDLL("kernel32")
    return ctypes.CDLL(None)


def copy_on_macos(source: Path, copy: Path) -> None:
    """The access list and the Finder's tags, where the drive has them."""
    _system_library().copyfile(os.fsencode(source), os.fsencode(copy), None, _COPYFILE_ACL | _COPYFILE_XATTR)


def replace_on_windows(draft: Path, target: Path) -> bool:
    """Unlike a rename, it keeps the access list. If it fails, the draft is still there, but the target may not be."""
    return bool(_system_library().ReplaceFileW(str(target), str(draft), None, 0, None, None))
