"""Compiles the parts of kernels only as far as linking them needs. It reaches into numba: check it when its pin moves.

Left to itself, numba optimises each part, with all that it calls, and makes machine code of it that never runs.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite import ir
from numba.core import codegen, compiler


class _Unoptimised(codegen.JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> SimpleNamespace:
        return SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def add_ir_module(self, module: ir.Module) -> None:
        """Keeps a subroutine apart: in its callers' loops it would be copied many times over."""
        own = module.functions[0]
        if "alwaysinline" not in own.attributes:
            own.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class PartCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
