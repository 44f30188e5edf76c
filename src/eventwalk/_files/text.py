"""From a path to text: standard input, gzip, encodings, and the limits on what we read."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from eventwalk._errors import EventGraphError, shown, warn
from eventwalk._progress import progress

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1 << 30
MAX_NESTING = 200
BLOCK = 1 << 20

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""(?:<\?xml[^>]*encoding|\bcharset)\s*=\s*["']?([\w-]+)""")


def file_name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise EventGraphError(f"expected the path of a file, not {shown(path)}")
    return "standard input" if path == "-" else os.fsdecode(path)


def extension(path: FilePath) -> str:
    """In lower case, without the dot, and not counting ``.gz``."""
    return Path(file_name(path).lower().removesuffix(".gz")).suffix[1:]


def at_line(name: str, line: int | None) -> str:
    return f"{name}, line {line}" if line else name


def line_of(text: str, offset: int) -> int:
    before = text[:offset]
    return 1 + before.count("\n") + before.count("\r") - before.count("\r\n")


def too_deep(place: str) -> EventGraphError:
    return EventGraphError(f"{place}: nested more than {MAX_NESTING} levels deep")


@contextmanager
def _opened(path: FilePath) -> Iterator[Any]:
    try:
        with ExitStack() as stack:
            stream: Any = (
                sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            )
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            yield gzip.GzipFile(fileobj=stream) if stream.peek(2)[:2] == b"\x1f\x8b" else stream
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise EventGraphError(f"{file_name(path)}: the gzip data is damaged or cut short") from None
    except OSError as error:
        raise EventGraphError(f"cannot read {file_name(path)}: {error.strerror}") from None


def blocks(path: FilePath) -> Iterator[bytes]:
    """The unzipped bytes, as they arrive."""
    if "\0" in file_name(path):
        raise EventGraphError(f"{shown(path)} is no path")
    with _opened(path) as stream:
        while block := stream.read1(BLOCK):
            yield block


def read_text_file(path: FilePath, encoding: str | None = None, may_be_empty: bool = False) -> str:
    name, data = file_name(path), bytearray()
    past_limit = EventGraphError(f"{name} holds more than the limit of {MAX_BYTES:,} bytes")
    if path != "-" and _size_on_disk(path) > MAX_BYTES:
        raise past_limit
    with progress("bytes") as advanced:
        for block in blocks(path):
            data += block
            advanced(len(block))
            if len(data) > MAX_BYTES:
                raise past_limit
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise EventGraphError(f"{name} is a workbook or an archive; save the table as CSV")
    # Old DOS tools end a file with Ctrl-Z.
    text = (
        decode(data, name, encoding or marked_encoding(data)).lstrip("\ufeff").removesuffix("\x1a")
    )
    if (not text or text.isspace()) and not may_be_empty:
        raise EventGraphError(f"{name} is empty")
    if "\0" in text:
        raise EventGraphError(
            f"{at_line(name, line_of(text, text.index(chr(0))))}: this is not text"
        )
    return text


def _size_on_disk(path: FilePath) -> int:
    try:
        return Path(path).stat().st_size
    except (OSError, ValueError):
        return 0


def marked_encoding(data: bytes | bytearray) -> str | None:
    """What a byte-order mark says, or else the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 8 > min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(data: bytes | bytearray, name: str, encoding: str | None) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise EventGraphError(f"unknown encoding {shown(encoding)}") from None
    except UnicodeDecodeError as error:
        place = at_line(name, data.count(b"\n", 0, error.start) + 1)
    if encoding:
        raise EventGraphError(f"{place}: this is not valid {encoding}")
    if declared := _DECLARED.search(data[:4000]):
        with suppress(LookupError, UnicodeError):
            if not declared[1].lower().startswith(b"utf"):
                return data.decode(declared[1].decode())
    text = data.decode("utf-8", "surrogateescape")
    strays = len(text) - len(text.encode("utf-8", "ignore").decode())
    mostly_valid = len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays
    guess = "cp1252" if mostly_valid else _code_page(data)
    what = "the stray bytes are" if mostly_valid else "the file is"
    warn(f"{place} is not UTF-8, so {what} read as {guess}; if names look wrong, give --encoding")
    # Windows gives its few undefined bytes their Latin-1 meaning, and so do we.
    table = {0xDC00 + b: bytes([b]).decode(guess, "ignore") or chr(b) for b in range(128, 256)}
    return (text if mostly_valid else data.decode("ascii", "surrogateescape")).translate(table)


def _code_page(data: bytes | bytearray) -> str:
    """Western words have an accent here and there; Cyrillic words are high bytes throughout."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]+", data[:BLOCK])
    foreign = [word for word in words if not word.isascii()]
    cyrillic = sum(len(word) > 2 and min(word) >= 0xC0 for word in foreign)
    return "cp1251" if 2 * cyrillic > len(foreign) else "cp1252"
