"""Solving with a grounded Laplacian by Krylov methods, where its factors would fill in."""

from functools import cache
from typing import Any

import numpy as np

from eventwalk._model.arrays import Array

# The largest residual, beside the largest entry of the solution: about what factors would leave.
RESIDUAL = 2e-15
MOST_REFINEMENTS = 6


class NotConverging(Exception):
    pass


class Iteration:
    def __init__(self, matrix: Any, symmetric: bool, most_products: float) -> None:
        self.matrix, self.symmetric, self.most_products = matrix.tocsr(), symmetric, most_products
        self.diagonal, self.products = matrix.diagonal(), 0

    def solve(self, given: Array, trans: str = "N") -> Array:
        if given.ndim > 1:
            return np.column_stack([self.solve(column, trans) for column in given.T])
        matrix, self.products = self.matrix.T.tocsr() if trans == "T" else self.matrix, 0
        solution, residual = np.zeros(len(given)), given
        # A long row gathers more rounding.
        slack = RESIDUAL * np.sqrt(np.diff(matrix.indptr)) * abs(matrix).sum(axis=1)
        for _ in range(MOST_REFINEMENTS):
            if (excess := (abs(residual) / slack).max()) <= (size := abs(solution).max()):
                return solution
            solution += self._roughly(matrix, residual, np.clip(size / excess / 30, 1e-8, 0.01))
            residual = given - matrix @ solution
        raise NotConverging

    def _roughly(self, matrix: Any, given: Array, tolerance: float) -> Array:
        from scipy.sparse.linalg import LinearOperator, cg, lgmres

        # Scaled to a unit diagonal; on both sides if that keeps it symmetric.
        right = self.diagonal ** (-0.5 * self.symmetric)
        left = 1 / (self.diagonal * right)

        def times(vector: Array) -> Array:
            self.products += 1
            if self.products > self.most_products:
                raise NotConverging
            return left * (matrix @ (right * vector))

        operator = LinearOperator(matrix.shape, times, dtype=float)
        method = cg if self.symmetric else lgmres
        # On a busy machine, BLAS's threads make each of these short calls many times as slow.
        with _thread_pools().limit(limits=1):
            return right * method(operator, left * given, rtol=tolerance)[0]


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
