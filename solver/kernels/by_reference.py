"""Named tuples that kernels take by reference.

Numba passes a tuple as all its fields, and ours hold up to a hundred arrays. One pointer in their place makes a
call cheap. Only Python can make such a tuple; kernels read its fields by name.
"""

import hashlib
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, typeof_impl, unbox

_Tuple = TypeVar("_Tuple", bound=type)


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, types.Type]) -> None:
        self.fields = fields
        super().__init__(f"{name}_{hashlib.sha256(repr(fields).encode()).hexdigest()[:8]}")


def by_reference(named_tuple: _Tuple) -> _Tuple:
    @typeof_impl.register(named_tuple)  # type: ignore[untyped-decorator]
    def type_of(value: Any, context: Any) -> _Reference:
        fields = {name: typeof_impl(item, context) for name, item in value._asdict().items()}
        return _Reference(named_tuple.__name__, fields)

    return named_tuple


def _layout(manager: Any, kind: types.Type) -> ir.Type:
    """A tuple within a tuple lies in place, so that reaching it takes no load."""
    if isinstance(kind, _Reference):
        return ir.LiteralStructType([_layout(manager, field) for field in kind.fields.values()])
    return manager.lookup(kind).get_value_type()


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, _layout(manager, kind).as_pointer())


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: _Reference, value: Any, context: Any) -> NativeValue:
    """Onto the stack of the call from Python."""
    builder, failed = context.builder, cgutils.false_bit
    whole = cgutils.alloca_once(builder, _layout(context.context.data_model_manager, kind))
    pending = [(kind, value, whole)]
    for field, item, place in pending:
        if isinstance(field, _Reference):
            pending += [
                (inner, context.pyapi.tuple_getitem(item, index), cgutils.gep_inbounds(builder, place, 0, index))
                for index, inner in enumerate(field.fields.values())
            ]
        else:
            native = context.unbox(field, item)
            builder.store(native.value, place)
            failed = builder.or_(failed, native.is_error)
    return NativeValue(whole, is_error=failed)


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> types.Type | None:
        return kind.fields.get(name)


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    place, field = cgutils.gep_inbounds(builder, pointer, 0, list(kind.fields).index(name)), kind.fields[name]
    if isinstance(field, _Reference):
        return place
    return _constant_load(builder, place, context.get_value_type(field))


def _constant_load(builder: Any, place: Any, layout: ir.Type) -> Any:
    """Told that the fields never change, the compiler need not load them again after each store into an array."""
    if not isinstance(layout, ir.Aggregate):
        value = builder.load(place)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = ir.Constant(layout, ir.Undefined)
    for index, part in enumerate(layout.elements):
        inner = _constant_load(builder, cgutils.gep_inbounds(builder, place, 0, index), part)
        value = builder.insert_value(value, inner, index)
    return value
