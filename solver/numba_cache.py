"""Numba's cache, fitted to kernels that ship compiled. It reaches into numba: check it when numba's pin moves."""

import contextlib
import re
from pathlib import Path
from typing import Any

from numba.core import caching

from solver.kernel_cache import cache_folder, sources_digest


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    """Unlike numba's own, it reads from a folder that is read-only or has moved."""

    def __init__(self, source: Path) -> None:
        self._source = source

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return sources_digest()

    def get_disambiguator(self) -> str:
        # Numba names an entry by file and function alone, and two folders may use the same names.
        return self._source.parent.name

    @classmethod
    def from_function(cls, function: object, path: str) -> "_Locator":
        return cls(Path(path))


class _Layout(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Layout

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged cache file can raise anything; compiling again mends it
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)

    def _index_key(self, signature: object, codegen: Any) -> tuple[object, ...]:
        signature, (triple, *processor), code = super()._index_key(signature, codegen)
        # On macOS the triple ends in the system's release, as in arm64-apple-darwin24.1.0.
        return signature, (re.sub(r"(darwin|macosx?)[\d.]+", r"\1", triple), *processor), code
