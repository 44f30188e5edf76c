"""Random and given walks on a machine. States are found as they are met, so none is too large."""

import bisect
import itertools
import random
from collections.abc import Iterator
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, listed, option, shown, whole_number
from eventwalk._machines import Machine, Transition
from eventwalk._model.arrays import Array, objects
from eventwalk._model.events import Events
from eventwalk._model.ops import DELETE, INSERT, NONE, QUERY
from eventwalk._model.seeds import checked_seed
from eventwalk._model.spelling import plain
from eventwalk._unfolding.question import started
from eventwalk._unfolding.stepping import Overflow, Stepper, Values, applied, chances
from eventwalk._walking import Batch, Journey, equip_rows

STEPS_A_BATCH = 1 << 13
REMEMBERED_STATES = 100_000


def journey_on(
    machine: Machine,
    steps: int | None,
    walk: Iterator[Array] | None,
    seed: int | None,
    start: Any,
    *,
    start_active: Any,
    structure: Any,
    engine: str,
    **tuning: float,
) -> Journey:
    """Its rows below `openers` are the rules taken."""
    if (steps is None) == (walk is None):
        raise EventGraphError("give either steps, for a random walk, or a walk")
    if walk is not None and seed is not None:
        raise EventGraphError("a given walk takes no seed")
    if not isinstance(engine, str) or engine not in ("auto", "trie"):
        raise EventGraphError(f"a machine runs only with the engine 'trie', not {shown(engine)}")
    machine = started(machine, start, start_active)
    if walk is None:
        steps, seed = whole_number(steps, "steps"), checked_seed(seed)
        track = _Track(machine)
        batches = track.at_random(steps, seed)
    else:
        node, entries = _opening(machine, walk)
        if start is not None and node != machine.start:
            raise EventGraphError(
                f"start is {shown(start)}, but the walk starts at {machine.skeleton.place(node)}"
            )
        track = _Track(started(machine, machine.names[node], None))
        batches = track.as_given(entries)
    active = track.events.mask(track.stepper.first_flags(), "start_active")
    name, answerer = equip_rows(track.events, track.place, active, structure)
    course = steps, machine.names, track.machine.start, seed
    return Journey(
        track.events,
        map(Batch, batches),
        name,
        answerer,
        *course,
        openers=len(machine.rules),
        homes=track.homes,
    )


def _opening(machine: Machine, walk: Iterator[Array]) -> tuple[int, Iterator[list[Any]]]:
    """A walk names its start first, or else begins with a transition from the machine's."""
    entries = next(walk, np.empty(0)).tolist()
    node, first = machine.start, entries[0] if entries else None
    is_step = isinstance(first, Transition) or (
        machine.names.get(first) < 0
        and any(_names(machine, n, first) for n in machine.leaving[node])
    )
    if entries and not is_step:
        node = machine.names.position(entries.pop(0), "the walk's start")
    return node, itertools.chain([entries], (batch.tolist() for batch in walk))


def _names(machine: Machine, number: int, entry: Any) -> bool:
    step = machine.rules[number].shown
    if isinstance(entry, Transition):
        return entry == step
    return plain(entry) in (step.name or None, plain(step.target), f"#{number + 1}")


def walk_entries(machine: Machine, numbers: list[int]) -> list[Any]:
    """A walk as `run` takes it: nodes, but a transition's name or number where that is unclear."""

    def clearest(number: int) -> Any:
        rule = machine.rules[number]
        rivals = [other for other in machine.leaving[rule.source] if other != number]
        for entry in (rule.shown.target, *filter(None, [rule.shown.name])):
            if not any(_names(machine, other, entry) for other in rivals):
                return entry
        return f"#{number + 1}"

    entry_of = {number: clearest(number) for number in set(numbers)}
    return [machine.names[machine.start], *map(entry_of.__getitem__, numbers)]


class _Stop:
    """A state, and the ways on from it as far as they have been taken."""

    def __init__(self, stepper: Stepper, node: int, values: Values) -> None:
        self.node, self.values = node, values
        self.rules = [number for number, _ in stepper.enabled(node, values)]
        weights = chances(stepper.machine, self.rules)
        heaviest = max(weights, default=0) or 1
        self.cumulative = list(itertools.accumulate(weight / heaviest for weight in weights))
        self.total = self.cumulative[-1] if weights else 0
        self.onward: list[tuple[_Stop, list[int]] | None] = [None] * len(self.rules)


