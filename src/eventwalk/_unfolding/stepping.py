"""Taking one step of a machine, keeping only some of its variables."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

from eventwalk._errors import EventGraphError
from eventwalk._machines import Action, Expression, Machine
from eventwalk._model.items import Item
from eventwalk._unfolding.counters import saturation

Values = tuple[int, ...]
# None stands for a value that we cannot know.
Formula = Callable[[Sequence[int]], Any]
# For each assignment: the slot, the value, and the range that it is clipped to.
Effect = list[tuple[int, Formula, float, float]]
LARGEST = 2**63

_OPERATORS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
    "-": operator.neg,
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "&": lambda *masks: reduce(operator.and_, masks),
    "|": lambda *masks: reduce(operator.or_, masks),
    # The sign is the dividend's, as in C and JavaScript.
    "%": lambda number, modulus: number % modulus if number >= 0 else -(-number % modulus),
}


class Overflow(Exception):
    """A variable has passed 64 bits."""


def formula(expression: Expression, slots: dict[Item, int]) -> Formula:
    op, value = expression.op, expression.value
    if op == "variable":
        return operator.itemgetter(slots[value])
    if op in ("constant", "unknown"):
        known = value if op == "constant" else None
        return lambda _: known
    parts = [formula(part, slots) for part in expression.parts]
    if op in ("and", "or"):
        return _connective(parts, decisive=op == "or")
    apply = _OPERATORS[op]
    if expression.unknowns():
        return lambda v: None if None in (given := [p(v) for p in parts]) else apply(*given)
    if len(parts) == 2:
        left, right, apply = *parts, operator.add if op == "+" else apply
        return lambda values: apply(left(values), right(values))
    return lambda values: apply(*[part(values) for part in parts])


def _connective(parts: list[Formula], decisive: bool) -> Formula:
    def evaluate(values: Sequence[int]) -> bool | None:
        result: bool | None = not decisive
        for part in parts:
            if (value := part(values)) is None:
                result = None
            elif bool(value) is decisive:
                return decisive
        return result

    return evaluate


class Stepper:
    """Keeps what the guards read, what the `conditions` read, and the variables in `also`."""

    def __init__(
        self, machine: Machine, conditions: Sequence[Expression] = (), also: Iterable[Item] = ()
    ) -> None:
        read = [name for condition in conditions for name in condition.variables()]
        self.machine, self.kept = machine, machine.with_inputs([*machine.guarded, *read, *also])
        self.conditions = conditions
        self.slots = {name: slot for slot, name in enumerate(self.kept)}
        self.ranges = saturation(machine, self.kept, conditions)
        self.guards = [rule.guard and formula(rule.guard, self.slots) for rule in machine.rules]
        self.effects = [self.effect(rule.actions) for rule in machine.rules]

    def __reduce__(self) -> tuple[Any, ...]:
        return Stepper, (self.machine, self.conditions, self.kept)

    def effect(self, actions: Iterable[Action]) -> Effect:
        return [
            (self.slots[name], formula(value, self.slots), *self.ranges[name])
            for name, value, _ in actions
            if value is not None and name in self.slots
        ]

    def first_values(self) -> Values:
        try:
            return applied(self.effect(self.machine.setup), (0,) * len(self.kept))
        except Overflow:
            raise EventGraphError("a variable passes 64 bits at the start") from None

    def first_flags(self) -> list[Item]:
        """The flags that are true at the start. All but the plain ones must be kept."""
        on = {a.target: a.value.value for a in self.machine.setup if a.value}
        on |= dict(zip(self.kept, self.first_values()))
        return [flag for flag in self.machine.flags if on.get(flag)]

    def enabled(self, node: int, values: Values) -> list[tuple[int, bool]]:
        """The rules that may be taken, and for each whether that is sure."""
        found = []
        for number in self.machine.leaving[node]:
            guard = self.guards[number]
            holds = guard is None or guard(values)
            if holds or holds is None:
                found.append((number, holds is not None))
        return found

    def after(self, number: int, values: Values) -> Values:
        effect = self.effects[number]
        return applied(effect, values) if effect else values


def applied(effect: Effect, before: Values) -> Values:
    values: list[Any] = list(before)
    for slot, compute, least, most in effect:
        value = compute(values)
        values[slot] = value = least if value < least else most if value > most else value
        if not -LARGEST <= value < LARGEST:
            raise Overflow
    return tuple(values)


def chances(machine: Machine, numbers: Sequence[int]) -> list[float]:
    """For these enabled rules, numbers in proportion to how often a random step takes each."""
    weights = [machine.rules[number].weight for number in numbers]
    default = 1.0
    if machine.weights_are_chances and None in weights:
        default = max(0.0, 1 - sum(filter(None, weights))) / weights.count(None)
    return [default if weight is None else weight for weight in weights]
