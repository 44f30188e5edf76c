"""Reading a state machine and answering questions about it, against two explicit searches."""

import functools
import operator
import random
import shutil
import tempfile
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import eventwalk as ew
from benchmarks.harness import Table, times
from benchmarks.processes import SECONDS, reach, within_limits
from benchmarks.promela import violates

NODES, TRANSITIONS, OTHER_FLAGS = 200, 600, 60
GUARDED, COUNTER_BOUND = 3, 5
LADDER = (2, 3, 4, 6, 8, 10, 12, 14, 16, 20, 24, 32, 44, 60)
YES, NO_OF_TWO, NO_OF_ALL = "yes, about all 60", "no, about two", "no, about all 60"

# Flags are numbered, with the guarded ones first.
Flags = dict[int, bool]
# Two of the other flags, each of which is only ever set while the other is cleared.
LEFT, RIGHT = GUARDED, GUARDED + 1


class Move(NamedTuple):
    source: int
    target: int
    needs: Flags
    sets: Flags
    counter: str  # "raise" if it is under its bound, "reset" if it is at it, or ""


class Instance(NamedTuple):
    moves: list[Move]
    at: int
    wanted: Flags


def tables() -> Iterator[Table]:
    tools: dict[str, Callable[[Instance], bool | None]] = {"eventwalk": by_eventwalk}
    tools |= {"SPIN": by_spin} if shutil.which("spin") else {}
    tools["Python search"] = by_search
    table = Table("machine", ["seconds", *tools, "against the best peer"])
    for question, instance in questions(OTHER_FLAGS).items():
        results = [within_limits(tool, instance) for tool in tools.values()]
        assert {answer for answer, _ in results} <= {None, question == YES}
        own, *peers = (None if answer is None else seconds for answer, seconds in results)
        best = min(filter(None, peers), default=None)
        ratio = "" if own is None else times(best / own) if best else f"over {times(SECONDS / own)}"
        table.add(question, *(each or "no answer" for each in (own, *peers)), ratio)
    yield table

    def hardest(flags: int) -> Instance:
        return questions(flags)[NO_OF_ALL]

    table = Table("machine-reach", ["other flags", *tools])
    instances = ((flags, functools.partial(hardest, flags)) for flags in LADDER)
    table.add("no, about all", *reach(tools, instances, operator.eq))
    yield table


def random_moves(flags: int, nodes: int, transitions: int, seed: int) -> list[Move]:
    """An unguarded ring and random chords. Only the other flags depend on their number."""
    shape, others = random.Random(seed), random.Random(seed + 1)
    moves = []
    for number in range(transitions):
        ends, needs, counter = (number, (number + 1) % nodes), {}, ""
        if number >= nodes:
            ends = shape.randrange(nodes), shape.randrange(nodes)
            needs = {shape.randrange(GUARDED): shape.random() < 0.5} if shape.random() < 0.3 else {}
            counter = shape.choices(["raise", "reset", ""], [2, 1, 17])[0]
        sets = {shape.randrange(GUARDED): shape.random() < 0.5} if shape.random() < 0.15 else {}
        if number % 2:
            # In turn, so that every flag is both set and cleared.
            turn, flag = divmod(number // 2, flags)
            on = bool(turn % 2) if turn < 2 else others.random() < 0.5
            sets[GUARDED + flag] = on
            if on and GUARDED + flag in (LEFT, RIGHT):
                sets[LEFT + RIGHT - GUARDED - flag] = False
        moves.append(Move(*ends, needs, sets, counter))
    return moves


def questions(
    flags: int, nodes: int = NODES, transitions: int = TRANSITIONS, seed: int = 1
) -> dict[str, Instance]:
    """The yes is where a random walk ends. A no asks for both of the interlocked flags."""
    moves, chooser = random_moves(flags, nodes, transitions, seed), random.Random(seed)
    successors, state = successors_by(moves, -1), (0, 0, 0)
    for _ in range(10_000):
        state = chooser.choice(list(successors(state)))
    at, bits, _ = state
    left = {flag: bool(bits >> flag & 1) for flag in range(GUARDED, GUARDED + flags)}
    both = {LEFT: True, RIGHT: True}
    asked = {YES: left, NO_OF_TWO: both, NO_OF_ALL: left | both}
    return {question: Instance(moves, at, wanted) for question, wanted in asked.items()}


def _code(move: Move) -> tuple[list[str], list[str]]:
    """Conditions and statements, which are spelt alike in our labels and in Promela."""
    conditions = [f"{'!' * (not on)}f{flag}" for flag, on in move.needs.items()]
    statements = [f"f{flag} = {str(on).lower()}" for flag, on in move.sets.items()]
    if move.counter:
        conditions.append(f"n {'<' if move.counter == 'raise' else '=='} {COUNTER_BOUND}")
        statements.append("n++" if move.counter == "raise" else "n = 0")
    return conditions, statements


def as_machine(moves: list[Move]) -> ew.Machine:
    lines = []
    for number, move in enumerate(moves):
        conditions, statements = _code(move)
        guard = f" [{' && '.join(conditions)}]" * bool(conditions)
        actions = f" / {'; '.join(statements)}" * bool(statements)
        lines.append(f's{move.source} -> s{move.target} [label="t{number}{guard}{actions}"]')
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "machine.dot").write_text("\n".join(["digraph {", *lines, "}"]))
        return ew.read_machine(path)


