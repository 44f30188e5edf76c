"""State machines: their language, and the record that their files are read into."""

from eventwalk._machines.actions import Action, event_action, is_action, is_event, statements_in
from eventwalk._machines.building import build, machine_of
from eventwalk._machines.expressions import (
    BITWISE,
    COMPARISONS,
    Expression,
    NoExpression,
    constant,
    negated,
    parse,
    variable,
)
from eventwalk._machines.labels import split_node, split_transition
from eventwalk._machines.machine import Machine, Transition, is_truth
from eventwalk._machines.outline import Code, NodeText, Outline, TransitionText

__all__ = [
    "BITWISE",
    "COMPARISONS",
    "Action",
    "Code",
    "Expression",
    "Machine",
    "NoExpression",
    "NodeText",
    "Outline",
    "Transition",
    "TransitionText",
    "build",
    "constant",
    "event_action",
    "is_action",
    "is_event",
    "is_truth",
    "machine_of",
    "negated",
    "parse",
    "split_node",
    "split_transition",
    "statements_in",
    "variable",
]
