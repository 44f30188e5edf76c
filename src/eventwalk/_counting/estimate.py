"""When the exact count is out of reach: the best of three answers that the budget supports.

Darts have an interval that is right on any graph, if enough of them hit. Else a population of
partial states gives one, if it holds every start node and passes its checks. Else there are only
the proven bounds.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass

from eventwalk._counting.bounds import power_of_two, proven_bounds
from eventwalk._counting.budget import QUANTILE, REPEATS, SPEED, Budget, Problem
from eventwalk._counting.darts import Darts
from eventwalk._counting.population import affordable_population, by_population
from eventwalk._deciding import Fringe
from eventwalk._model.graph import Ring
from eventwalk._model.seeds import stream_state
from eventwalk._progress import OutOfBudget
from eventwalk._workers import run_tasks

# Shares of the budget.
TRIAL, BOUNDS, POPULATION = 0.1, 0.2, 0.7
# The hits that the trial needs: to be of any use, and to beat the population.
FEW_HITS, MANY_HITS = 4, 100
# Bounds are often all there is, so they get this much even when time is short.
LEAST_BOUNDS_WORK = int(0.25 * SPEED)


@dataclass(frozen=True)
class _Volley:
    problem: Problem
    throws: int
    budget: Budget
    seed: int


def estimate(
    problem: Problem, ring: Ring | None, budget: Budget, seed: int, executor: Executor | None
) -> tuple[int | None, int, int]:
    """An estimate and its 95% interval, or None and proven bounds."""
    effort, bounds = Budget(max(int(budget.work * BOUNDS), LEAST_BOUNDS_WORK), budget.end), None
    if ring:
        bounds = proven_bounds(problem, ring, effort)
        # No estimate would come within a thousandth.
        if bounds.high - bounds.low <= bounds.low // 1000:
            return None, bounds.low, bounds.high
    affordable = affordable_population(problem, budget.share(POPULATION))
    found = _by_darts(problem, MANY_HITS if affordable else FEW_HITS, budget, seed, executor)
    bounds = bounds or proven_bounds(problem, None, effort.share(0) if found else effort)
    if not found and affordable and bounds.low < bounds.high:
        bits = by_population(problem, bounds.least_bits, budget.share(POPULATION), seed, executor)
        if bits:
            found = power_of_two(bits[0]), power_of_two(bits[1]), power_of_two(bits[2]) + 1
    if not found or found[2] <= bounds.low or found[1] >= bounds.high:
        return None, bounds.low, bounds.high
    value, low, high = (min(max(each, bounds.low), bounds.high) for each in found)
    return value, low, high


def _by_darts(
    problem: Problem, needed: int, budget: Budget, seed: int, executor: Executor | None
) -> tuple[int, int, int] | None:
    """A trial decides how many to throw. Then the interval is Clopper and Pearson's."""
    if budget.work * TRIAL < needed * problem.size:
        return None
    hits, throws = _throw(_Volley(problem, 2**62, budget.share(TRIAL), seed), REPEATS)
    if hits < needed:
        return None
    each = math.ceil(throws * (1 - TRIAL) / TRIAL / REPEATS)
    volleys = run_tasks(executor, _throw, _Volley(problem, each, budget, seed), range(REPEATS))
    hits, throws = map(sum, zip(*volleys))
    if not hits:
        return None
    from scipy.special import betaincinv

    low = betaincinv(hits, throws - hits + 1, 1 - QUANTILE)
    high = betaincinv(hits + 1, throws - hits, QUANTILE) if hits < throws else 1.0
    pairs = (1 if problem.distinct else len(problem.starts)) << len(problem.items)
    low, high = (pairs * int(share * 2**80) >> 80 for share in (low, high))
    return (pairs * hits + throws // 2) // throws, low, high + 1


def _throw(volley: _Volley, number: int) -> tuple[int, int]:
    """The hits and the throws, or none of either if the clock ran out."""
    problem, deadline = volley.problem, volley.budget.deadline()
    try:
        deadline.check()
        fringe = Fringe(problem.arcs, problem.events, problem.ranks)
        darts = Darts(fringe, stream_state(volley.seed, number), deadline)
        if problem.distinct:
            return darts.anywhere(volley.throws, volley.budget.work)
        return darts.at_nodes(problem.starts, volley.throws, volley.budget.work)
    except OutOfBudget:
        return 0, 0
