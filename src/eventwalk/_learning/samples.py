"""Workloads of one length to compare: from the log, from its model, and from a shuffle of it."""

from typing import NamedTuple

import numpy as np

from eventwalk._learning.log import Log
from eventwalk._learning.measures import gather
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.trace import Trace
from eventwalk._walking import random_nodes


class Sample(NamedTuple):
    events: Array  # as in the trace's `Events.packed`
    cases: Array  # ascending, as one case follows another


def of_log(log: Log, size: int) -> Sample:
    """The log's beginning. A model plays one case at a time, so the log is put in that order."""
    events, cases = _beginning(log, size)
    if not log.has_cases:
        return Sample(events, cases)
    lengths, places, ends = np.zeros((3, log.case_count), np.int32)
    for _, some in log.slices():
        np.add.at(lengths, some, np.int32(1))
    earliest = cases[np.sort(np.unique(cases, return_index=True)[1])]
    bounds = np.append(0, lengths[earliest].cumsum()).clip(max=size)
    places[earliest], ends[earliest] = bounds[:-1], bounds[1:]
    for part in log.slices():
        gather(*part, places, ends, events)
    return Sample(events, np.repeat(np.arange(len(earliest), dtype=np.int32), np.diff(bounds)))


def _beginning(log: Log, size: int) -> tuple[Array, Array]:
    parts, missing = [], size
    for events, cases in log.slices():
        parts.append((events[:missing], cases[:missing]))
        missing -= len(events)
        if missing <= 0:
            break
    events, cases = map(np.concatenate, zip(*parts))
    return events, cases


def of_model(model: Graph, trace: Trace, size: int, rounds: int) -> list[Sample]:
    """Walks from the first node, with the seeds 0, 1, 2 and so on."""
    ops, samples = model.events.ops, []
    # The model lacks any item of the trace that no event names.
    ranks = np.arange(len(model.events.items))
    if len(ranks) < len(trace.events.items):
        ranks = trace.events.items.find(model.events.items.values)
    for seed in range(rounds):
        # At most every other step is between cases.
        nodes = random_nodes(model, size if ops[0] else 2 * size, seed=seed)
        kept = np.flatnonzero(ops[nodes])[:size]
        events = ranks[model.events.ranks[nodes[kept]]] << 2 | ops[nodes[kept]]
        cases = kept - np.arange(size)
        samples.append(Sample(events.astype(np.int32), cases.astype(np.int32)))
    return samples


def of_shuffle(log: Log, like: Sample, rounds: int) -> list[Sample]:
    """The beginnings of shuffles of the whole log, cut into cases as the log's sample is."""
    rng = np.random.default_rng(0)
    rows = np.sort(rng.choice(log.size, len(like.events), replace=False, shuffle=False))
    parts, start = [], 0
    for events, _ in log.slices():
        low, high = np.searchsorted(rows, [start, start + len(events)])
        parts.append(events[rows[low:high] - start])
        start += len(events)
    drawn = np.concatenate(parts)
    return [Sample(rng.permutation(drawn), like.cases) for _ in range(rounds)]
