"""Mermaid's state diagrams as machines. Composite states are flattened."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from eventwalk._errors import EventGraphError, shown, warn
from eventwalk._files.machines.mermaid_syntax import Arrow, State, parse
from eventwalk._files.machines.refusals import diagrams
from eventwalk._files.text.reading import at_line
from eventwalk._machines import (
    Code,
    NodeText,
    Outline,
    TransitionText,
    split_node,
    split_transition,
)

_ACTIVITY = re.compile(r"\b(?:entry|exit|do) ?/", re.I)  # in prose, but still no part of a name
_CONDITION = re.compile(r"if (.+)|else", re.I)
_MOST_TRANSITIONS = 1_000_000  # flattening multiplies arrows by states


def holds_diagram(text: str) -> bool:
    return "stateDiagram" in text and any(each.is_of_states() for each in diagrams(text))


def read(text: str, file: str) -> Outline:
    found = [each for each in diagrams(text) if each.is_of_states()]
    if not found:
        raise EventGraphError(f"{file} has no Mermaid diagram that begins with stateDiagram")
    place = at_line(file, found[0].line)
    if len(found) > 1:
        warn(f"{place}: reading the first of {len(found):,} state diagrams")
    states, arrows = parse(found[0].body(), file)
    if not states:
        raise EventGraphError(f"{place}: the diagram has no states")
    return _Flattening(states, arrows, file).outline()


class _Flattening:
    def __init__(self, states: list[State], arrows: list[Arrow], file: str) -> None:
        self.file = file
        self.texts = {state: _node(state) for state in states}
        self.children: dict[State | None, list[State]] = defaultdict(list)
        self.inside: dict[State, list[State]] = defaultdict(list)
        leaving: dict[State, list[Arrow]] = defaultdict(list)
        for arrow in arrows:
            leaving[arrow.source].append(arrow)
        for state in states:
            self.children[state.parent].append(state)
        # An inner [*] with one bare arrow only points at a state, and needs no node.
        self.pointers = {
            state: out[0].target
            for state, out in leaving.items()
            if state.kind == "start" and state.parent and len(out) == 1 and not out[0].label
            if state.parent in out[0].target.lineage()[1:]
        }
        self.arrows = [arrow for arrow in arrows if arrow.source not in self.pointers]
        leaves = [s for s in states if s not in self.children and s not in self.pointers]
        self.index = {state: node for node, state in enumerate(leaves)}
        for leaf in leaves:
            for around in leaf.lineage()[1:]:
                self.inside[around].append(leaf)
        self.initial: dict[State | None, State] = {}

    def outline(self) -> Outline:
        outline = Outline(self.file, [self.texts[state] for state in self.index], informal=True)
        start = self.entered(None)
        outline.start = self.index[start]
        entry = (code for state in reversed(start.lineage()) for code in self.texts[state].entry)
        outline.setup = [code for code in entry if isinstance(code, Code)]
        for arrow in self.arrows:
            transition, target = _transition(arrow), self.entered(arrow.target)
            # The composite states that hold both ends are neither left nor entered.
            kept = {*arrow.source.lineage()[1:]} & {*arrow.target.lineage()[1:]}
            entered = [s for s in reversed(target.lineage()[1:]) if s not in kept]
            entries = [code for state in entered for code in self.texts[state].entry]
            for source in self.sources(arrow.source, transition.name):
                left = [state for state in source.lineage()[1:] if state not in kept]
                exits = [code for state in left for code in self.texts[state].exit]
                outline.transitions.append(
                    replace(
                        transition,
                        source=self.index[source],
                        target=self.index[target],
                        actions=exits + transition.actions + entries,
                    )
                )
            if len(outline.transitions) > _MOST_TRANSITIONS:
                raise EventGraphError(
                    f"{arrow.place}: the diagram flattens to over {_MOST_TRANSITIONS:,} transitions"
                )
        outline.composites = self.composites()
        going_on = {transition.source for transition in outline.transitions}
        for state, node in self.index.items():
            outline.nodes[node].final = state.kind == "end" and node not in going_on
        return outline

    def composites(self) -> dict[str, list[int]]:
        """A label that several states have names none of these."""
        labels = Counter(alias for text in self.texts.values() for alias in text.aliases)
        nodes = {state: [self.index[s] for s in inner] for state, inner in self.inside.items()}
        found = {a: nodes[s] for s in nodes for a in self.texts[s].aliases if labels[a] == 1}
        return found | {state.id: nodes[state] for state in nodes}

    def entered(self, state: State | None) -> State:
        """The simple state that a walk is in after entering this one, or the diagram."""
        while state is None or state not in self.index:
            if state not in self.initial:
                self.initial[state] = self.first_in(state)
            state = self.initial[state]
        return state

    def first_in(self, composite: State | None) -> State:
        children = self.children[composite]
        for child in children:
            if child.kind == "start":
                return self.pointers.get(child, child)
        first = next((child for child in children if child.kind != "choice"), children[0])
        if composite and len(children) > 1:
            warn(
                f"{composite.place}: state {shown(composite.id)} has no [*] to start from, "
                f"so it is entered at {shown(first.id)}"
            )
        return first

    def sources(self, state: State, name: str) -> list[State]:
        """As in UML, an event can interrupt a composite state, and a bare arrow awaits its end."""
        if state in self.index:
            return [state]
        ends = [s for s in self.children[state] if s.kind == "end" and s in self.index]
        if ends and not name:
            return ends
        inside = self.inside[state]
        return [leaf for leaf in inside if leaf.kind not in ("start", "choice")] or inside


def _node(state: State) -> NodeText:
    name, entry, exit = split_node("\n".join(state.descriptions))
    name = _ACTIVITY.split(" ".join(name.split()))[0].strip()
    return NodeText(
        state.id,
        aliases=[name] if name else [],
        entry=[Code(entry, state.place)] if entry else [],
        exit=[Code(exit, state.place)] if exit else [],
    )


def _transition(arrow: Arrow) -> TransitionText:
    """What the label says. The ends are filled in later."""
    name, guard, actions = split_transition(arrow.label)
    if arrow.source.kind == "choice" and not guard and (condition := _CONDITION.fullmatch(name)):
        guard = condition[1] or name
    transition = TransitionText(-1, -1, arrow.place, name)
    transition.guard = Code(guard, arrow.place) if guard else None
    transition.actions = [Code(actions, arrow.place)] if actions else []
    return transition
