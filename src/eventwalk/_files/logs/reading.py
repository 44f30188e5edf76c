"""Reading a trace. Its first bytes tell its format."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import get_args

from eventwalk._errors import EventGraphError, optional_choice
from eventwalk._files.logs import npy, parquet
from eventwalk._files.logs.columns import Column, Log, Request
from eventwalk._files.logs.events import trace_of
from eventwalk._files.logs.json_records import is_json, read_json
from eventwalk._files.logs.lines import read_lines
from eventwalk._files.tables.cells import ItemKind, Locale
from eventwalk._files.tables.decimals import DECIMALS
from eventwalk._files.text.foreign import refuse_foreign
from eventwalk._files.text.paths import FilePath, file_name
from eventwalk._files.text.reading import blocks, checked_encoding, plain_size
from eventwalk._files.text.streaming import PIECE, full_blocks, utf8_blocks
from eventwalk._model.ops import vocabulary_with
from eventwalk._model.trace import Trace
from eventwalk._progress import Advance, progress


def read_trace(
    path: FilePath,
    *,
    op_column: Column | None = None,
    item_column: Column | Sequence[Column] | None = None,
    op_map: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    op: str | None = None,
    case_column: Column | None = None,
    items: str | None = None,
) -> Trace:
    request = Request.of(op_column, item_column, case_column, op, vocabulary_with(op_map))
    locale = Locale(
        optional_choice(decimal, "decimal mark", DECIMALS),
        items=optional_choice(items, "kind of items", get_args(ItemKind)),
    )
    return trace_of(_read_log(path, request, checked_encoding(encoding), locale), request)


def _read_log(path: FilePath, request: Request, encoding: str | None, locale: Locale) -> Log:
    file, size = file_name(path), plain_size(path)
    with closing(blocks(path, PIECE)) as stream:
        opening, source = _peeked(full_blocks(stream))
        if opening.startswith(parquet.SIGNATURE) and b"\0" in opening:
            return parquet.read_parquet(source, path if size else None, file, request, locale)
        with progress("reading", size, "bytes") as advanced:
            source = _counted(source, advanced)
            if opening.startswith(npy.SIGNATURE):
                return npy.read_npy(source, file, request, locale)
            refuse_foreign(file, opening)
            opening, source = _peeked(utf8_blocks(source, file, encoding))
            if not opening.strip():
                raise EventGraphError(f"{file} is empty")
            return (read_json if is_json(opening) else read_lines)(source, file, request, locale)


def _peeked(source: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    opening = next(source, b"")
    return opening, itertools.chain([opening], source)


def _counted(source: Iterator[bytes], advanced: Advance) -> Iterator[bytes]:
    for block in source:
        advanced(len(block))
        yield block
