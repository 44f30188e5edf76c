"""Every engine and peer, against the size of the cycle."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times
from benchmarks.peers import PYTHON_PEERS, SLOW_STEPS, STEPS, Course, same_answers

SIZES = (3_000, 30_000, 300_000, 1_200_000)
ENGINES = ("auto", "trie", "veb", "links", "tracks")
PEERS = (*PYTHON_PEERS, "std::set")

# By the name of an engine or a peer, a figure for each size.
Series = dict[str, list[float]]


def tables() -> Iterator[Table]:
    results: dict[str, Series] = {"random": {}, "round": {}, "bytes": {}, "drawn": {}}
    for size in SIZES:
        for what, figures in _measure(Course(size)):
            for name, figure in figures.items():
                results[what].setdefault(name, []).append(figure)
    header = [f"{size:,}" for size in SIZES]
    for what, unit in (("random", "ns a step"), ("round", "ns a step"), ("bytes", "bytes a node")):
        rows: list[list[object]] = [[name, *row] for name, row in results[what].items()]
        yield Table(f"engines-{what}", [unit, *header], rows)

    random, circling, drawn = results["random"], results["round"], results["drawn"]
    best_peer = list(map(min, *map(random.get, PYTHON_PEERS)))
    table = Table(
        "engines", ["how many times as fast", *header], plot=functools.partial(_plot, results)
    )
    for name, slower, faster in [
        ("auto against trie, `steps=`", drawn["trie"], drawn["auto"]),
        ("auto against trie, random `walk=`", random["trie"], random["auto"]),
        ("auto against trie, round and round", circling["trie"], circling["auto"]),
        ("auto against std::set, random", random["std::set"], random["auto"]),
        ("auto against the best Python peer, random", best_peer, random["auto"]),
        ("tracks against the best Python peer, random", best_peer, random["tracks"]),
        ("links against the best Python peer, round and round",
         list(map(min, *map(circling.get, PYTHON_PEERS))), circling["links"]),
    ]:  # fmt: skip
        table.add(name, *(times(one / other) for one, other in zip(slower, faster)))
    yield table


def _measure(course: Course) -> Iterator[tuple[str, dict[str, float]]]:
    size = len(course.graph)
    for kind in ("random", "round"):
        walk = course.walk(kind)
        contenders = {engine: course.ours(walk, engine) for engine in ENGINES}
        if kind == "round":
            contenders["tracks"] = course.ours(walk[: SLOW_STEPS + 1], "tracks")
        seconds = race(contenders | course.peers(walk), same_answers, rounds=9)
        yield kind, {name: 1e9 * each for name, each in seconds.items()}

    def drawing(engine: str) -> Any:
        return ew.run(
            course.graph, STEPS, seed=1, start_active=course.active, engine=engine
        ).answers

    contenders = {engine: Contender(drawing, lambda e=engine: e) for engine in ("auto", "trie")}
    yield "drawn", race(contenders, same_answers, rounds=9)
    held = {engine: course.run([0, 1], engine).counters["bytes"] for engine in ENGINES}
    held |= {peer: course.peer_bytes(peer) for peer in PEERS}
    yield "bytes", {name: each / size for name, each in held.items()}


def _plot(results: dict[str, Series], path: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "eventwalk", "font.size": 10}
    figure, panels = plt.subplots(1, 3, figsize=(10, 4.2), layout="constrained")
    titles = {"random": "Random walk", "round": "Round and round", "bytes": "Memory"}
    for panel, (what, title) in zip(panels, titles.items()):
        for name, marker in zip((*ENGINES, *PEERS), "osD^vPX*h"):
            style = {"marker": marker, "markersize": 5, "linestyle": "--" if name in PEERS else "-"}
            panel.loglog(SIZES, results[what][name], label=name, **style)
        panel.set(title=title, xlabel="nodes in the cycle")
        panel.set_ylabel("bytes a node" if what == "bytes" else "nanoseconds a step")
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.25)
    panels[1].sharey(panels[0])
    panels[0].autoscale()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=9,
                  frameon=False, columnspacing=1, handletextpad=0.4)  # fmt: skip
    figure.savefig(path, metadata={"Date": None, "Creator": None})
