"""The event graph that a trace suggests, and how much of the trace it keeps."""

from eventwalk._learning.fidelity import TOO_FEW, Fidelity, fidelity_of
from eventwalk._learning.model import checked_order, learn

__all__ = ["TOO_FEW", "Fidelity", "checked_order", "fidelity_of", "learn"]
