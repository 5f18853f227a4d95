"""Keeps numba from optimizing and assembling a kernel that only other kernels call.

Left alone, numba makes machine code of every function together with all that it calls, so the
deepest kernels are optimized once for each of their callers. Only the entries are ever run.
This module leans on numba's internals, which is why numba is pinned to one minor version.
"""

from collections.abc import Callable
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class LinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A function's LLVM code, which is linked into its callers as it is."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class LinkedCompiler(Compiler):  # type: ignore[misc]
    """numba's usual pipeline, ending in a `LinkedLibrary`."""

    def compile_extra(self, function: Callable[..., object]) -> Any:
        """Compiles `function` for one signature, and lets other kernels call it."""
        state = self.state
        state.flags.no_compile = True
        state.library = LinkedLibrary(state.targetctx.codegen(), function.__qualname__)
        compiled = super().compile_extra(function)
        # numba finds a callee by its entry point, which must be a built-in method of its own.
        entry_point = state.library.__sizeof__
        state.targetctx.insert_user_function(entry_point, compiled.fndesc, [state.library])
        return compiled._replace(entry_point=entry_point)
