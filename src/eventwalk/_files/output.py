"""Writing a file whole or not at all."""

import gzip
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.text import BLOCK, FilePath, file_name

Write = Callable[[str | bytes], None]


@contextmanager
def writing(path: FilePath, *, live: bool = False) -> Iterator[Write]:
    """A function that writes to the file, which takes its name only if the block succeeds.

    Text is UTF-8. ``-`` is standard output, and a name that ends in ``.gz`` is gzipped. Unless
    `live`, output is held back a block at a time, so that an early error leaves none at all.
    """
    name, held = "standard output" if path == "-" else file_name(path), bytearray()

    def write(data: str | bytes) -> None:
        held.extend(data.encode() if isinstance(data, str) else data)
        if live or len(held) >= BLOCK:
            stream.write(held)
            held.clear()
            if live:
                stream.flush()

    try:
        with ExitStack() as stack:
            stream: Any = (
                sys.stdout.buffer if path == "-" else stack.enter_context(_replacing(path))
            )
            if name.lower().endswith(".gz"):
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
            yield write
            stream.write(held)
            stream.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise EventGraphError(f"cannot write {name}: {error.strerror}") from None
    except UnicodeEncodeError as error:
        bad = shown(error.object[error.start])
        raise EventGraphError(f"cannot write {name}: {bad} is not a character") from None


@contextmanager
def _replacing(path: FilePath) -> Iterator[Any]:
    if Path(path).exists() and not Path(path).is_file():
        # A device or a pipe must not be replaced.
        with Path(path).open("wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".eventwalk-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_all(files: dict[FilePath, Iterable[str]]) -> None:
    """Write several files. None takes its name before all are complete."""
    with ExitStack() as stack:
        for path, parts in files.items():
            write = stack.enter_context(writing(path))
            for part in parts:
                write(part)
