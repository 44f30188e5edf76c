"""How long work reports its progress and watches the clock."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from eventwalk._errors import positive_number

# Seconds, for the searches that can settle for less than an exact answer.
TIME_LIMIT = 20.0
QUIET_SECONDS = 0.2

Advance = Callable[[int], object]
_shown = ContextVar("shown", default=False)
_PREFIXES = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"))


@contextmanager
def progress(doing: str, total: int | None = None, unit: str = "") -> Iterator[Advance]:
    """A context that gives a function to call with each amount of work done.

    Give a `unit` only if a user would know it. Otherwise just the share and the time are shown.
    """
    if not _shown.get() or sys.stderr is None or sys.stderr.closed or not sys.stderr.isatty():
        yield lambda amount: None
        return
    from tqdm import tqdm

    done, finished = 0, threading.Event()
    doing = "".join(letter if letter.isprintable() else "?" for letter in doing)

    def advance(amount: int) -> None:
        nonlocal done
        done += amount

    # A thread of its own keeps the clock running while one unit of work takes long.
    def redraw() -> None:
        style = {"delay": 0.5, "leave": False, "miniters": 0, "smoothing": 0}
        with tqdm(desc=doing, total=total, bar_format=_form(0, total, unit), **style) as meter:
            while not finished.wait(0.2):
                meter.bar_format = _form(done, total, unit)
                meter.update(min(done, total or done) - meter.n)

    drawer = threading.Thread(target=redraw, daemon=True)
    drawer.start()
    try:
        yield advance
    finally:
        finished.set()
        drawer.join()


def _form(done: int, total: int | None, unit: str) -> str:
    """The line, as tqdm takes it."""
    if not total:
        return f"{{desc}}: {_amount(done, unit) + ', ' if unit and done else ''}{{elapsed}} so far"
    whole = f" of {_amount(total, unit)}" if unit else ""
    clock = "{remaining} left" if done else "{elapsed} so far"
    return f"{{desc}}: {{percentage:3.0f}}%{whole} |{{bar}}| {clock}"


def _amount(number: int, unit: str) -> str:
    if unit == "bytes":
        return f"{number / 1e6:,.0f} MB"
    for size, word in _PREFIXES:
        if number >= size:
            return f"{number / size:,.1f}".removesuffix(".0") + f" {word} {unit}"
    return f"{number:,} {unit}"


@contextmanager
def progress_shown() -> Iterator[None]:
    """Within this, progress is drawn on standard error, if that is a terminal."""
    token = _shown.set(True)
    try:
        yield
    finally:
        _shown.reset(token)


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
        with progress("solving"):
            while not wait([reply], 1).done:
                pass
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
