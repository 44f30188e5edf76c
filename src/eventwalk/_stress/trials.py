"""A trial gives a sequence of events to a fresh structure. It passes, or ends in a failure."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

Event = tuple[str, Any]
OPS = ("insert", "delete", "query")
WRONG = "wrong answer"


@dataclass(frozen=True)
class Failure:
    events: list[Event]  # as far as they were delivered
    kind: str  # shrinking keeps to one
    expected: Any = None
    got: Any = None
    error: Exception | None = None
    detail: str = ""


Trial = Callable[[list[Event]], Failure | None]


class Subject(Protocol):
    """What is being tested."""

    toll: int
    """What a fresh start counts as, in steps, when effort is shared out."""

    def trial(self, events: list[Event]) -> Failure | None: ...

    def retrial(self, events: list[Event], known: Failure) -> Failure | None:
        """Like `trial`, but it may be hasty, since only a failure of the known kind matters."""
