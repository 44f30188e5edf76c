"""Random graphs for the property tests, and the ways to our own files and to outside data."""

import random
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import eventwalk as ew
from machine_oracle import random_machine
from oracles import Model

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
FAULTS = ROOT / "tests" / "faults"
FIXTURES = ROOT / "tests" / "fixtures"

# Hypothesis favours tiny values. Drawing a seed gives fuller graphs, and still replays a failure.
randoms = st.integers(0, 2**32).map(random.Random)


def outside(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the outside data file {name} is not beside this checkout")
    return path


def graph_of(model):
    ops = [event[0] if event else "" for event in model.events]
    items = [event[1] if event else None for event in model.events]
    return ew.from_arrays(model.edges, ops, items, directed=model.directed, weights=model.weights)


def random_events(rng, size, items):
    ops = ["insert", "delete"] * 3 + ["query", None]
    events = [(op := rng.choice(ops)) and (op, rng.randrange(items)) for _ in range(size)]
    events[rng.randrange(size)] = ("insert", 0)
    return tuple(events)


def random_model(rng, shape="any", weighted=False, most_nodes=9, most_items=4):
    """A connected graph with shuffled numbers. The shape "directed" is strongly connected."""
    size = rng.randint(3 if shape == "cycle" else 2, most_nodes)
    order = rng.sample(range(size), size)
    if shape in ("cycle", "path", "directed"):
        edges = [(order[k - 1], order[k]) for k in range(shape == "path", size)]
    else:
        edges = [(order[rng.randrange(max(0, k - 3), k)], order[k]) for k in range(1, size)]
    if shape not in ("cycle", "path"):
        extra = rng.choice([0, 1, 2, size // 2, size])
        edges += [(rng.randrange(size), rng.randrange(size)) for _ in range(extra)]
    if shape == "one-way":
        edges = [edge[:: rng.choice([1, 1, -1])] for edge in edges]
    weights = tuple(rng.choice([0.5, 1, 2, 7]) for _ in edges) if weighted else None
    events = random_events(rng, size, rng.randint(1, most_items))
    return Model(events, tuple(edges), shape in ("directed", "one-way"), weights)


def models(*shapes, **options):
    return randoms.map(lambda rng: random_model(rng, rng.choice(shapes or ["any"]), **options))


def random_constraints(rng, items):
    sides = {item: rng.randrange(3) for item in items}
    return [frozenset(item for item in items if sides[item] == side) for side in (0, 1)]


def assert_fits(counts, probabilities):
    """A chi-square test, with the rare outcomes pooled."""
    from scipy.stats import chisquare

    counts, expected = np.array(counts), np.array(probabilities) * sum(counts)
    rare = expected < 5
    if rare.any():
        counts = np.append(counts[~rare], counts[rare].sum())
        expected = np.append(expected[~rare], expected[rare].sum())
    assert chisquare(counts, expected).pvalue > 1e-4


def refuses(pattern):
    return pytest.raises(ew.EventGraphError, match=pattern)


def machine_from(text, name="m.dot", quiet=False):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        if quiet:
            warnings.simplefilter("ignore", ew.EventGraphWarning)
        (path := Path(folder, name)).write_text(text, "utf-8")
        return ew.read_machine(path)


def machines(**options):
    """Pairs of a random machine as plain data, and as it is read from a file."""
    plain = randoms.map(lambda rng: random_machine(rng, **options))
    return plain.map(lambda machine: (machine, machine_from(machine.dot(), quiet=True)))


def labelled(*edges, **options):
    """A machine from edges such as ``a -> b: go [n < 3] / n++``."""
    parts = (edge.partition(":") for edge in edges)
    lines = (f'{ends} [label="{label.strip()}"]' for ends, _, label in parts)
    return machine_from("digraph {\n" + "\n".join(lines) + "\n}", **options)
