"""Short certifying walks on any graph, for as long as time allows. The problem is NP-hard.

Three searches take turns, in ever longer rounds. Annealing shortens the walk, a spanning tree
raises the lower bound, and A* closes the gap where the items are few. Rounds are measured in work,
so an answer that comes well within the time limit is the same on every run.
"""

import math
import time
from contextlib import suppress

import numpy as np

from eventwalk._deciding import Fringe, Question
from eventwalk._model.arrays import Array
from eventwalk._progress import Advance, Deadline, OutOfBudget, progress
from eventwalk._shortest.annealing import Annealer
from eventwalk._shortest.best_first import BestFirst
from eventwalk._shortest.itinerary import Itinerary
from eventwalk._shortest.tree_bound import TreeBound

# Work is counted in arcs searched. A round with only this much for each required item stays cold.
QUICK_WORK = 2000
GROWTH = 4
# The most work between two looks at the clock.
SLICE = 10**6
# A long round's first temperature, in average legs. A short one could not recover from it.
HOT = 0.5
# With more required items than this, A* seldom finishes, and gets little time.
FEW_ITEMS = 40


class AnytimeSearch:
    """`best` is a reversed walk up to its entry, so its length is the whole walk's steps."""

    def __init__(self, question: Question, reversed_walk: Array) -> None:
        self.question, self.best = question, np.ascontiguousarray(reversed_walk, np.int32)
        self.items = self.lower_bound = max(int(question.required.sum()), 1)

    def run(self, deadline: Deadline, rival: float = math.inf) -> None:
        """Until the walk is shortest, or is seen to be no shorter than a rival's steps."""

        def is_over() -> bool:
            return self.lower_bound >= min(len(self.best), rival) or deadline.remaining <= 0

        if is_over():
            return
        tree, itinerary = _tree_bound(self.question), Itinerary(self.question)
        annealer, exact = Annealer(itinerary), None
        share = 1 if self.items <= FEW_ITEMS else 1 / 16
        work, last = float(max(QUICK_WORK * self.items, tree.cost)), False
        with progress("shortening the walk") as advanced:
            while not is_over():
                began = time.monotonic()
                tree.ascend(len(self.best), work / 2, deadline_share(deadline, 1 / 4))
                self.lower_bound = max(self.lower_bound, tree.steps)
                # A* begins with some searches of the whole graph, so it waits for a long round.
                if work * share > 2 * tree.cost and not is_over():
                    turn = deadline_share(deadline, share / (1 + share))
                    with suppress(OutOfBudget):
                        exact = exact or BestFirst(self.question, turn)
                        self.best = exact.improve(self.best, work * share, turn)
                        self.lower_bound = max(self.lower_bound, min(exact.steps, len(self.best)))
                if is_over():
                    return
                itinerary.load(self.best)
                heat = HOT * min(max(math.log(work / (QUICK_WORK * self.items), GROWTH**3), 0), 1)
                self._cool(
                    annealer, itinerary, heat, math.inf if last else work, deadline, advanced
                )
                # One slow cooling beats two quick ones, so the last round takes all that is left.
                growth = deadline.remaining / max(time.monotonic() - began, 1e-6)
                last = growth < GROWTH * GROWTH
                work *= growth if last else GROWTH

    def _cool(
        self,
        annealer: Annealer,
        itinerary: Itinerary,
        heat: float,
        work: float,
        deadline: Deadline,
        advanced: Advance,
    ) -> None:
        """From `heat` down to zero, as the work or the time runs out."""
        done, seconds = 0, deadline.remaining
        while len(self.best) > self.lower_bound and done < work and deadline.remaining > 0:
            left = min(1 - done / work, deadline.remaining / seconds if seconds < math.inf else 1)
            portion = int(min(work / 32, SLICE + len(self.best)))
            amount = annealer.run(portion, heat * left, self.lower_bound)
            done += amount
            advanced(amount)
            if itinerary.steps < len(self.best):
                self.best = itinerary.walk()


def deadline_share(deadline: Deadline, share: float) -> Deadline:
    return Deadline(None if deadline.seconds == math.inf else max(deadline.remaining, 0) * share)


def _tree_bound(question: Question) -> TreeBound:
    """Within the nodes that the fringe search reaches, since no walk can use another."""
    graph = question.graph
    fringe = Fringe(graph.reversed_arcs, graph.events.packed, len(question.wanted))
    allowed = np.zeros(len(graph), bool)
    allowed[fringe.search(question.at, question.wanted)] = True
    return TreeBound(question, [question.at], question.entries, allowed)
