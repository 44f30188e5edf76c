"""Trials of a program in any language: events to its input, and a line back for each query."""

import math
import re
import signal
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.spelling import plain, read_number
from eventwalk._stress.child import Child, running
from eventwalk._stress.references import Reference
from eventwalk._stress.trials import WRONG, Event, Failure

# Seconds: for an answer; for ending on an empty input; and the least while a hang is shrunk.
PATIENCE, FAREWELL, HASTE = 5.0, 1.0, 0.1
HANG, SURPLUS = "hang", "surplus line"
PROTOCOL = "It must print one line for each query and nothing else: the item, or an empty line."


class Program:
    toll = 1000

    def __init__(self, command: list[str], reference: Reference, patience: float) -> None:
        self.command, self.reference, self.patience = command, reference, patience
        self.has_answered = False
        with running(command) as child:
            printed = next(child.lines(b"", min(patience, FAREWELL)), None)
        # One that does not end quietly with its input is judged only by its answers.
        self.tidy = printed is None and child.status == 0
        self._lingers = printed is None and child.status is None
        self._slowest = FAREWELL / 4 if self._lingers else child.longest_silence

    def trial(self, events: list[Event]) -> Failure | None:
        failure = self._run(events, self.patience)
        if failure and failure.kind == HANG and self._lingers and not self.has_answered:
            raise self.refusal(failure)
        if failure and len(failure.events) < len(events):
            # If it skipped an answer, the wrong line was meant for a later query.
            return self._run(failure.events, self.patience) or failure
        return failure

    def retrial(self, events: list[Event], known: Failure) -> Failure | None:
        hasty = min(self.patience, max(HASTE, 4 * self._slowest))
        return self._run(events, hasty if known.kind == HANG else self.patience)

    def refusal(self, failure: Failure) -> EventGraphError:
        return EventGraphError(f"{shown(self.command[0])} never gave an answer. {failure.detail}")

    def _run(self, events: list[Event], patience: float) -> Failure | None:
        given = "".join([f"{op} {written(item)}\n" for op, item in events]).encode(errors="replace")
        oracle = self.reference.fresh(events)
        with running(self.command) as child:
            lines = child.lines(given, patience)
            failure = self._compared(events, oracle, lines, child, patience)
        if failure is None:
            self._slowest = max(self._slowest, child.longest_silence)
        elif errors := child.errors.decode(errors="replace").strip().splitlines()[-12:]:
            said = "".join(f"\n  {line}" for line in errors)
            return replace(
                failure, detail=f"{failure.detail}\nIts standard error ends:{said}".strip()
            )
        return failure

    def _compared(
        self,
        events: list[Event],
        oracle: Any,
        lines: Iterator[bytes],
        child: Child,
        patience: float,
    ) -> Failure | None:
        for count, (op, item) in enumerate(events, 1):
            expected = getattr(oracle, op)(item)
            if op != "query":
                continue
            if (line := next(lines, None)) is None:
                # Answers may be lost in its buffer, so any later event may be the cause.
                kind, detail = _ending(child.status, patience)
                last = expected if count == len(events) else None
                return Failure(events, kind, last, detail=detail)
            self.has_answered = True
            text = line.decode(errors="replace").strip()
            if text == written(expected).strip():
                continue
            got = _read(text, item, self.reference.name)
            if not self.reference.accepts(oracle, item, expected, got):
                odd = type(got) is not type(item) and got is not None
                advice = PROTOCOL if odd or (expected is None and got == -1) else ""
                return Failure(events[:count], WRONG, expected, got, detail=advice)
        if not self.tidy:
            return None
        if (line := next(lines, None)) is not None:
            text = line.decode(errors="replace").strip()[:200]
            detail = f"The program printed {shown(text)}, which answers no query. {PROTOCOL}"
            return Failure(events, SURPLUS, None, text, detail=detail)
        if child.status == 0:
            return None
        kind, detail = _ending(child.status, patience)
        return Failure(events, kind, detail=detail)


def _ending(status: int | None, patience: float) -> tuple[str, str]:
    if status is None:
        return HANG, (
            f"The program hangs: it did not answer or end within {patience:g} s. It must read "
            "standard input, and end when that does. If it is only slow, raise --time-limit."
        )
    how = f"exited with status {status}"
    if status < 0:
        how = f"was killed by signal {-status} ({signal.strsignal(-status)})"
    lack = "." if status else f" without answering every query. {PROTOCOL}"
    return how, f"The program {how}{lack}"


def written(item: Any) -> str:
    """An item or an answer, as it stands on a line."""
    if isinstance(item, tuple):
        return " ".join(map(written, item))
    if isinstance(item, str) and ("\n" in item or "\r" in item or not item.strip()):
        raise EventGraphError(f"the item {shown(item)} cannot be sent as one line of text")
    return "" if item is None else plain(item)


def _read(text: str, query: Any, reference: str) -> Any:
    """What is no item of the query's kind stays text."""
    if not text or isinstance(query, str):
        return text or None
    text = text[:200]
    words = re.findall(r"[^\s,()\[\]]+", text) if isinstance(query, tuple) else [text]
    values = [read_number(word) for word in words]
    if not values or any(v is None or (type(v) is float and math.isnan(v)) for v in values):
        return text
    if reference == "delaunay":
        return tuple(zip(values[::2], values[1::2])) if len(values) == 6 else text
    return tuple(values) if isinstance(query, tuple) else values[0]
