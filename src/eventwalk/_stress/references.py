"""What gives the right answers, and whether another answer is as good."""

import bisect
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, choice, listed, shown
from eventwalk._geometry import GEOMETRIES, make_geometry
from eventwalk._model.arrays import objects
from eventwalk._model.events import Events
from eventwalk._model.ops import VOCABULARY
from eventwalk._stress.ties import is_tie
from eventwalk._stress.trials import OPS, Event


class Reference:
    def __init__(self, given: Any) -> None:
        self.name, self._factory = "", given
        if isinstance(given, str):
            self.name = choice(given, "reference", ("successor", *GEOMETRIES))
        else:
            require_factory(given, "reference")

    def fresh(self, events: list[Event]) -> Any:
        if self.name == "successor":
            return _SortedList()
        return _Geometry(self.name, events) if self.name else made(self._factory, "reference")

    def accepts(self, oracle: Any, query: Any, expected: Any, got: Any) -> bool:
        """`oracle` came from `fresh`, and has just given the expected answer."""
        try:
            return _same(expected, got) or (
                self.name in GEOMETRIES
                and is_tie(self.name, oracle.active, query, expected, _built_in(got))
            )
        except Exception:
            # An answer that cannot even be compared is a wrong one.
            return False


class ReferenceRaised(EventGraphError):
    """So these events say nothing about the structure under test."""


def require_factory(factory: Any, name: str) -> None:
    if callable(factory):
        return
    advice = shown(factory)
    if all(hasattr(factory, op) for op in OPS):
        kind = type(factory).__name__
        advice = f"an instance, since each trial needs a fresh one; give {kind}, not {kind}()"
    raise EventGraphError(
        f"{name} takes a class or a function that makes a structure, not {advice}"
    )


def made(factory: Callable[[], Any], name: str) -> Any:
    try:
        structure = factory()
    except Exception as error:
        raise EventGraphError(
            f"the {name}, called with no arguments, raised {type(error).__name__}: {error}"
        ) from error
    kind = "None" if structure is None else type(structure).__name__
    if isinstance(structure, type):
        raise EventGraphError(f"the {name} gave the class {structure.__name__}, not an instance")
    if missing := [op for op in OPS if not callable(getattr(structure, op, None))]:
        raise EventGraphError(
            f"the {name} gave {kind}, which has no method {listed(missing, str)}; "
            "wrap it in a class that has all three, each taking one item"
        )
    if any(inspect.iscoroutinefunction(getattr(structure, op)) for op in OPS):
        raise EventGraphError(f"the methods of {kind} are async; wrap them in plain ones")
    return structure


def _built_in(answer: Any) -> Any:
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    return tuple(map(_built_in, answer)) if isinstance(answer, list | tuple) else answer


def _same(expected: Any, got: Any) -> bool:
    expected, got = _built_in(expected), _built_in(got)
    if isinstance(expected, tuple) and isinstance(got, tuple):
        return len(expected) == len(got) and all(map(_same, expected, got))
    # To Python True equals 1, but it says that an item is there, not which.
    if isinstance(expected, bool) != isinstance(got, bool) or (expected is None) != (got is None):
        return False
    return bool(expected == got or (expected != expected and got != got))


class _SortedList:
    """Unlike the engines, it need not know its items in advance."""

    def __init__(self) -> None:
        self.items: list[Any] = []
        self.active: set[Any] = set()

    def insert(self, item: Any) -> None:
        if item not in self.active:
            self.active.add(item)
            bisect.insort(self.items, item)

    def delete(self, item: Any) -> None:
        if item in self.active:
            self.active.remove(item)
            del self.items[bisect.bisect_left(self.items, item)]

    def query(self, item: Any) -> Any:
        at = bisect.bisect_left(self.items, item)
        return self.items[at] if at < len(self.items) else None


class _Geometry:
    """A built-in structure, which must hear only of changes that take effect."""

    def __init__(self, name: str, events: list[Event]) -> None:
        distinct = list(dict.fromkeys(events))
        ops = np.array([VOCABULARY[op] for op, _ in distinct], np.uint8)
        table = Events.of(ops, objects([item for _, item in distinct]), str)
        self._structure = make_geometry(name, table, str)
        self.query = self._structure.query
        self.active: set[Any] = set()

    def insert(self, item: Any) -> None:
        if item not in self.active:
            self.active.add(item)
            self._structure.insert(item)

    def delete(self, item: Any) -> None:
        if item in self.active:
            self.active.remove(item)
            self._structure.delete(item)
