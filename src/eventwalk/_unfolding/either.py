"""The questions that both event graphs and machines take, each sent its own way."""

from typing import Any

from eventwalk._deciding import Decision, ask, decide
from eventwalk._limit import Chances, find_chances
from eventwalk._machines import Machine, machine_of
from eventwalk._model.graph import Graph
from eventwalk._progress import Deadline
from eventwalk._shortest import Shortened, shorten
from eventwalk._unfolding.finding import Finding, find
from eventwalk._unfolding.long_run import machine_chances
from eventwalk._unfolding.question import inquire
from eventwalk._unfolding.shortest import ShortFinding, shorten_finding
from eventwalk._unfolding.walking import journey_on
from eventwalk._walking import Journey

Model = Graph | Machine


def as_machine(model: Model) -> Machine:
    return model if isinstance(model, Machine) else machine_of(model)


def verdict_on(model: Model, deadline: Deadline, where: Any, **state: Any) -> Decision | Finding:
    if isinstance(model, Graph) and where is None:
        return decide(ask(model, **state), deadline)
    return find(inquire(as_machine(model), where=where, **state), deadline)


def shortest_for(verdict: Decision | Finding, deadline: Deadline) -> Shortened | ShortFinding:
    if isinstance(verdict, Decision):
        return shorten(verdict, deadline)
    return shorten_finding(verdict, deadline)


def chances_on(model: Model, at: Any, where: Any, **options: Any) -> Chances:
    if isinstance(model, Graph) and where is None:
        return find_chances(model, at, **options)
    return machine_chances(as_machine(model), at, where=where, **options)


def journey_for(model: Model, *course: Any, **equipment: Any) -> Journey:
    if isinstance(model, Graph):
        return Journey.on_graph(model, *course, **equipment)
    return journey_on(model, *course, **equipment)
