"""A question about a machine: can a walk from the start end at a node where a condition holds?"""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from eventwalk._errors import EventGraphError, listed, option, shown, suggestion
from eventwalk._machines import (
    BITWISE,
    Expression,
    Machine,
    NoExpression,
    constant,
    event_action,
    is_truth,
    negated,
    parse,
    variable,
)
from eventwalk._model.columns import as_array
from eventwalk._model.items import Item, as_item, in_order
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._model.spelling import plain
from eventwalk._unfolding.stepping import formula

MAX_CASES = 256


class Case(NamedTuple):
    """One way to meet a condition: plain flags with their values, and conditions on the rest."""

    flags: dict[Item, bool]
    conditions: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Inquiry:
    machine: Machine
    at: Node  # the name of a node or of a composite state; None for any node
    nodes: frozenset[int]  # those that it names
    flags: dict[Item, bool]
    where: Expression | None
    where_text: str | None

    def may_end_at(self, node: int) -> bool:
        return not self.nodes or node in self.nodes

    def _place(self, end: str | None) -> str:
        if self.at is None:
            return "any node" if end is None else end
        if end is not None and self.machine.inside(self.at):
            return f"{end}, in {plain(self.at)}"
        return self.at if isinstance(self.at, str) else f"node {plain(self.at)}"

    @cached_property
    def condition(self) -> Expression:
        parts = [variable(f) if on else negated(variable(f)) for f, on in self.flags.items()]
        return Expression("and", (*parts, *filter(None, [self.where])))

    @cached_property
    def cases(self) -> list[Case]:
        """The condition as a disjunction, so that no plain flag needs enumerating."""
        machine = self.machine
        free = machine.plain_flags - set(machine.guarded)
        cases = _cases(self.condition, True, free)
        if cases is None and self.where:
            cases = _cases(self.condition, True, free - self.where.variables())
        assert cases is not None
        return cases

    def state(self, end: str | None = None) -> str:
        """In words: at console with token false. `end` is where a walk that meets it ends."""
        parts = [
            f"{listed(names, plain, 4)} {word}"
            for on, word in ((True, "true"), (False, "false"))
            if (names := in_order(flag for flag in self.flags if self.flags[flag] is on))
        ]
        return (
            f"at {self._place(end)}"
            + f" with {' but '.join(parts)}" * bool(parts)
            + f" where {self.where_text}" * bool(self.where)
        )


def inquire(
    machine: Machine,
    at: Any = None,
    active: Any = None,
    has: Any = None,
    lacks: Any = None,
    start: Any = None,
    start_active: Any = None,
    where: Any = None,
) -> Inquiry:
    if active is not None and (has is not None or lacks is not None):
        whole, some = option("active"), f"{option('has')} and {option('lacks')}"
        raise EventGraphError(f"give either the whole set as {whole}, or {some}")
    machine = started(machine, start, start_active)
    flags = dict.fromkeys(flags_named(machine, lacks, "lacks"), False)
    for flag in flags_named(machine, has, "has"):
        if not flags.setdefault(flag, True):
            raise EventGraphError(f"the flag {shown(flag)} is in both has and lacks")
    if active is not None:
        flags = dict.fromkeys(machine.flags, False)
        flags |= dict.fromkeys(flags_named(machine, active, "active"), True)
    nodes = frozenset(machine.inside(at))
    if at is not None and not nodes:
        node = machine.names.position(at, option("at"))
        at, nodes = machine.names[node], frozenset([node])
    if where is None:
        return Inquiry(machine, at, nodes, flags, None, None)
    return Inquiry(machine, at, nodes, flags, _condition(machine, where), " ".join(where.split()))


def started(machine: Machine, start: Any, start_active: Any) -> Machine:
    """The machine with another start, or with more flags set there."""
    if start is None and start_active is None:
        return machine
    if inside := machine.inside(start):
        raise EventGraphError(
            f"{option('start')}: {shown(start)} is a composite state; "
            f"choose from {listed([machine.names[node] for node in inside])}"
        )
    flags = flags_named(machine, start_active, "start_active")
    return replace(
        machine,
        start=machine.start if start is None else machine.names.position(start, option("start")),
        setup=(*machine.setup, *(event_action(INSERT, flag, "") for flag in flags)),
    )


