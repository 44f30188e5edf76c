"""Loading files, against the time that csv.reader or pygraphviz takes just to list their rows."""

import csv
import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pygraphviz

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times
from benchmarks.processes import peak_bytes

SMALL, LARGE = 10**5, 10**6
DOT_NODES = 50_000


def tables() -> Iterator[Table]:
    growth = ["time, against a tenth the rows", "memory, likewise"]
    table = Table("files", ["a million rows", "seconds", "csv.reader", "cost", *growth])
    cases = {
        "nodes and edges, numbered": functools.partial(_graph_files, "{}"),
        "nodes and edges, named": functools.partial(_graph_files, "n{}"),
        "trace of numbers": functools.partial(_trace_file, "{}"),
        "trace of words": functools.partial(_trace_file, "key{}"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, write in cases.items():
            small, large = (write(Path(folder), size) for size in (SMALL, LARGE))
            contenders = {
                "large": Contender(lambda paths: _load(*paths) == LARGE, lambda p=large: p),
                "small": Contender(lambda paths: _load(*paths) == SMALL, lambda p=small: p),
                "csv": Contender(lambda paths: _list(*paths) == LARGE, lambda p=large: p),
            }
            ours, tenth, theirs = race(contenders, patience=10).values()
            less, more = (np.diff(peak_bytes(_load, *paths))[0] for paths in (small, large))
            table.add(name, ours, theirs, *map(times, [ours / theirs, ours / tenth, more / less]))
    yield table
    yield _dot_table()


def _dot_table() -> Table:
    header = [
        f"{DOT_NODES:,} nodes",
        "seconds",
        "pygraphviz",
        "cost",
        "time, against a tenth the nodes",
    ]
    table, tenth_size = Table("dot", header), DOT_NODES // 10
    cases = {"op and item": "op={}, item={}", "labels": 'label="{}({})", shape=box'}
    with tempfile.TemporaryDirectory() as folder:
        for name, form in cases.items():
            small, large = (_dot_file(form, Path(folder), n) for n in (tenth_size, DOT_NODES))
            contenders = {
                "large": Contender(lambda path: len(ew.read(path)) == DOT_NODES, lambda p=large: p),
                "small": Contender(
                    lambda path: len(ew.read(path)) == tenth_size, lambda p=small: p
                ),
                "peer": Contender(lambda path: _list_dot(path) == DOT_NODES, lambda p=large: p),
            }
            ours, tenth, theirs = race(contenders, patience=5).values()
            table.add(name, ours, theirs, times(ours / theirs), times(ours / tenth))
    return table


def _list_dot(path: Path) -> int:
    graph = pygraphviz.AGraph(str(path))
    nodes, edges = [dict(node.attr) for node in graph], graph.edges()
    graph.close()
    return min(len(nodes), len(edges))


def _dot_file(form: str, folder: Path, size: int) -> Path:
    path = folder / f"cycle{size}.dot"
    nodes = "".join(f"n{k} [{form.format(*event)}]\n" for k, event in enumerate(_events(size)))
    edges = "".join(f"n{k} -- n{(k + 1) % size}\n" for k in range(size))
    path.write_text(f"graph {{\n{nodes}{edges}}}\n")
    return path


def _load(*paths: Path) -> int:
    return len(ew.read(*paths) if paths[1:] else ew.read_trace(*paths))


def _list(*paths: Path) -> int:
    listed = []
    for path in paths:
        with path.open(newline="") as lines:
            listed.append(list(csv.reader(lines)))
    return len(listed[0]) - 1


def _events(size: int) -> Iterator[tuple[str, int]]:
    random = np.random.default_rng(size)
    ops = random.choice(["insert", "delete", "query"], size)
    return zip(ops.tolist(), random.integers(size // 3, size=size).tolist())


def _graph_files(name: str, folder: Path, size: int) -> tuple[Path, Path]:
    ids = [name.format(node) for node in range(size)]
    nodes, edges = folder / f"nodes{size}.csv", folder / f"edges{size}.csv"
    rows = (f"{node},{op},{item}\n" for node, (op, item) in zip(ids, _events(size)))
    nodes.write_text("id,op,item\n" + "".join(rows))
    edges.write_text("source,target\n" + "".join(f"{ids[k - 1]},{ids[k]}\n" for k in range(size)))
    return nodes, edges


def _trace_file(item: str, folder: Path, size: int) -> tuple[Path]:
    path = folder / f"trace{size}.csv"
    path.write_text("op,item\n" + "".join(f"{op},{item.format(k)}\n" for op, k in _events(size)))
    return (path,)
