"""Text of any length, as blocks of valid UTF-8."""

import codecs
import re
from collections.abc import Iterable, Iterator

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._files.text.reading import at_line, guessed_decoder, line_of, marked_encoding

# Small enough to stay in the cache through several passes.
PIECE = 1 << 18
_UNFINISHED = re.compile(rb"[\xc0-\xff][\x80-\xbf]{0,2}\Z")


def full_blocks(source: Iterable[bytes]) -> Iterator[bytes]:
    """A pipe or a decompressor gives little at a time, and each block has a fixed cost."""
    held, size = [], 0
    for block in source:
        held.append(block)
        size += len(block)
        if size >= PIECE:
            yield b"".join(held)
            held, size = [], 0
    if held:
        yield b"".join(held)


def utf8_blocks(source: Iterator[bytes], name: str, encoding: str | None) -> Iterator[bytes]:
    """Read as `read_text_file` would, except that the first bad block settles a guess."""
    block, rest, line, guessed = next(source, b""), b"", 1, None
    encoding = encoding or marked_encoding(block)
    decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
    opening = True
    while block:
        following = next(source, b"")
        if decoder:
            try:
                block = decoder.decode(block, not following).encode()
            except UnicodeError as error:
                line += block.count(b"\n", 0, getattr(error, "start", 0))
                raise EventGraphError(
                    f"{at_line(name, line)}: this is not valid {encoding}"
                ) from None
        elif b"\0" not in block and not (block := rest + block).isascii():
            unfinished = _UNFINISHED.search(block[-3:]) if following else None
            rest = unfinished[0] if unfinished else b""
            block = block[: len(block) - len(rest)]
            try:
                block = (guessed(block) if guessed else block.decode()).encode()
            except UnicodeDecodeError as error:
                place = at_line(name, line + block.count(b"\n", 0, error.start))
                guessed = guessed_decoder(block, place)
                block = guessed(block).encode()
        if (zero := block.find(b"\0")) >= 0:
            line += line_of(block.decode("latin-1"), zero) - 1
            raise EventGraphError(f"{at_line(name, line)}: this is not text")
        while opening and block.startswith(codecs.BOM_UTF8):
            block = block[3:]
        line += int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))
        # Old DOS tools end a file with Ctrl-Z.
        yield block if following else block.removesuffix(b"\x1a")
        block, opening = following, False
