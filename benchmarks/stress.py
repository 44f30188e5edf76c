"""Finding planted bugs, beside Hypothesis's stateful testing."""

import bisect
import statistics
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Any

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times

SEEDS, HYPOTHESIS_SEEDS = 10, 5
LARGEST_KEY = 2**31 - 1


class Sorted:
    """A sound set, for bugs to be planted in."""

    def __init__(self):
        self.keys = []

    def has(self, key):
        return Sorted.query(self, key) == key

    def insert(self, key):
        if not self.has(key):
            bisect.insort(self.keys, key)

    def delete(self, key):
        if self.has(key):
            del self.keys[bisect.bisect_left(self.keys, key)]

    def query(self, key):
        at = bisect.bisect_left(self.keys, key)
        return self.keys[at] if at < len(self.keys) else None


class StaleMinimum(Sorted):
    least = None

    def insert(self, key):
        super().insert(key)
        self.least = self.keys[0]

    def query(self, key):
        return self.least if self.keys and key <= self.least else super().query(key)


class RepeatedInsert(Sorted):
    def insert(self, key):
        bisect.insort(self.keys, key)


class MissingDelete(Sorted):
    def delete(self, key):
        at = bisect.bisect_left(self.keys, key)
        del self.keys[at : at + 1]


class Lru:
    def __init__(self):
        self.keys = OrderedDict()

    def insert(self, key):
        self.keys[key] = None
        self.keys.move_to_end(key)
        if len(self.keys) > 4:
            self.keys.popitem(last=False)

    def delete(self, key):
        self.keys.pop(key, None)

    def query(self, key):
        if key not in self.keys:
            return None
        self.keys.move_to_end(key)
        return key


class ForgetsReads(Lru):
    def query(self, key):
        return key if key in self.keys else None


