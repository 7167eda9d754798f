"""Cuts long work into blocks, and shares them among threads."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import ParamSpec, TypeVar

#: Values in one block of simulated or gridded samples. It bounds memory and the wait for Ctrl-C.
BLOCK_VALUES = 1 << 18
#: From so many values on, one fit of one sample may take seconds.
LONG_SAMPLE = 10_000
#: On Windows, Ctrl-C ends no wait, and is heard only between two.
_WAIT_SECONDS = 0.1

_Arguments = ParamSpec("_Arguments")
_T = TypeVar("_T")


def blocks(rows: int, cost: int) -> Iterator[slice]:
    """Slices of rows that each hold about BLOCK_VALUES values, at `cost` values a row."""
    step = max(1, BLOCK_VALUES // max(cost, 1))
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def shares(rows: int, cost: int, workers: int) -> Iterator[slice]:
    """Equal slices, as many for each worker, so that none waits for the last.

    Each is up to two blocks long: threads lose time whenever the interpreter changes hands.
    """
    rounds = max(1, math.ceil(rows * cost / (2 * BLOCK_VALUES * workers)))
    count = min(rows, rounds * workers)
    return (slice(i * rows // count, (i + 1) * rows // count) for i in range(count))


def run_blocks(work: Callable[[slice], None], parts: Iterable[slice], workers: int) -> None:
    """Runs each part. An interruption waits only for the parts that are under way."""
    if workers == 1:
        for part in parts:
            work(part)
        return
    remaining = iter(parts)
    lock = threading.Lock()
    stop = threading.Event()

    def drain() -> None:
        while not stop.is_set():
            with lock:
                part = next(remaining, None)
            if part is None:
                return
            work(part)

    with ThreadPoolExecutor(workers - 1) as pool:
        try:
            # Each takes the caller's context, which says where doubts go and how they are worded.
            helpers = [pool.submit(copy_context().run, drain) for _ in range(workers - 1)]
            drain()
            for helper in helpers:
                helper.result()
        finally:
            stop.set()


def interruptible(kernel: Callable[_Arguments, _T], is_long: bool) -> Callable[_Arguments, _T]:
    """Return a kernel that lets Ctrl-C through, for work that cannot be cut into blocks.

    If the work `is_long` it runs in a thread, while the caller waits. After an interruption that
    thread runs to its end unheeded, so the kernel must change nothing that outlives the caller.
    """
    if not is_long or threading.current_thread() is not threading.main_thread():
        return kernel

    def call(*args: _Arguments.args, **options: _Arguments.kwargs) -> _T:
        outcome: Future[_T] = Future()

        def work() -> None:
            try:
                outcome.set_result(kernel(*args, **options))
            except BaseException as error:
                outcome.set_exception(error)

        # Unlike a pool's, a daemon thread does not hold up the exit.
        threading.Thread(target=work, daemon=True).start()
        while not outcome.done():
            wait([outcome], _WAIT_SECONDS)
        return outcome.result()

    return call
