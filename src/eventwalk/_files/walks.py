"""Walk files, with one node a line, and the steps of a machine."""

import codecs
import itertools
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from eventwalk._errors import EventGraphError
from eventwalk._files.tables.cells import read_names
from eventwalk._files.tables.delimited import delimiter_of, item_cell
from eventwalk._files.tables.spelt_columns import spell_names
from eventwalk._files.text.paths import FilePath, file_name
from eventwalk._files.text.reading import BLOCK, blocks, decode, marked_encoding
from eventwalk._files.text.writing import writing
from eventwalk._machines import Transition
from eventwalk._model.arrays import Array
from eventwalk._model.names import Names
from eventwalk._model.spelling import FORMULA_STARTS


def read_walk(path: FilePath, names: Names, encoding: str | None, batch: int) -> Iterator[Array]:
    """Arrays of at most `batch` names, as the lines arrive."""
    integers, opening = isinstance(names[0], int), True
    for text in _whole_lines(path, encoding):
        lines = [line for line in re.split("[\r\n]", text) if line and not line.isspace()]
        if opening and lines:
            lines[0], opening = lines[0].lstrip("\ufeff"), False
            if lines[0].strip().lower() in ("node", "id") and names.get(lines[0].strip()) < 0:
                del lines[0]
        if '"' in text:
            lines = [line if names.get(line) >= 0 else _unquoted(line) for line in lines]
        for at in range(0, len(lines), batch):
            yield read_names(lines[at : at + batch], integers)


def _whole_lines(path: FilePath, encoding: str | None) -> Iterator[str]:
    name, rest = file_name(path), b""
    source: Iterator[bytes] = blocks(path)
    opening = next(source, b"")
    source, encoding = itertools.chain([opening], source), encoding or marked_encoding(opening)
    try:
        if encoding:
            source = map(str.encode, codecs.iterdecode(source, encoding))
        for block in source:
            cut = max(block.rfind(b"\n"), block.rfind(b"\r")) + 1
            if cut:
                yield decode(rest + block[:cut], name, None)
            rest = block[cut:] if cut else rest + block
            if len(rest) > BLOCK:
                raise EventGraphError(f"{name}: a line is too long; a walk has one node a line")
    except (UnicodeError, LookupError):
        raise EventGraphError(f"{name} cannot be read as {encoding}") from None
    yield decode(rest, name, None)


def _unquoted(line: str) -> str:
    text = line.strip()
    if len(text) < 2 or text[0] != '"' or text[-1] != '"':
        return line
    with suppress(ValueError):
        return json.loads(text)
    return text[1:-1].replace('""', '"')


def write_walk(nodes: Iterable[Array], names: Names, path: FilePath) -> None:
    """A name that would not survive as a line is written as a JSON string."""
    lines = [
        json.dumps(text) if re.search('[\r\n]|^["\ufeff]', text) else text
        for text in spell_names(names.tolist(), FORMULA_STARTS)
    ]
    with writing(path) as write:
        for batch in nodes:
            write("".join([f"{lines[node]}\n" for node in batch.tolist()]))


def write_steps(walks: Iterable[Iterable[Transition]], path: FilePath) -> None:
    delimiter = delimiter_of(path)
    with writing(path) as write:
        write(delimiter.join(["walk", "step", "name", "source", "target"]) + "\n")
        for walk, steps in enumerate(walks, 1):
            rows = (
                [
                    str(walk),
                    str(number),
                    *(item_cell(cell) if cell != "" else "" for cell in step[:3]),
                ]
                for number, step in enumerate(steps, 1)
            )
            write("".join(delimiter.join(row) + "\n" for row in rows))
