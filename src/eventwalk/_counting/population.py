"""An unbiased estimate by sequential Monte Carlo, for graphs on which darts rarely hit.

Fix the items one at a time, in random order. The partial states that some state of the sink extends
form a tree with no dead branch, and we want the number of its leaves. Keep a population of them,
beginning with every start node. At each item, replace it by all its children; if they are too many,
keep each by chance, and divide its weight by that chance. Distinct sets are a union over nodes, so
there each leaf counts one over the number of nodes that share its set (Karp and Luby).

The interval comes from independent repeats, and there is none if they disagree.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from eventwalk._counting.bounds import sum_of_powers
from eventwalk._counting.budget import QUANTILE, REPEATS, Budget, Problem
from eventwalk._counting.completion import complete, multiplicities
from eventwalk._deciding import FREE, Fringe
from eventwalk._model.arrays import Array
from eventwalk._progress import OutOfBudget
from eventwalk._workers import run_tasks

SMALLEST, LARGEST = 50, 2000
# The work that NumPy's calls add for each item, and for each particle at each item.
ITEM_WORK, PARTICLE_WORK = 20_000, 40
# Repeats whose standard deviation is a larger share of their mean have too heavy a tail to trust.
MOST_SPREAD = 0.6


@dataclass(frozen=True)
class _Job:
    problem: Problem
    promise: Array  # each node's share of the proven lower bound
    population: int
    budget: Budget
    seed: int


def affordable_population(problem: Problem, budget: Budget) -> int:
    """0 if the budget does not allow a particle for every start node."""
    items, starts = len(problem.items), int(np.count_nonzero(np.bincount(problem.starts)))
    searches = items + 1 + len(problem.events) * problem.distinct // 2
    each = searches * (problem.size + PARTICLE_WORK)
    most = (budget.work // REPEATS - items * ITEM_WORK) // each
    return min(most, max(LARGEST, starts)) if most >= max(SMALLEST, starts) else 0


def by_population(
    problem: Problem, least_bits: Array, budget: Budget, seed: int, executor: Executor | None
) -> tuple[float, float, float] | None:
    """log₂ of the estimate and of the ends of its interval."""
    promise = np.bincount(problem.starts, minlength=len(least_bits))
    promise = promise * np.exp2((least_bits - least_bits[problem.starts].max()).clip(max=0))
    population = affordable_population(problem, budget)
    job = _Job(problem, promise / promise.sum(), population, budget, seed)
    repeats = np.array(run_tasks(executor, _repeat, job, range(REPEATS)))
    repeats = repeats[~np.isnan(repeats)]
    return _interval(repeats, population) if 2 * len(repeats) >= REPEATS else None


def _repeat(job: _Job, number: int) -> float:
    """log₂ of one estimate, or NaN if the clock ran out."""
    try:
        return _descend(job, np.random.default_rng([job.seed, number]))
    except OutOfBudget:
        return math.nan


def _descend(job: _Job, random: np.random.Generator) -> float:
    problem, deadline = job.problem, job.budget.deadline()
    deadline.check()
    fringe = Fringe(problem.arcs, problem.events, problem.ranks)
    nodes, times = np.unique(problem.starts, return_counts=True)
    weights, bits = np.ones(len(nodes)) if problem.distinct else times.astype(float), 0.0
    fixed = np.zeros(problem.ranks, np.uint8)
    sets = np.full((len(nodes), len(fixed)), FREE, np.uint8)
    complete(fringe, nodes, sets, fixed)
    for rank in random.permutation(problem.items):
        deadline.check()
        # A particle is a whole state, so it vouches for one child. Only the other needs a search.
        fixed[rank], flipped = True, sets.copy()
        flipped[:, rank] ^= 3
        exists = np.ones((len(nodes), 2), bool)
        exists[:, 1] = complete(fringe, nodes, flipped, fixed)
        parents, is_flipped = np.nonzero(exists)
        nodes, weights = nodes[parents], weights[parents]
        chances = _chances(job, nodes, weights)
        # Evenly spaced marks from a random offset hit each child with just its chance.
        marks = np.floor(chances.cumsum() + random.random())
        kept = np.flatnonzero(np.diff(marks, prepend=0))
        parents, nodes, weights = parents[kept], nodes[kept], weights[kept] / chances[kept]
        sets = np.where(is_flipped[kept, None], flipped[parents], sets[parents])
        bits += math.log2(total := weights.sum())
        weights /= total
    if problem.distinct:
        weights /= multiplicities(fringe, sets)
    return bits + math.log2(weights.sum())


def _chances(job: _Job, nodes: Array, weights: Array) -> Array:
    """Half the places go by weight. The rest keep nodes alive whose states may multiply later: a
    quarter go evenly, and a quarter by the lower bounds."""
    if len(nodes) <= job.population:
        return np.ones(len(nodes))
    mass = np.bincount(nodes, weights)
    reserved = 1 / np.count_nonzero(mass) + job.promise[nodes]
    claims = weights * (2 / mass.sum() + reserved / mass[nodes])
    # The largest claims are met in full, and the others share the places that are left.
    ascending = np.sort(claims)
    places = np.arange(1, job.population + 1)
    scale = (places / ascending.cumsum()[-job.population :]).max()
    return np.minimum(1, claims * scale)


def _interval(repeats: Array, population: int) -> tuple[float, float, float] | None:
    """Student's interval on a logarithmic scale, widened to Cox's for a log-normal mean.

    The repeats are skewed: when they vary much, most fall short of the truth, and so does the
    plain interval. For the same reason the upper arm is doubled.
    """
    from scipy.special import stdtrit

    size = len(repeats)
    mean = sum_of_powers(repeats) - math.log2(size)
    logs = (repeats - mean) * math.log(2)
    if (deviation := np.exp(logs).std(ddof=1)) > MOST_SPREAD:
        return None
    quantile, variance = stdtrit(size - 1, QUANTILE), logs.var(ddof=1)
    plain = quantile * deviation / math.sqrt(size)
    centre = logs.mean() + variance / 2
    spread = quantile * math.sqrt(variance / size + variance**2 / (2 * (size - 1)))
    # Repeats may agree and yet all overlook what is too rare to earn a particle.
    low = min(-plain, centre - spread) - 1 / population
    high = 2 * max(plain, centre + spread) + 1 / population
    return mean, mean + low / math.log(2), mean + high / math.log(2)
