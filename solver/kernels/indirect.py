"""Calling a kernel by its address. It reaches into numba: check it when its pin moves.

Each kernel gets its own copy of all the parts that it calls. One that is called by address is compiled only once.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.extending import intrinsic, overload

_SPAN = types.UniTuple(types.int64, 2)
_INTERPRETED: list[Callable[..., tuple[int, int]]] = []  # while the compiler is switched off


def address_of(kernel: Any, *arguments: object) -> int:
    """Compiled, or loaded, for the types of these arguments."""
    if numba.config.DISABLE_JIT:
        _INTERPRETED.append(kernel)
        return len(_INTERPRETED)
    signature = tuple(map(numba.typeof, arguments))
    kernel.compile(signature)
    compiled = kernel.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def span_from(address: int, arguments: tuple[Any, ...]) -> tuple[int, int]:
    """Calls a kernel that returns two ticks. The arguments must have the very types that it was compiled for."""
    return _INTERPRETED[address - 1](*arguments)


@intrinsic  # type: ignore[untyped-decorator]
def _call(_typing: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kinds, convention = tuple(arguments), context.call_conv
        function = builder.inttoptr(values[0], convention.get_function_type(_SPAN, kinds).as_pointer())
        unpacked = [builder.extract_value(values[1], index) for index in range(len(kinds))]
        return convention.call_function(builder, function, _SPAN, kinds, unpacked)[1]

    return _SPAN(address, arguments), generate


@overload(span_from, inline="always")
def _compiled_span_from(address, arguments):  # type: ignore[no-untyped-def]  # numba compares the two signatures
    return lambda address, arguments: _call(address, arguments)
