"""What GraphWalker's two formats read into, and how its models join into one machine."""

import math
from collections import Counter
from dataclasses import dataclass, field

from eventwalk._errors import EventGraphError, counted, listed, shown, suggestion, warn
from eventwalk._machines import Code, NodeText, Outline, TransitionText


@dataclass(eq=False)
class Vertex:
    id: str
    place: str
    name: str = ""
    shared: str = ""
    actions: list[str] = field(default_factory=list)
    blocked: bool = False
    position: tuple[float, float] | None = None


@dataclass(eq=False)
class Edge:
    id: str
    place: str
    source: str  # empty for an edge that only starts a walk
    target: str
    name: str = ""
    guard: str = ""
    actions: list[str] = field(default_factory=list)
    weight: str = ""
    blocked: bool = False


@dataclass(eq=False)
class Model:
    name: str
    place: str
    vertices: list[Vertex] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    setup: list[tuple[str, str]] = field(default_factory=list)  # actions, each with its place
    start: str = ""  # the id of a vertex or an edge


_Members = list[tuple[Model, Vertex]]  # the vertices that make one node


def point(x: object, y: object) -> tuple[float, float] | None:
    """Positions only help to draw, so an odd one is no error."""
    try:
        pair = float(str(x)), float(str(y))
    except ValueError:
        return None
    return pair if all(map(math.isfinite, pair)) else None


def join(models: list[Model], file: str) -> Outline:
    for model in models:
        _check_ids(model)
    first = _first_element(models)
    _drop_blocked(models, first, file)
    # Each model has variables of its own.
    names = _distinct([model.name or "model" for model in models])
    scopes = dict(zip(models, names if len(models) > 1 else [""]))
    groups = _groups(models)
    if not groups:
        raise EventGraphError(f"{file} has no vertices")

    outline = Outline(file, _nodes(groups, scopes), weights_are_chances=True)
    outline.setup = [Code(*action, scopes[model]) for model in models for action in model.setup]
    index = {(model, v.id): node for node, group in enumerate(groups) for model, v in group}
    transitions = {
        edge: TransitionText(
            index.get((model, edge.source), -1),
            index[model, edge.target],
            edge.place,
            edge.name,
            Code(edge.guard, edge.place, scopes[model]) if edge.guard else None,
            [Code(text, edge.place, scopes[model]) for text in edge.actions],
            _weight(edge),
        )
        for model in models
        for edge in model.edges
    }
    outline.transitions = [each for edge, each in transitions.items() if edge.source]
    unused = [edge for edge in transitions if not edge.source and edge is not first]
    if isinstance(first, Edge):
        _start_along(outline, transitions[first])
    elif first is None and unused:
        _start_before(outline, [transitions[edge] for edge in unused])
        unused = []
    else:
        starts = (node for node, group in enumerate(groups) for _, v in group if v is first)
        outline.start = next(starts, 0)
        # GraphWalker visits the vertex that it starts at.
        outline.setup += [
            Code(text, vertex.place, scopes[model])
            for model, vertex in groups[outline.start]
            for text in vertex.actions
        ]
    for edge in unused:
        warn(f"{edge.place}: {_title(edge)} has no source and is not the start, so it is left out")
    return outline


def _title(element: Vertex | Edge) -> str:
    kind = "vertex" if isinstance(element, Vertex) else "edge"
    name = element.name or element.id
    return f"{kind} {shown(name)}" if name else f"the {kind}"


def _check_ids(model: Model) -> None:
    ids: set[str] = set()
    for vertex in model.vertices:
        if not vertex.id:
            raise EventGraphError(f"{vertex.place}: {_title(vertex)} has no id")
        if vertex.id in ids:
            raise EventGraphError(f"{vertex.place}: vertex {shown(vertex.id)} is declared twice")
        ids.add(vertex.id)
    for edge in model.edges:
        if not edge.target:
            raise EventGraphError(f"{edge.place}: {_title(edge)} has no target")
        for end, given in (("source", edge.source), ("target", edge.target)):
            if given and given not in ids:
                raise EventGraphError(
                    f"{edge.place}: the {end} of {_title(edge)}, {shown(given)}, "
                    f"is no vertex of its model{suggestion(given, sorted(ids))}"
                )


def _first_element(models: list[Model]) -> Vertex | Edge | None:
    """As in GraphWalker, the first model that has a start element is the one that starts."""
    starting = [model for model in models if model.start]
    for model in starting:
        elements: list[Vertex | Edge] = [*model.vertices, *model.edges]
        if found := next((each for each in elements if each.id == model.start), None):
            return found
    for model in starting:
        raise EventGraphError(
            f"{model.place}: the start, {shown(model.start)}, is no vertex or edge of its model"
        )
    if any(not edge.source for model in models for edge in model.edges):
        return None
    vertices = (vertex for model in models for vertex in model.vertices)
    return next((v for v in vertices if (v.name or v.id).lower() == "start"), None)


