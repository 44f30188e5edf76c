"""How long work reports its progress and watches the clock. Only the command line listens."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from eventwalk._errors import positive_number

# Seconds, for the searches that can settle for less than an exact answer.
TIME_LIMIT = 20.0

Advance = Callable[[int], object]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]


@contextmanager
def _silent(unit: str, total: int | None) -> Iterator[Advance]:
    yield lambda amount: None


display: ContextVar[Display] = ContextVar("display", default=_silent)


def progress(unit: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """A context that gives a function to call with each amount of work done."""
    return display.get()(unit, total)


class OutOfBudget(Exception):
    """A search ran past its time or its memory."""


class Deadline:
    def __init__(self, time_limit: float | None) -> None:
        self.seconds = math.inf if time_limit is None else 0.0
        if time_limit is not None and time_limit != 0:
            self.seconds = positive_number(time_limit, "time_limit")
        self._end = time.monotonic() + self.seconds

    @property
    def remaining(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if self.remaining <= 0:
            raise OutOfBudget
