"""Walks on a user's graph or machine, as events. A move is a node, or on a machine a rule."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._machines import Machine
from eventwalk._model.arrays import Array, objects
from eventwalk._model.seeds import stream_state
from eventwalk._stress.trials import Event
from eventwalk._unfolding import Model, journey_for, walk_entries
from eventwalk._walking import Journey

# A walk is kept whole, to be shrunk.
LONGEST_WALK = 1 << 20
# Walks that dead ends cut short are begun at least this often, whatever a start costs.
LEAST_STARTS = 200
# A toll up to this is no reason to stop early.
CHEAP = 100


class Walk(NamedTuple):
    moves: Sequence[int]
    events: list[Event]
    steps: Sequence[int]  # for each event, how many moves it takes to get there

    def until(self, count: int) -> list[int]:
        """The moves that give so many events."""
        return list(self.moves[: self.steps[count - 1]]) if count else []


class _Deaf:
    """Stands in for the structure of a journey, of which only the rows are wanted."""

    insert = delete = query = staticmethod(lambda item: None)


class Course:
    def __init__(self, model: Model, reference: str) -> None:
        self.model, self.start = model, model.start if isinstance(model, Machine) else 0
        # This also checks that the items suit the reference.
        journey = self._journey(1, None, 0, reference or _Deaf())
        self._rows: list[Event] = list(zip(*journey.events.columns()))
        self._setup = [("insert", x) for x in journey.events.items.take(journey.engine.active())]
        self.events = {row for row in self._rows if row[0]}

    def _journey(self, steps: int | None, walk: Any, seed: int | None, structure: Any) -> Journey:
        tuning = {"engine": "auto", "epsilon": 1, "memory_limit": 1, "start_active": None}
        return journey_for(self.model, steps, walk, seed, None, structure=structure, **tuning)

    def walks(self, steps: int, seed: int, toll: int) -> Iterator[Walk]:
        """Short walks for a fifth of the steps, since the first choices matter; then long ones."""
        # What a start costs, in steps. Each journey sets up a table of all the events.
        setup = len(self._rows) // 1000
        if isinstance(self.model, Machine):
            setup = 20 + len(self._rows) // 4
        left, length, growth = steps, 8.0, 1 + max(toll, setup) / 5000
        for number in range(max(LEAST_STARTS, steps // max(1, setup, toll if toll > CHEAP else 0))):
            wanted = min(left, int(length) if 5 * left > 4 * steps else LONGEST_WALK)
            walk = self._taken(self._journey(wanted, None, stream_state(seed, number), _Deaf()))
            if not walk.moves:
                raise EventGraphError(
                    f"no walk can take a step from the start, {self.model.names[self.start]!r}"
                )
            yield walk
            left, length = left - len(walk.moves), min(length * growth, LONGEST_WALK)
            if not left:
                return

    def along(self, moves: list[int]) -> Walk | None:
        """None if a guard forbids it."""
        if not isinstance(self.model, Machine):
            return self._of_rows(np.array(moves, int), len(self._rows))
        entries = objects([self.model.names[self.start], *(f"#{move + 1}" for move in moves)])
        try:
            return self._taken(self._journey(None, iter([entries]), None, _Deaf()))
        except EventGraphError:
            return None

    def _taken(self, journey: Journey) -> Walk:
        rows = np.concatenate(
            [np.empty(0, int), *(batch.nodes.copy() for batch in journey.batches)]
        )
        return self._of_rows(rows, journey.openers or len(self._rows))

    def _of_rows(self, rows: Array, openers: int) -> Walk:
        events = [self._rows[row] for row in rows.tolist()]
        opens = rows < openers
        steps = [step for step, event in zip(opens.cumsum().tolist(), events) if event[0]]
        events = [event for event in events if event[0]]
        return Walk(rows[opens].tolist(), self._setup + events, [0] * len(self._setup) + steps)

    def exits(self, node: int) -> list[int]:
        if isinstance(self.model, Machine):
            return self.model.leaving[node]
        return self.model.arcs.of_node(node).tolist()

    def target(self, move: int) -> int:
        return self.model.rules[move].target if isinstance(self.model, Machine) else move

    def named(self, moves: list[int]) -> list[Any]:
        """The walk as `run` takes it."""
        if isinstance(self.model, Machine):
            return walk_entries(self.model, moves)
        return [self.model.names[node] for node in (self.start, *moves)]
