"""Sequences of events for when no graph is given.

A pattern says what happens to items 0, 1, 2…, and a spread turns those into keys. Every size gets
about as many steps as any other, and small ones go first. The sequences do not depend on how many
steps are wanted, so a seed fails at the same place in any longer run.
"""

import heapq
import itertools
from collections.abc import Callable, Iterator
from random import Random

from eventwalk._building import generate
from eventwalk._geometry import GEOMETRIES
from eventwalk._stress.spreads import numbers, shapes
from eventwalk._stress.trials import OPS, Event
from eventwalk._walking import random_nodes

# Each is a little past a power of two, where structures grow, split or change their form.
SIZES = (2, 3, 5, 9, 20, 44, 72, 140, 280, 1100, 4400, 17_000, 70_000)
# A geometric structure under test may well be slow, and ties break it more than size does.
GEOMETRIC_SIZES = (3, 4, 6, 10, 20, 44, 140)
# Some faults need age rather than size: a table full of tombstones, a counter that wraps.
LONG_LIFE = 5000

Pattern = Callable[[Random, int], list[Event]]


def sequences(seed: int, reference: str, toll: int) -> Iterator[list[Event]]:
    random, geometric = Random(seed), reference in GEOMETRIES
    sizes = GEOMETRIC_SIZES if geometric else SIZES
    # Small sizes begin each with another pattern, so that even a short test meets them all.
    lanes: list[tuple[int, Iterator[Pattern]]] = [
        (size, itertools.islice(itertools.cycle(_PATTERNS), lane * (size < 20), None))
        for lane, size in enumerate(sizes)
    ]
    due = [(size * size // 2 if geometric else 2 * size, lane) for lane, size in enumerate(sizes)]
    heapq.heappush(due, (LONG_LIFE // 2, len(lanes)))
    lanes.append((20, itertools.repeat(lambda random, size: _mix(random, size, LONG_LIFE))))
    while True:
        spent, lane = due[0]
        size, patterns = lanes[lane]
        plan = next(patterns)(random, size)
        heapq.heapreplace(due, (spent + len(plan) + toll, lane))
        keys, probe = shapes(random, size, reference) if geometric else numbers(random, size)
        yield [(op, probe(item) if op == "query" else keys[item]) for op, item in plan]


def _tide(random: Random, size: int) -> list[Event]:
    """Fill, ask about everything, drain, and fill again a little."""
    plan = [("query", 0)]
    for op, part in (("insert", size), ("delete", size), ("insert", size // 8 + 1)):
        for item in _in_some_order(random, size)[:part]:
            plan.append((op, item))
            if size < 100 or random.random() < 0.3:
                plan.append(("query", random.choice([item, 0, size - 1, random.randrange(size)])))
        asked = range(size) if op == "insert" else range(0, size, size // 20 + 1)
        plan += [("query", item) for item in asked[:: 1 if part == size else size // 100 + 1]]
    return plan


def _in_some_order(random: Random, size: int) -> list[int]:
    rising = list(range(size))
    inward = sorted(rising, key=lambda item: min(item, size - 1 - item))
    return random.choice([rising, rising[::-1], inward, *[random.sample(rising, size)] * 2])


def _mix(random: Random, size: int, length: int = 0) -> list[Event]:
    """Events at random, in proportions that change, and often about a recent item."""
    ops: list[str] = []
    while len(ops) < (length or 40 + 6 * size):
        weights = [random.choice([1, 2, 6]), random.choice([0, 1, 2, 6]), random.choice([1, 3])]
        ops += random.choices(OPS, weights, k=10 + 2 * size)
    items, recent, draw = [0] * 4, random.choice([0, 0.3, 0.6]), random.random
    for _ in ops:
        items.append(items[-1 - int(draw() * 4)] if draw() < recent else int(draw() * size))
    return list(zip(ops, items[4:]))


def _queue(random: Random, size: int) -> list[Event]:
    """Items leave in the order in which they came."""
    order, lag, plan = _in_some_order(random, size) * 2, random.randint(1, size - 1), []
    for at, item in enumerate(order):
        plan += [("insert", item), ("query", random.randrange(size))]
        plan += [("delete", order[at - lag]), ("query", order[at - lag])] * (at >= lag)
    return plan


def _walk(random: Random, size: int) -> list[Event]:
    """A random walk on a graph of some family, which keeps coming back to the same events."""
    family = random.choice(["cycle", "path", "tree", "grid"])
    extent = int((3 * size) ** 0.5) + 1 if family == "grid" else 3 * size
    graph = generate(family, extent, items=size, seed=random.getrandbits(32))
    ops, items = graph.events.columns()
    nodes = random_nodes(graph, 200 + 4 * size, seed=random.getrandbits(32))
    return [(ops[node], items[node] - 1) for node in nodes.tolist()]


_PATTERNS = (_tide, _mix, _mix, _queue, _tide, _mix, _mix, _walk)
