"""What a model keeps of its log, beside what a shuffle keeps."""

from dataclasses import dataclass

import numpy as np

from eventwalk._errors import option, warn
from eventwalk._learning import samples
from eventwalk._learning.copies import copied
from eventwalk._learning.log import Log
from eventwalk._learning.measures import activity, hits_by_size
from eventwalk._learning.tally import Tally
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.trace import Trace

SAMPLE = 50_000
# A log that is shorter than the sample is compared several times, to steady the figures.
MOST_ROUNDS = 20
# With fewer events than this, chance decides the comparison.
TOO_FEW = 100


@dataclass(frozen=True)
class Measures:
    idle_updates: float | None  # None with no updates
    mean_active: float
    miss_ratio_error: float
    copied: float | None  # None with no runs


@dataclass(frozen=True)
class Fidelity:
    events: int  # in each sample
    log: Measures
    model: Measures
    shuffle: Measures

    def fields(self) -> dict[str, dict[str, float | None]]:
        return {name: vars(getattr(self, name)).copy() for name in ("log", "model", "shuffle")}


def fidelity_of(model: Graph, trace: Trace, order: int) -> Fidelity:
    """Measure the model that `learn` made of this trace, and warn if it is of little use."""
    log = Log(trace)
    size = min(log.size, SAMPLE)
    rounds = min(SAMPLE // size, MOST_ROUNDS)
    own = samples.of_log(log, size)
    walks = samples.of_model(model, trace, size, rounds)
    shuffles = samples.of_shuffle(log, own, rounds)
    of_walks, of_shuffles = copied(log, walks, shuffles)
    items = _items(own)
    curve = hits_by_size(items)[1 : items.max() + 1]
    fidelity = Fidelity(
        size,
        _measures([own], curve, None if of_shuffles is None else 1.0),
        _measures(walks, curve, of_walks),
        _measures(shuffles, curve, of_shuffles),
    )
    if size >= TOO_FEW:
        _judge(fidelity, order)
    return fidelity


def _items(sample: samples.Sample) -> Array:
    return Tally().add((sample.events >> 2).astype(np.int64))


def _measures(group: list[samples.Sample], curve: Array, copies: float | None) -> Measures:
    """`curve` is the log's hits, for each size of cache up to the one that holds all its items."""
    totals, error = np.zeros(3), 0.0
    for sample in group:
        items = _items(sample)
        totals += activity(sample.events, items)
        error += float(np.abs(hits_by_size(items)[1 : len(curve) + 1] - curve).mean())
    (idle, updates, active), events = totals.tolist(), len(group) * len(group[0].events)
    return Measures(idle / updates if updates else None, active / events, error / events, copies)


def _judge(fidelity: Fidelity, order: int) -> None:
    log, model, shuffle = fidelity.log, fidelity.model, fidelity.shuffle
    # Where a shuffle repeats the log too, there are just few runs to be made of its events.
    if (model.copied or 0) >= 0.9 and (shuffle.copied or 0) < 0.5:
        advice = "this is usual if few events recur, as with unique ids"
        if order > 1:
            advice = f"try a lower {option('order')}"
        warn(f"the model merely copies the log: {model.copied:.1%} of its runs are there; {advice}")
        return
    # A share of n events moves by about 1/sqrt(n) by chance.
    chance = fidelity.events**-0.5
    gaps = [(model.miss_ratio_error, shuffle.miss_ratio_error, chance)]
    if not (log.idle_updates is None or model.idle_updates is None or shuffle.idle_updates is None):
        idle = log.idle_updates
        gaps.append((abs(model.idle_updates - idle), abs(shuffle.idle_updates - idle), 3 * chance))
    if not any(theirs - ours > max(theirs / 5, noise) for ours, theirs, noise in gaps):
        advice = f"a higher {option('order')} may keep more"
        if shuffle.miss_ratio_error <= 2 * chance:
            advice = "the log itself has hardly more locality than its shuffle"
        warn(
            "the model is no better than a shuffle of the log: their miss-ratio errors are "
            f"{model.miss_ratio_error:.3f} and {shuffle.miss_ratio_error:.3f}; {advice}"
        )
