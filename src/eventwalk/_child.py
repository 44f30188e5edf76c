"""Running a library in a child process, if it is deaf to Ctrl-C, prints, or can crash."""

import os
import subprocess
import sys
from pathlib import Path

from eventwalk._errors import EventGraphError

# A parent that is killed outright cannot end its child, so Linux is asked to: PR_SET_PDEATHSIG.
_LAUNCH = """\
import ctypes, runpy, signal, sys
if sys.platform == "linux":
    ctypes.CDLL(None).prctl(1, signal.SIGKILL)
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def run_child(
    library: str, script: Path, data: bytes, *arguments: str
) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            [sys.executable or "", "-P", "-c", _LAUNCH, script, *arguments],
            input=data,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))},
        )
    except OSError as error:
        raise EventGraphError(f"cannot start Python to run {library}: {error.strerror}") from None
