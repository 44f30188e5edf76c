"""The reachable pairs of a node and the values of the kept variables, breadth first."""

from array import array
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from eventwalk._errors import Undecided, counted, listed
from eventwalk._model.arrays import Array
from eventwalk._model.spelling import plain
from eventwalk._progress import Deadline, progress
from eventwalk._unfolding.stepping import Overflow, Stepper, Values

# A machine's own nodes and transitions are allowed on top of these.
MAX_STATES, MAX_MOVES = 250_000, 1_000_000
# States times kept variables; and guards tried.
MAX_CELLS = MAX_TRIES = 10**7
# States expanded between two looks at the limits.
STRIDE = 256


class Moves(NamedTuple):
    """Transitions between states, by tail."""

    tails: Array
    heads: Array
    rules: Array
    sure: Array  # False where the guard may hold or not

    def take(self, which: Array) -> "Moves":
        return Moves(*(column[which] for column in self))


class Unfolding:
    """State 0 is the start. The first `expanded` states have all their moves."""

    def __init__(self, stepper: Stepper) -> None:
        self.stepper, self.machine = stepper, stepper.machine
        self.states: list[tuple[int, Values]] = [(self.machine.start, stepper.first_values())]
        self.depths, self.expanded = [0], 0
        self.stopped = ""  # why it can grow no further
        self._numbers, self._moves, self._tries = {self.states[0]: 0}, array("i"), 0

    def __len__(self) -> int:
        return len(self.states)

    @property
    def complete(self) -> bool:
        return self.expanded == len(self.states)

    @property
    def horizon(self) -> float:
        """Every walk of up to this many steps is in the unfolding."""
        return np.inf if self.complete else self.depths[self.expanded]

    def nodes(self) -> Array:
        return np.array([node for node, _ in self.states], np.int32)

    def moves(self) -> Moves:
        tails, heads, rules, sure = np.array(self._moves, np.int32).reshape(-1, 4).T
        return Moves(tails, heads, rules, sure.astype(bool))

    def grow(self, size: float = np.inf, deadline: Deadline | None = None) -> "Unfolding":
        """Until it is complete, has `size` states, or meets a limit."""
        with progress("unfolding", unit="states") as advanced:
            while not self.complete and len(self) < size and not self.stopped:
                before = len(self)
                try:
                    self._expand(STRIDE)
                except Overflow:
                    self.stopped = "as a variable passed 64 bits"
                advanced(len(self) - before)
                if not self.complete:
                    self.stopped = self.stopped or self._limit_met(deadline)
        return self

    def _limit_met(self, deadline: Deadline | None) -> str:
        if deadline and deadline.remaining <= 0:
            return "as time ran out"
        extra = len(self) - self.machine.names.size
        past = (
            extra > MAX_STATES
            or extra * len(self.stepper.kept) > MAX_CELLS
            or len(self._moves) // 4 > MAX_MOVES + len(self.machine.rules)
            or self._tries > MAX_TRIES
        )
        return "which is the limit" if past else ""

    def _expand(self, count: int) -> None:
        states, numbers, depths, moves = self.states, self._numbers, self.depths, self._moves
        rules, enabled, after = self.machine.rules, self.stepper.enabled, self.stepper.after
        most_tries = self._tries + 64 * count
        for tail in range(self.expanded, self.expanded + count):
            if tail == len(states) or self._tries > most_tries:
                return
            node, values = states[tail]
            onward = [(n, sure, after(n, values)) for n, sure in enabled(node, values)]
            for number, sure, changed in onward:
                state = rules[number].target, changed
                if (head := numbers.setdefault(state, len(states))) == len(states):
                    states.append(state)
                    depths.append(depths[tail] + 1)
                moves.extend((tail, head, number, sure))
            self.expanded += 1
            self._tries += len(self.machine.leaving[node])

    def why_incomplete(self) -> str:
        columns = zip(*(values for _, values in self.states[:: len(self) // 5000 + 1]))
        spreads = {name: len(set(column)) for name, column in zip(self.stepper.kept, columns)}
        widest = max(spreads.values(), default=0)
        culprits: Collection[object] = [name for name in spreads if spreads[name] * 4 > widest]
        return (
            f"the search stopped at {counted(len(self), 'state')}, {self.stopped}"
            + f"; the values of {listed(culprits, plain, 4)} make so many" * (len(self) > 1000)
        )

    def required_whole(self) -> "Unfolding":
        if not self.grow().complete:
            raise Undecided(self.why_incomplete())
        return self
