"""A random walk in the long run: where it is, and where it came from."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._limit.factors import factors_of
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.recurrence import recurrent_part

# A solve loses about as many digits as the longest mean hitting time has. Past this many steps,
# fewer than five could be trusted.
MAX_HITTING_TIME = 1e11
SMALLEST_FLOW = 1e-280


@dataclass(frozen=True)
class Equilibrium:
    graph: Graph  # the recurrent part
    share: Array  # of the time, by node
    backwards: Arcs  # the reversed chain: each arc turned round, and weighted by its flow

    @classmethod
    def of(cls, graph: Graph) -> "Equilibrium":
        graph = recurrent_part(graph, at_random=True)
        arcs = graph.arcs
        if graph.symmetric:
            # An undirected graph's reversed chain is itself.
            flows = np.ones(len(arcs.heads)) if arcs.weights is None else arcs.weights
            backwards = replace(arcs, weights=flows / flows.max())
        else:
            steps = replace(arcs, weights=arcs.probabilities())
            flows = _stationary(steps)[arcs.tails] * steps.weights
            backwards = replace(arcs, weights=flows).transposed()
        assert backwards.weights is not None
        if not backwards.weights.min() > SMALLEST_FLOW:
            raise _too_uneven()
        share = np.bincount(backwards.tails, backwards.weights)
        return cls(graph, share / share.sum(), backwards)


def _too_uneven() -> EventGraphError:
    return EventGraphError(
        "a random walk visits some part of this graph so rarely that floating point cannot give "
        "its limit reliably; even out the weights"
    )


def laplacian(arcs: Arcs) -> Any:
    """Rows sum to zero. Loops are dropped first, as cancelling them would lose digits."""
    from scipy.sparse import diags_array

    assert arcs.weights is not None
    between = arcs.matrix(arcs.weights * (arcs.tails != arcs.heads))
    return (diags_array(between.sum(axis=1)) - between).tocsr()


def factorised(matrix: Any) -> Any:
    if (factors := factors_of(matrix)) is None:
        raise _too_uneven()
    return factors


def grounded(matrix: Any, inner: Array) -> Any:
    """The factors of a Laplacian on the `inner` nodes, if solving with them is accurate."""
    block = matrix[inner][:, inner]
    factors = factorised(block)
    hitting_times = factors.solve(block.diagonal())
    # A long path has long hitting times too, but loses little to them.
    most = max(MAX_HITTING_TIME, 4.0 * len(inner) ** 2)
    if not ((hitting_times > 0.5) & (hitting_times < most)).all():
        raise _too_uneven()
    return factors


def _stationary(steps: Arcs) -> Array:
    """Up to a factor, which makes a much-visited node 1."""
    from scipy.sparse import diags_array

    matrix = laplacian(steps)
    # A walk that is stopped after 10⁹ moves shows which nodes are heavy, and is safe to solve for.
    leaky = factorised(matrix + diags_array(matrix.diagonal() * 1e-9))
    ground = int((leaky.solve(np.ones(steps.size), "T") * matrix.diagonal()).argmax())
    inner = np.arange(steps.size) != ground
    share = np.ones(steps.size)
    share[inner] = grounded(matrix, inner).solve(-matrix[[ground]].toarray()[0][inner], "T")
    return share / share.max()