def lost_at(size):
    class LosesMedian(Sorted):
        def insert(self, key):
            super().insert(key)
            if len(self.keys) == size:
                del self.keys[size // 2]

    return LosesMedian


class FalsyZero(Sorted):
    def query(self, key):
        return super().query(key) or None


class DeadOnceEmptied(Sorted):
    dead = False

    def delete(self, key):
        self.dead |= self.keys == [key]
        super().delete(key)

    def query(self, key):
        return None if self.dead else super().query(key)


class SkipsLastBit(Sorted):
    def query(self, key):
        found = super().query(key)
        return super().query(found + 1) if found != key and found and found % 64 == 63 else found


class SinglePrecision(Sorted):
    def insert(self, key):
        spare = max(0, key.bit_length() - 24)
        super().insert(key >> spare << spare)


class Tombstones(Sorted):
    """Its hundredth delete compacts it, and drops a key."""

    deletes = 0

    def delete(self, key):
        self.deletes += (present := self.has(key))
        super().delete(key)
        if present and self.deletes == 100:
            del self.keys[-1:]


class BadMerge(Sorted):
    """It grows past 16 keys soundly, but drops one on the way back to 4."""

    split = False

    def delete(self, key):
        self.split |= len(self.keys) > 16
        super().delete(key)
        if self.split and len(self.keys) == 4:
            self.split = False
            del self.keys[0]


class Collision(Sorted):
    def delete(self, key):
        if self.has(key):
            super().delete(key)
            super().delete(key + 1024)


# Each with its reference, and the fewest events that show it.
BUGS: dict[str, tuple[Any, Any, int]] = {
    "a stale cached minimum": (StaleMinimum, "successor", 4),
    "a repeated insert": (RepeatedInsert, "successor", 4),
    "a delete of a missing key": (MissingDelete, "successor", 3),
    "an LRU cache that forgets a read": (ForgetsReads, Lru, 7),
    "a key lost at size 40": (lost_at(40), "successor", 41),
    "a key lost at size 256": (lost_at(256), "successor", 257),
    "a key lost at size 1,024": (lost_at(1024), "successor", 1025),
    "key 0 taken for none": (FalsyZero, "successor", 2),
    "dead once emptied": (DeadOnceEmptied, "successor", 4),
    "bit 63 skipped": (SkipsLastBit, "successor", 2),
    "keys rounded past 2²⁴": (SinglePrecision, "successor", 2),
    "keys 1,024 apart collide": (Collision, "successor", 4),
    "a bad merge, from 17 keys to 4": (BadMerge, "successor", 31),
    "the hundredth delete": (Tombstones, "successor", 202),
}


def libraries() -> dict[str, Callable[[], Any]]:
    from BTrees.IIBTree import IITreeSet
    from pyroaring import BitMap
    from sortedcontainers import SortedSet

    class Containers(SortedSet):
        insert, delete = SortedSet.add, SortedSet.discard

        def query(self, key):
            return next(self.irange(key), None)

    class Tree(IITreeSet):
        delete = IITreeSet.discard

        def query(self, key):
            return next(iter(self.keys(key)), None)

    class Roaring(BitMap):
        insert, delete = BitMap.add, BitMap.discard

        def query(self, key):
            return next(self.iter_equal_or_larger(key), None)

    return {"sortedcontainers": Containers, "BTrees": Tree, "pyroaring": Roaring}


def by_eventwalk(factory: Any, reference: Any, seed: int) -> int | None:
    """The length of the failure, if one is found."""
    try:
        ew.stress(factory, seed=seed, reference=reference)
    except ew.Mismatch as mismatch:
        return len(mismatch.events)
    return None


def by_hypothesis(factory: Any, reference: Any, seed: int) -> int | None:
    return _stateful(factory, reference, seed)[0]


def _stateful(factory: Any, reference: Any, seed: int) -> tuple[int | None, int]:
    """The length of the failure, and the steps taken."""
    import hypothesis
    from hypothesis import stateful, strategies

    inserted, steps, shortest = stateful.Bundle("inserted"), 0, None
    keys = strategies.integers(0, 100) | strategies.integers(0, LARGEST_KEY) | inserted

    class Twins(stateful.RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.pair = factory(), (Sorted if reference == "successor" else reference)()
            self.length = 0

        def deliver(self, op, key):
            nonlocal steps, shortest
            steps, self.length = steps + 1, self.length + 1
            got, expected = (getattr(each, op)(key) for each in self.pair)
            if op == "query" and got != expected:
                shortest = min(self.length, shortest or self.length)
                raise AssertionError

        @stateful.rule(target=inserted, key=keys)
        def insert(self, key):
            self.deliver("insert", key)
            return key

        @stateful.rule(key=keys)
        def delete(self, key):
            self.deliver("delete", key)

        @stateful.rule(key=keys)
        def query(self, key):
            self.deliver("query", key)

    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    try:
        stateful.run_state_machine_as_test(hypothesis.seed(seed)(Twins), settings=settings)
    except AssertionError:
        assert shortest
    return shortest, steps


def tables() -> Iterator[Table]:
    yield _bugs()
    yield _pace()


def _bugs() -> Table:
    columns = ["found", "events", "seconds"]
    table = Table("stress-bugs", ["bug", *columns, *(f"Hypothesis: {each}" for each in columns)])
    for name, (factory, reference, _) in BUGS.items():
        own = _summary(by_eventwalk, factory, reference, SEEDS)
        table.add(name, *own, *_summary(by_hypothesis, factory, reference, HYPOTHESIS_SEEDS))
    return table


def _pace() -> Table:
    table = Table("stress-pace", ["steps a second", "`stress`", "Hypothesis", "ratio"])
    for name, factory in libraries().items():
        steps = _stateful(factory, "successor", 0)[1]
        seconds = race(
            {
                "own": Contender(lambda _, f=factory: by_eventwalk(f, "successor", 0), units=10**5),
                "peer": Contender(
                    lambda _, f=factory: by_hypothesis(f, "successor", 0), units=steps
                ),
            },
            agree=lambda *lengths: lengths == (None, None),
            rounds=3,
        )
        own, peer = seconds.values()
        table.add(name, 1 / own, 1 / peer, times(peer / own))
    return table


def _summary(
    tool: Callable[..., int | None], factory: Any, reference: Any, seeds: int
) -> list[Any]:
    lengths, seconds = [], []
    for seed in range(seeds):
        began = time.perf_counter()
        lengths.append(tool(factory, reference, seed))
        seconds.append(time.perf_counter() - began)
    found = sorted(filter(None, lengths))
    span = " to ".join(f"{each:,}" for each in sorted({*found[:1], *found[-1:]}))
    return [f"{len(found)} of {seeds}", span, statistics.median(seconds)]
