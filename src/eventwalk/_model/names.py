"""Node names. Inside the package a node is its position, from 0 to n - 1."""

import unicodedata
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from eventwalk._errors import EventGraphError, listed, shown, suggestion
from eventwalk._model.arrays import Array, first_equal, frozen, search
from eventwalk._model.spelling import plain

Node: TypeAlias = Hashable
_REAL = (int, float, np.integer, np.floating)


class Names:
    """Distinct names. When they are 0, 1, 2 and so on, they take no memory."""

    def __init__(self, size: int, values: Array | None = None, labels: str = "") -> None:
        if values is not None and values.dtype == np.int64 and (values == np.arange(size)).all():
            values = None
        self.size = size
        self.values = None if values is None else frozen(values)
        # One text for all the nodes is a fifth the size of a text for each.
        self._labels = labels

    def labelled(self, labels: Sequence[str]) -> "Names":
        """Names that also answer to a label, or to any line of it, if no other node does."""
        joined = "\0".join(label.replace("\0", "") for label in labels)
        return Names(self.size, self.values, joined if any(labels) else "")

    def among(self, positions: Array) -> "Names":
        labels = self._labels.split("\0")
        kept = [labels[at] for at in positions.tolist()] if self._labels else []
        return Names(len(positions), self.array(positions)).labelled(kept)

    @cached_property
    def _bearers(self) -> dict[str, list[int]]:
        bearers: dict[str, list[int]] = {}
        for position, label in enumerate(self._labels.split("\0")):
            for alias in {_tidy(part) for part in (label, *label.splitlines())} - {""}:
                bearers.setdefault(alias, []).append(position)
        return bearers

    def _labelled_so(self, name: Any) -> list[int]:
        if not self._labels or not isinstance(name, str | int) or isinstance(name, bool):
            return []
        return self._bearers.get(_tidy(plain(name)), [])

    def __getitem__(self, position: int) -> Any:
        return int(position) if self.values is None else self.values.item(position)

    def array(self, positions: Array) -> Array:
        return positions.astype(np.int64) if self.values is None else self.values[positions]

    def take(self, positions: Array) -> list[Any]:
        return self.array(positions).tolist()

    def tolist(self) -> list[Any]:
        return self.take(np.arange(self.size))

    @cached_property
    def position_of(self) -> dict[Node, int]:
        return dict(zip(self.tolist(), range(self.size)))

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        assert self.values is not None
        order = np.argsort(self.values)
        return self.values[order], np.append(order, -1)

    def find(self, names: Array) -> Array:
        """The position of each name, or -1."""
        if names.dtype == np.int64 and self.values is None:
            return np.where((names >= 0) & (names < self.size), names, -1)
        if names.dtype == np.int64 and self.values is not None and self.values.dtype == np.int64:
            ascending, order = self._sorted
            return order[search(ascending, names)]
        return np.fromiter(map(self.get, names.tolist()), np.int64, len(names))

    def find_once(self, names: Array) -> Array:
        """`find` for one large job. It builds no dictionary, but each call goes over all names."""
        if self.values is not None and self.values.dtype == object:
            with suppress(TypeError):
                firsts = first_equal(np.concatenate([self.values, names], dtype=object))
                if (firsts < self.size).all():
                    return firsts[self.size :]
        return self.find(names)

    def get(self, name: Any) -> int:
        """The position of a name, or -1."""
        if self.values is None:
            known = isinstance(name, _REAL) and 0 <= name < self.size and name == int(name)
            return int(name) if known else -1
        try:
            position = self.position_of.get(name, -1)
        except (TypeError, ValueError):
            return -1
        if position < 0 and isinstance(name, str) and not name.isascii():
            # An accent may be a character of its own in one file, and not in another.
            forms = (unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
            return max(self.position_of.get(form, -1) for form in forms)
        return position

    def position(self, name: Any, role: str) -> int:
        """The position of the node that a user names, by its id or else its label."""
        position = self.get(name)
        if position < 0 and (bearers := self._labelled_so(name)):
            if bearers[1:]:
                ids = listed(self.take(np.array(bearers)), most=4)
                raise EventGraphError(f"{role}: {shown(name)} labels {ids}; give one of these ids")
            return bearers[0]
        # True equals 1, but is more likely an argument in the wrong place.
        if position < 0 or (isinstance(name, bool) and not isinstance(self[position], bool)):
            raise self.unknown(name, role)
        return position

    def edge(self, tail: int, head: int) -> str:
        return f"the edge from {shown(self[tail])} to {shown(self[head])}"

    def unknown(self, name: Any, role: str) -> EventGraphError:
        near = suggestion(name, self.tolist()) or suggestion(name, self._bearers)
        return EventGraphError(f"{role}: there is no node {shown(name)}{near}")


def _tidy(label: str) -> str:
    return unicodedata.normalize("NFC", " ".join(label.split()))