def by_eventwalk(instance: Instance) -> bool | None:
    machine = as_machine(instance.moves)
    has, lacks = (
        [f"f{f}" for f, on in instance.wanted.items() if on is way] for way in (True, False)
    )
    return ew.check(machine, f"s{instance.at}", has=has, lacks=lacks).possible


def by_spin(instance: Instance) -> bool | None:
    """SPIN itself leaves out of its states the flags that nothing reads."""
    moves, at, wanted = instance
    goal = " && ".join(f"f{flag} == {int(on)}" for flag, on in wanted.items())
    options = {at: [f":: d_step {{ {goal} -> assert(false) }}; goto s{at}"]}
    for move in moves:
        conditions, statements = _code(move)
        step = f"{' && '.join(conditions) or 'true'} -> {'; '.join(statements) or 'skip'}"
        options.setdefault(move.source, []).append(f":: d_step {{ {step} }}; goto s{move.target}")
    flags = sorted({flag for move in moves for flag in (*move.needs, *move.sets)})
    model = ["byte n;", *(f"bit f{flag};" for flag in flags), "active proctype walk() {"]
    for node in sorted(options):
        model += [f"s{node}: if", *options[node], "fi;"]
    # Optimizing this verifier takes half the time allowed, and does not win it back.
    return violates([*model, "}"], "-O0", "-m10000000 -w24")


State = tuple[int, int, int]  # the node, the flags as bits, and the counter


def _masks(flags: Flags) -> tuple[int, int]:
    """Which flags, and which of them are true."""
    return sum(1 << flag for flag in flags), sum(on << flag for flag, on in flags.items())


def successors_by(moves: list[Move], kept: int) -> Callable[[State], Iterator[State]]:
    leaving: dict[int, list[tuple[int, int, int, int, int, str]]] = {}
    for move in moves:
        changed, made = _masks(move.sets)
        row = move.target, *_masks(move.needs), ~changed, made & kept, move.counter
        leaving.setdefault(move.source, []).append(row)

    def successors(state: State) -> Iterator[State]:
        node, bits, count = state
        for target, read, needed, unchanged, made, counter in leaving[node]:
            if bits & read != needed:
                continue
            if not counter:
                yield target, bits & unchanged | made, count
            elif (count < COUNTER_BOUND) == (counter == "raise"):
                yield target, bits & unchanged | made, (count + 1) % (COUNTER_BOUND + 1)

    return successors


def by_search(instance: Instance) -> bool:
    """Breadth first, keeping only the flags that a guard or the question reads."""
    asked, wanted = _masks(instance.wanted)
    successors = successors_by(instance.moves, asked | (1 << GUARDED) - 1)
    seen, queue = {(0, 0, 0)}, deque([(0, 0, 0)])
    while queue:
        state = queue.popleft()
        if state[0] == instance.at and state[1] & asked == wanted:
            return True
        for onward in successors(state):
            if onward not in seen:
                seen.add(onward)
                queue.append(onward)
    return False
