"""An unbiased estimate of the sink's size, by sequential Monte Carlo.

Fix the items one at a time, in random order. The partial states that some state of the sink extends
form a tree with no dead branch, and we want the number of its leaves. Keep a population of them. At
each item, replace it by all its children; if they are too many, keep a random few and multiply the
estimate by the inverse of the share kept. Distinct sets are a union over nodes, so there each leaf
counts one over the number of nodes that share its set (Karp and Luby).

The interval comes from independent repeats.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from eventwalk._counting.completion import complete, multiplicities
from eventwalk._deciding import FREE, Fringe
from eventwalk._errors import EventGraphError
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._workers import run_tasks

REPEATS = 20
SMALLEST_POPULATION, LARGEST_POPULATION = 2, 2000
# The population depends on the time allowed through this nominal speed, in nodes and arcs searched
# a second, and never on the clock: so a seed gives one estimate, on any number of workers.
SPEED = 4e8
LEAST_SECONDS = 0.5
# If the smallest population needs both more than the time allowed and more than this, we refuse.
PATIENCE = 30


@dataclass(frozen=True)
class _Job:
    arcs: Arcs
    events: Array
    two_sided: Array
    nodes: Array
    distinct: bool
    population: int
    seed: int


def estimate(
    graph: Graph,
    nodes: Array,
    distinct: bool,
    seconds: float,
    seed: int,
    executor: Executor | None,
) -> tuple[Fraction, Fraction, Fraction]:
    """The estimate, and the ends of a 95% interval."""
    events = graph.events
    searches = int(events.two_sided.sum()) + 1 + len(graph) * distinct
    each = REPEATS * searches * (len(graph) + len(graph.arcs.heads)) / SPEED
    if SMALLEST_POPULATION * each > max(seconds, PATIENCE):
        raise EventGraphError(
            f"the graph is too large to count in this time; even an estimate needs a time limit "
            f"of {math.ceil(3 * SMALLEST_POPULATION * each):,} seconds"
        )
    population = np.clip(
        max(seconds, LEAST_SECONDS) / each, SMALLEST_POPULATION, LARGEST_POPULATION
    )
    job = _Job(graph.arcs, events.packed, events.two_sided, nodes, distinct, int(population), seed)
    return _interval(run_tasks(executor, _repeat, job, range(REPEATS)))


def _repeat(job: _Job, number: int) -> Fraction:
    random = np.random.default_rng([job.seed, number])
    fringe = Fringe(job.arcs, job.events, len(job.two_sided))

    def thinned(size: int) -> tuple[Array, Fraction]:
        """Evenly spaced from a random offset, so that each has the same chance to be kept."""
        kept = min(size, job.population)
        return (random.integers(size) + size * np.arange(kept)) // kept, Fraction(size, kept)

    kept, scale = thinned(len(job.nodes))
    nodes, fixed = job.nodes[kept].astype(np.int32), np.zeros(len(job.two_sided), np.uint8)
    sets = np.full((len(nodes), len(fixed)), FREE, np.uint8)
    complete(fringe, nodes, sets, fixed)
    for rank in random.permutation(np.flatnonzero(job.two_sided)):
        # A particle is a whole state, so it vouches for one child. Only the other needs a search.
        fixed[rank], flipped = True, sets.copy()
        flipped[:, rank] ^= 3
        exists = np.column_stack(
            [np.ones(len(nodes), bool), complete(fringe, nodes, flipped, fixed)]
        )
        parents, is_flipped = np.nonzero(exists)
        kept, factor = thinned(len(parents))
        parents, scale = parents[kept], scale * factor
        nodes = nodes[parents]
        sets = np.where(is_flipped[kept, None], flipped[parents], sets[parents])
    if job.distinct:
        return scale * sum(Fraction(1, times) for times in multiplicities(fringe, sets).tolist())
    return scale * len(nodes)


def _interval(repeats: list[Fraction]) -> tuple[Fraction, Fraction, Fraction]:
    """Student's interval on a logarithmic scale, widened to Cox's for a log-normal mean.

    The repeats are skewed: when they vary much, most fall short of the truth, and so does the
    plain interval.
    """
    from scipy.special import stdtrit

    size, mean = len(repeats), sum(repeats, Fraction()) / len(repeats)
    ratios = [each / mean for each in repeats]
    logs = np.array([math.log(each.numerator) - math.log(each.denominator) for each in ratios])
    quantile, variance = stdtrit(size - 1, 0.975), logs.var(ddof=1)
    plain = quantile * np.std([float(each) for each in ratios], ddof=1) / math.sqrt(size)
    centre = logs.mean() + variance / 2
    spread = quantile * math.sqrt(variance / size + variance**2 / (2 * (size - 1)))
    low, high = min(-plain, centre - spread), max(plain, centre + spread)
    return mean, mean * _exp(low), mean * _exp(high)


def _exp(power: float) -> Fraction:
    twos, rest = divmod(power / math.log(2), 1)
    return Fraction(2) ** int(twos) * Fraction(2.0**rest)
