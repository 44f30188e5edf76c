"""The fewest transitions that answer a question about a machine.

Going backwards from the goals, the first transition that touches a flag must set it as wanted, and
then the flag is met. So a breadth-first search over pairs of a state and its unmet flags is exact.
"""

from dataclasses import dataclass, replace

import numpy as np

from eventwalk._model.ops import INSERT
from eventwalk._progress import Deadline, progress
from eventwalk._unfolding.chains import net_effects
from eventwalk._unfolding.finding import Finding
from eventwalk._unfolding.question import Case
from eventwalk._unfolding.search import first_flags, goal_states
from eventwalk._unfolding.unfolding import Moves

MAX_PAIRS = 3 * 10**6


@dataclass(frozen=True, eq=False, repr=False)
class ShortFinding:
    decision: Finding  # with the best walk found
    lower_bound: int
    optimal: bool


def shorten_finding(finding: Finding, deadline: Deadline) -> ShortFinding:
    unfolding, best = finding.outcome.unfolding, finding.outcome.walk
    if best is None:
        return ShortFinding(finding, 0, False)
    while True:
        bound = min(len(best.rules), unfolding.horizon + 1)
        for case in finding.inquiry.cases:
            walk, least = _search(finding, case, len(best.rules), deadline)
            best, bound = best if walk is None else walk, min(bound, least)
        if bound <= unfolding.horizon or bound == len(best.rules) or unfolding.stopped:
            break
        unfolding.grow(4 * len(unfolding), deadline)
    shorter = replace(finding, outcome=replace(finding.outcome, walk=best))
    return ShortFinding(shorter, int(bound), bound == len(best.rules))


def _search(
    finding: Finding, case: Case, steps: int, deadline: Deadline
) -> tuple[Moves | None, int]:
    """The shortest walk of under `steps` steps, if one is found, and a lower bound."""
    unfolding, before = finding.outcome.unfolding, first_flags(finding.inquiry, case)
    shift, moves, depths = len(unfolding).bit_length(), unfolding.moves(), unfolding.depths
    bit = {flag: 1 << shift + index for index, flag in enumerate(before)}
    effects = net_effects(finding.machine, bit)
    touched = [sum(map(bit.__getitem__, effect)) for effect in effects]
    spoilt = [
        sum(bit[flag] for flag, op in effect.items() if (op == INSERT) != case.flags[flag])
        for effect in effects
    ]
    # A pair is one integer: the state, and above it a bit for each unmet flag.
    state_bits = (1 << shift) - 1
    unfinished = state_bits + sum(bit[flag] for flag in bit if before[flag] != case.flags[flag])
    order = np.lexsort((~moves.sure, moves.heads))
    starts = np.searchsorted(moves.heads[order], np.arange(len(unfolding) + 1)).tolist()
    arrivals = list(zip(order.tolist(), moves.tails[order].tolist(), moves.rules[order].tolist()))
    goals = goal_states(finding.inquiry, unfolding, case).tolist()
    layer = [goal + sum(bit.values()) for goal in goals]
    onward: dict[int, tuple[int, int] | None] = dict.fromkeys(layer)
    with progress("searching", unit="states") as advanced:
        for depth in range(steps):
            for pair in (pair for pair in layer if not pair & unfinished):
                taken = []
                while link := onward[pair]:
                    taken.append(link[0])
                    pair = link[1]
                return moves.take(np.array(taken, np.int64)), depth
            pairs, layer = layer, []
            for pair in pairs:
                if len(onward) > MAX_PAIRS or deadline.remaining <= 0:
                    return None, depth + 1
                state = pair & state_bits
                for move, tail, rule in arrivals[starts[state] : starts[state + 1]]:
                    earlier = (pair - state) & ~touched[rule] | tail
                    fits = not pair & spoilt[rule] and depths[tail] + depth + 1 < steps
                    if fits and earlier not in onward:
                        onward[earlier] = move, pair
                        layer.append(earlier)
            advanced(len(pairs))
    return None, steps
