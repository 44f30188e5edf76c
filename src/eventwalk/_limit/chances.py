"""The active set in the limit of a random walk: the paper's second open question."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from eventwalk._deciding import FREE, wanted_ops
from eventwalk._errors import EventGraphError, listed, whole_number
from eventwalk._limit.equilibrium import Equilibrium
from eventwalk._limit.harmonic import Harmonics
from eventwalk._limit.sample import draw, viewpoint
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._model.seeds import checked_seed

SAMPLES = 10_000
# A combination of j items takes 2^j factorisations. It is exact up to the first bound on j always,
# and up to the second if 2^j times the number of nodes is at most the third.
ALWAYS_EXACT, MOST_EXACT, MOST_WORK = 3, 10, 2 * 10**6


@dataclass(frozen=True, eq=False, repr=False)
class Chances:
    graph: Graph  # the recurrent part
    at: Node
    probability: dict[Item, float]
    expected_size: float
    combination: float | None = None
    low: float | None = None
    high: float | None = None
    exact: bool = True
    seed: int | None = None


def find_chances(
    graph: Graph,
    at: Node = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    samples: int = SAMPLES,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Chances:
    samples, seed = whole_number(samples, "samples", 1, 10**8), checked_seed(seed)
    equilibrium = Equilibrium.of(graph, as_seeded=has is not None or lacks is not None)
    part, nodes = equilibrium.graph, viewpoint(equilibrium, graph, at)
    wanted = _wanted_in(part, graph, has, lacks)
    chances = Harmonics(equilibrium, nodes).probabilities()[part.events.updated]
    result = Chances(part, at, dict(zip(part.items, chances.tolist())), float(chances.sum()))
    if has is None and lacks is None:
        return result
    return replace(result, **combination(equilibrium, nodes, wanted, samples, seed, executor))


def combination(
    equilibrium: Equilibrium,
    nodes: Array,
    wanted: Array,
    samples: int,
    seed: int,
    executor: Executor | None,
) -> dict[str, Any]:
    """The fields of `Chances` that tell how often the items are as wanted, seen from `nodes`."""
    asked, part = wanted != FREE, equilibrium.graph
    size = int(asked.sum())
    if size <= ALWAYS_EXACT or (size <= MOST_EXACT and len(part) << size <= MOST_WORK):
        chance = Harmonics(equilibrium, nodes).combination(wanted)
        return {"combination": chance, "low": chance, "high": chance}
    matches = partial(_matches, wanted[asked] == INSERT)
    hits = sum(draw(equilibrium, nodes, asked, samples, seed, executor, matches))
    low, high = _interval(hits, samples)
    return {"combination": hits / samples, "low": low, "high": high, "exact": False, "seed": seed}


def _matches(wanted: Array, nodes: Array, active: Array) -> int:
    return int((active == wanted).all(axis=1).sum())


def _wanted_in(part: Graph, graph: Graph, has: Any, lacks: Any) -> Array:
    wanted = wanted_ops(graph.events, None, has, lacks)
    asked = graph.events.items.take(wanted != FREE)
    kept = set(part.items)
    if lost := [item for item in asked if item not in kept]:
        raise EventGraphError(
            f"no node of the recurrent part inserts or deletes {listed(lost)}, "
            "so its chance depends on the start"
        )
    return wanted[graph.events.items.find(part.events.items.values)]


def _interval(hits: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's, which holds even with no hits."""
    from scipy.special import betaincinv

    low = betaincinv(hits, trials - hits + 1, 0.025) if hits else 0
    high = betaincinv(hits + 1, trials - hits, 0.975) if hits < trials else 1
    return float(low), float(high)
