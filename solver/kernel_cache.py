"""Where compiled kernels are kept. Loads no numba, so the window may ask too."""

import hashlib
import os
import sys
from functools import cache
from pathlib import Path

import platformdirs

KERNEL_SOURCES = Path(__file__).parent / "kernels"
SHIPPED = KERNEL_SOURCES / "compiled"
FOLDER_VARIABLE = "GARRHC_KERNEL_CACHE"


def digest_of(folder: Path) -> str:
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
        digest.update(name.encode() + b"\0" + (folder / name).read_bytes())
    return digest.hexdigest()[:16]


def _is_packaged() -> bool:
    return getattr(sys, "frozen", False)


@cache
def sources_digest() -> str:
    """Numba misses an edit to a callee in another file, so the key covers every kernel source."""
    if _is_packaged():  # it holds only the sources that it imports, so the build notes the digest of them all
        return (SHIPPED / "digest").read_text("ascii")
    return digest_of(KERNEL_SOURCES)


def cache_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen) / sources_digest()
    if _is_packaged():
        return SHIPPED
    return platformdirs.user_cache_path("garrhc", appauthor=False) / "kernels" / sources_digest()
