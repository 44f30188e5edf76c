"""Compressed streams. An input is known by its first bytes, and an output by its extension."""

import importlib
import re
import sys
from typing import Any, NamedTuple


class Codec(NamedTuple):
    name: str
    module: str
    signature: bytes  # a pattern


CODECS = {
    "gz": Codec("gzip", "gzip", rb"\x1f\x8b"),
    "bz2": Codec("bzip2", "bz2", rb"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "xz": Codec("xz", "lzma", rb"\xfd7zXZ\x00"),
    "zst": Codec(
        "zstd",
        "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    ),
}


def codec_of(opening: bytes) -> Codec | None:
    return next((codec for codec in CODECS.values() if re.match(codec.signature, opening)), None)


def unpacking(stream: Any, codec: Codec) -> Any:
    return importlib.import_module(codec.module).open(stream, "rb")


def packing_into(stream: Any, codec: Codec) -> Any:
    module = importlib.import_module(codec.module)
    # With no name and no time in its header, the same content gives the same gzip file.
    if codec.name == "gzip":
        return module.GzipFile("", "wb", 6, stream, mtime=0)
    return module.open(stream, "wb")
