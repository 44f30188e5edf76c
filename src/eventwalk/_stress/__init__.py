"""A user's structure against a reference, and shrinking a failure."""

from eventwalk._stress.mismatch import Mismatch, mismatch_of
from eventwalk._stress.objects import Objects
from eventwalk._stress.programs import PATIENCE, Program, written
from eventwalk._stress.references import Reference
from eventwalk._stress.testing import STEPS, put_to_test
from eventwalk._stress.trials import WRONG

__all__ = [
    "PATIENCE",
    "STEPS",
    "WRONG",
    "Mismatch",
    "Objects",
    "Program",
    "Reference",
    "mismatch_of",
    "put_to_test",
    "written",
]
