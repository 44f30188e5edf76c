"""The state machine, as users hold it."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from eventwalk import _files, _machines
from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._api.wrapper import Pictured, unwrapped
from eventwalk._files import FilePath, MachineFormat
from eventwalk._machines import Transition
from eventwalk._model.graph import Graph
from eventwalk._model.items import Item
from eventwalk._model.names import Node


class Machine(Pictured[_machines.Machine]):
    """An immutable state machine, with guards and actions. `read_machine` makes one."""

    @cached_property
    def nodes(self) -> Sequence[Node]:
        """The nodes' names, in order."""
        return tuple(self._record.names.tolist())

    @property
    def start(self) -> Node:
        return self._record.names[self._record.start]

    @cached_property
    def variables(self) -> Sequence[Item]:
        """The names of the flags and counters, in order."""
        return tuple(self._record.assignments)

    @cached_property
    def transitions(self) -> Sequence[Transition]:
        return tuple(rule.shown for rule in self._record.rules)

    def __repr__(self) -> str:
        return f"<Machine: {self._record.description().removeprefix('machine with ')}>"


def read_machine(
    path: FilePath,
    edges: FilePath | None = None,
    *,
    format: MachineFormat | None = None,
    encoding: str | None = None,
    op_map: Mapping[str, str] | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    directed: bool = False,
) -> Machine:
    """Read a state machine: GraphWalker's JSON or yEd file, Mermaid, or any labelled graph.

    A transition's label is ``name [guard] / action; action``. The arguments are as for `read`.
    """
    options: dict[str, Any] = {"format": format, "encoding": encoding, "directed": directed}
    options |= {"source_column": source_column, "target_column": target_column}
    return Machine(_files.read_machine(path, edges, op_map=op_map, **options))


def model_record(model: EventGraph | Machine) -> Graph | _machines.Machine:
    if isinstance(model, Machine) and isinstance(record := unwrapped(model), _machines.Machine):
        return record
    return graph_record(model)
