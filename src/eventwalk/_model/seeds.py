"""Seeds."""

import secrets

import numpy as np

from eventwalk._errors import whole_number


def checked_seed(seed: int | None) -> int:
    """The user's seed, or a fresh one that is short enough to type."""
    return secrets.randbits(32) if seed is None else whole_number(seed, "seed", most=2**128)


def stream_state(seed: int, *stream: int) -> int:
    """A 64-bit state for the kernels' generator, independent for each seed and stream."""
    return int(np.random.SeedSequence(seed, spawn_key=stream).generate_state(1, np.uint64)[0])
