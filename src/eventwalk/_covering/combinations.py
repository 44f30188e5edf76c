"""Every combination of values of t flags, at every node.

No state of all the flags is ever listed. A set of combinations is one integer, with a bit for each
choice of t flags and each pattern of values. Setting a flag moves bits from one pattern to another,
so one search from the start finds what can occur for all the choices at once.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eventwalk._covering.network import Network
from eventwalk._errors import EventGraphError, magnitude, option
from eventwalk._machines import Machine
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._progress import progress
from eventwalk._unfolding import Unfolding, net_effects

# Nodes × choices × patterns; and the same with the unfolding's states for nodes.
MAX_COMBINATIONS, MAX_BITS = 10**6, 2 * 10**9
Effect = tuple[tuple[Item, bool], ...]


class Combination(NamedTuple):
    """Values of some flags at a node."""

    node: Node
    has: tuple[Item, ...]
    lacks: tuple[Item, ...]


def require_few(machine: Machine, strength: int, states: int = 0) -> None:
    width = math.comb(len(machine.flags), strength) << strength
    for number, what, most in (
        (machine.names.size, "nodes", MAX_COMBINATIONS),
        (states, "states of the guards' variables", MAX_BITS),
    ):
        if number * width > most:
            raise EventGraphError(
                f"strength {strength} makes {magnitude(number * width)} combinations of "
                f"{len(machine.flags):,} items at {number:,} {what}, past the limit of {most:,}; "
                f"lower {option('strength')}"
            )


def bits_of(number: int) -> list[int]:
    octets = np.frombuffer(number.to_bytes(number.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(octets, bitorder="little")).tolist()


class Combinations:
    """The bit of a choice and a pattern is pattern × choices + choice."""

    def __init__(self, unfolding: Unfolding, network: Network, strength: int) -> None:
        machine, self.network, self.strength = unfolding.machine, network, strength
        require_few(machine, strength, network.size)
        self.machine, self.nodes = machine, unfolding.nodes().tolist()
        self.choices = list(itertools.combinations(machine.flags, strength))
        self.count = len(self.choices)
        # For each flag and each place that it has in some choices: the bits where it is false, and
        # how far above them it is true.
        places: dict[Item, dict[int, int]] = {flag: {} for flag in machine.flags}
        for number, choice in enumerate(self.choices):
            for place, flag in enumerate(choice):
                places[flag][place] = places[flag].get(place, 0) | 1 << number
        false_at = [
            [self.count * pattern for pattern in range(1 << strength) if not pattern >> place & 1]
            for place in range(strength)
        ]
        self.masks = {
            flag: [
                (sum(bits << by for by in false_at[at]), self.count << at)
                for at, bits in own.items()
            ]
            for flag, own in places.items()
        }
        self.effects, first = _effects(unfolding, network)
        self.first = self.after((1 << self.count) - 1, first)
        self.possible = [0] * machine.names.size
        with progress("finding the combinations") as advanced:
            self.possible[machine.start] = self.first
            for layer in self.layers(0, self.first, None):
                for state, bits in layer.items():
                    self.possible[self.nodes[state]] |= bits
                advanced(1)

    def after(self, bits: int, effect: Effect) -> int:
        for flag, on in effect:
            for false, shift in self.masks[flag]:
                moved = bits & (false if on else false << shift)
                bits = bits ^ moved | (moved << shift if on else moved >> shift)
        return bits

    def layers(self, state: int, bits: int, part: int | None) -> Iterator[dict[int, int]]:
        """Breadth first: what is new at each state, after each further step within the part."""
        seen, layer, parts = {state: bits}, {state: bits}, self.network.parts
        while layer:
            tails, layer = layer, {}
            for tail, bits in tails.items():
                for move, head in self.network.leaving[tail]:
                    known = seen.get(head, 0)
                    fresh = self.after(bits, self.effects[move]) & ~known
                    if fresh and part in (None, parts[head]):
                        seen[head], layer[head] = known | fresh, layer.get(head, 0) | fresh
            yield layer

    def impossible(self) -> list[Combination]:
        everything, found = (1 << (self.count << self.strength)) - 1, []
        for node, possible in zip(self.machine.names.tolist(), self.possible):
            for choice, pattern in sorted(
                divmod(b, self.count)[::-1] for b in bits_of(everything ^ possible)
            ):
                flags = self.choices[choice]
                has = tuple(flag for place, flag in enumerate(flags) if pattern >> place & 1)
                found.append(Combination(node, has, tuple(f for f in flags if f not in has)))
        return found

    def fewest_steps(self) -> int:
        """A visit to a node shows one pattern of each choice. The start shows one for free."""
        visits = (np.bincount(np.array(bits_of(p)) % self.count).max() for p in self.possible if p)
        return int(sum(visits)) - 1

    def shown_by(self, values: dict[Item, int]) -> int:
        """The combinations that hold when all the flags have these values."""
        true = tuple((flag, True) for flag in self.masks if values[flag])
        return self.after((1 << self.count) - 1, true)

    def before(self, bits: int, effect: Effect) -> int:
        for flag, on in effect:
            for false, shift in self.masks[flag]:
                kept = bits & (false << shift if on else false)
                other = bits & (false if on else false << shift)
                bits = bits ^ other | (kept >> shift if on else kept << shift)
        return bits


def _effects(unfolding: Unfolding, network: Network) -> tuple[list[Effect], Effect]:
    """What each move does to the flags, and what the start does."""
    machine, slots, states = unfolding.machine, unfolding.stepper.slots, unfolding.states
    flags = set(machine.flags)
    constant = [
        tuple((flag, op == INSERT) for flag, op in effect.items())
        for effect in net_effects(machine, flags - set(slots))
    ]
    kept = [{a.target for a in rule.actions} & flags & set(slots) for rule in machine.rules]
    effects = [
        constant[rule] + tuple((flag, bool(states[head][1][slots[flag]])) for flag in kept[rule])
        for head, rule in zip(network.heads.tolist(), network.rules.tolist())
    ]
    return effects, tuple((flag, True) for flag in unfolding.stepper.first_flags())
