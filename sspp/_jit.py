"""How kernels are compiled and cached.

Kernels never allocate: Python hands them their buffers. That lets them run with numba's reference counting off,
which would otherwise cost more than the geometry does.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from llvmlite import ir
from numba.core import types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.core.types.containers import Bytes
from numba.core.types.misc import unliteral
from numba.core.typing.templates import infer_global
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import lower_builtin, overload, type_callable

from sspp._linking import CalleeCompiler, KernelCompiler, compile_for

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINE = {"forceinline": True, **_OPTIONS}
_KERNEL_SOURCES = (
    "_*.py",
    "model/limits.py",
    "geometry/*.py",
    "verify/*.py",
    "space/*.py",
    "search/*.py",
    "planning/ledger.py",
)
_listeners: list[Callable[[], object]] = []


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    compiled = numba.njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if compiled is function:  # the JIT is off
        return function
    compiled._cache = _DiskCache(function)
    entries: dict[tuple[type, ...], Callable[..., Any]] = {}
    checks_layouts = numba.config.BOUNDSCHECK

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        # numba would inspect every array on every call, which takes longer than planning an aircraft does.
        # So arrays must be contiguous and always of one type; NUMBA_BOUNDSCHECK=1 checks that too.
        classes = tuple(map(type, arguments))
        entry = entries.get(classes)
        if entry is None or checks_layouts:
            entry = compile_for(compiled, tuple(map(numba.typeof, arguments)))
            if entries.setdefault(classes, entry) is not entry:
                raise TypeError(f"{function.__name__} was called with two layouts of the same arguments")
        return entry(*arguments)

    return cast(Function, call)


def jitable(function: Function) -> Function:
    """Let kernels call a function. For every other caller it stays plain Python."""
    return _callee(function, forceinline=False)


def inlined(function: Function) -> Function:
    """As `jitable`, for inner loops and for functions with one caller."""
    return _callee(function, forceinline=True)


def fused(function: Function) -> Function:
    """As `inlined`, with a * b + c in one step. Its rounding so depends on the machine, and no result may."""
    return _callee(function, forceinline=True, fastmath={"contract"})


def _callee(function: Function, **options: Any) -> Function:
    """numba's `register_jitable` would compile it anew for each kind of caller, and a bare `njit` for each constant."""
    compiled = numba.njit(no_cpython_wrapper=True, pipeline_class=CalleeCompiler, **options, **_OPTIONS)(function)
    if compiled is not function:
        template_for = compiled.get_call_template
        compiled.get_call_template = lambda kinds, named: template_for(tuple(map(unliteral, kinds)), named)
        infer_global(function, numba.typeof(compiled))
        function.__dict__["compiled"] = compiled  # numba holds it only weakly
    return function


single: Any = np.float32
"""Twice as many fit in a vector. Mixed with a Python float, the result is a double in a kernel."""


@inlined
def whole_doubles(count: int) -> int:
    """Round up a loop's length to whole vectors: a few idle lanes cost less than a scalar tail."""
    return (count + 7) & -8


@inlined
def whole_singles(count: int) -> int:
    return (count + 15) & -16


def lowest_bit(bits: int) -> int:
    """The number of the lowest bit that is set."""
    return int(bits & -bits).bit_length() - 1


overload(lowest_bit, jit_options=_INLINE, strict=False)(lambda bits: lambda bits: trailing_zeros(bits))


def double_at(stream: bytes, index: int) -> float:
    """Python makes bytes far quicker than any array."""
    return float(memoryview(stream).cast("d")[index])


@lower_builtin(double_at, Bytes, types.Integer)  # type: ignore[untyped-decorator]
def _load_double(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.load(builder.gep(builder.bitcast(data, ir.DoubleType().as_pointer()), [arguments[1]]), align=1)


type_callable(double_at)(lambda context: lambda stream, index: types.float64)


def by_type(default: Callable[..., Any]) -> "functools._SingleDispatchCallable[Any]":
    """`functools.singledispatch` that kernels can call. They compile only the variant for their argument."""
    generic = functools.singledispatch(default)

    @overload(generic, jit_options=_INLINE, strict=False)  # type: ignore[untyped-decorator]
    def choose(first: Any, *rest: Any) -> Any:
        return generic.dispatch(first.instance_class)

    return generic


def on_compile(listener: Callable[[], object]) -> None:
    """Have `listener` called whenever the compiler starts on a kernel, which takes seconds."""
    _listeners.append(listener)


@functools.cache
def cache_folder() -> Path:
    """Named by a hash of all kernel sources: numba's own cache misses an edit to a callee in another file."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {sys.version}".encode())
    for pattern in _KERNEL_SOURCES:
        for path in sorted(Path(__file__).parent.glob(pattern)):
            digest.update(path.read_bytes())
    root = os.environ.get("SSPP_CACHE_DIR") or platformdirs.user_cache_dir("sspp")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


class _DiskCache(NullCache):  # type: ignore[misc]
    """One checksummed file for each signature, with no index to race for. If it fails, we compile again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _path(self, signature: object, codegen: Any) -> Path:
        source = Path(self._function.__code__.co_filename).read_bytes()
        key = f"{signature} {codegen.magic_tuple()} {numba.config.BOUNDSCHECK}".encode()
        return cache_folder() / f"{self._function.__name__}-{hashlib.sha256(source + key).hexdigest()[:16]}"

    def load_overload(self, signature: object, context: Any) -> Any:
        with contextlib.suppress(OSError):
            saved = self._path(signature, context.codegen()).read_bytes()
            if saved[:32] == hashlib.sha256(saved[32:]).digest():
                return CompileResult._rebuild(context, *pickle.loads(saved[32:]))
        for listener in _listeners:
            listener()
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        payload = dumps(result._reduce())
        with contextlib.suppress(OSError):
            path = self._path(tuple(result.signature.args), result.codegen)
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as folder:
                draft = Path(folder, "kernel")
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(path)
