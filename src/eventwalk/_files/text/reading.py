"""From a path to text: standard input, compression, encodings, and the limits on what we read."""

import codecs
import io
import re
import sys
from collections.abc import Callable, Generator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from eventwalk._errors import EventGraphError, option, shown, warn
from eventwalk._files.text.claims import claim_input
from eventwalk._files.text.compression import codec_of, unpacking
from eventwalk._files.text.foreign import refuse_foreign
from eventwalk._files.text.paths import FilePath, file_name, identity, status
from eventwalk._progress import progress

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


def at_line(name: str, line: int | None) -> str:
    return f"{name}, line {line}" if line else name


def line_of(text: str, offset: int) -> int:
    before = text[:offset]
    return 1 + before.count("\n") + before.count("\r") - before.count("\r\n")


def too_deep(place: str) -> EventGraphError:
    return EventGraphError(f"{place}: nested more than {MAX_NESTING} levels deep")


def blocks(path: FilePath, size: int = BLOCK) -> Generator[bytes, None, None]:
    """The unpacked bytes, as they arrive."""
    name, codec = file_name(path), None
    if path == "-" and sys.stdin is None:
        raise EventGraphError("cannot read standard input: it is closed")
    try:
        with ExitStack() as stack:
            stream: Any = (
                sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            )
            claim_input(path, stream)
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            if codec := codec_of(stream.peek(10)):
                stream = unpacking(stream, codec)
            while block := stream.read1(size):
                yield block
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise EventGraphError(f"cannot read {name}: {error.strerror}") from None
        # Each codec has exceptions of its own.
        if codec and not isinstance(error, MemoryError | ImportError):
            raise EventGraphError(
                f"{name}: the {codec.name} data is damaged or cut short"
            ) from None
        raise


def plain_size(path: FilePath) -> int | None:
    """The size of an ordinary file that is not compressed."""
    if path == "-" or not identity(path):
        return None
    with suppress(OSError), Path(path).open("rb") as stream:
        return None if codec_of(stream.read(10)) else stream.seek(0, io.SEEK_END)
    return None


def checked_encoding(encoding: Any) -> str | None:
    """Python has codecs for other things than files of text, too."""
    with suppress(LookupError, TypeError, ValueError):
        if encoding is None or (isinstance(encoding, str) and not encoding):
            return None
        b" ".decode(encoding, "ignore")
        if not re.search("escape|punycode|idna", codecs.lookup(encoding).name):
            return encoding
    raise EventGraphError(f"unknown encoding {shown(encoding)}")


def read_text_file(path: FilePath, encoding: str | None = None, may_be_empty: bool = False) -> str:
    name, data = file_name(path), bytearray()
    past_limit = EventGraphError(f"{name} holds more than the limit of {MAX_BYTES:,} bytes")
    encoding = checked_encoding(encoding)
    if path != "-" and (found := status(path)) and found.st_size > MAX_BYTES:
        raise past_limit
    with progress("reading", unit="bytes") as advanced:
        for block in blocks(path):
            data += block
            advanced(len(block))
            if len(data) > MAX_BYTES:
                raise past_limit
    refuse_foreign(name, data[:BLOCK])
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
    except UnicodeDecodeError as error:
        place = at_line(name, data.count(b"\n", 0, error.start) + 1)
    if encoding:
        raise EventGraphError(f"{place}: this is not valid {encoding}")
    if declared := _DECLARED.search(data[:4000]):
        with suppress(EventGraphError, UnicodeError):
            if not declared[1].lower().startswith(b"utf"):
                return data.decode(checked_encoding(declared[1].decode()) or "")
    return guessed_decoder(data, place)(data)


def guessed_decoder(data: bytes | bytearray, place: str) -> Callable[[bytes | bytearray], str]:
    """For data that is not UTF-8 at this place, and for more like it."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(text) - len(text.encode("utf-8", "ignore").decode())
    mostly_valid = len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays
    guess = "cp1252" if mostly_valid else _code_page(data)
    what = "the stray bytes are" if mostly_valid else "the file is"
    advice = f"if names look wrong, name another, as in {option('encoding', 'cp1250')}"
    warn(f"{place} is not UTF-8, so {what} read as {guess}; {advice}")
    # Windows gives its few undefined bytes their Latin-1 meaning, and so do we.
    table = {0xDC00 + b: bytes([b]).decode(guess, "ignore") or chr(b) for b in range(128, 256)}
    base = "utf-8" if mostly_valid else "ascii"
    return lambda more: more.decode(base, "surrogateescape").translate(table)


def _code_page(data: bytes | bytearray) -> str:
    """Western words have an accent here and there; Cyrillic words are high bytes throughout."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]+", data[:BLOCK])
    foreign = [word for word in words if not word.isascii()]
    cyrillic = sum(len(word) > 2 and min(word) >= 0xC0 for word in foreign)
    return "cp1251" if 2 * cyrillic > len(foreign) else "cp1252"
