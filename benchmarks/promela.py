"""Running SPIN."""

import re
import subprocess
import tempfile
from pathlib import Path


def violates(model: list[str], optimization: str, sizes: str) -> bool | None:
    """Whether an assertion can fail, or None if the search was cut short."""
    commands = "spin -a walk.pml", f"cc {optimization} -DSAFETY -o pan pan.c", f"./pan {sizes}"
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "walk.pml").write_text("\n".join(model))
        for command in commands:
            done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
    if "assertion violated" in done.stdout:
        return True
    complete = not re.search("depth too small|Search not completed|out of memory", done.stdout)
    return False if complete and "errors: 0" in done.stdout else None
