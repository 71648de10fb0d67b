"""Index arithmetic that stays right and quick under numba."""

from typing import Any

from numba import types
from numba.extending import lower_builtin, type_callable

from solver.kernels.arrays import Indices
from solver.kernels.compiling import inlined

_LOW_WORD = 0xFFFFFFFF


def signed(index: Any) -> int:
    """An unsigned index as a 64-bit integer. Mixed with signed ones, it would wrap below zero or become a float."""
    return int(index)


def as_index(value: Any) -> int:
    """Tells the compiler that the value is not negative, so that indexing with it skips numba's test for that."""
    return int(value) & _LOW_WORD


@inlined
def entries(first: Indices, row: int) -> range:
    """The entries of one row of a flat table, in which `first` says where each row begins."""
    return range(signed(first[row]), signed(first[row + 1]))


@inlined
def entry_count(first: Indices, row: int) -> int:
    return signed(first[row + 1]) - signed(first[row])


@type_callable(signed)  # type: ignore[untyped-decorator]
@type_callable(as_index)  # type: ignore[untyped-decorator]
def _result_type(_context: Any) -> Any:
    return lambda value: types.int64 if isinstance(value, types.Integer) else None


@lower_builtin(signed, types.Integer)  # type: ignore[untyped-decorator]
def _widen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.cast(builder, values[0], signature.args[0], types.int64)


@lower_builtin(as_index, types.Integer)  # type: ignore[untyped-decorator]
def _mask(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    wide = context.cast(builder, values[0], signature.args[0], types.int64)
    return builder.and_(wide, wide.type(_LOW_WORD))