def _drop_blocked(models: list[Model], first: Vertex | Edge | None, file: str) -> None:
    dropped: list[Vertex | Edge] = []
    for model in models:
        closed = {vertex.id for vertex in model.vertices if vertex.blocked}
        for edge in model.edges:
            edge.blocked |= edge.source in closed or edge.target in closed
        dropped += [vertex for vertex in model.vertices if vertex.blocked]
        dropped += [edge for edge in model.edges if edge.blocked]
        model.vertices = [vertex for vertex in model.vertices if not vertex.blocked]
        model.edges = [edge for edge in model.edges if not edge.blocked]
    if first and first.blocked:
        raise EventGraphError(f"{first.place}: the start, {_title(first)}, is blocked")
    if dropped:
        count = counted(len(dropped), "blocked element")
        warn(f"{file}: left out {count}: {listed(dropped, _title)}")


def _groups(models: list[Model]) -> list[_Members]:
    """GraphWalker jumps only to another model, so a state within one model is not shared."""
    sharers = Counter(name for model in models for name in {v.shared for v in model.vertices})
    groups: dict[str | Vertex, _Members] = {}
    for model in models:
        for vertex in model.vertices:
            is_shared = vertex.shared and sharers[vertex.shared] > 1
            groups.setdefault(vertex.shared if is_shared else vertex, []).append((model, vertex))
    return list(groups.values())


def _nodes(groups: list[_Members], scopes: dict[Model, str]) -> list[NodeText]:
    def qualified(model: Model, name: str) -> str:
        return f"{scopes[model]}.{name}" if scopes[model] and name else name

    leaders = [next((each for each in group if each[1].name), group[0]) for group in groups]
    labels = [vertex.name or vertex.shared or vertex.id for _, vertex in leaders]
    uses = Counter(labels)
    names = _distinct(
        [
            qualified(model, label) if uses[label] > 1 else label
            for (model, _), label in zip(leaders, labels)
        ]
    )
    id_uses, taken = Counter(v.id for group in groups for _, v in group), {*names, *labels}
    nodes = []
    for name, label, group in zip(names, labels, groups):
        node = NodeText(name)
        others = []
        for model, vertex in group:
            others += [vertex.name, qualified(model, vertex.name), vertex.shared]
            others.append(vertex.id if id_uses[vertex.id] == 1 else qualified(model, vertex.id))
            node.entry += [Code(text, vertex.place, scopes[model]) for text in vertex.actions]
        node.aliases = [*dict.fromkeys([label, *(a for a in others if a and a not in taken)])]
        if len(scopes) == 1:  # several models are drawn on top of each other
            node.position = group[0][1].position
        if len(group) > 1 and node.entry:
            warn(
                f"{group[0][1].place}: the vertices that share {shown(group[0][1].shared)} are "
                "one node, so entering any of them runs the actions of all"
            )
        nodes.append(node)
    return nodes


def _distinct(names: list[str]) -> list[str]:
    """Repeats get a number: a, a#2, a#3."""
    taken, result = set(names), []
    uses: Counter[str] = Counter()
    for name in names:
        uses[name] += 1
        if uses[name] > 1:
            while f"{name}#{uses[name]}" in taken:
                uses[name] += 1
            name = f"{name}#{uses[name]}"
            taken.add(name)
        result.append(name)
    return result


def _weight(edge: Edge) -> float | None:
    try:
        weight = float(edge.weight or 0)
    except ValueError:
        weight = math.nan
    if not 0 <= weight <= 1:
        raise EventGraphError(
            f"{edge.place}: the weight of {_title(edge)} must be a probability, "
            f"from 0 to 1, not {shown(edge.weight)}"
        )
    return weight or None  # GraphWalker saves 0 for an edge that has none


def _start_along(outline: Outline, first: TransitionText) -> None:
    if [each for each in outline.transitions if each.source == first.source] == [first]:
        outline.start = first.source
    else:
        # The walk has to take this edge first, whatever else leaves its source.
        copy = TransitionText(-1, first.target, first.place, first.name, None, first.actions)
        _start_before(outline, [copy])


def _start_before(outline: Outline, firsts: list[TransitionText]) -> None:
    outline.start = len(outline.nodes)
    names = _distinct([*(str(node.name) for node in outline.nodes), "Start"])
    outline.nodes.append(NodeText(names[-1]))
    for transition in firsts:
        transition.source = outline.start
    outline.transitions[:0] = firsts
