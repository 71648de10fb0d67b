"""Thirty-two floats at once. The compiler leaves loops as short as ours unvectorised, so these say it outright."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 32
_LAYOUT = ir.VectorType(ir.FloatType(), WIDTH)
Vector = Any


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_VECTOR = _VectorType("floats")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _LAYOUT))


def _operation(
    result: types.Type, *parameters: types.Type | None
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """From a function that takes the builder and the values. A parameter of None takes the type that it is given."""

    def define(build: Callable[..., Any]) -> Callable[..., Any]:
        def typed(_typing: Any, *given: Any) -> Any:
            kinds = [own or kind for own, kind in zip(parameters, given, strict=True)]

            def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
                pairs = zip(kinds, values, strict=True)
                return build(builder, *(_data(context, builder, kind, value) for kind, value in pairs))

            return result(*kinds), generate

        by_count = (
            lambda typing, a: typed(typing, a),
            lambda typing, a, b: typed(typing, a, b),
            lambda typing, a, b, c: typed(typing, a, b, c),
            lambda typing, a, b, c, d: typed(typing, a, b, c, d),
        )
        defined: Callable[..., Any] = intrinsic(by_count[len(parameters) - 1])
        return defined

    return define


def _data(context: Any, builder: Any, kind: types.Type, value: Any) -> Any:
    return context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value


def _place(builder: Any, data: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(data, [builder.mul(index, index.type(WIDTH))]), _LAYOUT.as_pointer())


@_operation(_VECTOR, None, types.int64)
def vector_at(builder: Any, data: Any, index: Any) -> Vector:
    """(array, index): the index counts vectors."""
    return builder.load(_place(builder, data, index), align=4)


@_operation(types.void, None, types.int64, _VECTOR)
def put_vector(builder: Any, data: Any, index: Any, vector: Vector) -> None:
    builder.store(vector, _place(builder, data, index), align=4)


@_operation(_VECTOR, types.float32)
def all_of(builder: Any, value: Any) -> Vector:
    first = builder.insert_element(_LAYOUT(ir.Undefined), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, WIDTH)([0] * WIDTH))


@_operation(_VECTOR, _VECTOR, _VECTOR)
def plus(builder: Any, first: Vector, second: Vector) -> Vector:
    return builder.fadd(first, second)


@_operation(_VECTOR, _VECTOR, _VECTOR)
def times(builder: Any, first: Vector, second: Vector) -> Vector:
    return builder.fmul(first, second)


@_operation(_VECTOR, _VECTOR, _VECTOR, _VECTOR, _VECTOR)
def where_above(builder: Any, first: Vector, second: Vector, then: Vector, otherwise: Vector) -> Vector:
    return builder.select(builder.fcmp_ordered(">", first, second), then, otherwise)


@_operation(_VECTOR, _VECTOR, _VECTOR)
def larger(builder: Any, first: Vector, second: Vector) -> Vector:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


@_operation(types.float32, _VECTOR)
def total(builder: Any, vector: Vector) -> Any:
    for half in (16, 8, 4, 2, 1):
        upper = ir.VectorType(cgutils.int32_t, WIDTH)([(index + half) % WIDTH for index in range(WIDTH)])
        vector = builder.fadd(vector, builder.shuffle_vector(vector, vector, upper))
    return builder.extract_element(vector, cgutils.int32_t(0))
