"""Random steps, drawn without the GIL.

The walk depends on the graph and the seed alone, and not on how it is cut into batches.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.trie import Trie, apply_event
from cython.cimports.eventwalk._kernel import (
    Ints,
    MutableInts,
    Word,
    Words,
    bit,
    high_product,
    random_word,
    unlikely,
)
from cython.cimports.eventwalk._model.chain import Chain, random_neighbor

LAG = cython.declare(cython.const[cython.size_t], 32)
# Landings pay if the walk is long beside the graph, and if they stay in the cache.
STEPS_AN_ARC, MOST_LANDINGS = 10, 1 << 20
# For each byte of coins, how far the walk has moved after each of its eight steps.
DRIFT = cython.declare(cython.int[2048])
for _coins in range(256):
    for _step in range(8):
        DRIFT[8 * _coins + _step] = 2 * (_coins % (2 << _step)).bit_count() - _step - 1


def random_steps(graph: Any, start: int, state: int) -> Any:
    """An object whose ``draw(nodes)`` fills an array and says how far it got."""
    ring, arcs = graph.ring, graph.arcs
    if ring is None or (arcs.weights is not None and not arcs.weights.all()):
        return GraphSteps(Chain(arcs), start, state)
    if ring.closed and arcs.uniform:
        return CoinSteps(ring, start, state)
    return BiasedSteps(ring, arcs, start, state)


@cython.final
@cython.cclass
class GraphSteps:
    chain: Chain
    node: cython.int
    state: Word
    # For each arc, 32 bits of its head's first arc and degree, and then the head. With these a step
    # waits for one load, and not two.
    landings: cython.uint[::1]
    degree_bits: cython.int  # or 0, without landings

    def __init__(self, chain: Chain, start: int, state: int) -> None:
        self.chain, self.node, self.state, self.degree_bits = chain, start, state, 0

    def lay_out(self, arcs: Any, steps: int) -> None:
        """Make landings for `drive` from the chain's arcs, if so many steps repay them."""
        size = len(arcs.heads)
        if arcs.uniform and 0 < size <= min(steps // STEPS_AN_ARC, MOST_LANDINGS):
            bits = int(arcs.degrees.max()).bit_length()
            if bits + size.bit_length() <= 32:
                leaving = arcs.starts[: arcs.size].astype(np.int64) << bits | arcs.degrees
                pairs = np.column_stack([leaving[arcs.heads], arcs.heads])
                self.landings, self.degree_bits = pairs.astype(np.uint32).ravel(), bits

    def draw(self, nodes: MutableInts) -> int:
        chain: Chain = self.chain
        node: cython.int = self.node
        state: Word = self.state
        count: cython.Py_ssize_t = 0
        with cython.nogil:
            while count < nodes.shape[0]:
                onward: cython.int = random_neighbor(
                    chain, node, random_word(cython.address(state))
                )
                if onward < 0:
                    break
                nodes[count] = node = onward
                count += 1
        self.node, self.state = node, state
        return count

    def drive(self, trie: Trie, nodes: MutableInts, answers: MutableInts) -> tuple[int, int]:
        """`draw` and the trie's `feed` at once. Gives the numbers of steps and of answers.

        A step mostly waits for its loads, and the trie works in that time. It stays LAG steps
        behind, so that it never waits for the walk in turn.
        """
        lead: cython.size_t = self.draw(nodes[:LAG])
        chain: Chain = self.chain
        node: cython.int = self.node
        state: Word = self.state
        events: cython.p_const_int = cython.address(trie.events[0])
        leaves: cython.pointer[Word] = trie.levels[0]
        answer: cython.p_int = cython.address(answers[0])
        visited: cython.p_int = cython.address(nodes[0])
        pending = cython.declare(cython.int[32])
        count: cython.size_t
        for count in range(lead):
            pending[count] = events[visited[count]]
        count = lead
        size: cython.size_t = nodes.shape[0]
        bits: cython.int = self.degree_bits
        mask: Word = bit(bits) - 1
        landings: cython.p_uint = cython.address(self.landings[0]) if bits else cython.NULL
        leaving: Word = chain.starts[node]
        leaving = leaving << bits | chain.starts[node + 1] - leaving
        with cython.nogil:
            while count < size and leaving & mask:
                landing: cython.p_uint = landings + 2 * (leaving >> bits)
                arc: Word = high_product(random_word(cython.address(state)), leaving & mask)
                leaving, node = landing[2 * arc], landing[2 * arc + 1]
                answer += apply_event(trie, leaves, pending[count % LAG], answer)
                visited[count], pending[count % LAG] = node, events[node]
                count += 1
            while count < size:
                onward: cython.int = random_neighbor(
                    chain, node, random_word(cython.address(state))
                )
                if unlikely(onward < 0):
                    break
                node = onward
                answer += apply_event(trie, leaves, pending[count % LAG], answer)
                visited[count], pending[count % LAG] = node, events[node]
                count += 1
            answer += trie.run(visited + count - lead, lead, answer)
        self.node, self.state = node, state
        return count, answer - cython.address(answers[0])


@cython.final
@cython.cclass
class CoinSteps:
    """On an unweighted cycle a step takes one random bit, and waits for no look-up."""

    order: Ints
    natural: cython.bint
    place: cython.int
    state: Word
    coins: Word
    coins_left: cython.int

    def __init__(self, ring: Any, start: int, state: int) -> None:
        self.order, self.place, self.state = ring.nodes, ring.places[start], state
        self.natural, self.coins, self.coins_left = ring.natural, 0, 0

    def draw(self, nodes: MutableInts) -> int:
        order: Ints = self.order
        size: cython.int = order.shape[0]
        place: cython.int = self.place
        done: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        with cython.nogil:
            while done < nodes.shape[0]:
                if not self.coins_left:
                    self.coins, self.coins_left = random_word(cython.address(self.state)), 64
                count: cython.int = min(self.coins_left, nodes.shape[0] - done)
                coins: Word = self.coins
                places: cython.p_int = cython.address(nodes[done])
                if count == 64 and 64 <= place < size - 64:
                    place = _toss_word(coins, place, places)
                else:
                    for index in range(count):
                        place += 2 * cython.cast(cython.int, coins & 1) - 1
                        place = size - 1 if place < 0 else 0 if place == size else place
                        places[index] = place
                        coins >>= 1
                if not self.natural:
                    for index in range(count):
                        places[index] = order[places[index]]
                self.coins, self.coins_left = coins, self.coins_left - count
                done += count
        self.place = place
        return done


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _toss_word(coins: Word, place: cython.int, places: cython.p_int) -> cython.int:
    """Take 64 steps, eight at a time. Gives the last place."""
    octet: cython.int
    step: cython.int
    for octet in range(8):
        drift: cython.p_int = DRIFT + 8 * (coins >> 8 * octet & 255)
        row = cython.declare(cython.int[8])
        for step in range(8):
            row[step] = place + drift[step]
        place += drift[7]
        for step in range(8):
            places[8 * octet + step] = row[step]
    return place


@cython.final
@cython.cclass
class BiasedSteps:
    """On a path or a weighted cycle, a step compares a random number with its place's chance.

    Sixteen random bits nearly always settle that, and more are drawn only on a tie.
    """

    order: Ints
    leading: Words  # the first 16 bits of each chance of going clockwise
    trailing: Words  # the next 64
    place: cython.int
    state: Word
    dice: Word
    dice_left: cython.int

    def __init__(self, ring: Any, arcs: Any, start: int, state: int) -> None:
        self.order, self.place, self.state = ring.nodes, ring.places[start], state
        self.dice, self.dice_left = 0, 0
        places = ring.places[arcs.tails]
        apart = ring.places[arcs.heads] - places
        clockwise = (apart == 1) | (ring.closed & (apart == 1 - arcs.size))
        fraction, whole = np.modf(np.bincount(places, arcs.probabilities() * clockwise) * 2**16)
        # With one more at each end, so that every place has both its neighbors' beside its own.
        self.leading = np.pad(whole, 1, "wrap").astype(np.uint64)
        self.trailing = (fraction * 2.0**64).astype(np.uint64)

    def draw(self, nodes: MutableInts) -> int:
        order: Ints = self.order
        leading: Words = self.leading
        size: cython.size_t = order.shape[0]
        place: cython.size_t = self.place
        chance: Word = leading[place + 1]
        dice: Word = self.dice
        dice_left: cython.int = self.dice_left
        index: cython.Py_ssize_t
        with cython.nogil:
            for index in range(nodes.shape[0]):
                if not dice_left:
                    dice, dice_left = random_word(cython.address(self.state)), 4
                clockwise: Word = dice & 0xFFFF < chance
                if unlikely(dice & 0xFFFF == chance):
                    clockwise = random_word(cython.address(self.state)) < self.trailing[place]
                dice, dice_left = dice >> 16, dice_left - 1
                # Both neighbors' chances are fetched, so that the next step waits for neither.
                behind, ahead = leading[place], leading[place + 2]
                chance = ahead if clockwise else behind
                place += 2 * clockwise - 1
                if unlikely(place >= size):
                    place = 0 if place == size else size - 1
                nodes[index] = order[place]
        self.place, self.dice, self.dice_left = place, dice, dice_left
        return nodes.shape[0]
