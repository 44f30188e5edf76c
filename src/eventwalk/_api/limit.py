"""The active set in the limit of a random walk."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, fields
from typing import Any

from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._api.machine import Machine, model_record
from eventwalk._api.wrapper import Pictured
from eventwalk._errors import counted
from eventwalk._limit import SAMPLES, Chances, draw_samples
from eventwalk._model.graph import State
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._unfolding import chances_on


@dataclass(frozen=True, eq=False, repr=False)
class Limit(Pictured[Chances]):
    """The answer of `limit`."""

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
    graph: EventGraph | Machine,
    at: Node = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    where: str | None = None,
    samples: int = SAMPLES,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Limit:
    """How often each item is active on a long random walk, overall or when it is `at` one node.

    With `has` and `lacks`, also how often those items are active and inactive together: exactly for
    a few items, and otherwise from `samples` exact samples. A machine's items are its flags, and
    `where` adds a condition on any of its variables.

    >>> import eventwalk as ew
    >>> round(limit(ew.path(["i1", None, None, "d1"]), at=1).probability[1], 6)
    0.666667
    """
    sampling = {"samples": samples, "seed": seed, "executor": executor}
    chances = chances_on(model_record(graph), at, where, has=has, lacks=lacks, **sampling)
    return Limit(chances, *(getattr(chances, field.name) for field in fields(Limit)[1:]))


def sample(
    graph: EventGraph,
    samples: int,
    *,
    at: Node = None,
    seed: int | None = None,
    executor: Executor | None = None,
) -> list[State]:
    """States ``(node, active set)`` as a long random walk has them, overall or `at` one node.

    A seed gives the same samples with any executor. Each costs about one cover time.

    >>> import eventwalk as ew
    >>> sample(ew.path(["i1", "d1"]), 2, at=0)
    [(0, frozenset({1})), (0, frozenset({1}))]
    """
    return draw_samples(graph_record(graph), samples, at=at, seed=seed, executor=executor)
