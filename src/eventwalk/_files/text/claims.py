"""Keeping one command's outputs off its inputs, however either was named or found."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from eventwalk._errors import EventGraphError
from eventwalk._files.text.paths import FilePath, file_name, identity, real_path, status

_claimed: ContextVar[dict[object, str] | None] = ContextVar("claimed", default=None)


def _used_twice(name: str) -> EventGraphError:
    return EventGraphError(f"{name} is used twice, so writing it would lose data")


def require_distinct(outputs: Iterable[FilePath]) -> dict[object, str]:
    """The name of each output that is a file or will be one, by what identifies it."""
    files: dict[object, str] = {}
    for path in outputs:
        name = file_name(path)
        if path != "-" and (identity(path) or not status(path)):
            if (key := identity(path) or real_path(path)) in files:
                raise _used_twice(name)
            files[key] = name
    return files


@contextmanager
def claiming(outputs: Iterable[FilePath]) -> Iterator[None]:
    """Within this, none of these files can be read, and standard input only once."""
    token = _claimed.set(require_distinct(outputs))
    try:
        yield
    finally:
        _claimed.reset(token)


def claim_input(path: FilePath, stream: Any) -> None:
    if (claimed := _claimed.get()) is None:
        return
    if path == "-":
        if "-" in claimed:
            raise EventGraphError("only one file can come from standard input")
        claimed["-"] = "-"
    # A stream in memory has no number.
    with suppress(OSError):
        if (key := identity(stream.fileno())) in claimed:
            raise _used_twice(claimed[key])
