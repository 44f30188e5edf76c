"""Trials of a structure in Python."""

from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._stress.references import Reference, ReferenceRaised, made, require_factory
from eventwalk._stress.trials import OPS, WRONG, Event, Failure


class Objects:
    toll = 50

    def __init__(self, factory: Any, reference: Reference) -> None:
        require_factory(factory, "factory")
        self.factory, self.reference = factory, reference

    def trial(self, events: list[Event]) -> Failure | None:
        structure, oracle = made(self.factory, "factory"), self.reference.fresh(events)
        if structure is oracle:
            raise EventGraphError("the factory and the reference gave one and the same object")
        methods = {op: (getattr(oracle, op), getattr(structure, op)) for op in OPS}
        for count, (op, item) in enumerate(events, 1):
            right, tested = methods[op]
            try:
                expected = right(item)
            except Exception as error:
                raise ReferenceRaised(
                    f"the reference raised {shown(error)} at {op}({shown(item)}); it must take "
                    "every event, even a repeated insert or a delete of a missing item"
                ) from error
            try:
                got = tested(item)
            except Exception as error:
                kind = f"{type(error).__name__} from {op}"
                return Failure(
                    events[:count], kind, expected if op == "query" else None, error, error
                )
            if op != "query" or got is expected:
                continue
            if type(got) is type(expected) is int and got == expected:
                continue
            if not self.reference.accepts(oracle, item, expected, got):
                return Failure(events[:count], WRONG, expected, got)
        return None

    def retrial(self, events: list[Event], known: Failure) -> Failure | None:
        return self.trial(events)
