"""A random walk in the long run: where it is, and where it came from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._limit.iteration import NotConverging
from eventwalk._limit.solving import Laplacian, Method, Work, too_uneven
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.recurrence import recurrent_part

SMALLEST_FLOW = 1e-280
# Up to this size a seed's samples are promised. They depend on the last bits of the shares, and so
# on the solver.
SEEDED_NODES = 10_000


@dataclass(frozen=True)
class Equilibrium:
    graph: Graph  # the recurrent part
    share: Array  # of the time, by node
    backwards: Arcs  # the reversed chain: each arc turned round, and weighted by its flow

    @classmethod
    def of(cls, graph: Graph, as_seeded: bool = False) -> "Equilibrium":
        graph = recurrent_part(graph, at_random=True)
        arcs = graph.arcs
        if graph.symmetric:
            # An undirected graph's reversed chain is itself.
            flows = np.ones(len(arcs.heads)) if arcs.weights is None else arcs.weights
            backwards = replace(arcs, weights=flows / flows.max())
        else:
            steps = replace(arcs, weights=arcs.probabilities())
            flows = _stationary(steps, as_seeded)[arcs.tails] * steps.weights
            backwards = replace(arcs, weights=flows).transposed
        assert backwards.weights is not None
        if not backwards.weights.min() > SMALLEST_FLOW:
            raise too_uneven()
        share = np.bincount(backwards.tails, backwards.weights)
        return cls(graph, share / share.sum(), backwards)

    @cached_property
    def laplacian(self) -> Laplacian:
        """Of the reversed chain."""
        return Laplacian(self.backwards, self.graph.symmetric)


def _stationary(steps: Arcs, as_seeded: bool) -> Array:
    """Up to a factor, which makes a much-visited node 1."""
    laplacian = Laplacian(steps, symmetric=False)
    matrix = laplacian.matrix

    def solve(method: Method) -> Array:
        ground = int((_roughly(matrix, method) * matrix.diagonal()).argmax())
        inner, share = np.arange(steps.size) != ground, np.ones(steps.size)
        inflow = -matrix[[ground]].toarray()[0][inner]
        share[inner] = method.grounded(matrix, inner).solve(inflow, "T")
        return _polished(share.clip(0), matrix) if method.most_products else share / share.max()

    if as_seeded and steps.size <= SEEDED_NODES:
        return solve(Method(False))
    return laplacian.do(Work(2), solve)


def _roughly(matrix: Any, method: Method) -> Array:
    """Enough to show which nodes are heavy."""
    from scipy.sparse import diags_array

    share, outflow = np.ones(matrix.shape[0]), matrix.diagonal()
    if method.elimination:
        # Our factors are safe with any ground, as long as no share overflows.
        inner = np.arange(len(share)) != method.elimination.order[-1]
        inflow = -matrix[~inner].toarray()[0][inner]
        share[inner] = method.solver(matrix, inner).solve(inflow, "T")
        return np.nan_to_num(share, nan=0, posinf=1e300)
    if not method.most_products:
        # A walk that is stopped after 10⁹ moves is safe to solve for.
        return method.solver(matrix + diags_array(outflow * 1e-9), share > 0).solve(share, "T")
    for _ in range(100):
        share -= 0.5 * (share @ matrix) / outflow
    return share


def _polished(share: Array, matrix: Any) -> Array:
    """Iteration leaves a small share with no right digit. Steps of the walk bring them there."""
    outflow, transposed = matrix.diagonal(), matrix.T.tocsr()
    for _ in range(1000):
        change = transposed @ share / outflow
        if (abs(change) <= 1e-12 * share).all():
            return share / share.max()
        share -= 0.9 * change
    raise NotConverging
