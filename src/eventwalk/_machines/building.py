"""From an outline to a machine: the one place where its text is parsed and doubted."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from eventwalk._building import assemble
from eventwalk._errors import EventGraphError, listed, shown, suggestion, warn
from eventwalk._machines.actions import Action, event_action, parse_action, statements_in
from eventwalk._machines.expressions import (
    Expression,
    negated,
    parse_or_unknown,
    unknown,
    variable,
)
from eventwalk._machines.machine import Machine, Rule, Transition
from eventwalk._machines.outline import Code, NodeText, Outline, TransitionText
from eventwalk._machines.slips import slip_in
from eventwalk._model.arrays import narrowest
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names
from eventwalk._model.spelling import plain

MAX_TRANSITIONS = 10**6
_COMMENT = re.compile(r"""("[^"\n]*"|'[^'\n]*')|//.*|/\*(?:[^*]|\*(?!/)){0,2000}\*/""")


def build(outline: Outline) -> Machine:
    if not outline.nodes:
        raise EventGraphError(f"{outline.file} has no nodes")
    _require_size(len(outline.transitions))
    reading = _Reading(outline)
    setup = reading.actions(outline.setup, "at the start")
    entries, exits = (
        tuple(reading.actions(getattr(n, moment), f"node {shown(n.name)}") for n in outline.nodes)
        for moment in ("entry", "exit")
    )
    rules = [reading.rule(text, exits, entries) for text in outline.transitions]
    machine = Machine(
        _skeleton(outline),
        tuple(_with_else(rules)),
        outline.start or 0,
        setup,
        entries,
        exits,
        tuple(node.aliases[0] if node.aliases else plain(node.name) for node in outline.nodes),
        frozenset(number for number, node in enumerate(outline.nodes) if node.final),
        outline.weights_are_chances,
        outline.composites,
    )
    # An action that cannot be followed is an error at once if a guard depends on it.
    machine.guarded  # noqa: B018
    reading.warn()
    return machine


def _require_size(transitions: int) -> None:
    if transitions > MAX_TRANSITIONS:
        raise EventGraphError(
            f"{transitions:,} transitions are past a machine's limit of {MAX_TRANSITIONS:,}"
        )


def machine_of(graph: Graph) -> Machine:
    """An event graph as a machine that starts at its first node, with a transition an arc."""
    arcs, events = graph.arcs, graph.events
    _require_size(len(arcs.heads))
    nodes = [NodeText(name) for name in graph.names.tolist()]
    for row in np.flatnonzero(events.ops).tolist():
        nodes[row].entry.append(event_action(events.ops[row], events.item(row), events.label(row)))
    weights = [None] * len(arcs.heads) if arcs.weights is None else arcs.weights.tolist()
    transitions = [
        TransitionText(tail, head, "", weight=weight)
        for tail, head, weight in zip(arcs.tails.tolist(), arcs.heads.tolist(), weights)
    ]
    machine = build(Outline("the graph", nodes, transitions))
    return replace(machine, skeleton=replace(graph, events=machine.skeleton.events))


def _skeleton(outline: Outline) -> Graph:
    nodes, transitions = outline.nodes, outline.transitions
    labels = ["\n".join(" ".join(alias.split()) for alias in node.aliases) for node in nodes]
    names = Names(len(nodes), narrowest([node.name for node in nodes])).labelled(labels)
    weights = [1.0 if each.weight is None else each.weight for each in transitions]
    weighted = any(each.weight is not None for each in transitions)
    positions = [node.position for node in nodes]
    return assemble(
        names,
        Events.of(np.zeros(len(nodes), np.uint8), np.zeros(len(nodes), np.int64), str),
        np.array([each.source for each in transitions], np.int64),
        np.array([each.target for each in transitions], np.int64),
        two_way=False,
        weights=np.array(weights) if weighted else None,
        positions=None if None in positions else np.array(positions),
        edge_place=lambda row: transitions[row].place,
    )


def _is_else(rule: Rule) -> bool:
    return rule.shown.guard.lower() in ("else", "otherwise")


def _with_else(rules: list[Rule]) -> Iterable[Rule]:
    """[else] holds if no other guard from its node does, of the same name if there are such."""
    guarded: dict[int, list[Rule]] = {}
    for rule in rules:
        if rule.guard:
            guarded.setdefault(rule.source, []).append(rule)
    for rule in rules:
        others = guarded.get(rule.source, []) if _is_else(rule) else []
        others = [each for each in others if each.shown.name == rule.shown.name] or others
        guards = tuple(each.guard for each in others if each.guard)
        yield replace(rule, guard=negated(Expression("or", guards))) if guards else rule


def _spelt_guard(text: TransitionText) -> str:
    return " ".join(text.guard.text.split()).rstrip("; ") if text.guard else ""


