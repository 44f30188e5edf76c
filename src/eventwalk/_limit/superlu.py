"""SuperLU, on a thread of its own so that the caller still hears Ctrl-C.

It serves only the seeded samples of directed graphs, which depend on its rounding.
"""

import ctypes
import re
import threading
import weakref
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache
from queue import SimpleQueue
from typing import Any

import numpy as np

from eventwalk._progress import awaited

# With fewer rows even a full matrix is quick, and a thread would cost more than the work.
THREAD_FROM = 1000


def superlu_of(matrix: Any) -> Any:
    """What solves with an M-matrix, or None if that is singular."""
    _prepare_blas()
    try:
        return (_Factors if matrix.shape[0] < THREAD_FROM else _FactorsAside)(matrix.tocsc())
    except RuntimeError as error:
        if "singular" in str(error):
            return None
        raise


@contextmanager
def _memory_errors() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, SystemError) as error:
        # Past 2 GB, SuperLU's count of the bytes it wanted overflows into "invalid arguments".
        if re.search("malloc|memory|invalid arguments|new thread", str(error), re.IGNORECASE):
            raise MemoryError("the factors of this graph do not fit") from None
        raise


class _Factors:
    def __init__(self, matrix: Any) -> None:
        from scipy.sparse.linalg import splu

        # No pivoting is needed, so the ordering that keeps the factors sparse can stand.
        with _memory_errors():
            self.lu = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})

    def solve(self, *arguments: Any) -> Any:
        with _memory_errors():
            return self.lu.solve(*arguments)


class _FactorsAside:
    """SciPy frees factors only on the thread that made them, so they stay there. After Ctrl-C that
    thread finishes its step unheard, and ends."""

    def __init__(self, matrix: Any) -> None:
        self.requests: SimpleQueue[Any] = SimpleQueue()
        weakref.finalize(self, self.requests.put, None).atexit = False
        with _memory_errors():
            threading.Thread(target=_serve, args=[self.requests], daemon=True).start()
        self._ask(matrix)

    def solve(self, *arguments: Any) -> Any:
        return self._ask(*arguments)

    def _ask(self, *arguments: Any) -> Any:
        reply: Future[Any] = Future()
        self.requests.put((reply, arguments))
        return awaited(reply)


def _serve(requests: SimpleQueue[Any]) -> None:
    """The first request is the matrix, and the others are solves."""
    # SciPy lists its allocations in the thread's state. If Python exits and clears that while we
    # work, SciPy raises, and the exit code becomes 120. So we hold on to the state.
    state = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_GetDict", ctypes.pythonapi))()
    held = ctypes.cast(state, ctypes.py_object).value
    factors = None
    for reply, arguments in iter(requests.get, None):
        try:
            if factors is None:
                factors = _Factors(*arguments)
                reply.set_result(None)
            else:
                reply.set_result(factors.solve(*arguments))
        except Exception as error:
            # The traceback would carry the factors to another thread.
            reply.set_exception(error.with_traceback(None))
        del reply, arguments
    del factors, held


@cache
def _prepare_blas() -> None:
    """OpenBLAS hangs or exits if it cannot get its buffer, so it takes one while there is room."""
    import scipy.sparse.linalg  # noqa: F401
    from scipy.linalg.blas import dtrsm

    np.empty(1 << 27, np.uint8)
    dtrsm(1.0, np.eye(2), np.eye(2))
    np.linalg.solve(np.eye(2), np.eye(2))  # NumPy has a copy of its own
