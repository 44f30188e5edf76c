"""Tables in Parquet, through pyarrow."""

import io
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._files.logs.columns import Log, Request, require_room
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.coded import Coder, spans_between
from eventwalk._files.text.paths import FilePath, file_name
from eventwalk._files.text.writing import Write, writing
from eventwalk._model.arrays import Array, numeric_if_possible
from eventwalk._model.spelling import plain, spell
from eventwalk._progress import progress

SIGNATURE = b"PAR1"
GROUP_ROWS = 1 << 20
# On a column of ours: its strings are text as it stands, even "12".
_TEXT = {b"eventwalk": b"text"}


def _arrow(file: str) -> Any:
    try:
        import pyarrow.compute
        import pyarrow.parquet
    except ImportError:
        raise EventGraphError(
            f"{file}: Parquet needs pyarrow; install it with pip install 'eventwalk[parquet]'"
        ) from None
    return pyarrow


def read_parquet(
    source: Iterator[bytes], path: FilePath | None, file: str, request: Request, locale: Locale
) -> Log:
    """Its index is at its end, so a stream, which has no `path`, is first copied to the disk."""
    arrow = _arrow(file)
    try:
        with Path(path).open("rb") if path else tempfile.TemporaryFile() as stream:
            if not path:
                stream.writelines(source)
            table = arrow.parquet.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
            require_room(table.metadata.num_rows, file)
            columns = _columns(arrow, table, file, request)
    except (arrow.ArrowException, OSError, UnicodeError) as error:
        if isinstance(error, MemoryError):
            raise
        why = getattr(error, "strerror", None) or "the Parquet data is damaged or cut short"
        raise EventGraphError(f"cannot read {file}: {why}") from None
    return Log(columns, lambda row: f"{file}, row {row + 1}", replace(locale, is_table=False))


def _columns(arrow: Any, table: Any, file: str, request: Request) -> dict[str, Any]:
    fields = _flat(arrow, table.schema_arrow.empty_table()).schema
    roles = request.settled(fields.names, file)
    coders = {role: Coder() for role in roles}
    names = {role: fields.names[index] for role, index in roles.items()}
    batches = table.iter_batches(columns=[*dict.fromkeys(names.values())], use_threads=False)
    with progress("reading", table.metadata.num_rows, "rows") as advanced:
        for batch in batches:
            flat = _flat(arrow, arrow.table(batch))
            for role, coder in coders.items():
                strings = _strings(arrow, flat[names[role]].combine_chunks())
                strings.validate(full=True)
                _, bounds, data = strings.buffers()
                bounds = np.frombuffer(bounds, np.int64)[strings.offset :][: len(strings) + 1]
                coder.add(np.frombuffer(data or b"", np.uint8), spans_between(bounds))
            advanced(len(batch))
    columns = {role: coder.texts() for role, coder in coders.items()}
    for role, column in columns.items():
        if fields[roles[role]].metadata == _TEXT:
            column.cells = list(map(spell, column.cells))
    return columns


def _flat(arrow: Any, table: Any) -> Any:
    """Nested fields become columns with dotted names."""
    while any(arrow.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return table


def _strings(arrow: Any, column: Any) -> Any:
    """As a table would spell the values. A null is blank."""
    kind, text = column.type, arrow.large_string()
    if not arrow.types.is_floating(kind) and not arrow.types.is_nested(kind):
        with suppress(arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
            if "binary" not in str(kind):
                return column.cast(text).fill_null("")
    return arrow.array(map(_cell, column.to_pylist()), text, size=len(column))


def _cell(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return "" if value is None else plain(tuple(value) if isinstance(value, list) else value)


class _Sink(io.RawIOBase):
    def __init__(self, write: Write) -> None:
        self.send = write

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.send(data)
        return len(data)


@contextmanager
def writing_parquet(
    path: FilePath, header: Sequence[str], choices: Sequence[Array | None]
) -> Iterator[Callable[..., None]]:
    """A function that takes an array for each column: integers, or indices into its `choices`.

    The index past the last choice is null. An array of objects is written as their spellings.
    """
    arrow = _arrow(file_name(path))
    tables, fields, held = [], [], list[Any]()
    for name, values in zip(header, choices):
        table, is_text = (None, False) if values is None else _table(arrow, values, path)
        tables.append(table)
        kind = arrow.int64() if table is None else table.type
        fields.append(arrow.field(name, kind, metadata=_TEXT if is_text else None))
    schema = arrow.schema(fields)

    def picked(table: Any, given: Array) -> Any:
        if given.dtype == object:
            return arrow.array(
                [None if each is None else spell(each) for each in given], table.type
            )
        return given.astype(np.int64) if table is None else table.take(given)

    def flush() -> None:
        writer.write_table(arrow.Table.from_batches(held, schema))
        held.clear()

    def add(*columns: Array) -> None:
        held.append(arrow.record_batch([*map(picked, tables, columns)], schema))
        if sum(map(len, held)) >= GROUP_ROWS or len(held) > 1000:
            flush()

    with writing(path) as write, arrow.parquet.ParquetWriter(_Sink(write), schema) as writer:
        yield add
        flush()


def _table(arrow: Any, values: Array, path: FilePath) -> tuple[Any, bool]:
    """The values and then a null, and whether they are text. Mixed ones are spelt as in CSV."""
    values = numeric_if_possible(values) if len(values) else values
    if values.dtype != object:
        return arrow.array(
            np.append(values, 0), mask=np.arange(len(values) + 1) == len(values)
        ), False
    is_text = set(map(type, values)) == {str}
    try:
        cells = values.tolist() if is_text else list(map(spell, values.tolist()))
        return arrow.array([*cells, None], arrow.string()), is_text
    except UnicodeEncodeError:
        raise EventGraphError(f"cannot write {file_name(path)}: a name is not text") from None