def flags_named(machine: Machine, given: Iterable[Any] | None, role: str) -> list[Item]:
    if isinstance(given, Mapping) and any(value is False for value in given.values()):
        raise EventGraphError(f"{role} takes flags, not a mapping of them to True and False")
    names = as_array(() if given is None else given, role).tolist()
    found = [_variable(machine, as_item(name), role) for name in names]
    for name in set(found).difference(machine.flags):
        machine.with_inputs([name])
        raise EventGraphError(
            f"{option(role)}: {plain(name)} is a number, not a flag; "
            f"ask with {option('where')} {shown(f'{plain(name)} > 0')}"
        )
    return found


def _variable(machine: Machine, name: Item, role: str) -> Item:
    """A variable answers without its model's name, or global., if no other does."""
    if name in machine.assignments:
        return name
    known = list(machine.assignments)
    longer = [each for each in known if plain(each).endswith(f".{plain(name)}")]
    if len(longer) == 1:
        return longer[0]
    advice = f"; choose from {listed(longer)}" if longer else suggestion(name, known)
    advice = advice or f"; it has {listed(known)}"
    raise EventGraphError(f"{option(role)}: the machine has no variable {shown(name)}{advice}")


def _condition(machine: Machine, text: Any) -> Expression:
    if not isinstance(text, str):
        raise EventGraphError(f"where takes text, such as 'tries > 3', not {shown(text)}")
    try:
        expression = parse(text)
    except NoExpression as error:
        raise EventGraphError(f"{option('where')}: cannot read {shown(text)}: {error}") from None
    for part in expression.unknowns():
        raise EventGraphError(
            f"{option('where')}: cannot compute {shown(part)}; "
            "use integers, true, false, variables, comparisons, ! && || and + - * % & |"
        )
    named = expression.substituted(lambda name: variable(_variable(machine, name, "where")))
    return _as_logic(named, set(machine.flags))


def _as_logic(expression: Expression, flags: set[Item]) -> Expression:
    """On flags, & and | are `and` and `or`, which `_cases` takes apart."""
    op, parts = expression.op, tuple(_as_logic(part, flags) for part in expression.parts)
    if op in BITWISE and all(is_truth(part, flags) for part in parts):
        op = BITWISE[op]
    return expression._replace(op=op, parts=parts)


def _cases(expression: Expression, holds: bool, free: set[Item]) -> list[Case] | None:
    """The ways in which the expression `holds` or fails. None if they are too many."""
    op, read = expression.op, expression.variables()
    if read & free and op == "not":
        return _cases(expression.parts[0], not holds, free)
    if read & free and op in ("and", "or"):
        every = (op == "and") == holds
        found = [Case({}, ())] * every
        for part in expression.parts:
            if (cases := _cases(part, holds, free)) is None:
                return None
            found = _both(found, cases) if every else found + cases
            if len(found) > MAX_CASES:
                return None
        return found
    flags = in_order(read & free)
    if 1 << len(flags) > MAX_CASES:
        return None
    found = []
    for values in itertools.product((False, True), repeat=len(flags)):
        fixed = dict(zip(flags, values))
        rest = _given(expression if holds else negated(expression), fixed)
        if rest.variables() or formula(rest, {})(()):
            found.append(Case(fixed, (rest,) if rest.variables() else ()))
    return found


def _given(expression: Expression, fixed: dict[Item, bool]) -> Expression:
    return expression.substituted(lambda n: constant(fixed[n]) if n in fixed else variable(n))


def _both(some: list[Case], others: list[Case]) -> list[Case]:
    return [
        Case(one.flags | other.flags, one.conditions + other.conditions)
        for one, other in itertools.product(some, others)
        if all(one.flags.get(flag, value) == value for flag, value in other.flags.items())
    ]
