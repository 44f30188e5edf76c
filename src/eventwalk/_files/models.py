"""Reading a file as an event graph or as a machine."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from eventwalk._errors import EventGraphError, on_command_line, option, warn
from eventwalk._files.formats.document import Document, to_graph
from eventwalk._files.graphs import read_source
from eventwalk._files.machines import graphwalker_yed, labelled
from eventwalk._files.machines.signs import sign_of_machine
from eventwalk._files.text.paths import FilePath
from eventwalk._machines import Machine, Outline, build
from eventwalk._model.graph import Graph
from eventwalk._model.ops import vocabulary_with

OpMap = Mapping[str, str] | None


def read_graph(path: FilePath, edges: Any = None, *, op_map: OpMap = None, **options: Any) -> Graph:
    vocabulary, source = vocabulary_with(op_map), read_source(path, edges, **options)
    if isinstance(source, Outline):
        how = "info, check, run, limit, cover and draw take" if on_command_line.get() else ""
        raise EventGraphError(
            f"{source.file} is a state machine, not an event graph; "
            f"{how or 'read_machine reads'} it"
        )
    return to_graph(source, vocabulary)


def read_machine(
    path: FilePath, edges: Any = None, *, op_map: OpMap = None, **options: Any
) -> Machine:
    vocabulary = vocabulary_with(op_map)
    return _machine(read_source(path, edges, **options), vocabulary)


def read_model(
    path: FilePath, edges: Any, *, rather_graph: bool, op_map: OpMap, **options: Any
) -> Graph | Machine:
    """Whichever the file is meant as. With `rather_graph`, a graph unless that loses behavior."""
    vocabulary, source = vocabulary_with(op_map), read_source(path, edges, **options)
    if isinstance(source, Document):
        sign = sign_of_machine(source)
        if sign == "none" and graphwalker_yed.is_model(source):
            sign = "names"
        if sign == "none" or (sign == "names" and rather_graph):
            return to_graph(source, vocabulary)
    return _machine(source, vocabulary)


def _machine(source: Document | Outline, vocabulary: Mapping[str, int]) -> Machine:
    if isinstance(source, Outline):
        return build(source)
    if source.nodes.locale.items:
        warn(
            f"{option('items')} is ignored: a machine's items are variables, read as in its labels"
        )
    source.nodes.locale = source.edges.locale = replace(source.nodes.locale, items="each")
    if graphwalker_yed.is_model(source):
        return build(graphwalker_yed.read(source))
    return build(labelled.read(source, vocabulary))
