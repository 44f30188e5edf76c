"""Solving with a Laplacian: by factors or by iteration, whichever is cheaper, if either fits."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._limit.factors import Factors
from eventwalk._limit.iteration import Iteration, NotConverging
from eventwalk._limit.ordering import Elimination, elimination_of, pattern_of
from eventwalk._limit.superlu import superlu_of
from eventwalk._memory import usable_memory
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._progress import progress

# A solve loses about as many digits as the longest mean hitting time has. Past this many steps,
# fewer than five could be trusted.
MAX_HITTING_TIME = 1e11
MAX_SECONDS = 3600
# Smaller graphs are always factorised. A factor counts its entries in 32 bits.
ITERATE_FROM, MAX_ENTRIES, BYTES_AN_ENTRY = 1000, 2 * 10**9, 30
# Nominal seconds: for a multiplication in factorising; for an entry in a solve, in a sweep, and in
# a product with its share of the Krylov method; and for an arc in finding an order.
_MULTIPLY, _SOLVED, _SWEPT, _ITERATED, _ORDERED = 3e-10, 1.5e-9, 1.5e-9, 4e-9, 1.5e-6
# What it costs to set up a factorisation and a sweep.
_SOLVES_A_START, _SOLVES_A_SWEEP = 40, 10
# The products that a first trial of iteration gets.
_TRIAL = 300
# Factors that take fewer seconds need no rival.
_PATIENCE = 2


class Work(NamedTuple):
    matrices: int  # each of which is solved with twice
    dipoles: int = 0  # solves with one more, which a sweep can replace


def too_uneven() -> EventGraphError:
    return EventGraphError(
        "a random walk visits some part of this graph so rarely that floating point cannot give "
        "its limit reliably; even out the weights"
    )


def _out_of_reach(factorising: float, iterating: float) -> EventGraphError:
    def hours(seconds: float, otherwise: str) -> str:
        return otherwise if math.isinf(seconds) else f"would take about {seconds / 3600:,.1f} hours"

    return EventGraphError(
        f"the limit of this graph is past the hour that we allow: its factors "
        f"{hours(factorising, 'would not fit in memory')}, and iterating for each item "
        f"{hours(iterating, 'converges too slowly')}; keep fewer items, or estimate it by sample"
    )


def most_steps(size: int) -> float:
    """A long path has long hitting times too, but loses little to them."""
    return max(MAX_HITTING_TIME, 4.0 * size**2)


@dataclass(frozen=True)
class Method:
    symmetric: bool
    most_products: float = 0  # for a solve by iteration
    elimination: Elimination | None = None  # for our factors; with neither, SuperLU solves
    sweep: bool = False

    def solver(self, matrix: Any, inner: Array) -> Any:
        """What solves with a Laplacian on the `inner` nodes."""
        if self.elimination:
            return Factors(matrix, inner, self.elimination, self.symmetric)
        block = matrix[inner][:, inner]
        if self.most_products:
            return Iteration(block, self.symmetric, self.most_products)
        if (factors := superlu_of(block)) is None:
            raise too_uneven()
        return factors

    def grounded(self, matrix: Any, inner: Array) -> Any:
        """Likewise for a Laplacian, if solving with it is accurate."""
        solver = self.solver(matrix, inner)
        hitting_times = solver.solve(matrix.diagonal()[inner])
        if not ((hitting_times > 0.5) & (hitting_times < most_steps(len(inner)))).all():
            raise too_uneven()
        return solver


class Laplacian:
    def __init__(self, arcs: Arcs, symmetric: bool) -> None:
        """Rows sum to zero. Loops are dropped first, as cancelling them would lose digits."""
        from scipy.sparse import diags_array

        assert arcs.weights is not None
        between = arcs.matrix(arcs.weights * (arcs.tails != arcs.heads))
        self.matrix = (diags_array(between.sum(axis=1)) - between).tocsr()
        self.size, self.symmetric = arcs.size, symmetric
        self.inner = np.arange(self.size) != self.matrix.diagonal().argmax()

    def do(self, work: Work, job: Callable[[Method], Array]) -> Array:
        """Give the job the cheapest method."""
        entries = max(self.matrix.nnz, 1)
        solves, product = 2 * work.matrices + 1 + work.dipoles, _ITERATED * entries
        tried = self.size >= ITERATE_FROM and not self._is_thin
        # Iteration is tried first only if it could end before an order is found.
        worth = _ORDERED * entries / solves / product
        products = self._products(min(worth, _TRIAL)) if tried and worth > 30 else math.inf
        factorising = math.inf
        if math.isinf(products):
            factorising = self._factorising(work)[0]
            worth = factorising / solves / product
            if tried and factorising > _PATIENCE and worth > 30:
                products = self._products(min(worth, 30 * _TRIAL))
        if (iterating := solves * products * product) < min(factorising, MAX_SECONDS):
            with suppress(NotConverging):
                return job(Method(self.symmetric, 10 * products + _TRIAL))
            iterating = math.inf
        factorising, sweep = self._factorising(work)
        if factorising > MAX_SECONDS:
            raise _out_of_reach(factorising, iterating)
        return job(Method(self.symmetric, 0, self._elimination, sweep))

    @property
    def _is_thin(self) -> bool:
        """A tree with few more edges has little fill."""
        return self._pattern.nnz / 2 - self.size < ITERATE_FROM / 4

    @cached_property
    def _pattern(self) -> Any:
        return pattern_of(self.matrix)

    @cached_property
    def _elimination(self) -> Elimination | None:
        return elimination_of(self._pattern, min(MAX_ENTRIES, usable_memory() / BYTES_AN_ENTRY))

    def _factorising(self, work: Work) -> tuple[float, bool]:
        """Its seconds, and whether a sweep is then quicker than solves."""
        if (elimination := self._elimination) is None:
            return math.inf, False
        counts = np.diff(elimination.starts) + 1.0
        solve = 2 * _SOLVED * counts.sum() + 1e-5
        each = _MULTIPLY * (counts**2).sum() * (2 - self.symmetric) + _SOLVES_A_START * solve
        sweep = (
            _SWEPT * elimination.blocks[1].sum() * (2 - self.symmetric) + _SOLVES_A_SWEEP * solve
        )
        seconds = (work.matrices + bool(work.dipoles)) * each + min(sweep, work.dipoles * solve)
        return seconds, sweep < work.dipoles * solve

    def _products(self, most: float) -> float:
        """How many a typical solve takes, if at most this many."""
        trial = Iteration(self.matrix[self.inner][:, self.inner], self.symmetric, most)
        with suppress(NotConverging), progress("choosing a method"), np.errstate(all="ignore"):
            trial.solve(trial.diagonal * np.random.default_rng(0).standard_normal(self.size - 1))
            return trial.products
        return math.inf
