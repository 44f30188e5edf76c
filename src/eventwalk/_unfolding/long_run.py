"""How often each flag of a machine is true, between the steps of a long random walk."""

import itertools
from collections.abc import Collection
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, listed, shown, warn, whole_number
from eventwalk._limit import SAMPLES, Chances, Equilibrium, Harmonics, combination
from eventwalk._machines import Machine
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.items import Item, in_order
from eventwalk._model.ops import DELETE, INSERT
from eventwalk._model.seeds import checked_seed
from eventwalk._model.spelling import plain
from eventwalk._unfolding.chains import Chains, net_effects
from eventwalk._unfolding.question import Inquiry, inquire
from eventwalk._unfolding.review import closed_parts, reachable
from eventwalk._unfolding.stepping import Stepper, chances, formula
from eventwalk._unfolding.unfolding import Unfolding


@dataclass(frozen=True, eq=False, repr=False)
class MachineChances(Chances):
    machine: Machine = field(kw_only=True)
    share: Array = field(kw_only=True)  # of the time, by node


class _SeveralFates(EventGraphError):
    """The walk can end up in more than one recurrent part."""


class _Recurrence:
    """The one part of an unfolding that a random walk ends up in, with its states renumbered."""

    def __init__(self, stepper: Stepper) -> None:
        unfolding = Unfolding(stepper).required_whole()
        self.stepper, self.machine, moves = stepper, stepper.machine, unfolding.moves()
        weights = _step_chances(self.machine, moves.tails, moves.rules)
        moves, weights = moves.take(weights > 0), weights[weights > 0]
        part = self._part(
            Arcs.of(len(unfolding), moves.tails, moves.heads, None), unfolding.nodes()
        )
        inside = np.isin(moves.tails, part)
        moves, self.weights = moves.take(inside), weights[inside]
        tails, heads = np.searchsorted(part, moves.tails), np.searchsorted(part, moves.heads)
        self.moves = moves._replace(tails=tails, heads=heads)
        self.nodes = unfolding.nodes()[part]
        self.values = [unfolding.states[state][1] for state in part.tolist()]
        effects = net_effects(self.machine, self.machine.plain_flags - set(stepper.kept))
        # The flags that are set again and again, so that they can be items.
        self.items = {flag for number in set(moves.rules.tolist()) for flag in effects[number]}

    def _part(self, arcs: Arcs, nodes: Array) -> Array:
        reached, names = reachable(arcs, 0), self.machine.names
        advice = "info lists dead ends and traps, and check says what a walk can reach"
        for node in nodes[reached & (arcs.degrees == 0)][:1]:
            raise EventGraphError(
                f"there is no long run: a walk can stop at node {shown(names[node])}; {advice}"
            )
        part, *others = (part for part in closed_parts(arcs) if reached[part[0]])
        if others:
            around = dict.fromkeys(names[nodes[each[0]]] for each in (part, *others))
            raise _SeveralFates(
                f"the long run depends on chance: a walk can be trapped in any of "
                f"{len(others) + 1:,} recurrent parts, around {listed(around, most=3)}; {advice}"
            )
        return part

    def view(self, items: Collection[Item], inquiry: Inquiry) -> tuple[Equilibrium, Array]:
        """The event graph of these items in the long run, and where we look back from."""
        size = len(self.nodes)
        chains = Chains.of(self.machine, size, self.moves, items, weights=self.weights)
        equilibrium = Equilibrium.of(chains.graph)
        seen = np.isin(self.nodes, list(inquiry.nodes)) | (inquiry.at is None)
        if not seen.any():
            raise EventGraphError(f"a long random walk is never at node {shown(inquiry.at)}")
        share = equilibrium.share * np.pad(seen, (0, len(chains.graph) - size))
        return equilibrium, share / share.sum()

    def chance_of(self, flag: Item, share: Array) -> float:
        slot = self.stepper.slots[flag]
        return min(1.0, float(share[np.flatnonzero([each[slot] for each in self.values])].sum()))


def _step_chances(machine: Machine, tails: Array, rules: Array) -> Array:
    found: list[float] = []
    for _, moves in itertools.groupby(zip(tails.tolist(), rules.tolist()), lambda move: move[0]):
        weights = chances(machine, [number for _, number in moves])
        heaviest = max(weights) or 1
        found += [weight / heaviest for weight in weights]
    return np.array(found) / np.bincount(tails, found)[tails].clip(1)


def machine_chances(
    machine: Machine,
    at: Any = None,
    *,
    has: Any = None,
    lacks: Any = None,
    where: Any = None,
    samples: int = SAMPLES,
    seed: int | None = None,
    executor: Executor | None = None,
) -> MachineChances:
    samples, seed = whole_number(samples, "samples", 1, 10**8), checked_seed(seed)
    inquiry = inquire(machine, at, has=has, lacks=lacks, where=where)
    main = _Recurrence(Stepper(machine))
    if not main.moves.sure.all():
        warn("the chances take every guard that we cannot tell as holding")
    equilibrium, share = main.view(main.items, inquiry)
    found = dict(zip(in_order(main.items), Harmonics(equilibrium, share).probabilities().tolist()))
    fated = []
    for flag in (flag for flag in machine.flags if flag not in main.items):
        if flag in main.stepper.slots:
            found[flag] = main.chance_of(flag, share)
            continue
        try:
            own = _Recurrence(Stepper(machine, also=[flag]))
            found[flag] = own.chance_of(flag, own.view((), inquiry)[1])
        except _SeveralFates:
            fated.append(flag)
    if fated:
        warn(f"the walk's first steps decide {listed(fated, plain)} for good, so that is left out")
    time = np.bincount(main.nodes, equilibrium.share[: len(main.nodes)], machine.names.size)
    result = MachineChances(
        machine.skeleton,
        inquiry.at,
        {flag: found[flag] for flag in in_order(found)},
        sum(found.values(), 0.0),
        machine=machine,
        share=time / time.sum(),
    )
    if has is None and lacks is None and where is None:
        return result

    read = machine.with_inputs(inquiry.where.variables() if inquiry.where else ())
    items = in_order(set(inquiry.flags) & main.items - set(read))
    rest = replace(inquiry, flags={f: on for f, on in inquiry.flags.items() if f not in items})
    joint = _Recurrence(Stepper(machine, [rest.condition]))
    holds = formula(rest.condition, joint.stepper.slots)
    equilibrium, share = joint.view(items, inquiry)
    share[np.flatnonzero([not holds(values) for values in joint.values])] = 0
    if not (scale := min(1.0, float(share.sum()))):
        return replace(result, combination=0.0, low=0.0, high=0.0)
    wanted = np.array([INSERT if inquiry.flags[flag] else DELETE for flag in items], np.uint8)
    fields = combination(equilibrium, share / scale, wanted, samples, seed, executor)
    scaled = {name: fields[name] * scale for name in ("combination", "low", "high")}
    return replace(result, **fields | scaled)
