"""The whole test: search for a failure, make sure of it, and shrink it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from eventwalk._errors import EventGraphError, counted, shown, warn, whole_number
from eventwalk._model.seeds import checked_seed
from eventwalk._progress import Advance, Deadline, OutOfBudget, progress
from eventwalk._stress.courses import Course, Walk
from eventwalk._stress.references import Reference, ReferenceRaised
from eventwalk._stress.shortcuts import Shortener
from eventwalk._stress.shrinking import Shrinker
from eventwalk._stress.trials import WRONG, Event, Failure, Subject, Trial
from eventwalk._stress.workloads import sequences
from eventwalk._unfolding import Model

STEPS = 100_000
SHRINKING_SECONDS, SHORTENING_SECONDS = 60, 15
# How often a failure is repeated, to see whether it is certain.
REPEATS = 5


@dataclass
class Outcome:
    seed: int
    steps: int = 0
    queries: int = 0
    failure: Failure | None = None
    walk: list[Any] | None = None
    notes: list[str] = field(default_factory=list)


def put_to_test(
    subject: Subject, reference: Reference, model: Model | None, steps: int, seed: int | None
) -> Outcome:
    steps, outcome = whole_number(steps, "steps", 1), Outcome(checked_seed(seed))
    course = None if model is None else Course(model, reference.name)
    if course:
        walks = course.walks(steps, outcome.seed, subject.toll)
    else:
        walks = _made_up(steps, outcome.seed, reference.name, subject.toll)
    try:
        if found := _search(subject, walks, steps, outcome):
            with progress("shrinking the failure", unit="trials") as advanced:
                _Inquest(subject, outcome, *found, advanced).hold(course)
    except BaseException as error:
        error.add_note(f"in the stress test with seed {outcome.seed}")
        raise
    return outcome


def _made_up(steps: int, seed: int, reference: str, toll: int) -> Iterator[Walk]:
    for events in sequences(seed, reference, toll):
        del events[steps:]
        yield Walk(range(len(events)), events, range(1, len(events) + 1))
        if not (steps := steps - len(events)):
            return


def _search(
    subject: Subject, walks: Iterator[Walk], steps: int, outcome: Outcome
) -> tuple[Failure, list[int]] | None:
    inserts = 0
    with progress("testing", steps, "steps") as advanced:
        for walk in walks:
            if failure := subject.trial(walk.events):
                moves = walk.until(len(failure.events))
                outcome.steps += len(moves)
                return failure, moves
            ops = [op for op, _ in walk.events]
            outcome.steps += len(walk.moves)
            outcome.queries += ops.count("query")
            inserts += ops.count("insert")
            advanced(len(walk.moves))
    if not (outcome.queries and inserts):
        lack = (
            "no insert, so the set stayed empty"
            if outcome.queries
            else "no query, so no answer was checked"
        )
        warn(f"{counted(outcome.steps, 'step')} met {lack}")
    return None


class _Inquest:
    def __init__(
        self,
        subject: Subject,
        outcome: Outcome,
        first: Failure,
        moves: list[int],
        advanced: Advance,
    ) -> None:
        self.subject, self.outcome, self.advanced = subject, outcome, advanced
        self.first, self.moves, self.tries = first, moves, 1

    def hold(self, course: Course | None) -> None:
        outcome, best = self.outcome, self.first
        if best.kind == WRONG or best.error:
            self._require_fresh()
        # A fault that shows only now and then gets more chances to.
        self.tries = 1 if self._is_certain(best) else 2 * REPEATS
        best = self._shrunk(best, course)
        if course:
            shortener = Shortener(course, self.moves, self.first, self._trial(SHORTENING_SECONDS))
            with suppress(OutOfBudget):
                shortener.shorten(self.subject.toll)
            outcome.walk = course.named(shortener.moves)
            if len(shortener.failure.events) < len(best.events):
                best = self._shrunk(shortener.failure, course)
        confirmed = self._repeated(best.events, hasty=False)
        if self.tries > 1 or not (confirmed and self._is_certain(best)):
            outcome.notes.append(
                "These events do not fail every time. The structure may depend on chance, on "
                "timing, or on state that its instances share."
            )
        outcome.failure = confirmed or best

    def _shrunk(self, failure: Failure, course: Course | None) -> Failure:
        trial, allowed = self._trial(SHRINKING_SECONDS), course.events if course else None
        shrinker = Shrinker(failure, trial, self.subject.toll, allowed)
        try:
            shrinker.shrink()
        except OutOfBudget:
            self.outcome.notes.append(
                f"Shrinking stopped after {SHRINKING_SECONDS} s, so fewer events may do."
            )
        return shrinker.best

    def _repeated(self, events: list[Event], hasty: bool = True) -> Failure | None:
        """A failure of the same kind as the first, on events that the reference takes."""
        self.advanced(1)
        try:
            found = (
                self.subject.retrial(events, self.first) if hasty else self.subject.trial(events)
            )
        except ReferenceRaised:
            return None
        return found if found and found.kind == self.first.kind else None

    def _is_certain(self, failure: Failure) -> bool:
        return all(self._repeated(failure.events) for _ in range(REPEATS))

    def _trial(self, seconds: float) -> Trial:
        deadline = Deadline(seconds)

        def trial(events: list[Event]) -> Failure | None:
            for _ in range(self.tries if events else 0):
                deadline.check()
                if found := self._repeated(events):
                    return found
            return None

        return trial

    def _require_fresh(self) -> None:
        """Refuse if what one structure is told decides what the next one answers."""
        items = dict.fromkeys(item for _, item in self.first.events)
        asked = [event for event in self.first.events if event[0] == "query"]
        filling = [("insert", item) for item in items]
        emptying = [(op, item) for item in items for op in ("insert", "delete")]

        def answer_after(events: list[Event]) -> Any:
            self.subject.trial(events)
            found = self.subject.trial(asked[::-1] + self.first.events[-1:])
            return found and (found.events[-1], shown(found.expected), shown(found.got))

        # The made-up events may be ones that the reference does not take.
        try:
            pairs = ((answer_after(emptying), answer_after(filling)) for _ in range(REPEATS + 1))
            empty, full = next(pairs)
            shared = empty != full and all(pair == (empty, full) for pair in pairs)
        except EventGraphError:
            return
        if shared:
            raise EventGraphError(
                "a new structure remembers the items of an earlier one; each must start empty, so "
                "make a new object each time, and keep no items in the class, a global or a file"
            )
