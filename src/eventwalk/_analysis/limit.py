"""The active set in the limit of a random walk: the paper's second open question."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from eventwalk._analysis.equilibrium import Equilibrium
from eventwalk._analysis.harmonic import Harmonics
from eventwalk._analysis.question import FREE, wanted_ops
from eventwalk._analysis.sample import draw, viewpoint
from eventwalk._errors import EventGraphError, counted, listed, whole_number
from eventwalk._model.arrays import Array
from eventwalk._model.graph import EventGraph
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._model.seeds import checked_seed
from eventwalk._notebook import Pictured

SAMPLES = 10_000
# A combination of j items takes 2^j factorisations. It is exact up to the first bound on j always,
# and up to the second if 2^j times the number of nodes is at most the third.
ALWAYS_EXACT, MOST_EXACT, MOST_WORK = 3, 10, 2 * 10**6


@dataclass(frozen=True, eq=False, repr=False)
class Limit(Pictured):
    """The answer of `limit`."""

    _graph: EventGraph
    _at: Node
    probability: dict[Item, float]
    """For each item, the long-run share of time that it is active. This is always exact."""
    expected_size: float
    combination: float | None = None
    """The chance of `has` and `lacks` together. If sampled, `low` to `high` is a 95% interval."""
    low: float | None = None
    high: float | None = None
    exact: bool = True
    seed: int | None = None

    def __repr__(self) -> str:
        items = counted(len(self.probability), "item")
        text = f"on average {self.expected_size:.4g} of {items} active"
        if self.combination is not None:
            text += f"; the combination has probability {'' if self.exact else 'about '}"
            text += f"{self.combination:.4g}"
        return f"<Limit: {text}>"


def limit(
    graph: EventGraph,
    at: Node = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    samples: int = SAMPLES,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Limit:
    """How often each item is active on a long random walk, overall or when it is `at` one node.

    With `has` and `lacks`, also how often those items are active and inactive together: exactly for
    a few items, and otherwise from `samples` exact samples.

    >>> import eventwalk as ew
    >>> round(limit(ew.path(["i1", None, None, "d1"]), at=1).probability[1], 6)
    0.666667
    """
    samples, seed = whole_number(samples, "samples", 1, 10**8), checked_seed(seed)
    equilibrium = Equilibrium.of(graph)
    part, nodes = equilibrium.graph, viewpoint(equilibrium, graph, at)
    wanted = _wanted_in(part, graph, has, lacks)
    harmonics = Harmonics(equilibrium, nodes)
    chances = harmonics.probabilities()[part._events.updated]
    result = Limit(part, at, dict(zip(part.items, chances.tolist())), float(chances.sum()))
    if has is None and lacks is None:
        return result
    asked = wanted != FREE
    size = int(asked.sum())
    if size <= ALWAYS_EXACT or (size <= MOST_EXACT and len(part) << size <= MOST_WORK):
        chance = harmonics.combination(wanted)
        return replace(result, combination=chance, low=chance, high=chance)
    matches = partial(_matches, wanted[asked] == INSERT)
    hits = sum(draw(equilibrium, nodes, asked, samples, seed, executor, matches))
    low, high = _interval(hits, samples)
    return replace(result, combination=hits / samples, low=low, high=high, exact=False, seed=seed)


def _matches(wanted: Array, nodes: Array, active: Array) -> int:
    return int((active == wanted).all(axis=1).sum())


def _wanted_in(part: EventGraph, graph: EventGraph, has: Any, lacks: Any) -> Array:
    wanted = wanted_ops(graph._events, None, has, lacks)
    asked = graph._events.items.take(wanted != FREE)
    kept = set(part.items)
    if lost := [item for item in asked if item not in kept]:
        raise EventGraphError(
            f"no node of the recurrent part inserts or deletes {listed(lost)}, "
            "so its chance depends on the start"
        )
    return wanted[graph._events.items.find(part._events.items.values)]


def _interval(hits: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's, which holds even with no hits."""
    from scipy.special import betaincinv

    low = betaincinv(hits, trials - hits + 1, 0.025) if hits else 0
    high = betaincinv(hits + 1, trials - hits, 0.975) if hits < trials else 1
    return float(low), float(high)
