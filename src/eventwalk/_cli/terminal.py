"""What the terminal shows: a report, as text or JSON, and complaints."""

import argparse
import json
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TextIO

from eventwalk._errors import EventGraphError
from eventwalk._progress import progress_wiped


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
            complain("\n".join(self.lines))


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


def complain(text: str) -> None:
    """Tell standard error, if it listens. If not, the exit status must still be the true one."""
    if sys.stderr is not None:
        with suppress(EventGraphError, OSError), progress_wiped():
            say(text, sys.stderr)


@contextmanager
def steady_streams() -> Iterator[None]:
    """Keep a closed or failing standard stream from doing any other harm."""
    # A file that we open must not get the number of a closed stream, and with it stray messages.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    try:
        yield
    finally:
        # Python flushes once more on exit, and would change the status if that failed.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except OSError:
                os.dup2(spare, stream.fileno())
        os.close(spare)


def table(rows: Mapping[str, object]) -> list[str]:
    """Indented rows of a name and a value. A row with no value is left out."""
    width = max(map(len, rows))
    return [f"  {name:{width}}  {value}" for name, value in rows.items() if value]


def bar(share: float, width: int = 30) -> str:
    if not (sys.stdout.encoding or "").lower().startswith("utf"):
        return "#" * round(share * width)
    whole, eighths = divmod(round(share * width * 8), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()
