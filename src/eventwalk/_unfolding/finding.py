"""The verdict on a question about a machine, in the machine's own names."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eventwalk._deciding import Barrier
from eventwalk._errors import EventGraphError, counted, listed, option
from eventwalk._machines import Machine, Transition
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._model.spelling import plain
from eventwalk._progress import Deadline, OutOfBudget
from eventwalk._unfolding.chains import net_effects
from eventwalk._unfolding.question import Inquiry
from eventwalk._unfolding.replay import is_whole, states_meeting, walk_proves
from eventwalk._unfolding.search import Attempt, Outcome, first_flags, search


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    inquiry: Inquiry
    outcome: Outcome

    @property
    def machine(self) -> Machine:
        return self.inquiry.machine

    @property
    def possible(self) -> bool | None:
        if self.outcome.walk is not None:
            return True
        return None if self.outcome.refusals is None else False

    def __bool__(self) -> bool:
        return self.possible is True

    @property
    def barrier(self) -> frozenset[Node] | None:
        """The nodes that the blocking transitions enter."""
        targets = (step.target for step in self.machine.steps(self.blockers))
        return frozenset(targets) or None

    @cached_property
    def blockers(self) -> list[int]:
        """For a no, the rules in its barrier, or those whose guards shut off its node."""
        if self._shut is not None:
            return self._shut
        if len(refusals := self.outcome.refusals or []) == 1:
            _, _, chains, decision = refusals[0]
            if chains and decision is not None and isinstance(decision.proof, Barrier):
                return chains.rules_through(decision.proof.nodes).tolist()
        return []

    def rules(self) -> list[int]:
        if self.outcome.walk is None:
            raise EventGraphError(f"only a yes has a walk. {self}")
        return self.outcome.walk.rules.tolist()

    def transitions(self) -> list[Transition]:
        return self.machine.steps(self.rules())

    def walk(self) -> Iterator[Node]:
        return iter(self.machine.names.take(np.array(self.machine.visited(self.rules()))))

    def verify(self, time_limit: float | None = None) -> bool | None:
        deadline, refusals = Deadline(time_limit), self.outcome.refusals
        if refusals is None:
            return bool(self) and walk_proves(self.inquiry, self.rules())
        try:
            whole = is_whole(self.outcome.unfolding, deadline)
            checks = [self._holds(refusal, deadline) for refusal in refusals]
        except OutOfBudget:
            return None
        return whole and False not in checks and (None if None in checks else True)

    def _holds(self, refusal: Attempt, deadline: Deadline) -> bool | None:
        deadline.check()
        goals = states_meeting(self.outcome.unfolding, self.inquiry, refusal.case.conditions)
        if refusal.decision is None or goals != refusal.goals.tolist():
            return not goals
        return not refusal.decision and refusal.decision.verify(max(deadline.remaining, 1e-9))

    def __str__(self) -> str:
        inquiry, unfolding, walk = self.inquiry, self.outcome.unfolding, self.outcome.walk
        start = plain(self.machine.names[self.machine.start])
        if walk is not None:
            end = plain(self.machine.names[self.machine.visited(self.rules())[-1]])
            steps = self.machine.steps(walk.rules[~walk.sure].tolist())
            doubts = list(dict.fromkeys(f"[{step.guard}]" for step in steps))
            proviso = f", if {listed(doubts, str, 4)} can hold on the way" if doubts else ""
            return f"Yes: a walk from {start} can end {inquiry.state(end)}{proviso}."
        state = inquiry.state()
        if self.possible is None:
            why = "time ran out" if unfolding.complete else unfolding.why_incomplete()
            return f"Undecided: no walk from {start} was found that ends {state}, but {why}."
        return f"No: no walk from {start} ends {state}. {self._why_not()}"

    def _why_not(self) -> str:
        machine, unfolding = self.machine, self.outcome.unfolding
        refusals = self.outcome.refusals or []
        if self._shut:
            guards = [f"[{step.guard}] on {step}" for step in machine.steps(self._shut)]
            return f"The way there is shut by guards that never hold: {listed(guards, str, 3)}."
        if self._shut is not None:
            return "No transitions lead there."
        if not refusals:
            return "The condition contradicts itself."
        case, _, _, decision = refusals[0]
        if not any(len(each.goals) for each in refusals):
            kept = listed(unfolding.stepper.kept, plain, 4)
            states = counted(len(unfolding), "reachable state")
            return f"Following {kept} gives {states}, and none is such."
        if refusals[1:] or decision is None or not isinstance(decision.proof, Barrier):
            return "It rests on an exhaustive search of the routes that the guards allow."
        effects = net_effects(machine, case.flags)
        done = {each for n in set(unfolding.moves().rules.tolist()) for each in effects[n].items()}
        for flag, first in first_flags(self.inquiry, case).items():
            if first != (on := case.flags[flag]) and (flag, INSERT + (not on)) not in done:
                return f"No transition that can be taken makes {plain(flag)} {str(on).lower()}."
        if not self.blockers:
            return "No route there makes all the changes that are needed."
        steps = listed(machine.steps(self.blockers), str, 4, "or")
        return (
            f"Every route there that could do takes {steps}, "
            "which sets a flag the other way, and nothing on the rest of the way undoes that."
        )

    @cached_property
    def _shut(self) -> list[int] | None:
        """If the node asked about is never reached, the rules that would lead on towards it."""
        from scipy.sparse.csgraph import dijkstra

        asked, reached = self.inquiry.nodes, set(self.outcome.unfolding.nodes().tolist())
        if self.possible is not False or not asked or asked & reached:
            return None
        arcs = self.machine.skeleton.reversed_arcs
        behind = arcs.matrix(1.0 * ~np.isin(arcs.tails, list(reached)))
        behind.eliminate_zeros()
        distances = dijkstra(behind, indices=sorted(asked), min_only=True)
        beyond = set(np.flatnonzero(distances < np.inf).tolist()) - reached
        rules = enumerate(self.machine.rules)
        return [n for n, rule in rules if rule.source in reached and rule.target in beyond]


def find(inquiry: Inquiry, deadline: Deadline) -> Finding:
    if inquiry.at is None and not inquiry.condition.parts:
        raise EventGraphError(
            f"say what to check: a node as {option('at')}, a condition as {option('has')}, "
            f"{option('lacks')} or {option('where')}, or both"
        )
    return Finding(inquiry, search(inquiry, deadline))
