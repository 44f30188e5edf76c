"""Turning a model into tests."""

from functools import cached_property

from eventwalk._api.graph import EventGraph
from eventwalk._api.machine import Machine, model_record
from eventwalk._api.wrapper import Pictured
from eventwalk._covering import Combination, Covering, find_cover
from eventwalk._errors import counted
from eventwalk._machines import Transition
from eventwalk._progress import TIME_LIMIT, Deadline
from eventwalk._unfolding import as_machine


class Cover(Pictured[Covering]):
    """The answer of `cover`."""

    @cached_property
    def walks(self) -> list[list[Transition]]:
        """Each begins at the start. There is more than one only if no single walk was found."""
        return [self._record.machine.steps(walk) for walk in self._record.walks]

    @property
    def steps(self) -> int:
        """Of all the walks together."""
        return self._record.steps

    @property
    def lower_bound(self) -> int:
        """No single walk does it in fewer steps; or if there are several, no walks do."""
        return self._record.lower_bound

    @property
    def optimal(self) -> bool:
        return self._record.optimal

    @cached_property
    def unreachable(self) -> list[Transition]:
        """The transitions that no walk can take."""
        return self._record.machine.steps(self._record.unreachable)

    @property
    def impossible(self) -> list[Combination]:
        """With a strength, the combinations that cannot occur: each `node`, `has` and `lacks`."""
        return list(self._record.impossible)

    @property
    def undecided(self) -> str | None:
        """If the machine has too many states to tell what else can be reached, why."""
        return self._record.undecided

    def __repr__(self) -> str:
        quality = "optimal" if self.optimal else f"at least {self.lower_bound:,} needed"
        walks = counted(len(self._record.walks), "walk")
        return f"<Cover: {counted(self.steps, 'step')} in {walks}, {quality}>"


def cover(
    graph: EventGraph | Machine,
    strength: int | None = None,
    *,
    time_limit: float | None = TIME_LIMIT,
) -> Cover:
    """The fewest steps that take every transition of a machine, or every arc of an event graph.

    The walk begins at the start, or the first node, and respects the guards. Where no single walk
    will do, it restarts. With `strength` t it also reaches, at every node, every combination of
    values of t items that can occur there. `time_limit` (seconds) bounds the shortening.

    >>> import eventwalk as ew
    >>> cover(ew.path(["i1", "q0", "d1"]))
    <Cover: 4 steps in 1 walk, optimal>
    """
    deadline = Deadline(time_limit)
    return Cover(find_cover(as_machine(model_record(graph)), strength, deadline))
