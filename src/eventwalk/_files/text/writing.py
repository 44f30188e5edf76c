"""Writing files whole or not at all."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.text.claims import require_distinct
from eventwalk._files.text.compression import CODECS, packing_into
from eventwalk._files.text.paths import (
    FilePath,
    descriptor,
    extension,
    file_name,
    identity,
    packing,
    real_path,
    status,
)
from eventwalk._files.text.reading import BLOCK

Write = Callable[[str | bytes | memoryview], None]

# Extensions that promise something other than lines of text.
_FOREIGN = """
    7z arrow avro br db dot feather gexf gml graphml gv h5 hdf5 htm html jpeg jpg json jsonl lz4 mat
    ndjson npy npz ods orc parquet pdf pickle pkl png rds sqlite svg tar tgz xls xlsx xml yaml yml
    zip
"""


@dataclass
class _Drafts:
    announce: Callable[[Path], None]
    made: list[Path] = field(default_factory=list)
    finished: dict[Path, FilePath] = field(default_factory=dict)


_drafts: ContextVar[_Drafts | None] = ContextVar("drafts", default=None)


@contextmanager
def together(announce: Callable[[Path], None] = lambda draft: None) -> Iterator[_Drafts]:
    """Files written within this take their names at its end, once all are complete on the disk."""
    if outer := _drafts.get():
        yield outer
        return
    drafts = _Drafts(announce)
    token = _drafts.set(drafts)
    try:
        yield drafts
        for draft, path in drafts.finished.items():
            with _failures(path):
                draft.replace(real_path(path))
    finally:
        _drafts.reset(token)
        for draft in drafts.made:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def writing(
    path: FilePath, *, live: bool = False, header: Callable[[], bytes] | None = None
) -> Iterator[Write]:
    """A function that writes to the file, which takes its name only if the block succeeds.

    Text is UTF-8. ``-`` is standard output, and a name such as ``x.gz`` is compressed. Unless
    `live`, output is held back a block at a time, so that an early error leaves none at all. A
    `header` of a fixed size is written first, and again at the end.
    """
    held = bytearray(header() if header else b"")

    def write(data: str | bytes | memoryview) -> None:
        # With several files open, a failure must be named here, or the innermost would be blamed.
        try:
            encoded = data.encode() if isinstance(data, str) else data
            if not live and len(held) + len(encoded) < BLOCK:
                held.extend(encoded)
                return
            stream.write(held)
            stream.write(encoded)
            held.clear()
            if live:
                stream.flush()
        except (OSError, UnicodeEncodeError):
            with _failures(path):
                raise

    require_writable(path)
    is_stream = descriptor(path) is not None or (status(path) and not identity(path))
    if header and (packing(path) or is_stream):
        raise EventGraphError(
            f"cannot write {file_name(path)}: this format needs an ordinary file, not compressed"
        )
    with _failures(path), together() as drafts, ExitStack() as stack:
        stream = stack.enter_context(_opened(path, drafts))
        if packing(path):
            stream = stack.enter_context(packing_into(stream, CODECS[packing(path)]))
        yield write
        stream.write(held)
        if header:
            stream.seek(0)
            stream.write(header())


def write_all(files: list[tuple[FilePath, Iterable[str | memoryview]]]) -> None:
    require_distinct(path for path, _ in files)
    with together():
        for path, parts in files:
            with writing(path) as write:
                for part in parts:
                    write(part)


def require_writable(path: FilePath) -> None:
    """Renaming a draft would replace even a file that its owner has protected."""
    file_name(path)
    if path == "-" or descriptor(path) is not None:
        return
    with _failures(path):
        try:
            mode = Path(path).stat().st_mode
        except FileNotFoundError:
            real_path(path).parent.stat()
            mode = stat.S_IFDIR if os.fspath(path).endswith("/") else 0
        if stat.S_ISDIR(mode):
            raise OSError(errno.EISDIR, "it is a folder")
        if mode and not (mode & 0o222 and os.access(path, os.W_OK)):
            raise OSError(errno.EACCES, "it is read-only")


def require_text_name(path: FilePath, content: str) -> None:
    if extension(path) in _FOREIGN.split():
        raise EventGraphError(f"cannot write {file_name(path)} as .{extension(path)}: {content}")


@contextmanager
def _failures(path: FilePath) -> Iterator[None]:
    name = "standard output" if path == "-" else file_name(path)
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise EventGraphError(f"cannot write {name}: {error.strerror}") from None
    except UnicodeEncodeError as error:
        bad = shown(error.object[error.start])
        raise EventGraphError(f"cannot write {name}: {bad} is not a character") from None


@contextmanager
def _opened(path: FilePath, drafts: _Drafts) -> Iterator[Any]:
    if path == "-":
        if not hasattr(sys.stdout, "buffer"):
            raise OSError(errno.EBADF, "it is closed, or takes no bytes")
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif (number := descriptor(path)) is not None:
        # Opening the name afresh would empty a file that the shell has opened for appending.
        with os.fdopen(os.dup(number), "wb") as stream:
            yield stream
    elif status(path) and not identity(path):
        # A device or a pipe must not be replaced.
        with Path(path).open("wb") as stream:
            yield stream
    else:
        draft = real_path(path).with_name(f".eventwalk-{secrets.token_hex(6)}.tmp")
        drafts.made.append(draft)
        drafts.announce(draft)
        with draft.open("xb") as stream:
            if old := status(path):
                with suppress(OSError):
                    os.fchown(stream.fileno(), old.st_uid, old.st_gid)
                with suppress(OSError):
                    os.fchmod(stream.fileno(), stat.S_IMODE(old.st_mode))
            yield stream
        drafts.finished[draft] = path