def _statements(code: Code) -> list[str]:
    return statements_in(_COMMENT.sub(lambda match: match[1] or " ", code.text))


def _texts(actions: Iterable[Action]) -> list[str]:
    """One statement may set several variables."""
    return [next(same).text for _, same in itertools.groupby(actions, lambda each: id(each.text))]


class _Reading:
    """Parses the outline's text, and keeps what its author should hear of."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.remarks = outline, dict[str, list[str]]()
        groups: list[Sequence[Code | Action]] = [outline.setup]
        groups += [[*node.entry, *node.exit] for node in outline.nodes]
        groups += [each.actions for each in outline.transitions]
        self.parsed: dict[Code, list[tuple[str, list[Action]]]] = {}
        spellings = {_spelt_guard(each) for each in outline.transitions} - {""}
        self.guards = {spelt: parse_or_unknown(spelt) for spelt in spellings}
        self.in_guards = {name for guard in self.guards.values() for name in guard.variables()}
        # For each name, the models that set it.
        self.setters: dict[Any, set[str]] = {}
        for code in (code for group in groups for code in group):
            actions, scope = [code], ""
            if isinstance(code, Code):
                self.parsed[code] = [(text, parse_action(text)) for text in _statements(code)]
                actions, scope = [a for _, each in self.parsed[code] for a in each], code.scope
            for action in actions:
                if isinstance(action, Action) and action.value is not None:
                    self.setters.setdefault(action.target, set()).add(scope)

    def remark(self, kind: str, text: str) -> None:
        self.remarks.setdefault(kind, []).append(text)

    def warn(self) -> None:
        for first, *others in self.remarks.values():
            warn(first + (f" ({len(others):,} more like it)" if others else ""))

    def qualified(self, name: Any, scope: str) -> Any:
        """Each model has its own variables, which need its name only if another has the same."""
        if not scope or not isinstance(name, str) or name.startswith("global."):
            return name
        return name if self.setters.get(name, {scope}) == {scope} else f"{scope}.{name}"

    def resolved(self, expression: Expression, scope: str, place: str) -> Expression:
        def meaning(name: str) -> Expression:
            own = self.qualified(name, scope)
            if name in self.setters and (own == name or scope in self.setters[name]):
                return variable(own)
            is_constant = len(name) > 1 and name.isupper()
            if "." in name or is_constant or (self.outline.informal and not self.setters):
                return unknown(name)
            near = suggestion(name, self.setters) if not self.remarks.get("unset") else ""
            self.remark("unset", f"{place}: nothing sets {own}, so it stays false or 0{near}")
            return variable(own)

        return expression.substituted(meaning)

    def actions(self, codes: Sequence[Code | Action], owner: str) -> tuple[Action, ...]:
        found: list[Action] = []
        for code in codes:
            if isinstance(code, Action):
                found.append(code)
                continue
            place = f"{code.place}, {owner}"
            for text, actions in self.parsed[code]:
                own = [self.scoped(action, code.scope, place) for action in actions]
                lost = [plain(a.target) for a in own if a.value and a.value.unknowns()]
                if lost or not own:
                    outcome = f"{listed(lost, str)} is left out" if lost else "it changes nothing"
                    said = f"{place}: cannot follow the action {shown(text)}, so {outcome}"
                    self.remark("action", said)
                found += own
        return tuple(found)

    def scoped(self, action: Action, scope: str, place: str) -> Action:
        if action.value is None:
            return action
        value = self.resolved(action.value, scope, place)
        return Action(self.qualified(action.target, scope), value, action.text)

    def rule(self, text: TransitionText, exits: Sequence[Any], entries: Sequence[Any]) -> Rule:
        ends = (self.outline.nodes[end].name for end in (text.source, text.target))
        spelt = _spelt_guard(text)
        transition = Transition(text.name, next(ends), next(ends), spelt)
        rule = Rule(transition, text.source, text.target, None, (), (), text.weight, text.place)
        written = self.actions(text.actions, rule.described()) if text.actions else ()
        guard = None
        if text.guard and spelt and not _is_else(rule):
            place = f"{text.guard.place}, {rule.described()}"
            guard = self.resolved(self.guards[spelt], text.guard.scope, place)
            if guard.unknowns():
                said = f"{place}: cannot tell the guard {shown(spelt)}, so it may hold or not"
                self.remark("guard", said)
        transition = transition._replace(actions="; ".join(_texts(written)))
        # A label that is only actions is also the name.
        is_name = text.name and text.name != " ".join(transition.actions.split())
        if is_name and (slip := slip_in(text.name, self.setters, self.in_guards)):
            self.remark(slip, f"{text.place}: {shown(text.name)} is read as a name and {slip}")
        actions = (*exits[text.source], *written, *entries[text.target])
        return replace(rule, shown=transition, guard=guard, actions=actions, written=written)
