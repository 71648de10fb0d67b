"""Where compiled kernels are kept. Loads no numba, so the window may ask too."""

import hashlib
import os
import sys
from functools import cache
from pathlib import Path

import platformdirs

KERNEL_SOURCES = Path(__file__).parent / "kernels"
FOLDER_VARIABLE = "GARRHC_KERNEL_CACHE"


@cache
def sources_digest() -> str:
    """Numba misses an edit to a callee in another file, so the key covers every kernel source."""
    digest = hashlib.sha256()
    for path in sorted(KERNEL_SOURCES.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def cache_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen) / sources_digest()
    if getattr(sys, "frozen", False):
        return KERNEL_SOURCES / "compiled"
    return platformdirs.user_cache_path("garrhc", appauthor=False) / "kernels" / sources_digest()
