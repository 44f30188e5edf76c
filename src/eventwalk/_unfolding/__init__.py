"""Questions about a machine, answered on the event graph that it unfolds into."""

from eventwalk._unfolding.chains import net_effects
from eventwalk._unfolding.either import (
    Model,
    as_machine,
    chances_on,
    journey_for,
    shortest_for,
    verdict_on,
)
from eventwalk._unfolding.finding import Finding
from eventwalk._unfolding.long_run import MachineChances
from eventwalk._unfolding.review import Review, reachable, review_graph, review_machine
from eventwalk._unfolding.shortest import ShortFinding
from eventwalk._unfolding.stepping import Stepper
from eventwalk._unfolding.unfolding import Unfolding
from eventwalk._unfolding.walking import walk_entries

__all__ = [
    "Finding",
    "MachineChances",
    "Model",
    "Review",
    "ShortFinding",
    "Stepper",
    "Unfolding",
    "as_machine",
    "chances_on",
    "journey_for",
    "net_effects",
    "reachable",
    "review_graph",
    "review_machine",
    "shortest_for",
    "verdict_on",
    "walk_entries",
]
