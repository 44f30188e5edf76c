"""Testing a user's structure against a reference."""

from collections.abc import Callable

from eventwalk._api.graph import EventGraph
from eventwalk._api.machine import Machine, model_record
from eventwalk._stress import STEPS, Objects, Reference, mismatch_of, put_to_test
from eventwalk._walking import Structure, StructureName


def stress(
    factory: Callable[[], Structure],
    graph: EventGraph | Machine | None = None,
    steps: int = STEPS,
    seed: int | None = None,
    reference: StructureName | Callable[[], Structure] = "successor",
) -> None:
    """Test a structure against a reference, and raise `Mismatch` with a shrunk failure.

    `factory` makes an empty structure with the methods insert, delete and query. It gets every
    event, even a repeated insert or a delete of a missing item. `reference` names a built-in
    structure, or is another factory. The events come from walks on `graph`, or else are made up,
    with integers from 0 to 2³¹ − 1 or with points, segments and rays.

    >>> class Scan(set):
    ...     insert, delete = set.add, set.discard
    ...     def query(self, item):
    ...         return min((each for each in self if each >= item), default=None)
    >>> stress(Scan, steps=5000)
    """
    __tracebackhide__ = True
    right = Reference(reference)
    subject = Objects(factory, right)
    outcome = put_to_test(
        subject, right, None if graph is None else model_record(graph), steps, seed
    )
    if outcome.failure:
        raise mismatch_of(outcome, outcome.failure, factory) from outcome.failure.error
