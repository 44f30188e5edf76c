"""Calling Graphviz for a layout."""

import os
import subprocess
import sys
from pathlib import Path

from eventwalk._errors import EventGraphError
from eventwalk._progress import progress


def laid_out(source: str, layout: str, format: str) -> bytes:
    """The picture, or in the format "positions" a line ``node,x,y`` for each node.

    Graphviz runs in a child, as it is deaf to Ctrl-C, writes to standard error, and can crash.
    """
    child = str(Path(__file__).with_name("graphviz_child.py"))
    try:
        with progress("layouts"):
            done = subprocess.run(
                [sys.executable or "", "-P", child, layout, format],
                input=source.encode(),
                capture_output=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))},
            )
    except OSError as error:
        raise EventGraphError(f"cannot start Python to run Graphviz: {error.strerror}") from None
    if done.returncode or not done.stdout:
        raise EventGraphError(f"Graphviz could not lay out the picture: {_cause(done)}")
    return done.stdout


def _cause(done: subprocess.CompletedProcess[bytes]) -> str:
    lines = done.stderr.decode(errors="replace").strip().splitlines()
    errors = [line.removeprefix("Error:").strip() for line in lines if line.startswith("Error:")]
    if done.returncode < 0 and not errors:
        return f"it was ended by signal {-done.returncode}"
    return (errors or lines[-1:] or ["it gave no reason"])[0][:200]
