"""What the terminal shows: a report, as text or JSON, and progress."""

import argparse
import json
import re
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TextIO

from eventwalk._errors import EventGraphError
from eventwalk._progress import Advance


@dataclass
class Report:
    fields: dict[str, Any]
    lines: list[str]
    status: int = 0

    def show(self, arguments: argparse.Namespace) -> None:
        drew_seed = self.fields.get("seed") not in (None, getattr(arguments, "seed", None))
        if arguments.json:
            say(_as_json(self.fields), sys.stdout)
        elif "-" not in outputs(arguments):
            say("\n".join(self.lines), sys.stdout)
        elif arguments.command == "check" or drew_seed:
            # Standard output holds the file, but a verdict or a drawn seed must still be told.
            say("\n".join(self.lines), sys.stderr)


def outputs(arguments: argparse.Namespace) -> list[str]:
    names = ["output", "draw", *(["trace"] if arguments.command == "run" else [])]
    return [path for name in names if (path := getattr(arguments, name, None)) is not None]


def _as_json(fields: dict[str, Any]) -> str:
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        text = json.dumps(fields)
    finally:
        sys.set_int_max_str_digits(digits)
    if "Infinity" not in text:
        return text
    # JSON has no word for infinity, but parsers read this number as it.
    return re.sub(r'("(?:[^"\\]|\\.)*")|Infinity', lambda match: match[1] or "1e999", text)


def say(text: str, stream: TextIO) -> None:
    """Print text with users' names in it, which must not steer the terminal or fail to encode."""
    text = re.sub("[\0-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise EventGraphError(f"cannot write the result: {error.strerror}") from None


def table(rows: Mapping[str, object]) -> list[str]:
    """Indented rows of a name and a value. A row with no value is left out."""
    width = max(map(len, rows))
    return [f"  {name:{width}}  {value}" for name, value in rows.items() if value]


def bar(share: float, width: int = 30) -> str:
    if not (sys.stdout.encoding or "").lower().startswith("utf"):
        return "#" * round(share * width)
    whole, eighths = divmod(round(share * width * 8), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()


@contextmanager
def progress_bar(unit: str, total: int | None) -> Iterator[Advance]:
    if not sys.stderr.isatty():
        yield lambda amount: None
        return
    from tqdm import tqdm

    done, finished = 0, threading.Event()

    def advance(amount: int) -> None:
        nonlocal done
        done += amount

    # A thread of its own keeps the clock running while one unit of work takes long.
    def redraw() -> None:
        style = {"unit_scale": True, "delay": 0.5, "leave": False, "miniters": 0, "smoothing": 0}
        with tqdm(total=total, unit=f" {unit}", **style) as meter:
            while not finished.wait(0.2):
                meter.update(done - meter.n)

    drawer = threading.Thread(target=redraw, daemon=True)
    drawer.start()
    try:
        yield advance
    finally:
        finished.set()
        drawer.join()
