"""Shorten the wait for the compiler.

Above all, LLVM optimises each kernel once, as a whole. numba would optimise every function and make machine code
for it, and do all that again in each of its callers.
"""

import contextlib
import gc
from collections.abc import Callable, Hashable, Iterator
from typing import Any

from llvmlite import binding as llvm
from numba.core.base import BaseContext
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.types.functions import BaseFunction

from sspp._pinning import mark_tables


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        mark_tables(module)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """Only tidy it, so that there is less to link."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.run(module, self._pass_builder())

    def _pass_builder(self) -> Any:
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        # The loops are short. Unrolled, they would spend their time in the tails.
        options.loop_vectorization, options.loop_interleaving = True, False
        return llvm.create_pass_builder(self._codegen._tm, options)


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """One round: numba's other is for reference counts, and kernels keep none."""
        builder = self._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)


class _CalleeLibrary(_Library):
    """Code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> "_CalleeLibrary":
        """numba asks for this only to call `set_env`, which writes to the machine code."""
        return self

    def set_env(self, name: str, environment: object) -> None:
        pass


_NEEDLESS_PASSES = {
    "with_lifting",
    "inline_closure_likes",
    "rewrite_dynamic_raises",
    "make_function_op_code_to_jit_function",
    "inline_inlinables",
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",
    "inline_overloads",
    "nopython_rewrites",
    "ir_legalization",
}
"""Kernels have no closures, array expressions or reference counts."""


def _compiler_for(library_class: type) -> type:
    class Lean(Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> list[Any]:
            [pipeline] = super().define_pipelines()
            pipeline.passes = [step for step in pipeline.passes if step[0].name() not in _NEEDLESS_PASSES]
            return [pipeline]

        def compile_extra(self, function: Any) -> Any:
            self.state.library = library_class(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            return super().compile_extra(function)

    return Lean


KernelCompiler, CalleeCompiler = _compiler_for(_KernelLibrary), _compiler_for(_CalleeLibrary)


def compile_for(kernel: Any, signature: tuple[Any, ...]) -> Any:
    """numba would work out the type of `a + b`, and ask LLVM for an item's size, each time that it meets one."""
    with (
        global_compiler_lock,
        _without_collections(),
        _remembering(BaseFunction, "get_call_type", lambda function, _, args, named: (function, *args, *named.items())),
        _remembering(BaseContext, "get_abi_sizeof", lambda _, item: str(item)),
    ):
        return kernel.compile(signature)


# CPython maps and unmaps a chunk of its frame stack whenever a call crosses the chunk's end, which numba's deep
# recursion does 100,000 times. A frame this large gets a chunk with room for all the calls under it.
compile_for.__code__ = compile_for.__code__.replace(co_stacksize=1 << 17)


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """The compiler makes millions of objects, and Python's cycle collector would spend a third of its time on them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # this ages them at once, so that only a full collection visits them
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def _remembering(owner: type, name: str, key_of: Callable[..., Hashable]) -> Iterator[None]:
    method, known = getattr(owner, name), {}

    def remembered(*arguments: Any) -> Any:
        if (key := key_of(*arguments)) not in known:
            known[key] = method(*arguments)
        return known[key]

    setattr(owner, name, remembered)
    try:
        yield
    finally:
        setattr(owner, name, method)
