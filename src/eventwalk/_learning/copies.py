"""How much of a workload stands in the log word for word.

The unit is a run of ten events within a case. A case that is shorter counts as one run.
"""

import numpy as np

from eventwalk._learning.log import Log
from eventwalk._learning.measures import RUN, SIEVE_BITS, WINDOW, run_hashes
from eventwalk._learning.samples import Sample
from eventwalk._learning.tally import Tally
from eventwalk._memory import require_memory
from eventwalk._model.arrays import Array


def copied(log: Log, *groups: list[Sample]) -> list[float | None]:
    """For each group, the share of its runs that occur anywhere in the log. None if it has none.

    Runs are compared by a hash of 64 bits, in one pass over the log.
    """
    everything = np.full(2**SIEVE_BITS // 8, 255, np.uint8)
    runs = [np.concatenate([_runs(sample, everything) for sample in group]) for group in groups]
    wanted = Tally()
    numbers = [wanted.add(each) for each in runs]
    # The sieve fits a cache, and keeps most of the log's runs from the table, which does not.
    marks = np.zeros(2**SIEVE_BITS, bool)
    marks[np.concatenate(runs).view(np.uint64) >> np.uint64(64 - SIEVE_BITS)] = True
    sieve = np.packbits(marks, bitorder="little")
    require_memory(WINDOW.itemsize * log.case_count, f"{log.case_count:,} cases")
    found, windows = np.zeros(wanted.size + 1, bool), np.zeros(log.case_count, WINDOW)
    for events, cases in log.slices():
        found[wanted.find(run_hashes(events, cases, windows, sieve))] = True
    found[wanted.find(_short_cases(windows))] = True
    return [float(found[each].mean()) if len(each) else None for each in numbers]


def _runs(sample: Sample, sieve: Array) -> Array:
    windows = np.zeros(sample.cases[-1] + 1, WINDOW)
    hashes = run_hashes(sample.events, sample.cases, windows, sieve)
    # The last case may be short only because the sample ends.
    return np.append(hashes, _short_cases(windows[:-1]))


def _short_cases(windows: Array) -> Array:
    lengths = windows["length"]
    return windows["hash"][(lengths > 0) & (lengths < RUN)].view(np.int64)
