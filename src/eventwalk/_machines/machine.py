"""A state machine, checked and parsed, and what can be told of its variables without running it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from eventwalk._errors import EventGraphError, counted, shown
from eventwalk._machines.actions import Action
from eventwalk._machines.expressions import BITWISE, CONDITIONS, Expression
from eventwalk._model.graph import Graph
from eventwalk._model.items import Item, in_order
from eventwalk._model.names import Names, Node
from eventwalk._model.spelling import plain


class Transition(NamedTuple):
    """A step of a machine. Its name, guard and actions are as written, or ""."""

    name: str
    source: Node
    target: Node
    guard: str = ""
    actions: str = ""

    def __str__(self) -> str:
        return f"{plain(self.source)} -{self.name and f'{self.name}-'}> {plain(self.target)}"


@dataclass(frozen=True, eq=False)
class Rule:
    """A transition as the algorithms take it."""

    shown: Transition
    source: int
    target: int
    guard: Expression | None
    actions: tuple[Action, ...]  # the source's on exit, its own, and the target's on entry
    written: tuple[Action, ...]  # its own
    weight: float | None
    place: str

    def described(self) -> str:
        name, source, target, *_ = self.shown
        return f"the transition {name and shown(name) + ' '}from {shown(source)} to {shown(target)}"


@dataclass(frozen=True, eq=False, repr=False)
class Machine:
    skeleton: Graph  # the nodes, and an arc wherever there is a transition; no events
    rules: tuple[Rule, ...]
    start: int
    setup: tuple[Action, ...]
    entries: tuple[tuple[Action, ...], ...]  # by node
    exits: tuple[tuple[Action, ...], ...]
    captions: tuple[str, ...]  # what a picture calls each node
    finals: frozenset[int] = frozenset()
    weights_are_chances: bool = False
    composites: Mapping[str, Sequence[int]] = field(default_factory=dict)  # the nodes in each

    @property
    def names(self) -> Names:
        return self.skeleton.names

    @cached_property
    def leaving(self) -> list[list[int]]:
        """The numbers of the rules from each node."""
        numbers: list[list[int]] = [[] for _ in range(self.names.size)]
        for number, rule in enumerate(self.rules):
            numbers[rule.source].append(number)
        return numbers

    def inside(self, name: Any) -> Sequence[int]:
        """The nodes of the composite state with this name, unless a node has that id."""
        is_composite = isinstance(name, str | int) and self.names.get(name) < 0
        return self.composites.get(plain(name), ()) if is_composite else ()

    def written_actions(self) -> Iterator[Action]:
        """Each once, as in the file."""
        own = (rule.written for rule in self.rules)
        return (a for group in (self.setup, *self.entries, *self.exits, *own) for a in group)

    @cached_property
    def assignments(self) -> dict[Item, list[Expression]]:
        """For each variable, in order, the values that it is given."""
        found: dict[Item, list[Expression]] = {name: [] for name in self.read_by_guards}
        for action in self.written_actions():
            if action.value is not None:
                found.setdefault(action.target, []).append(action.value)
                for name in action.value.variables():
                    found.setdefault(name, [])
        return {name: found[name] for name in in_order(found)}

    @cached_property
    def read_by_guards(self) -> set[Item]:
        return {name for rule in self.rules if rule.guard for name in rule.guard.variables()}

    @cached_property
    def guarded(self) -> list[Item]:
        """The variables that decide which walks there are."""
        return self.with_inputs(self.read_by_guards)

    @cached_property
    def flags(self) -> list[Item]:
        """The variables that are only ever true or false."""
        candidates = set(self.assignments) - self.opaque
        while others := {
            name
            for name in candidates
            if not all(is_truth(value, candidates) for value in self.assignments[name])
        }:
            candidates -= others
        return in_order(candidates)

    @cached_property
    def plain_flags(self) -> set[Item]:
        """The flags that are only set to constants. They can be items of an event graph."""
        given = self.assignments
        return {name for name in self.flags if all(v.op == "constant" for v in given[name])}

    @cached_property
    def opaque(self) -> set[Item]:
        """The variables whose values we cannot follow."""
        given = self.assignments
        found = {name for name in given if any(value.unknowns() for value in given[name])}
        inputs = {name: self._inputs(name) for name in given} if found else {}
        while more := {name for name in inputs if inputs[name] & found} - found:
            found |= more
        return found

    def _inputs(self, name: Item) -> set[Item]:
        return {each for value in self.assignments[name] for each in value.variables()}

    def with_inputs(self, variables: Iterable[Item]) -> list[Item]:
        """These variables, and all that their values come from. They must be followed."""
        found = set(variables)
        pending = list(found)
        while pending:
            pending += (more := self._inputs(pending.pop()) - found)
            found |= more
        if found & self.opaque:
            raise self._unfollowable(found)
        return in_order(found)

    def _unfollowable(self, needed: set[Item]) -> EventGraphError:
        owners: list[tuple[str, Any]] = [
            (f"{rule.place}, {rule.described()}", rule.actions) for rule in self.rules
        ]
        for place, actions in [*owners, ("at the start", self.setup)]:
            for target, value, text in actions:
                if target in needed and value and value.unknowns():
                    return EventGraphError(
                        f"{place}: cannot follow the action {shown(text)}, and the answer depends "
                        f"on {plain(target)}; use only integers, true, false and variables there"
                    )
        return EventGraphError("an action that cannot be followed is on a node without transitions")

    def steps(self, numbers: Iterable[int]) -> list[Transition]:
        return [self.rules[number].shown for number in numbers]

    def visited(self, numbers: Iterable[int]) -> list[int]:
        """The nodes of a walk by these rules."""
        return [self.start, *(self.rules[number].target for number in numbers)]

    def unweighted(self) -> "Machine":
        rules = tuple(replace(rule, weight=None) for rule in self.rules)
        return replace(self, skeleton=self.skeleton.unweighted(), rules=rules)

    def description(self) -> str:
        nodes, transitions = (
            counted(self.names.size, "node"),
            counted(len(self.rules), "transition"),
        )
        return (
            f"machine with {nodes}, {transitions} and {counted(len(self.assignments), 'variable')}"
        )


def is_truth(value: Expression, flags: set[Item]) -> bool:
    if value.op == "constant":
        return value.value in (0, 1)
    if value.op in BITWISE:
        return all(is_truth(part, flags) for part in value.parts)
    return value.value in flags if value.op == "variable" else value.op in CONDITIONS
