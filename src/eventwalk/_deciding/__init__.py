"""Can this state occur? The searches, their proofs, and a verdict in words."""

from eventwalk._deciding.certifying_walk import UNLIMITED, forwards, one_stage, routes_for
from eventwalk._deciding.decision import Decision, decide
from eventwalk._deciding.fringe import Fringe
from eventwalk._deciding.open_routes import OpenRoutes
from eventwalk._deciding.proofs import Barrier, Walk
from eventwalk._deciding.question import ANYWHERE, FREE, Question, ask, wanted_ops

__all__ = [
    "ANYWHERE",
    "FREE",
    "UNLIMITED",
    "Barrier",
    "Decision",
    "Fringe",
    "OpenRoutes",
    "Question",
    "Walk",
    "ask",
    "decide",
    "forwards",
    "one_stage",
    "routes_for",
    "wanted_ops",
]
