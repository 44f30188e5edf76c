"""Masks as arrays of 64-bit words, lowest bit first."""

import numpy as np

from eventwalk._model.arrays import Array


def to_words(mask: Array) -> Array:
    padded = np.zeros(-(-len(mask) // 64) * 64, bool)
    padded[: len(mask)] = mask
    return np.packbits(padded, bitorder="little").view("<u8").astype(np.uint64)


def to_mask(words: Array, size: int) -> Array:
    octets = np.asarray(words, "<u8").view(np.uint8)
    return np.unpackbits(octets, count=size, bitorder="little").view(bool)