class _Track:
    """The table of a machine's events, and its walks as rows of that table.

    There is a row for each rule, and then those of the actions. Setting a flag
    has two, a delete and an insert.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine, self.flags = machine, set(machine.flags)
        self.stepper = Stepper(machine, also=self.flags - machine.plain_flags)
        rows: list[tuple[int, Any, int]] = [(NONE, None, rule.target) for rule in machine.rules]
        self.action_rows = []
        for rule in machine.rules:
            self.action_rows.append(len(rows))
            for target, value, _ in rule.actions:
                ops = [QUERY] if value is None else [DELETE, INSERT] * (target in self.flags)
                rows += [(op, target, rule.target) for op in ops]
        rows += [(INSERT, flag, machine.start) for flag in machine.flags]
        ops, items, at = ([row[column] for row in rows] for column in range(3))
        self.homes = np.array(at)
        self.events = Events.of(np.array(ops, np.uint8), objects(items), self.place)
        self.stops: dict[tuple[int, Values], _Stop] = {}

    def place(self, row: int) -> str:
        return self.machine.skeleton.place(self.homes[row])

    def stop(self, node: int, values: Values) -> _Stop:
        if (node, values) not in self.stops:
            if len(self.stops) > REMEMBERED_STATES:
                self.stops.clear()
            self.stops[node, values] = _Stop(self.stepper, node, values)
        return self.stops[node, values]

    def take(self, stop: _Stop, choice: int) -> tuple[_Stop, list[int]]:
        number, values, slots = stop.rules[choice], stop.values, self.stepper.slots
        rule, rows, row = self.machine.rules[number], [number], self.action_rows[number]
        for action in rule.actions:
            try:
                values = applied(self.stepper.effect([action]), values)
            except Overflow:
                raise EventGraphError(
                    f"{rule.place}, {rule.described()}: {plain(action.target)} passes 64 bits"
                ) from None
            if action.value is None:
                rows.append(row)
                row += 1
            elif action.target in self.flags:
                on = values[slots[action.target]] if action.target in slots else action.op == INSERT
                rows.append(row + bool(on))
                row += 2
        stop.onward[choice] = way = self.stop(rule.target, values), rows
        return way

    def at_random(self, steps: int, seed: int) -> Iterator[Array]:
        stop, draw = self.stop(self.machine.start, self.stepper.first_values()), random.Random(seed)
        for done in range(0, steps, STEPS_A_BATCH):
            rows: list[int] = []
            for _ in range(min(STEPS_A_BATCH, steps - done)):
                if not stop.total:
                    yield np.array(rows, np.int32)
                    return
                choice = bisect.bisect(stop.cumulative, draw.random() * stop.total)
                stop, events = stop.onward[choice] or self.take(stop, choice)
                rows += events
            yield np.array(rows, np.int32)

    def as_given(self, batches: Iterator[list[Any]]) -> Iterator[Array]:
        stop, step = self.stop(self.machine.start, self.stepper.first_values()), 0
        for entries in batches:
            rows: list[int] = []
            for entry in entries:
                choice = self.choice(stop, entry, step := step + 1)
                stop, events = stop.onward[choice] or self.take(stop, choice)
                rows += events
            yield np.array(rows, np.int32)

    def choice(self, stop: _Stop, entry: Any, step: int) -> int:
        machine, rules = self.machine, self.machine.rules
        meant = [number for number in machine.leaving[stop.node] if _names(machine, number, entry)]
        usable = [number for number in meant if number in stop.rules]
        if len({(rules[number].target, rules[number].actions) for number in usable}) == 1:
            return stop.rules.index(usable[0])
        here = machine.skeleton.place(stop.node)
        if usable:
            ways = listed([f"#{n + 1} ({rules[n].shown})" for n in usable], str)
            raise EventGraphError(
                f"step {step}: {shown(entry)} could be any of {ways}; "
                f"give the transition's name or number in {option('walk')}"
            )
        if meant:
            rule = rules[meant[0]]
            raise EventGraphError(
                f"step {step}: the guard {shown(rule.shown.guard)} of {rule.described()} is false"
            )
        ways = listed(machine.steps(stop.rules), str)
        raise EventGraphError(f"step {step}: {here} has no way to {shown(entry)}; it has: {ways}")
