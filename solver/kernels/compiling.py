"""The two decorators that compile kernels, and their cache.

Both switch numba's runtime off. Code that would allocate then fails to compile,
and no reference count is touched inside a loop.
"""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.extending import register_jitable

from solver.kernel_cache import cache_folder, sources_digest

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    """Unlike numba's own, it reads from a folder that is read-only or has moved."""

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return sources_digest()

    def get_disambiguator(self) -> str:
        return "kernel"

    @classmethod
    def from_function(cls, function: object, path: str) -> "_Locator":
        return cls()


class _CacheLayout(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _CacheLayout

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


def kernel(function: _Function) -> _Function:
    """A function that Python calls. It runs without the GIL."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = _Cache(function)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """A part of a kernel. Called from Python, it stays plain Python."""
    return cast(_Function, register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function))


def subroutine(function: _Function) -> _Function:
    """Like `inlined`, for parts so large that a copy at each call would only slow compiling."""
    return cast(_Function, register_jitable(_nrt=False, error_model="numpy")(function))
