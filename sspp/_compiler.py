"""The only file that knows numba: which tier a kernel runs in, and where compiled code is kept.

A kernel is plain Python. It is interpreted until it is in the cache, is asked for, or has too much work to do. Then a
twin of it is compiled, whose globals name the twins of the functions that it calls.

Kernels never allocate, so they run without numba's reference counting, which would cost more than the geometry does.
One that stops with an exception must be able to start again from its arguments.
"""

import contextlib
import dis
import functools
import hashlib
import importlib.util
import math
import os
import shutil
import sys
import threading
import time
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}
_SOURCES = ("_compiler.py", "model/*.py", "geometry/*.py", "verify/*.py", "space/*.py", "search/*.py")
_WORK_WORTH_COMPILING = 1_000_000
"""It takes about a quarter as long to interpret as the compiler takes."""

_callees: dict[Callable[..., Any], dict[str, object]] = {}
_namespaces: dict[str, dict[str, Any]] = {}
_twins: dict[Callable[..., Any], Any] = {}
_compile_listeners: list[Callable[[], object]] = []
_fallback_listeners: list[Callable[[str], object]] = []
_lock = threading.Lock()


class _Tier:
    work_left: float = _WORK_WORTH_COMPILING
    fault: str | None = None
    """Why numba cannot be used."""
    others_compile: Callable[[], bool] = bool


class _Thread(threading.local):
    is_interpreting = False


_thread = _Thread()


class _TooLargeError(Exception):
    """To go on interpreting."""


def jitable(function: Function) -> Function:
    """Let kernels call a function. For every other caller it stays plain Python."""
    _callees[function] = {}
    return function


def inlined(function: Function) -> Function:
    """As `jitable`, for inner loops."""
    _callees[function] = {"forceinline": True}
    return function


def absorbed(function: Function) -> Function:
    """As `jitable`, for a large function with one caller. Compiled apart, all that it calls is optimised once more."""
    _callees[function] = {"inline": "always"}
    return function


@inlined
def spend(work: int) -> None:
    """Count work, in about the legs that were looked at. Compiled, this does nothing."""
    if _thread.is_interpreting:
        _Tier.work_left -= work
        if _Tier.work_left < 0:
            raise _TooLargeError


def kernel(function: Function) -> Function:
    """A function that Python calls, always with arguments of the same types. Compiled, it releases the GIL."""
    compiled: Callable[..., Any] | None = None

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        nonlocal compiled
        while compiled is None:
            if not _may_compile():
                return function(*arguments)
            if _Tier.work_left >= 0 and not is_cached(function.__name__):
                with contextlib.suppress(_TooLargeError), _interpreting():
                    return function(*arguments)
            compiled = _compiled(function, arguments)
        return compiled(*arguments)

    return cast(Function, run)


def insist() -> None:
    """Compile every kernel from now on, when it is first called."""
    _Tier.work_left = -math.inf


def begin_job() -> None:
    """Forget the work so far, so that the next job may interpret as much as a first one."""
    _Tier.work_left = _WORK_WORTH_COMPILING


def wait_while(others_compile: Callable[[], bool]) -> None:
    """Rather than compile what another process is compiling."""
    _Tier.others_compile = others_compile


def on_compile(listener: Callable[[], object]) -> None:
    """Have `listener` called, in the thread that waits, whenever a wait for the compiler begins."""
    _compile_listeners.append(listener)


def on_fallback(listener: Callable[[str], object]) -> None:
    """Have `listener` told, once, if numba turns out to be missing or broken. With none, it is a warning."""
    _fallback_listeners.append(listener)


def fault() -> str | None:
    """Why nothing can be compiled, if that is known to be so."""
    return "NUMBA_DISABLE_JIT is set" if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0") else _Tier.fault


def is_cached(name: str) -> bool:
    return os.path.exists(cache_folder() / name / "complete")  # noqa: PTH110, as this never raises


@functools.cache
def cache_folder() -> Path:
    """Named by all that the compiled code depends on: numba's own cache misses an edit to a callee in another file."""
    import platformdirs

    digest = hashlib.sha256(f"{sys.version} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    paths = [path for pattern in _SOURCES for path in sorted(Path(__file__).parent.glob(pattern))]
    for library in ("numba", "numpy"):
        with contextlib.suppress(ImportError, ValueError):
            paths += [Path(spec.origin)] if (spec := importlib.util.find_spec(library)) and spec.origin else []
    for path in paths:
        digest.update(f"{path} {path.stat().st_mtime_ns}".encode() + path.read_bytes())
    root = os.environ.get("SSPP_CACHE_DIR") or platformdirs.user_cache_dir("sspp")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


@contextlib.contextmanager
def _interpreting() -> Iterator[None]:
    _thread.is_interpreting = True
    try:
        yield
    finally:
        _thread.is_interpreting = False


def _may_compile() -> bool:
    return fault() is None


def _compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any] | None:
    name = function.__name__
    try:
        importlib.import_module("numba")
    except Exception as error:  # a broken install can raise anything
        _fall_back(error)
        return None
    if not is_cached(name):
        _announce()
        while _Tier.others_compile() and not is_cached(name):
            time.sleep(0.1)
    with _lock:
        with contextlib.suppress(Exception):
            return _through_cache(function, arguments)
        shutil.rmtree(cache_folder() / name, ignore_errors=True)  # it may be damaged, full or read-only
        _announce()
        try:
            return _compile(function, arguments, cache=False)
        except Exception as error:
            _fall_back(error)
            return None


def _announce() -> None:
    for listener in _compile_listeners:
        listener()


def _through_cache(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    folder = cache_folder() / function.__name__
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):  # numba would then write beside the source
        raise PermissionError(folder)
    with _caching_in(folder):
        compiled = _compile(function, arguments, cache=True)
    (folder / "complete").touch()
    return compiled


@contextlib.contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Only for the moment, so that a program that imports us keeps its own cache."""
    import numba

    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = before


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...], *, cache: bool) -> Callable[..., Any]:
    import numba

    if spend not in _twins:  # a signature has it compiled once, and at once, which loading from the cache does not need
        known = None if is_cached(function.__name__) else "void(int64)"
        _twins[spend] = numba.njit(known, forceinline=True, **_OPTIONS)(lambda work: None)
    signature = tuple(map(numba.typeof, arguments))
    return cast(Callable[..., Any], numba.njit(signature, cache=cache, **_OPTIONS)(_twin(function, numba)))


def _twin(function: Callable[..., Any], numba: Any) -> Callable[..., Any]:
    namespace = _namespaces.setdefault(function.__module__, dict(function.__globals__))
    for name in {step.argval for step in dis.get_instructions(function) if step.opname == "LOAD_GLOBAL"}:
        callee = function.__globals__.get(name)
        if isinstance(callee, types.FunctionType) and callee in _callees:
            if callee not in _twins:
                options = _callees[callee] | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
                _twins[callee] = numba.njit(**options, **_OPTIONS)(_twin(callee, numba))
            namespace[name] = _twins[callee]
        elif type(callee) is int:  # numba would compile a function again for each of Python's own that it is passed
            namespace[name] = importlib.import_module("numpy").int64(callee)
    return types.FunctionType(function.__code__, namespace)


def _fall_back(error: Exception) -> None:
    import warnings

    if _Tier.fault:
        return
    cause = (str(error).strip() or type(error).__name__).splitlines()[0]
    _Tier.fault = f"numba cannot be used ({cause})"
    for listener in _fallback_listeners or [functools.partial(warnings.warn, category=RuntimeWarning, stacklevel=2)]:
        listener(f"{_Tier.fault}, so planning is slower; its results are the same")
