"""Calling Graphviz for a layout."""

import subprocess
from pathlib import Path

from eventwalk._child import run_child
from eventwalk._errors import EventGraphError
from eventwalk._progress import progress


def laid_out(source: str, layout: str, format: str) -> bytes:
    """The picture, or in the format "positions" a line ``node,x,y`` for each node."""
    script = Path(__file__).with_name("graphviz_child.py")
    with progress("laying out the picture"):
        done = run_child("Graphviz", script, source.encode(), layout, format)
    if done.returncode or not done.stdout:
        raise EventGraphError(f"Graphviz could not lay out the picture: {_cause(done)}")
    return done.stdout


def _cause(done: subprocess.CompletedProcess[bytes]) -> str:
    lines = done.stderr.decode(errors="replace").strip().splitlines()
    errors = [line.removeprefix("Error:").strip() for line in lines if line.startswith("Error:")]
    if done.returncode < 0 and not errors:
        return f"it was ended by signal {-done.returncode}"
    return (errors or lines[-1:] or ["it gave no reason"])[0][:200]
