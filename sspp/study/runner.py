"""Run what a sweep still lacks, on every core."""

import multiprocessing
import os
import signal
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice

from sspp.model import Sector
from sspp.study.results import Origin, Row
from sspp.study.sweep import Case, Sweep

Task = tuple[int, list[Case]]
"""A scenario's number, and the cases to run on it."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def rows_of(sweep: Sweep, origin: Origin, rows: Iterable[Row]) -> list[Row]:
    """The rows that belong to this study, each once."""
    ours = (row for row in rows if row.origin == origin and row.scenario < sweep.scenarios and sweep.holds(row.case))
    return list({(row.case, row.scenario): row for row in ours}.values())


def run(sweep: Sweep, sector: Sector, done: Iterable[Row] = (), *, jobs: int = 1) -> Iterator[list[Row]]:
    """The rows that are not `done`, a scenario's at a time. Closing the iterator stops the workers."""
    tasks = list(_tasks(sweep, {(row.case, row.scenario) for row in done}))
    if not tasks:
        return
    from sspp.study.generator import generate
    from sspp.study.measure import prepare

    # Whatever cannot work stops the study now, and the workers find the kernels compiled.
    for obstacle in sweep.obstacle:
        generate(sector, max(sweep.aircraft), seed=sweep.seed, obstacle=obstacle)
    for case in sweep.cases():
        prepare(sector, case.obstacle, case.settings)
    origin = Origin.of(sector, sweep.seed)
    if min(jobs, len(tasks)) == 1:
        yield from (_work(sector, origin, task) for task in tasks)
    else:
        yield from _in_parallel(sector, origin, tasks, min(jobs, len(tasks)))


def _tasks(sweep: Sweep, done: set[tuple[Case, int]]) -> Iterator[Task]:
    """Scenario by scenario, so that the pace is even and an unfinished study is a smaller whole one."""
    by_traffic = defaultdict(list)
    for case in sweep.cases():
        by_traffic[case.aircraft, case.obstacle].append(case)
    for number in range(sweep.scenarios):
        for cases in by_traffic.values():
            if missing := [case for case in cases if (case, number) not in done]:
                yield number, missing


def _in_parallel(sector: Sector, origin: Origin, tasks: list[Task], jobs: int) -> Iterator[list[Row]]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_start_worker)
    waiting = iter(tasks)
    running: set[Future[list[Row]]] = set()
    try:
        while running := running | {
            pool.submit(_work, sector, origin, task) for task in islice(waiting, 4 * jobs - len(running))
        }:
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in finished)
    except BrokenProcessPool:
        raise ChildProcessError("a worker was killed, perhaps for lack of memory; run again to resume") from None
    finally:
        if running:  # a search cannot be interrupted, and may be long
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(sector: Sector, origin: Origin, task: Task) -> list[Row]:
    from sspp.study.measure import measure  # numba is slow to import, and a worker must first set its signals

    return measure(sector, origin, *task)
