"""Driving any structure T(X) along a walk."""

from typing import Any, Literal, Protocol, get_args, runtime_checkable

import numpy as np

from eventwalk._errors import EventGraphError, choice, shown
from eventwalk._geometry import make_geometry
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events, Place
from eventwalk._model.ops import DELETE, INSERT, QUERY

StructureName = Literal["successor", "delaunay", "nearest", "rays"]
STRUCTURES = get_args(StructureName)


@runtime_checkable
class Structure(Protocol):
    """What ``structure=`` accepts. It hears only of changes that take effect."""

    def insert(self, item: Any, /) -> object:
        """The item was inactive, and is now active."""

    def delete(self, item: Any, /) -> object:
        """The item was active, and is now inactive."""

    def query(self, item: Any, /) -> Any:
        """The answer, or None if there is none."""


class Driver:
    """Keeps the active set, and tells a structure of each change and each query."""

    def __init__(self, structure: Any, events: Events, place: Place, active: Array) -> None:
        if isinstance(structure, str):
            structure = make_geometry(choice(structure, "structure", STRUCTURES), events, place)
        elif not isinstance(structure, Structure) or isinstance(structure, type):
            raise EventGraphError(
                f"structure takes one of {', '.join(STRUCTURES)}, or an object with the methods "
                f"insert, delete and query, not {shown(structure)}"
            )
        self.structure = structure
        self._events, self._place = events.packed.data, place
        self._items, self._active = events.items.values.tolist(), active.tolist()
        for item in events.items.take(active):
            try:
                structure.insert(item)
            except Exception as error:
                error.add_note(f"while inserting {shown(item)} of the active set at the start")
                raise

    def enter(self, node: int, step: int) -> tuple[bool, Any]:
        """Apply a node's event. Gives whether it is a query, and the answer."""
        rank, op = divmod(self._events[node], 4)
        try:
            if op == QUERY:
                return True, self.structure.query(self._items[rank])
            if op == INSERT and not self._active[rank]:
                self.structure.insert(self._items[rank])
                self._active[rank] = True
            elif op == DELETE and self._active[rank]:
                self.structure.delete(self._items[rank])
                self._active[rank] = False
        except Exception as error:
            where = dict.fromkeys([f"step {step}", self._place(node)])
            error.add_note(f"at {', '.join(where)}, with the item {shown(self._items[rank])}")
            raise
        return False, None

    def active(self) -> Array:
        return np.array(self._active, bool)

    def counters(self) -> dict[str, int]:
        return {}
