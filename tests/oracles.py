"""Brute force, written from the definitions. Nothing here imports eventwalk."""

import itertools
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import networkx as nx
import numpy as np


def apply(event, active):
    op, item = event or (None, None)
    return active | {item} if op == "insert" else active - {item} if op == "delete" else active


def play(events, active=()):
    """The answers to a sequence of events, by a plain sorted list, and the final active set."""
    present, answers = sorted(active), []
    for op, item in filter(None, events):
        if op == "query":
            answers.append(next((each for each in present if each >= item), None))
        elif op == "insert" and item not in present:
            present = sorted([*present, item])
        elif op == "delete" and item in present:
            present.remove(item)
    return answers, frozenset(present)


def range_scan(heights, i, j, strip, direction):
    low, high = sorted([heights[i], heights[j]])
    inside = {1: lambda y: y > high, 2: lambda y: low < y < high, 3: lambda y: y < low}[strip]
    places = ((i + (-d if direction else d)) % len(heights) for d in range(1, len(heights) + 1))
    return next((place for place in places if inside(heights[place])), None)


def subsets(items):
    sizes = range(len(items) + 1)
    return [frozenset(some) for size in sizes for some in itertools.combinations(items, size)]


@dataclass(frozen=True)
class Model:
    """An event graph as plain data, with its whole decorated graph."""

    events: tuple
    edges: tuple
    directed: bool = False
    weights: tuple | None = None

    @cached_property
    def arcs(self):
        """Each arc's weight."""
        arcs = {}
        for (u, v), weight in zip(self.edges, self.weights or itertools.repeat(None)):
            for arc in {(u, v)} if self.directed else {(u, v), (v, u)}:
                arcs[arc] = 1 if weight is None else arcs.get(arc, 0) + weight
        return arcs

    @cached_property
    def items(self):
        return sorted({event[1] for event in self.events if event and event[0] != "query"})

    @cached_property
    def decorated(self):
        result = nx.DiGraph()
        result.add_nodes_from(itertools.product(range(len(self.events)), subsets(self.items)))
        for (u, v), active in itertools.product(self.arcs, subsets(self.items)):
            result.add_edge((u, active), (v, apply(self.events[v], active)))
        return result

    @cached_property
    def sink(self):
        (only,) = nx.attracting_components(self.decorated)
        return only

    def distances(self, state):
        return nx.single_source_shortest_path_length(self.decorated, state)

    def end_of(self, walk, active):
        assert all(hop in self.arcs for hop in itertools.pairwise(walk))
        for node in walk[1:]:
            active = apply(self.events[node], active)
        return walk[-1], active

    def shortest_certificate(self, at, has, lacks):
        """The fewest steps from `at` to `at` that work even if all began wrong."""
        reached = self.distances((at, frozenset(lacks)))
        ends = [d for (v, x), d in reached.items() if v == at and has <= x and not lacks & x]
        return min(ends, default=None)

    @cached_property
    def stationary(self):
        """The long-run share of time in each state of the sink."""
        states = sorted(self.sink, key=repr)
        index = {state: number for number, state in enumerate(states)}
        chain = np.zeros((len(states), len(states)))
        for one, other in self.decorated.subgraph(states).edges:
            chain[index[one], index[other]] = self.arcs[one[0], other[0]]
        chain /= chain.sum(axis=1, keepdims=True)
        system = np.vstack([(chain.T - np.eye(len(states)))[1:], np.ones(len(states))])
        return dict(zip(states, np.linalg.solve(system, np.eye(len(states))[-1])))

    def chance(self, has=frozenset(), lacks=frozenset(), at=None):
        here = {s: p for s, p in self.stationary.items() if at in (None, s[0])}
        hits = [p for (_, active), p in here.items() if has <= active and not lacks & active]
        return sum(hits) / sum(here.values())


def orientation(a, b, c):
    (ax, ay), (bx, by), (cx, cy) = (map(Fraction, point) for point in (a, b, c))
    return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)


def squared_distance(a, b):
    return sum((Fraction(u) - Fraction(v)) ** 2 for u, v in zip(a, b))


def in_triangle(point, a, b, c):
    sides = [orientation(u, v, point) for u, v in ((a, b), (b, c), (c, a))]
    return orientation(a, b, c) != 0 and (min(sides) >= 0 or max(sides) <= 0)


def in_circle(point, a, b, c):
    """Strictly inside the circle through a, b and c."""
    lifted = sum(
        squared_distance(u, point) * orientation(point, v, w)
        for u, v, w in ((a, b, c), (b, c, a), (c, a, b))
    )
    return lifted * orientation(a, b, c) > 0


def in_hull(point, points):
    """If it is in any triangle, it is in one that has the first point as a corner."""
    return any(in_triangle(point, points[0], *pair) for pair in itertools.combinations(points, 2))


def hit_time(ray, segment):
    """The least t >= 0 at which origin + t * direction is on the segment, by Cramer's rule."""
    x, y, dx, dy, ax, ay, bx, by = map(Fraction, (*ray, *segment))
    determinant = dx * (ay - by) - dy * (ax - bx)
    if determinant:
        t = ((ax - x) * (ay - by) - (ay - y) * (ax - bx)) / determinant
        share = (dx * (ay - y) - dy * (ax - x)) / determinant
        return t if t >= 0 and 0 <= share <= 1 else None
    if orientation((x, y), (x + dx, y + dy), (ax, ay)):
        return None
    times = [(u - x) / dx if dx else (v - y) / dy for u, v in ((ax, ay), (bx, by))]
    return max(min(times), 0) if max(times) >= 0 else None
