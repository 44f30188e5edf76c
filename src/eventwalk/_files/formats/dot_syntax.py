"""The grammar of DOT (graphviz.org/doc/info/lang.html): the nodes and edges that a file declares.

Ids and values stay as they were written. Attributes are shared, so they are replaced, not changed.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn, TypeAlias

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.formats.dot_tokens import tokens
from eventwalk._files.text.reading import MAX_NESTING, at_line, too_deep

MAX_PRODUCT_EDGES = 10**7
_IDS = ("name", "string")

Attributes: TypeAlias = dict[str, str]


@dataclass(slots=True)
class Node:
    id: str
    number: int
    attributes: Attributes
    line: int


@dataclass(slots=True)
class Edge:
    tail: Node
    head: Node
    attributes: Attributes
    line: int


@dataclass
class Graph:
    name: str
    directed: bool
    nodes: list[Node]
    edges: list[Edge]


@dataclass(slots=True)
class _Scope:
    """The graph or a subgraph."""

    parent: "_Scope | None"
    depth: int
    defaults: dict[str, Attributes]  # for "node" and "edge": inherited, and its own over them
    own: dict[str, Attributes] = field(default_factory=dict)
    members: dict[int, Node] = field(default_factory=dict)
    named: dict[str, "_Scope"] = field(default_factory=dict)


_Ends: TypeAlias = list[tuple[Node, str]]  # each with its port
_Link: TypeAlias = tuple[_Ends, _Ends, Attributes, Attributes, int]  # defaults, given, line


def parse(text: str, file: str) -> Graph:
    return _Parser(text, file).graph()


class _Parser:
    def __init__(self, text: str, file: str) -> None:
        self.file, self.next_token = file, tokens(text, file).__next__
        self.kind, self.text, self.line = self.next_token()
        self.nodes: dict[str, Node] = {}
        # Links become edges only at the end, so that too many are refused before any is made.
        self.links: list[_Link] = []
        self.product_edges, self.directed = 0, False

    def graph(self) -> Graph:
        strict, self.directed = self.accept("strict"), self.accept("digraph")
        if not self.directed:
            self.expect("graph", "graph or digraph")
        name = self.id() if self.kind in _IDS else ""
        root = _Scope(None, 1, {"node": {}, "edge": {}})
        self.expect("{")
        while not self.accept("}"):
            self.statement(root)
        while self.accept(";"):
            pass
        if self.kind != "end":
            self.refuse("more follows the end of the graph, but we read exactly one")
        edges = list(_edges(self.links, self.directed, strict))
        return Graph(name, self.directed, list(self.nodes.values()), edges)

    def statement(self, scope: _Scope) -> None:
        kind, line = self.kind, self.line
        if kind in _IDS:
            name = self.id()
            if self.accept("="):
                self.id()
            else:
                self.compound(scope, self.node_list(scope, name, line))
        elif kind in ("subgraph", "{"):
            self.compound(scope, self.subgraph(scope))
        elif kind in ("graph", "node", "edge"):
            self.accept(kind)
            if self.kind != "[":
                self.unexpected(f'[ after {kind}; a node of that name is written "{kind}"')
            given = self.attributes()
            if kind != "graph":
                scope.own[kind] = scope.own.get(kind, {}) | given
                scope.defaults = scope.defaults | {kind: scope.defaults[kind] | given}
        else:
            self.unexpected("a node, an edge or }")
        self.accept(";")

    def compound(self, scope: _Scope, first: _Ends | _Scope) -> None:
        """The rest of a statement about nodes or edges."""
        operands, lines = [first], []
        while self.kind in ("--", "->"):
            lines.append(self.line)
            if not self.accept("->" if self.directed else "--"):
                self.refuse(
                    "a digraph has no --; write a -> b, and b -> a too if the edge goes both ways"
                    if self.directed
                    else "a graph has no ->; write a -- b, or begin the file with digraph"
                )
            if self.kind in ("subgraph", "{"):
                operands.append(self.subgraph(scope))
            else:
                line = self.line
                operands.append(self.node_list(scope, self.id(), line))
        given = self.attributes()
        if given and not lines and isinstance(first, list):
            for node, _ in first:
                node.attributes = node.attributes | given
        for tails, heads, line in zip(operands, operands[1:], lines):
            count = _size(tails) * _size(heads)
            self.product_edges += count if count > 1 else 0
            if self.product_edges > MAX_PRODUCT_EDGES:
                raise EventGraphError(
                    f"{at_line(self.file, line)}: joining groups of nodes makes more than the "
                    f"limit of {MAX_PRODUCT_EDGES:,} edges"
                )
            if count:
                self.links.append((_ends(tails), _ends(heads), scope.defaults["edge"], given, line))

    def subgraph(self, parent: _Scope) -> _Scope:
        if parent.depth >= MAX_NESTING:
            raise too_deep(at_line(self.file, self.line))
        scope = _Scope(parent, parent.depth + 1, parent.defaults)
        if self.accept("subgraph") and self.kind in _IDS:
            scope = parent.named.setdefault(self.id(), scope)
            kept = {kind: parent.defaults[kind] | own for kind, own in scope.own.items()}
            scope.defaults = parent.defaults | kept
        self.expect("{")
        while not self.accept("}"):
            self.statement(scope)
        return scope

    def node_list(self, scope: _Scope, name: str, line: int) -> _Ends:
        ends = []
        while True:
            node = self.nodes.get(name)
            if node is None:
                node = self.nodes[name] = Node(name, len(self.nodes), scope.defaults["node"], line)
            holder = scope
            while holder.parent and node.number not in holder.members:
                holder.members[node.number] = node
                holder = holder.parent
            port = ""
            if self.accept(":"):
                port = self.id()
                port += f":{self.id()}" if self.accept(":") else ""
            ends.append((node, port))
            if not self.accept(","):
                return ends
            line, name = self.line, self.id()

    def attributes(self) -> Attributes:
        given = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.id("an attribute or ]")
                if not self.accept("="):
                    self.unexpected(f"= after {shown(key)}; quote a value with spaces or signs")
                given[key] = self.id("a value")
                if not self.accept(","):
                    self.accept(";")
        return given

    def id(self, wanted: str = "a name") -> str:
        kind, text = self.kind, self.text
        if kind not in _IDS:
            self.unexpected(wanted)
        self.kind, self.text, self.line = self.next_token()
        if self.kind != "+" or kind != "string":
            return text
        parts = [text]
        while self.accept("+"):
            parts.append(self.text)
            self.expect("string", "a quoted string after +")
        return "".join(parts)

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.kind, self.text, self.line = self.next_token()
        return True

    def expect(self, kind: str, wanted: str = "") -> None:
        if not self.accept(kind):
            self.unexpected(wanted or kind)

    def unexpected(self, wanted: str) -> NoReturn:
        if self.kind == "end":
            self.refuse("the graph's } is missing")
        self.refuse(f"DOT syntax error near {shown(self.text)}: expected {wanted}")

    def refuse(self, fault: str) -> NoReturn:
        raise EventGraphError(f"{at_line(self.file, self.line)}: {fault}")


def _size(operand: _Ends | _Scope) -> int:
    return len(operand if isinstance(operand, list) else operand.members)


def _ends(operand: _Ends | _Scope) -> _Ends:
    if isinstance(operand, list):
        return operand
    return [(operand.members[number], "") for number in sorted(operand.members)]


def _edges(links: list[_Link], directed: bool, strict: bool) -> Iterator[Edge]:
    """An edge named again, in a strict graph or by its key, only takes the new attributes."""
    known: dict[tuple[int, int, str], Edge] = {}
    for tails, heads, defaults, given, line in links:
        key = "" if strict else given.get("key")
        shared = defaults | given if defaults else given
        for (tail, tail_port), (head, head_port) in itertools.product(tails, heads):
            edge = new = Edge(tail, head, shared, line)
            if key is not None:
                one, other = tail.number, head.number
                identity = (one, other, key) if directed or one < other else (other, one, key)
                edge = known.setdefault(identity, new)
            if edge is new:
                yield edge
            else:
                edge.attributes = edge.attributes | given
            if tail_port or head_port:
                sides = ("tailport", "headport")[:: 1 if edge.tail is tail else -1]
                ports = {side: port for side, port in zip(sides, (tail_port, head_port)) if port}
                edge.attributes = edge.attributes | ports | given
