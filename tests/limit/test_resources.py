import signal
import subprocess
import sys
import threading
import tracemalloc

import pytest
import scipy.sparse.linalg

import eventwalk as ew
from eventwalk._limit.equilibrium import Equilibrium
from support import refuses

PATH = ew.path(["i1", None, "d1"])


def one_way_ring(size):
    arcs = [(k, (k + 1) % size) for k in range(size)]
    return ew.from_arrays(arcs, ["insert"] * size, [1] * size, directed=True)


SHORT, LONG = one_way_ring(3), one_way_ring(2000)


@pytest.mark.parametrize(
    "error",
    [
        RuntimeError("SUPERLU_MALLOC fails for buf in intCalloc() at line 173"),
        SystemError("gstrf was called with invalid arguments"),
        MemoryError(),
    ],
)
@pytest.mark.parametrize("graph", [SHORT, LONG])
def test_superlu_out_of_memory(monkeypatch, error, graph):
    def splu(*arguments, **options):
        raise error

    monkeypatch.setattr(scipy.sparse.linalg, "splu", splu)
    with pytest.raises(MemoryError):
        ew.sample(graph, 1)


def test_ctrl_c_does_not_wait_for_superlu(monkeypatch):
    release, finished = threading.Event(), threading.Event()

    def splu(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        release.wait(20)
        finished.set()

    monkeypatch.setattr(scipy.sparse.linalg, "splu", splu)
    with pytest.raises(KeyboardInterrupt):
        ew.sample(LONG, 1)
    assert not finished.is_set()
    release.set()
    assert finished.wait(20)


def test_python_exits_cleanly_while_factors_are_held():
    code = (
        "from scipy.sparse import eye_array; from eventwalk._limit.superlu import superlu_of;"
        "kept = superlu_of(eye_array(2000)); print(1)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_too_many_samples_are_refused_before_any_solve(monkeypatch):
    monkeypatch.delattr(Equilibrium, "of")
    with refuses("at most 14,000,000 samples"):
        ew.sample(PATH, 14_000_001)


def test_equal_sets_are_shared():
    assert len({id(active) for _, active in ew.sample(PATH, 1000, seed=1)}) == 2


def test_limit_holds_one_batch_of_samples():
    graph = ew.cycle([f"{op}{item}" for op in "id" for item in range(12)])
    ew.limit(graph, has=range(12), samples=1)  # the imports
    tracemalloc.start()
    ew.limit(graph, has=range(12), samples=100_000, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000 * 12 / 2
