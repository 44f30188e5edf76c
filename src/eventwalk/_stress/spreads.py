"""Made-up items: distinct keys, and for each a way to draw a query on it or near it."""

import itertools
from collections.abc import Callable
from random import Random
from typing import Any

# Keys from 0 to this suit both signed and unsigned 32-bit integers.
LARGEST_KEY = 2**31 - 1
_EDGES = sorted({min(2**bits + off, LARGEST_KEY) for bits in range(32) for off in (-1, 0, 1)})
_OFFSETS = (0, 0, 0, 0, 0, 0, -1, 1)

Spread = tuple[list[Any], Callable[[int], Any]]


def numbers(random: Random, size: int) -> Spread:
    keys, draw = sorted(_keys(random, size)), random.random

    def probe(index: int) -> int:
        if (chance := draw() * 8.5) >= 8:
            return random.choice([0, keys[index] // 2, min(2 * keys[-1] + 1, LARGEST_KEY)])
        key = keys[index] + _OFFSETS[int(chance)]
        return key if 0 <= key <= LARGEST_KEY else keys[index]

    return keys, probe


def _keys(random: Random, size: int) -> Any:
    style = random.choice(["dense", "dense", "spaced", "aligned", "astride", "edges", "scattered"])
    if style == "edges" and size <= len(_EDGES):
        return random.sample(_EDGES, size)
    if style == "scattered":
        return random.sample(range(random.choice([4 * size, 2**17, LARGEST_KEY])), size)
    first, gap = 0, 1
    if style == "spaced":
        first, gap = random.randrange(3), random.choice([2, 3, 10])
    elif style == "aligned":
        # These collide in a hash table, and have a word of a bitmap each.
        gap = min(1 << random.choice([3, 4, 6, 8, 10, 16, 24]), LARGEST_KEY // size)
    elif style == "astride":
        edge = 1 << random.choice([5, 6, 6, 7, 8, 12, 16, 24, 31])
        first = min(max(0, edge - size // 2), LARGEST_KEY + 1 - size)
    return range(first, first + gap * size, gap)


def shapes(random: Random, size: int, reference: str) -> Spread:
    """Points or segments. On a small grid, many are in line or equally far."""
    side = 2 * (int(size**0.5) + 1) * random.choice([1, 1, 2, 100])
    # Even coordinates leave room for a query halfway between two points.
    axis, found = range(0, side, 2), dict[Any, None]()
    while len(found) < size:
        one, other = (tuple(random.choices(axis, k=2)) for _ in range(2))
        if reference != "rays":
            found[one] = None
        elif one != other and other + one not in found:
            found[one + other] = None
    keys = list(found)
    headings = [each for each in itertools.product((-2, -1, 0, 1, 2), repeat=2) if any(each)]

    def probe(index: int) -> Any:
        (x, y), (u, v) = keys[index][:2], random.choice(keys)[-2:]
        anywhere = random.randint(-1, side), random.randint(-1, side)
        point = random.choice([(x, y), ((x + u) // 2, (y + v) // 2), anywhere, anywhere])
        if reference != "rays":
            return point
        aimed = u - point[0], v - point[1]
        return point + (aimed if any(aimed) and random.random() < 0.5 else random.choice(headings))

    return keys, probe
