"""Ten million rows in and out, against pyarrow's reading and polars' writing, each on one thread.

Our time is that of the whole command, with Python's start. A peer's is that of its one call.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times
from benchmarks.processes import peak_bytes

ROWS = 10**7


def tables() -> Iterator[Table]:
    # polars reads this when it is first imported.
    os.environ["POLARS_MAX_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as name:
        yield _reading(Path(name))
        yield _writing(Path(name))


def _command(*words: object) -> dict:
    command = [sys.executable, "-m", "eventwalk", *map(str, words), "--json"]
    # An installed package has its bytecode, so let the first round write it.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(command, capture_output=True, check=True, env=environment)
    return json.loads(done.stdout)


def _in_process(*words: object) -> None:
    from eventwalk._cli.main import main

    with Path(os.devnull).open("w") as sys.stdout, Path(os.devnull).open("w") as sys.stderr:
        assert main(list(map(str, words))) == 0


def _reading(folder: Path) -> Table:
    import pyarrow.csv

    table = Table("traces-read", ["command and log", "MB", "seconds", "pyarrow", "cost", "peak MB"])
    cases = [
        ("replay", 10**3, "integer", False),
        ("replay", 10**6, "integer", False),
        ("replay", 10**6, "text", False),
        ("replay", 10**6, "hexadecimal", False),
        ("replay", 10**6, "text", True),
        ("learn", 10**2, "integer", False),
        ("learn", 10**2, "text", True),
        ("learn", 10**3, "integer", False),
        ("learn", 10**6, "integer", False),
    ]
    path, options = folder / "log.csv", pyarrow.csv.ReadOptions(use_threads=False)
    for command, keys, kind, wide in cases:
        _write_log(path, keys, kind, wide)
        words = [command, path, *(["-o", folder / "model.csv"] if command == "learn" else [])]
        ours, theirs = race(
            {
                "ours": Contender(lambda _, words=words: _command(*words).get("steps", ROWS)),
                "pyarrow": Contender(lambda _: len(pyarrow.csv.read_csv(path, options))),
            },
            patience=6,
        ).values()
        name = f"`{command}`, {keys:,} {kind} keys" + ", quotes, CRLF, four columns" * wide
        peak = peak_bytes(_in_process, *words)[1]
        table.add(
            name, path.stat().st_size // 10**6, ours, theirs, times(ours / theirs), peak // 10**6
        )
    return table


def _write_log(path: Path, keys: int, kind: str, wide: bool) -> None:
    """Ops and keys are uniformly random, which is the worst case for every cache."""
    import polars as pl

    random = np.random.default_rng(keys)
    numbers = random.integers(2**63 if kind == "hexadecimal" else 10 * keys**1.5, size=keys)
    form = {"integer": "{}", "text": "user:{}", "hexadecimal": "{:016x}"}[kind]
    columns = {
        "op": pl.Series(["insert", "delete", "query"]).gather(random.integers(3, size=ROWS)),
        "key": pl.Series(map(form.format, numbers.tolist())).gather(
            random.integers(keys, size=ROWS)
        ),
    }
    if wide:
        columns = {"time": np.arange(ROWS), **columns, "size": random.integers(4096, size=ROWS)}
    style = {"line_terminator": "\r\n", "quote_style": "non_numeric"} if wide else {}
    pl.DataFrame(columns).write_csv(path, **style)


def _writing(folder: Path) -> Table:
    import polars as pl

    table = Table("traces-write", ["`run --trace --output`", "seconds", "polars", "cost"])
    graph, paths = folder / "graph.csv", [folder / "trace.csv", folder / "answers.csv"]
    copies = [path.with_suffix(".copy") for path in paths]
    words = ["run", graph, "--steps", ROWS, "--seed", 1, "--trace", paths[0], "--output", paths[1]]

    def write_frames(frames: list[pl.DataFrame]) -> None:
        for frame, path in zip(frames, copies):
            frame.write_csv(path)

    def remove(files: list[Path]) -> None:
        for path in files:
            path.unlink(missing_ok=True)

    for nodes, kind in [(10**3, "integer"), (10**3, "text"), (10**5, "integer")]:
        random = np.random.default_rng(nodes)
        ops = random.choice(["insert", "delete", "query"], nodes).tolist()
        items = random.integers(nodes // 3, size=nodes).tolist()
        ew.write(
            ew.cycle([*zip(ops, items if kind == "integer" else map("user:{}".format, items))]),
            graph,
        )
        _command(*words)
        frames = [pl.read_csv(path, infer_schema_length=10**5).rechunk() for path in paths]
        ours, theirs = race(
            {
                "ours": Contender(lambda _: _command(*words) and None, lambda: remove(paths)),
                "polars": Contender(write_frames, lambda f=frames: remove(copies) or f),
            }
        ).values()
        assert all(one.read_bytes() == other.read_bytes() for one, other in zip(paths, copies))
        table.add(f"a cycle of {nodes:,} nodes, {kind} items", ours, theirs, times(ours / theirs))
    return table
