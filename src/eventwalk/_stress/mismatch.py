"""The exception for a failure, with lines of Python that bring it about."""

import ast
import itertools
import keyword
import pickle
from typing import Any

from eventwalk._errors import counted, shown
from eventwalk._stress.testing import Outcome
from eventwalk._stress.trials import Event, Failure

# Past so many lines the events make one list, and past so many events they are left out.
MOST_LINES, MOST_LISTED = 100, 5000
SHORTEST_LOOP = 6


class Mismatch(AssertionError):
    """A structure under `stress` gave a wrong answer, or raised an exception."""

    __module__ = "eventwalk"

    events: list[tuple[str, Any]]
    """Pairs of an op and an item. On a fresh structure, the last one fails."""
    expected: Any
    got: Any
    """The answer, or the exception."""
    seed: int
    walk: list[Any] | None
    """With a graph or a machine, a short failing walk, as `run` takes it."""

    def __reduce__(self) -> Any:
        # Test runners send failures between processes, and an answer can be anything.
        return type(self), self.args, {name: _portable(v) for name, v in vars(self).items()}

    def __copy__(self) -> "Mismatch":
        other = type(self)(*self.args)
        vars(other).update(vars(self))
        return other


def _portable(value: Any) -> Any:
    try:
        pickle.loads(pickle.dumps(value))
    except Exception:
        return repr(value)
    return value


def mismatch_of(outcome: Outcome, failure: Failure, factory: Any) -> Mismatch:
    *before, (op, item) = failure.events
    call = f"{op}({_literal(item)})"
    what, last = f"raised {shown(failure.error)}", f"s.{call}"
    if failure.error is None:
        what = f"gave {shown(failure.got)}, not {shown(failure.expected)}"
        last = _assertion(last, failure)
    name = getattr(factory, "__name__", "")
    name = name if name.isidentifier() and not keyword.iskeyword(name) else "factory"
    when = f"after {counted(len(before), 'event')}" if before else "as the first event"
    lines = [f"{call} {what}, {when} (seed={outcome.seed}):", ""]
    lines += [f"    {line}" for line in (f"s = {name}()", *_calls(before), last)]
    notes = [*outcome.notes]
    if outcome.walk is not None:
        steps = counted(len(outcome.walk) - 1, "step")
        shown_walk = ", ".join(map(shown, outcome.walk[:40])) + ", ..." * (len(outcome.walk) > 40)
        notes.append(f"A walk of {steps} fails too: [{shown_walk}]")
    error = Mismatch("\n".join(lines + [""] * bool(notes) + notes))
    error.events, error.expected, error.got = failure.events, failure.expected, failure.got
    error.seed, error.walk = outcome.seed, outcome.walk
    return error


def _literal(item: Any) -> str:
    return f"float('{item}')" if repr(item) in ("inf", "-inf") else repr(item)


def _assertion(call: str, failure: Failure) -> str:
    """It fails for this answer, even for True in place of 1."""
    text = repr(failure.expected)
    if failure.expected is None or isinstance(failure.expected, bool):
        return f"assert {call} is {text}"
    try:
        differs = (
            ast.literal_eval(text) == failure.expected
            and (failure.got == failure.expected) is False
        )
    except Exception:
        differs = False
    return f"assert {call} == {text}" if differs else f"assert repr({call}) == {text!r}"


def _calls(events: list[Event]) -> list[str]:
    lines = []
    for op, group in itertools.groupby(events, lambda event: event[0]):
        items = [item for _, item in group]
        if len(items) < SHORTEST_LOOP:
            lines += [f"s.{op}({_literal(item)})" for item in items]
        else:
            lines += [f"for item in {_sequence(items)}:", f"    s.{op}(item)"]
    if len(lines) <= MOST_LINES and (len(events) <= MOST_LISTED or len("".join(lines)) < 10_000):
        return lines
    pairs = "mismatch.events[:-1]"
    if len(events) <= MOST_LISTED:
        pairs = f"[{', '.join(f'({op!r}, {_literal(item)})' for op, item in events)}]"
    return [f"for op, item in {pairs}:", "    getattr(s, op)(item)"]


def _sequence(items: list[Any]) -> str:
    if all(type(item) is int for item in items) and (step := items[1] - items[0]):
        evenly = range(items[0], items[0] + step * len(items), step)
        if list(evenly) == items:
            return repr(evenly)
    return f"[{', '.join(map(_literal, items))}]"
