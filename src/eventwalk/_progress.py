"""How long work reports its progress and watches the clock."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

from eventwalk._errors import positive_number

# Seconds, for the searches that can settle for less than an exact answer.
TIME_LIMIT = 20.0
QUIET_SECONDS = 0.2

Advance = Callable[[int], object]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]


@contextmanager
def _silent(unit: str, total: int | None) -> Iterator[Advance]:
    yield lambda amount: None


@contextmanager
def _bar(unit: str, total: int | None) -> Iterator[Advance]:
    if sys.stderr is None or sys.stderr.closed or not sys.stderr.isatty():
        yield lambda amount: None
        return
    from tqdm import tqdm

    done, finished = 0, threading.Event()

    def advance(amount: int) -> None:
        nonlocal done
        done += amount

    # A thread of its own keeps the clock running while one unit of work takes long.
    def redraw() -> None:
        style = {"unit_scale": True, "delay": 0.5, "leave": False, "miniters": 0, "smoothing": 0}
        with tqdm(total=total, unit=f" {unit}", **style) as meter:
            while not finished.wait(0.2):
                meter.update(done - meter.n)

    drawer = threading.Thread(target=redraw, daemon=True)
    drawer.start()
    try:
        yield advance
    finally:
        finished.set()
        drawer.join()


_display: ContextVar[Display] = ContextVar("display", default=_silent)


def progress(unit: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """A context that gives a function to call with each amount of work done."""
    return _display.get()(unit, total)


@contextmanager
def progress_shown() -> Iterator[None]:
    """Within this, progress is drawn on standard error, if that is a terminal."""
    token = _display.set(_bar)
    try:
        yield
    finally:
        _display.reset(token)


def interruptible(work: Callable[[], Any]) -> Any:
    """Run a library's long call on a thread, so that the caller still hears Ctrl-C."""
    from concurrent.futures import Future

    reply: Future[Any] = Future()

    def serve() -> None:
        try:
            reply.set_result(work())
        except BaseException as error:
            reply.set_exception(error)

    threading.Thread(target=serve, daemon=True).start()
    return awaited(reply)


def awaited(reply: Any) -> Any:
    from concurrent.futures import wait

    if not wait([reply], QUIET_SECONDS).done:
        with progress("seconds of solving") as advanced:
            while not wait([reply], 1).done:
                advanced(1)
    return reply.result()


class OutOfBudget(Exception):
    """A search ran past its time or its memory."""


class Deadline:
    def __init__(self, time_limit: float | None) -> None:
        self.seconds = math.inf if time_limit is None else 0.0
        if time_limit is not None and (hasattr(time_limit, "__len__") or time_limit != 0):
            self.seconds = positive_number(time_limit, "time_limit")
        self._end = time.monotonic() + self.seconds

    @property
    def remaining(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if self.remaining <= 0:
            raise OutOfBudget
