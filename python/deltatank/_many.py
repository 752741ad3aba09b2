"""Many instances at once: a thread for each job waits on its process."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ._command import Error, Flag, InputError, Interrupted, finish, start, warn
from ._instance import InstanceLike, as_instance
from ._result import Result
from ._solving import json_flags, parse

_FILE_FLAGS = ("output", "certificate", "plot", "plot_progress", "trace")


def optimize_many(
    instances: Iterable[InstanceLike], *, jobs: int | None = None, threads: int = 1, progress: bool = True, **flags: Flag
) -> list[Result]:
    """Runs optimize on each instance, and returns the results in order. The limits are for each.

    `jobs` run at once, by default one for each core. If one fails, all stop, and the error's `results` has those that
    were finished, with None for the others. Ctrl-C raises Interrupted, which has the same.
    """
    if threads < 1 or jobs is not None and jobs < 1:
        raise InputError("jobs and threads are whole numbers from 1 up")
    if shared := [name for name in _FILE_FLAGS if flags.get(name)]:
        raise InputError(f"{shared[0]} names one file, which all instances would overwrite")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    queue = _Queue(instances if isinstance(instances, Sequence) else list(instances), {**flags, "threads": threads})
    count = jobs or max(1, cores // threads)
    with ThreadPoolExecutor(count) as pool:
        try:
            workers = [pool.submit(queue.work) for _ in range(count)]
            # Outside a terminal and a notebook, each line of progress stays.
            pause = 0.2 if sys.stderr.isatty() or "ipykernel" in sys.modules else 10
            while wait(workers, timeout=pause).not_done:
                if progress:
                    queue.show("\r")
            for worker in workers:
                worker.result()
        except KeyboardInterrupt:
            raise Interrupted(queue.results) from None
        except Error as error:
            error.results = list(queue.results)
            raise
        finally:
            queue.stop()
            if progress:
                queue.show("\n")
    warn(queue.notes)
    return [result for result in queue.results if result is not None]


class _Queue:
    """The instances that the threads take in turn, and what has come of them."""

    def __init__(self, instances: Sequence[InstanceLike], flags: Mapping[str, Flag]) -> None:
        self.results: list[Result | None] = [None] * len(instances)
        self.notes: dict[str, None] = {}  # each once, in order
        self._instances, self._flags = instances, flags
        self._waiting = iter(range(len(instances)))
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._stopped = False
        self._began = time.monotonic()

    def work(self) -> None:
        try:
            for index in self._waiting:
                if self._stopped:
                    return
                self._solve(index)
        except BaseException:
            self.stop()
            raise

    def _solve(self, index: int) -> None:
        problem = as_instance(self._instances[index])
        with start("optimize", ["-"], json_flags(problem, self._flags)) as process:
            with self._lock:
                self._running.add(process)
                if self._stopped:
                    process.kill()
            outcome = finish(process, problem.vrplib())
        with self._lock:
            self._running.remove(process)
            self.notes.update(dict.fromkeys(outcome.notes))
            if self._stopped and outcome.code != 0:
                return
        try:
            self.results[index] = parse(outcome, problem)[0]
        except Error as error:
            raise type(error)(f"instance {index}: {error}") from None

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for process in self._running:
                process.kill()

    def show(self, end: str) -> None:
        done = [result for result in self.results if result is not None]
        proved = sum(result.optimal for result in done)
        seconds = time.monotonic() - self._began
        print(f"{len(done)} of {len(self.results)} done, {proved} optimal, {seconds:.0f} s", end=end, file=sys.stderr, flush=True)
