"""How often does each occur? Probabilities and samples in the limit of a random walk."""

from eventwalk._limit.chances import SAMPLES, Chances, combination, find_chances
from eventwalk._limit.equilibrium import Equilibrium
from eventwalk._limit.harmonic import Harmonics
from eventwalk._limit.sample import draw_samples

__all__ = [
    "SAMPLES",
    "Chances",
    "Equilibrium",
    "Harmonics",
    "combination",
    "draw_samples",
    "find_chances",
]
