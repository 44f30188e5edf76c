"""Making a failure short and plain, by passes that each try one idea."""

import bisect
import itertools
from collections.abc import Callable, Collection, Iterator
from typing import Any

from eventwalk._model.items import in_order
from eventwalk._stress.trials import WRONG, Event, Failure, Trial

# Removing events goes on until none can go. The other passes share this many steps.
POLISH = 2_000_000
# Up to this many events or items, it is worth trying them in pairs.
FEW = 12


class Shrinker:
    """`best` is a failure at all times, so the work may be cut short."""

    def __init__(
        self, failure: Failure, trial: Trial, toll: int, allowed: Collection[Event] | None
    ) -> None:
        """With `allowed`, a graph's events, no others are made up."""
        self.best, self._trial, self._allowed = failure, trial, allowed
        # A slow start is all that a short trial costs, so it weighs more here than in a search.
        self._toll, self._effort = 5 * toll, POLISH
        self._spare = in_order({item for _, item in allowed or ()})[:FEW]

    def shrink(self) -> None:
        self._remove(self._attempt)
        passes = self._renumber, self._sort, self._remove_items, self._lower, self._ask_elsewhere
        while self._effort > 0:
            settled = self.best
            for polish in (*passes, self._trade):
                polish()
            if self.best is settled:
                return
            self._remove(self._attempt, widest=FEW if len(self.best.events) < 100 else 1)

    def _attempt(self, events: list[Event]) -> bool:
        found = self._trial(events)
        if found and _weight(found.events) < _weight(self.best.events):
            self.best = found
        return self.best is found

    def _afforded(self, events: list[Event]) -> bool:
        if self._effort <= 0 or not all(map(self._is_legal, events)):
            return False
        self._effort -= len(events) + self._toll
        return True

    def _polished(self, events: list[Event]) -> bool:
        return (
            _weight(events) < _weight(self.best.events)
            and self._afforded(events)
            and self._attempt(events)
        )

    def _is_legal(self, event: Event) -> bool:
        if self._allowed is not None:
            return event in self._allowed
        op, item = event
        if isinstance(item, tuple) and len(item) == 4:
            return item[2:] != ((0, 0) if op == "query" else item[:2])
        return True

    def _items(self) -> list[Any]:
        return list(dict.fromkeys(item for _, item in self.best.events))

    def _renamed(self, names: dict[Any, Any]) -> bool:
        return self._polished([(op, names.get(item, item)) for op, item in self.best.events])

    def _remove(self, attempt: Callable[[list[Event]], bool], widest: int = 0) -> None:
        """Ever shorter runs of events, and then single ones until none will go."""
        width = 2 * widest or len(self.best.events)
        while True:
            before, width = self.best, max(1, min(width, len(self.best.events)) // 2)
            end = len(self.best.events)
            while end > 0:
                events, start = self.best.events, max(0, end - width)
                attempt(events[:start] + events[end:])
                end = min(start, len(self.best.events))
            if width == 1 and self.best is before:
                return
            if self.best is not before and width > 1:
                *earlier, last = self.best.events
                attempt([event for event in earlier if event[0] != "query"] + [last])

    def _remove_items(self) -> None:
        """An insert and its delete may only be able to go together."""
        for item in self._items():
            self._polished([event for event in self.best.events if event[1] != item])

    def _ask_elsewhere(self) -> None:
        """With fewer events, the same fault may spoil the answer to another query."""

        def attempt(events: list[Event]) -> bool:
            questions = [("query", item) for item in self._items()]
            probed = events + list(filter(self._is_legal, questions))
            found = self._trial(probed) if self._afforded(probed) else None
            return found is not None and self._polished(events + found.events[-1:])

        if self.best.kind == WRONG:
            self._remove(lambda events: attempt(events[:-1]))

    def _renumber(self) -> None:
        """All the items at once, since a fault often hangs on their order or their gaps."""
        items = self._items()
        if all(type(item) is int for item in items):
            for first in (0, 1):
                for order in (items, sorted(items)):
                    self._renamed({item: rank for rank, item in enumerate(order, first)})
            # A query may do as well on the next key as in the gap before it.
            keys = sorted({item for op, item in self.best.events if op != "query"})
            self._renamed({item: bisect.bisect_left(keys, item) for item in self._items()})
            least = min(items := self._items())
            for lower in _towards_zero(least):
                if self._renamed({item: item - least + lower for item in items}):
                    break
        while self._renamed({item: _halved(item) for item in self._items()}):
            pass

    def _sort(self) -> None:
        """Within each run of one op, so that it reads as a loop."""
        runs = itertools.groupby(self.best.events, lambda event: event[0])
        self._polished([e for _, run in runs for e in sorted(run, key=lambda e: _size(e[1]))])

    def _lower(self) -> None:
        """One item at a time: into another of the items, or towards zero."""
        items = self._items()
        if len(items) > FEW and all(
            type(item) is int and 0 <= item <= len(items) for item in items
        ):
            return
        for item in sorted(items, key=_size):
            while True:
                others = sorted(self._items(), key=_size)[:FEW]
                lower = _towards_zero(item) if self._allowed is None else self._spare
                for simpler in dict.fromkeys([*others, *lower]):
                    if _size(simpler) < _size(item) and self._renamed({item: simpler}):
                        item = simpler
                        break
                else:
                    break

    def _trade(self) -> None:
        """Remove one event, and make up for it by removing or changing another."""
        events, items = self.best.events, self._items()
        for gone in range(len(events) if len(events) <= FEW else 0):
            rest = events[:gone] + events[gone + 1 :]
            for at, (op, old) in enumerate(rest):
                for instead in [[], *([(op, item)] for item in items if item != old)]:
                    if self._polished(rest[:at] + instead + rest[at + 1 :]):
                        return


def _size(item: Any) -> float:
    if isinstance(item, tuple):
        return sum(map(_size, item))
    return len(item) if isinstance(item, str) else 2 * abs(item) + (item < 0)


def _weight(events: list[Event]) -> tuple[int, float, list[float]]:
    sizes = {item: _size(item) for item in dict.fromkeys(item for _, item in events)}
    return len(events), sum(sizes.values()), list(sizes.values())


def _halved(item: Any) -> Any:
    if isinstance(item, tuple):
        return tuple(map(_halved, item))
    return item // 2 + (item < 0 and item % 2) if type(item) is int else item


def _towards_zero(item: Any) -> Iterator[Any]:
    if isinstance(item, tuple):
        for at, value in enumerate(item):
            yield from ((*item[:at], lower, *item[at + 1 :]) for lower in _towards_zero(value))
        return
    yield from range(4)
    # A fault at the end of a word is at the end of the first word too.
    yield from (item % (1 << bits) for bits in range(3, item.bit_length()))
    yield from ((1 << bits) + off for bits in range(2, item.bit_length()) for off in (-1, 0, 1))
    step = item
    while step := _halved(step):
        yield item - step
