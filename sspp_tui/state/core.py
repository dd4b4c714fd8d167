"""The planner comes to life behind the first frame: it is imported, interpreted, and then compiled in a child."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sspp.planning import BackgroundCompiler


def favour_keys() -> None:
    """Once the app's modules are imported, set the interpreter so that nothing holds up a key for long."""
    sys.setswitchinterval(0.001)  # until it is compiled, the planner holds the GIL for this long at a time
    gc.freeze()
    gc.set_threshold(10_000)  # drawing leaves cycles behind, and a large heap of them takes long to free
    gc.enable()


class _Core:
    def __init__(self) -> None:
        self.is_loaded = False
        self.may_compile = False
        """Whether a child process may be started. Whoever sets it must call `stop`."""
        self.fault: str | None = None
        """Why nothing can be compiled, until the user has been told."""
        self._lock = threading.Lock()
        self._compiler: BackgroundCompiler | None = None
        self._waiting: set[int] = set()
        self._is_warm = False

    @property
    def is_compiling(self) -> bool:
        """Whether a job is too large to interpret, and waits for the compiler."""
        return bool(self._waiting)

    @contextmanager
    def job(self) -> Iterator[None]:
        """Around any work for the planner, in the thread that does it."""
        self._load()
        if self._compiler:
            self._compiler.begin_job()
        try:
            yield
        finally:
            self._waiting.discard(threading.get_ident())

    def _load(self) -> None:
        """Two threads that imported at once could see half of a module."""
        with self._lock:
            if self.is_loaded:
                return
            from sspp.planning import BackgroundCompiler, check, on_compile, on_fallback  # noqa: F401

            on_compile(lambda: self._waiting.add(threading.get_ident()))
            on_fallback(lambda words: setattr(self, "fault", words))
            if self.may_compile:
                self._compiler = BackgroundCompiler()
                self._compiler.start()
            self.is_loaded = True

    def warm_up(self) -> None:
        """Once the compiled code is there, load all of it, so that no key is the first to need a part."""
        from sspp import planning

        with self._lock:
            if self._is_warm or not planning.is_compiled():
                return
            self._is_warm = True
        planning.compile()
        gc.freeze()  # else each full collection walks all of numba, which takes longer than a key may

    def stop(self) -> None:
        self.may_compile = False
        if self._compiler:
            self._compiler.stop()


CORE = _Core()
