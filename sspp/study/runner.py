"""Run what a sweep still lacks, on every core."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import islice

from sspp.geometry.grid import grid_of
from sspp.model import Notice, Sector
from sspp.study.generator import generate
from sspp.study.results import Origin, Row
from sspp.study.sweep import Case, Sweep

Task = tuple[int, list[Case]]
"""A scenario's number, and the cases to run on it."""
_START = "fork" if sys.platform == "linux" else "spawn"
"""A forked worker has the kernels already, even if the cache cannot be written. Elsewhere forking is not safe."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def rows_of(sweep: Sweep, origin: Origin, rows: Iterable[Row]) -> list[Row]:
    """The rows that belong to this study, each once."""
    ours = (row for row in rows if row.origin == origin and row.scenario < sweep.scenarios and sweep.holds(row.case))
    ours = (row for row in ours if row.measures.searches is not None or not sweep.seeks_optimum)
    return list({(row.case, row.scenario): row for row in ours}.values())


def require_feasible(sweep: Sweep, sector: Sector) -> tuple[Notice, ...]:
    """Stop a study that cannot work before it starts. Returns what the generator has to say of the sector."""
    for cell_nmi in sweep.cell_nmi:
        grid_of(sector, cell_nmi)
    busiest = [generate(sector, max(sweep.aircraft), seed=sweep.seed, obstacle=obstacle) for obstacle in sweep.obstacle]
    return busiest[0].notices


def prepare_all(sweep: Sweep, sector: Sector) -> None:
    """Compile each kernel here and once, not in every worker."""
    from sspp.planning.compiling import compile
    from sspp.study.measure import prepare

    compile()
    for case in sweep.cases():
        prepare(sector, case.obstacle, case.settings)
    prepare.cache_clear()  # a forked worker's first call is slow too


def run(sweep: Sweep, sector: Sector, done: Iterable[Row], jobs: int) -> Generator[list[Row], None, None]:
    """The rows that are not `done`, a scenario's at a time. Closing the iterator stops the workers."""
    origin = Origin.of(sector, sweep.seed)
    waiting = _tasks(sweep, {(row.case, row.scenario) for row in done})
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context(_START), initializer=_start_worker)
    running: set[Future[list[Row]]] = set()
    try:
        while True:
            with _holding_ctrl_c():
                for task in islice(waiting, 4 * jobs - len(running)):
                    running.add(pool.submit(_work, sector, origin, task, sweep.seeks_optimum))
            if not running:
                return
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in finished)
    except BrokenProcessPool:
        raise ChildProcessError("a worker was killed, perhaps for lack of memory; run again to resume") from None
    finally:
        if running:  # a search cannot be interrupted, and may be long
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
        pool.shutdown(cancel_futures=True)


@contextmanager
def _holding_ctrl_c() -> Iterator[None]:
    """A worker inherits this, so Ctrl-C cannot make it print a traceback while it starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _tasks(sweep: Sweep, done: set[tuple[Case, int]]) -> Iterator[Task]:
    """Scenario by scenario, so that the pace is even and an unfinished study is a smaller whole one."""
    by_traffic = defaultdict(list)
    for case in sweep.cases():
        by_traffic[case.aircraft, case.obstacle].append(case)
    for number in range(sweep.scenarios):
        for cases in by_traffic.values():
            if missing := [case for case in cases if (case, number) not in done]:
                yield number, missing


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it ends."""
    for number in signal.valid_signals():
        if signal.getsignal(number) is signal.default_int_handler:
            signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(sector: Sector, origin: Origin, task: Task, seeks_optimum: bool) -> list[Row]:
    from sspp.study.measure import measure  # it is slow to import, and a worker must first set its signals

    return measure(sector, origin, *task, seeks_optimum)
