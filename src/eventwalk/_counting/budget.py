"""What an inexact count may spend, and what it is asked."""

import math
import time
from dataclasses import dataclass

from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._progress import Deadline

# Nodes and arcs searched a second. Work is planned at this nominal speed, and not by the clock, so
# that a seed gives one estimate on any number of workers.
SPEED = 1.5e8
# Independent tasks in an estimate.
REPEATS = 20
# We promise 95%, and aim at 99%: a few repeats understate a skewed spread.
QUANTILE = 0.995


@dataclass(frozen=True)
class Problem:
    arcs: Arcs
    events: Array  # packed, and 0 at a node that blocks nothing
    items: Array  # the ranks of those with an insert and a delete
    starts: Array  # the nodes whose sets count, each as often as it does
    distinct: bool

    @property
    def size(self) -> int:
        """The work of one search."""
        return len(self.events) + len(self.arcs.heads)

    @property
    def ranks(self) -> int:
        return int(self.items.max(initial=0)) + 1


@dataclass(frozen=True)
class Budget:
    work: int
    end: float  # when to stop whatever the plan, by a clock that other machines share

    def share(self, part: float) -> "Budget":
        return Budget(int(self.work * part), self.end)

    def deadline(self) -> Deadline:
        return Deadline(None if math.isinf(self.end) else max(0.0, self.end - time.time()))
