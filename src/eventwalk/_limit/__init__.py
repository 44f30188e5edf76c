"""How often does each occur? Probabilities and samples in the limit of a random walk."""

from eventwalk._limit.chances import SAMPLES, Chances, find_chances
from eventwalk._limit.sample import draw_samples

__all__ = ["SAMPLES", "Chances", "draw_samples", "find_chances"]
