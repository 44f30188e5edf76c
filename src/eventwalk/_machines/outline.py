"""A state machine as its file spells it. Every reader fills one, and `build` checks it."""

from dataclasses import dataclass, field

from eventwalk._machines.actions import Action
from eventwalk._model.names import Node


@dataclass(frozen=True)
class Code:
    """A guard, or any number of actions, still as text."""

    text: str
    place: str  # "login.json, line 12"
    scope: str = ""  # the model whose variables it names, where a file has several


@dataclass
class NodeText:
    name: Node  # distinct
    aliases: list[str] = field(default_factory=list)  # what else it answers to; the first is drawn
    entry: list[Code | Action] = field(default_factory=list)
    exit: list[Code] = field(default_factory=list)
    final: bool = False  # a walk is meant to end here
    position: tuple[float, float] | None = None


@dataclass
class TransitionText:
    source: int  # an index into the nodes
    target: int
    place: str
    name: str = ""
    guard: Code | None = None
    actions: list[Code | Action] = field(default_factory=list)
    weight: float | None = None


@dataclass
class Outline:
    file: str
    nodes: list[NodeText] = field(default_factory=list)
    transitions: list[TransitionText] = field(default_factory=list)
    start: int | None = None  # None for the first node. The start's own entry actions do not run
    setup: list[Code | Action] = field(
        default_factory=list
    )  # actions that run before the first step
    # As in GraphWalker: a weight is a probability, and transitions without one share the rest.
    weights_are_chances: bool = False
    # Whether a name that nothing sets is a condition of the world outside, and not just false.
    informal: bool = False
    # The nodes inside each composite state, by its id and by its label.
    composites: dict[str, list[int]] = field(default_factory=dict)
