"""Compiling the parts of kernels once each, and only as far as LLVM's intermediate code.

Numba's own `register_jitable` compiles a function again for each kind of caller. It also optimises
it together with all that it calls, and makes machine code of it, at every level of calls. A part is
never run alone, so here that is done once, for the kernel.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import infer_global


def register_part(function: Callable[..., Any], options: dict[str, Any]) -> None:
    """Let compiled code call the function, which stays plain Python for any other caller."""
    options = options | {"nopython": True, "no_cpython_wrapper": True}
    dispatcher = _Dispatcher(function, {}, options, _Compiler)
    _DISPATCHERS.append(dispatcher)
    infer_global(function, types.Dispatcher(dispatcher))


class _Dispatcher(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Neither a constant nor a narrow integer as an argument gets a version of its own."""
        kinds = [types.unliteral(kind) for kind in arguments]
        widened = [types.int64 if kind == types.int32 else kind for kind in kinds]
        return super().get_call_template(tuple(widened), keywords)


_DISPATCHERS: list[_Dispatcher] = []  # Numba holds them only weakly


class _Compiler(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *arguments: Any) -> None:
        super().__init__(typing, target, _Library(target.codegen(), "part"), *arguments)


class _Library(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)  # it has no address to set

    def add_ir_module(self, module: Any) -> None:
        """LLVM takes far longer over one large function than over its parts."""
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0
