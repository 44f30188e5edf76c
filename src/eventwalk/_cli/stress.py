"""The command that tests a program."""

import shlex
from argparse import Namespace
from typing import Any

from eventwalk._cli.inputs import load_model
from eventwalk._cli.terminal import Report
from eventwalk._errors import EventGraphError, counted, positive_number, shown
from eventwalk._model.spelling import plain
from eventwalk._stress import PATIENCE, STEPS, WRONG, Program, Reference, put_to_test, written

MOST_SHOWN = 60
UNTIDY = "On an empty input it does not end quietly with status 0, so only its answers counted."


def stress(arguments: Namespace) -> Report:
    if not arguments.program:
        example = shlex.quote(arguments.graph or "./my-btree")
        raise EventGraphError(f"give the program to test after --, as in: stress -- {example}")
    model = None if arguments.graph is None else load_model(arguments)
    reference = Reference("successor" if arguments.reference is None else arguments.reference)
    limit = PATIENCE if arguments.time_limit is None else arguments.time_limit
    program = Program(arguments.program, reference, positive_number(limit, "time_limit"))
    steps = STEPS if arguments.steps is None else arguments.steps
    outcome = put_to_test(program, reference, model, steps, arguments.seed)
    failure, course = outcome.failure, f"{counted(outcome.steps, 'step')} with seed {outcome.seed}"
    fields: dict[str, Any] = {"passed": not failure, "steps": outcome.steps, "seed": outcome.seed}
    fields |= {"events": [], "expected": None, "got": None, "walk": outcome.walk}
    if not failure:
        lines = [f"Passed {course}; checked {counted(outcome.queries, 'answer')}."]
        lines += [UNTIDY] * (not program.tidy)
        return Report(fields | {"explanation": "\n".join(lines)}, lines)
    if not (program.tidy or program.has_answered):
        raise program.refusal(failure)
    said = [failure.detail] * bool(failure.detail) + outcome.notes
    if failure.kind == WRONG:
        got, expected = _answer(failure.got), _answer(failure.expected)
        said.insert(0, f"The last answer is {got}, but should be {expected}.")
    fields |= {"events": failure.events, "expected": failure.expected, "got": failure.got}
    events = _cut([f"{op} {written(item)}" for op, item in failure.events])
    lines = [f"Failed after {course}. It takes {counted(len(failure.events), 'event')}:"]
    lines += [f"  {line}" for line in events] + said
    if outcome.walk is not None:
        walk = ", ".join(_cut(list(map(plain, outcome.walk))))
        lines.append(f"A walk of {counted(len(outcome.walk) - 1, 'step')} fails too: {walk}")
    return Report(fields | {"explanation": "\n".join(said)}, lines, 1)


def _answer(answer: Any) -> str:
    return "an empty line" if answer is None else shown(answer)


def _cut(words: list[str]) -> list[str]:
    if len(words) <= MOST_SHOWN:
        return words
    return [*words[:10], f"... {len(words) - 20:,} more; --json has them all", *words[-10:]]
