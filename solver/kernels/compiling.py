"""The decorators that compile kernels.

All switch numba's runtime off. Code that would allocate then fails to compile,
and no reference count is touched inside a loop.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from solver.kernels.linking import PartCompiler
from solver.numba_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PART = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": PartCompiler}


def kernel(function: _Function) -> _Function:
    """A function that Python calls. It runs without the GIL."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """A part of a kernel. Called from Python, it stays plain Python."""
    return cast(_Function, register_jitable(forceinline=True, **_PART)(function))


def subroutine(function: _Function) -> _Function:
    """Like `inlined`, for parts so large that a copy at each call would only slow compiling."""
    return cast(_Function, register_jitable(forceinline=False, **_PART)(function))
