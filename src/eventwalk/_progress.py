"""How long work reports its progress and watches the clock."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from eventwalk._errors import positive_number

# Seconds, for the searches that can settle for less than an exact answer.
TIME_LIMIT = 20.0
QUIET_SECONDS = 0.2

Advance = Callable[[int], object]
_PREFIXES = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"))
SHOWN_AFTER = 0.5


@dataclass(eq=False)
class _Task:
    doing: str
    total: int | None
    unit: str
    done: int = 0
    began: float = field(default_factory=time.monotonic)

    def advance(self, amount: int) -> None:
        self.done += amount

    def line(self, width: int) -> str:
        from tqdm import tqdm

        so_far = f"{_amount(self.done, self.unit)}, " if self.unit and self.done else ""
        form = f"{{desc}}: {so_far}{{elapsed}} so far"
        if self.total:
            whole = f" of {_amount(self.total, self.unit)}" if self.unit else ""
            clock = "{remaining} left" if self.done else "{elapsed} so far"
            form = f"{{desc}}: {{percentage:3.0f}}%{whole} |{{bar}}| {clock}"
        doing = "".join(letter if letter.isprintable() else "?" for letter in self.doing)
        doing = doing if len(doing) < width // 3 else f"{doing[: width // 3 - 3]}..."
        done, seconds = min(self.done, self.total or self.done), time.monotonic() - self.began
        plain = not (sys.stderr.encoding or "").lower().startswith("utf")
        return tqdm.format_meter(done, self.total, seconds, width, doing, plain, bar_format=form)


class _Line:
    """One line of the terminal, which shows the innermost task that has taken a while."""

    def __init__(self) -> None:
        self.tasks: list[_Task] = []
        self.lock, self.text = threading.RLock(), ""

    def write(self, text: str) -> None:
        with self.lock, suppress(OSError, ValueError):
            if text or self.text:
                self.text = text
                print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)

    def redraw(self, finished: threading.Event) -> None:
        """On a thread of its own, so that the clock runs while one unit of work takes long."""
        while not finished.wait(0.2):
            with self.lock, suppress(OSError, ValueError):
                slow = [task for task in self.tasks if time.monotonic() - task.began > SHOWN_AFTER]
                width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                self.write(slow[-1].line(width - 1) if slow else "")


_line: ContextVar[_Line | None] = ContextVar("line", default=None)


@contextmanager
def progress(doing: str, total: int | None = None, unit: str = "") -> Iterator[Advance]:
    """A context that gives a function to call with each amount of work done.

    Give a `unit` only if a user would know it. Otherwise just the share and the time are shown.
    """
    if (line := _line.get()) is None:
        yield lambda amount: None
        return
    line.tasks.append(task := _Task(doing, total, unit))
    try:
        yield task.advance
    finally:
        with line.lock:
            line.tasks.remove(task)
            if not line.tasks:
                line.write("")


@contextmanager
def progress_wiped() -> Iterator[None]:
    """Within this, a message has the line to itself."""
    if (line := _line.get()) is None:
        yield
        return
    with line.lock:
        line.write("")
        yield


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
    if _line.get() or sys.stderr is None or sys.stderr.closed or not sys.stderr.isatty():
        yield
        return
    token, finished = _line.set(line := _Line()), threading.Event()
    threading.Thread(target=line.redraw, args=[finished], daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        _line.reset(token)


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
