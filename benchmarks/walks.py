"""Walking: against the peers, with weights, and in memory."""

import contextlib
import io
import runpy
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

import eventwalk as ew
from benchmarks.harness import Contender, Table, cell, race, times
from benchmarks.peers import PYTHON_PEERS, ROUNDS, STEPS, Course, same_answers
from benchmarks.processes import peak_bytes


def tables() -> Iterator[Table]:
    yield _against_peers()
    yield _with_weights()
    yield _footprint()


def _against_peers() -> Table:
    columns = {}
    for size in (30_000, 1_200_000):
        course = Course(size)
        for kind in ("random", "round"):
            walk = course.walk(kind)
            ours = {"`run`": course.ours(walk, "auto"), "`Walker.step`": course.walker(walk)}
            contenders = {**ours, **course.peers(walk), "the floor": course.floor(walk)}
            columns[f"{size:,}, {kind}"] = race(contenders, same_answers, ROUNDS)
    table, results = Table("walks", ["ns a step", *columns]), list(columns.values())
    for name in results[0]:
        table.add(name, *(1e9 * seconds[name] for seconds in results))
    for name in ("`run`", "`Walker.step`"):
        ratios = (min(map(seconds.get, PYTHON_PEERS)) / seconds[name] for seconds in results)
        table.add(f"**{name} against the best Python peer**", *map(times, ratios))
    ratios = (seconds["std::set"] / seconds["`run`"] for seconds in results)
    table.add("**`run` against std::set**", *map(times, ratios))
    ratios = (seconds["`run`"] / seconds["the floor"] for seconds in results)
    table.add("**`run`, in floors**", *map(times, ratios))
    return table


def _with_weights() -> Table:
    table = Table("weights", ["ns a random step", "unweighted", "weighted", "cost"])
    shapes = {
        "cycle of 30,000": nx.cycle_graph(30_000),
        "path of 30,000": nx.path_graph(30_000),
        "grid of 100 × 100": nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100)),
        "directed, 1,000 nodes and 10,000 arcs": nx.gnm_random_graph(1000, 10_000, 1, True),
    }
    for name, shape in shapes.items():
        weights = np.random.default_rng(1).uniform(1, 10, len(shape.edges))
        nx.set_edge_attributes(shape, dict(zip(shape.edges, weights)), "weight")
        graph = ew.generate(on=ew.from_networkx(shape), seed=1)
        contenders = {
            kind: Contender(lambda g: ew.run(g, STEPS, seed=1).steps, lambda g=g: g, STEPS)
            for kind, g in {"unweighted": graph.unweighted(), "weighted": graph}.items()
        }
        plain, weighted = race(contenders).values()
        table.add(name, 1e9 * plain, 1e9 * weighted, times(weighted / plain))
    return table


def _footprint() -> Table:
    table = Table("footprint", ["what", "measured"])
    for family, size in (("cycle", 10**6), ("grid", 1000)):
        tracemalloc.start()
        graph = ew.generate(family, size, seed=1)
        ew.run(graph, 1000, seed=1)
        held = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        table.add(f"a {family} of a million nodes, once walked", f"{held / 1e6:.0f} bytes a node")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cycle.csv"
        ew.write(ew.generate("cycle", 30_000, seed=1), path)
        for steps in ("1e6", "1e9"):
            _, peak = peak_bytes(_command, "run", str(path), "--steps", steps, "--seed", "1")
            table.add(f"`eventwalk run --steps {steps}`, peak memory", f"{peak / 1e6:.0f} MB")
    words = [sys.executable, "-m", "eventwalk", "--help"]
    helping = Contender(lambda _: subprocess.run(words, check=True, capture_output=True).stdout)
    table.add("`eventwalk --help`", f"{cell(1e3 * race({'help': helping})['help'])} ms")
    return table


def _command(*words: str) -> None:
    sys.argv = ["eventwalk", *words]
    with contextlib.redirect_stdout(io.StringIO()):
        try:
            runpy.run_module("eventwalk", run_name="__main__")
        except SystemExit as ending:
            if ending.code:
                raise
