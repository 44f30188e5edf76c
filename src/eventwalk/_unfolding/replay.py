"""Checking answers on the machine itself, with a plain interpreter that the search does not use."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

from eventwalk._machines import Action, Expression
from eventwalk._progress import Deadline
from eventwalk._unfolding.question import Inquiry
from eventwalk._unfolding.unfolding import Unfolding


def value_of(expression: Expression, memory: Mapping[Any, Any]) -> Any:
    """None if it cannot be known."""
    op, parts = expression.op, [value_of(part, memory) for part in expression.parts]
    if op in ("and", "or"):
        truths = {None if part is None else bool(part) for part in parts}
        return op == "or" if (op == "or") in truths else None if None in truths else op == "and"
    if op == "unknown" or None in parts:
        return None
    term: tuple[Any, ...] = (op, *parts)
    match term:
        case ("constant",):
            return expression.value
        case ("variable",):
            return memory[expression.value]
        case "not", operand:
            return not operand
        case "-", operand:
            return -operand
        case "+", *terms:
            return sum(terms)
        case "*", *factors:
            return math.prod(factors)
        case "&", *masks:
            return reduce(operator.and_, masks)
        case "|", *masks:
            return reduce(operator.or_, masks)
        case "%", number, modulus:
            return abs(number) % modulus * (-1 if number < 0 else 1)
    left, right = parts
    return left != right if op == "!=" else "<=>"[(left > right) - (left < right) + 1] in op


def _perform(actions: Iterable[Action], memory: dict[Any, Any], ranges: Mapping[Any, Any]) -> None:
    for name, value, _ in actions:
        if value is not None and name in ranges:
            memory[name] = sorted([value_of(value, memory), *ranges[name]])[1]


def walk_proves(inquiry: Inquiry, numbers: Iterable[int]) -> bool:
    """Whether these rules can be taken in turn, and end as asked. Counters have no bound here."""
    machine, condition = inquiry.machine, inquiry.condition
    needed = machine.with_inputs([*machine.guarded, *condition.variables()])
    ranges, node = dict.fromkeys(needed, (-math.inf, math.inf)), machine.start
    memory: dict[Any, Any] = defaultdict(int)
    _perform(machine.setup, memory, ranges)
    for rule in (machine.rules[number] for number in numbers):
        if rule.source != node or (rule.guard and value_of(rule.guard, memory) == 0):
            return False
        _perform(rule.actions, memory, ranges)
        node = rule.target
    return inquiry.may_end_at(node) and bool(value_of(inquiry.condition, memory))


def is_whole(unfolding: Unfolding, deadline: Deadline) -> bool:
    """Whether it holds the start, and every move from each of its states."""
    machine, kept, ranges = unfolding.machine, unfolding.stepper.kept, unfolding.stepper.ranges
    moves, states = unfolding.moves(), unfolding.states
    head_of = dict(zip(zip(moves.tails.tolist(), moves.rules.tolist()), moves.heads.tolist()))

    def after(values: Iterable[int], actions: Iterable[Action]) -> tuple[int, ...]:
        _perform(actions, memory := dict(zip(kept, values)), ranges)
        return tuple(memory.values())

    for tail, (node, values) in enumerate(states):
        deadline.check()
        for number in machine.leaving[node]:
            rule = machine.rules[number]
            if rule.guard and value_of(rule.guard, dict(zip(kept, values))) == 0:
                continue
            head = head_of.get((tail, number))
            if head is None or states[head] != (rule.target, after(values, rule.actions)):
                return False
    return states[0] == (machine.start, after([0] * len(kept), machine.setup))


def states_meeting(
    unfolding: Unfolding, inquiry: Inquiry, conditions: Iterable[Expression]
) -> list[int]:
    kept, condition = unfolding.stepper.kept, Expression("and", tuple(conditions))
    return [
        number
        for number, (node, values) in enumerate(unfolding.states)
        if inquiry.may_end_at(node) and value_of(condition, dict(zip(kept, values)))
    ]
