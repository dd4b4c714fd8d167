"""Work that must never block a key. Only the answer to the latest question is kept, so none is ever stale."""

import threading
import time
from collections.abc import Callable
from contextvars import copy_context
from typing import Generic, TypeVar

from sspp.model import InputError
from sspp_tui.state.core import CORE

Answer = TypeVar("Answer")
Progress = Callable[[float], None]
"""Work calls it with the share that is done. It raises once nobody wants the answer."""

_THREADS_IN_A_LANE = 2
"""A kernel cannot be interrupted, so one may be finishing an abandoned job."""


class Same:
    """Equal only for the very same value, which is quick however large that is."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.value is self.value

    def __hash__(self) -> int:
        return id(self.value)


class _AbandonedError(Exception):
    pass


class _Job(Generic[Answer]):
    def __init__(self, question: object, work: Callable[[Progress], Answer]) -> None:
        self.question, self.work = question, work
        self.asked_s = time.monotonic()
        self.after_s = self.took_s = 0.0
        self.share: float | None = None
        self.answer: Answer | None = None
        self.error: str | None = None
        self.is_awaited = False
        self.done = threading.Event()


class Lane(Generic[Answer]):
    """`on_answer` is called from another thread. The threads are daemons, so quitting never waits for the compiler."""

    def __init__(self, on_answer: Callable[[], object]) -> None:
        self._on_answer = on_answer
        self._lock = threading.Lock()
        self._job: _Job[Answer] | None = None
        self._waiting: _Job[Answer] | None = None
        self._threads = 0

    def ask(self, question: object, work: Callable[[Progress], Answer], *, after_s: float = 0.0) -> None:
        """Start `work`, unless this is the question that was last asked. It can let a frame go first."""
        if self._job is not None and self._job.question == question:
            return
        with self._lock:
            self._job = self._waiting = _Job(question, work)
            self._job.after_s = after_s
            if self._threads < _THREADS_IN_A_LANE:
                self._threads += 1
                # In the asker's context, `on_answer` can still find the app once its screen has closed.
                threading.Thread(target=copy_context().run, args=[self._serve], daemon=True, name="sspp-lane").start()

    def clear(self) -> None:
        """Forget the question, and cancel its work."""
        with self._lock:
            self._job = self._waiting = None

    def wait(self, timeout_s: float | None = None) -> None:
        """Give the work until `timeout_s` after it was asked for. An answer that comes in time is not announced."""
        if (job := self._job) is not None and (timeout_s is None or job.after_s < timeout_s):
            job.is_awaited = True
            job.done.wait(None if timeout_s is None else max(job.asked_s + timeout_s - time.monotonic(), 0))
            job.is_awaited = False

    @property
    def question(self) -> object:
        return self._job.question if self._job else None

    @property
    def answer(self) -> Answer | None:
        return self._job.answer if self._job else None

    @property
    def error(self) -> str | None:
        return self._job.error if self._job else None

    @property
    def is_busy(self) -> bool:
        return self._job is not None and not self._job.done.is_set()

    @property
    def state(self) -> tuple[object, ...]:
        """It changes whenever what the lane has to show does."""
        return self.is_busy, self.error, Same(self.answer)

    @property
    def share(self) -> float | None:
        """How much is done, if the work says."""
        return self._job.share if self._job else None

    @property
    def elapsed_s(self) -> float:
        """How long the work has taken so far, or took."""
        if self._job is None:
            return 0.0
        return time.monotonic() - self._job.asked_s if self.is_busy else self._job.took_s

    def _serve(self) -> None:
        while True:
            with self._lock:
                job, self._waiting = self._waiting, None
                if job is None:
                    self._threads -= 1
                    break
            self._run(job)
            if job is self._job and not job.is_awaited:
                self._on_answer()
        if CORE.is_loaded:
            CORE.warm_up()

    def _run(self, job: _Job[Answer]) -> None:
        def progress(share: float) -> None:
            if job is not self._job:
                raise _AbandonedError
            job.share = share

        try:
            if job.after_s:
                time.sleep(job.after_s)
                progress(0.0)
            with CORE.job():
                job.answer = job.work(progress)
        except _AbandonedError:
            pass
        except InputError as error:
            job.error = str(error)
        except MemoryError:
            job.error = "out of memory; try a larger cell"
        except Exception as error:  # a fault of ours must not cost the user's work
            job.error = f"internal error: {error!r}"
        finally:
            job.took_s = time.monotonic() - job.asked_s
            job.done.set()
