"""Where a counter may stop, with no change to any guard.

Take a counter that only grows, or is reset, and is only compared with values of bounded size. Past
the largest of those, all its values behave alike, now and ever after.
"""

import math
from collections.abc import Iterator, Sequence

from eventwalk._machines import BITWISE, COMPARISONS, Expression, Machine, variable
from eventwalk._model.items import Item

Sizes = dict[Item, float]
_LOGIC = ("not", "and", "or")


def saturation(
    machine: Machine, kept: Sequence[Item], conditions: Sequence[Expression]
) -> dict[Item, tuple[float, float]]:
    """For each kept variable, the least and the greatest value that need telling apart."""
    given, flags = machine.assignments, set(machine.flags)
    sizes = dict.fromkeys(kept, math.inf)
    for name in kept:
        if name in flags or all(value.op == "constant" for value in given[name]):
            sizes[name] = max([1, *(abs(v.value) for v in given[name] if v.op == "constant")])
    thresholds = {name: 0.0 for name in kept if sizes[name] == math.inf}
    signs: dict[Item, set[int]] = {name: set() for name in thresholds}
    guards = [rule.guard for rule in machine.rules if rule.guard] if thresholds else []
    uses = [use for each in (*guards, *conditions) for use in _uses(each, sizes, as_truth=True)]
    for name in kept:
        for value in given[name]:
            if name in signs and (step := _step(name, value)) is not None:
                signs[name].add((step > 0) - (step < 0))
            else:
                uses += _uses(value, sizes, as_truth=False)
    for name, threshold in uses:
        if name in thresholds:
            thresholds[name] = max(thresholds[name], threshold)
    ranges = dict.fromkeys(kept, (-math.inf, math.inf))
    for name, threshold in thresholds.items():
        edge = threshold if threshold == math.inf else int(threshold) + 1
        ranges[name] = (
            -math.inf if 1 in signs[name] else -edge,
            (math.inf if -1 in signs[name] else edge),
        )
    return ranges


def _step(name: Item, value: Expression) -> int | None:
    """The k of name = name + k."""
    others = [part for part in value.parts if part != variable(name)]
    if value.op != "+" or len(others) != len(value.parts) - 1:
        return None
    return sum(part.value for part in others) if {p.op for p in others} == {"constant"} else None


def _uses(expression: Expression, sizes: Sizes, as_truth: bool) -> Iterator[tuple[Item, float]]:
    """Each variable that is read, and a size past which its value makes no difference here."""
    op, parts = expression.op, expression.parts
    if op == "variable":
        yield expression.value, 0 if as_truth else math.inf
        return
    if op in COMPARISONS:
        terms = [term for part in parts for term in _terms(part)]
        large = [term for term in terms if _size(term, sizes) == math.inf]
        if len(large) == 1 and large[0].op == "variable":
            parts = tuple(term for term in terms if term != large[0])
            yield large[0].value, sum(_size(term, sizes) for term in parts)
    for part in parts:
        yield from _uses(part, sizes, as_truth=op in _LOGIC)


def _terms(expression: Expression) -> Iterator[Expression]:
    if expression.op not in ("+", "-"):
        yield expression
        return
    for part in expression.parts:
        yield from _terms(part)


def _size(expression: Expression, sizes: Sizes) -> float:
    """A bound on the absolute value."""
    op, parts = expression.op, expression.parts
    if op in ("constant", "variable"):
        size = abs(expression.value) if op == "constant" else sizes[expression.value]
    elif op == "*":
        size = math.prod(float(max(1, _size(part, sizes))) for part in parts)
    elif op in ("+", "-"):
        size = sum(_size(part, sizes) for part in parts)
    elif op in BITWISE:
        size = 2 * max(_size(part, sizes) for part in parts)
    else:
        size = parts[1].value if op == "%" else op != "unknown"
    # Sums of floats are exact below this.
    return size if size < 2**40 else math.inf
