"""Names that every system allows. A file made on one is often opened on another."""

import hashlib
import re
from pathlib import Path

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
# Windows takes these for devices, whatever ending follows.
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³])(?= *(\.|$))", re.IGNORECASE)
_SPARE = re.compile(r" \(spare [0-9a-f]{6}\)")
# A name may have 255 bytes, but on Windows the whole path may have only 259 signs.
LONGEST_STEM_BYTES = 120


def is_refused_by_windows(name: str) -> bool:
    return bool(_FORBIDDEN.search(name) or _DEVICE.match(name))


def is_left_by_a_system(name: str) -> bool:
    """Excel's lock files, our spares, and what the Finder and Explorer put in any folder that is looked at."""
    is_lock_or_spare = name.startswith("~$") or bool(_SPARE.search(name))
    return is_lock_or_spare or name.startswith(".") or name.lower() in ("thumbs.db", "desktop.ini", "icon\r")


def spare_of(file: Path) -> Path:
    """Holds the new content while the file is overwritten. The digest sets it apart from a planner's own files."""
    digest = hashlib.sha256(file.name.casefold().encode(errors="replace")).hexdigest()[:6]
    return file.with_name(f"{file_stem(file.stem)} (spare {digest}){file.suffix}")


def file_stem(text: str) -> str:
    """The text, changed as little as a file's name needs."""
    stem = _FORBIDDEN.sub("_", text).encode(errors="ignore")[:LONGEST_STEM_BYTES].decode(errors="ignore").strip(". ")
    if device := _DEVICE.match(stem):
        return f"{device[0]}_{stem[device.end() :]}"
    return stem or "Untitled"
