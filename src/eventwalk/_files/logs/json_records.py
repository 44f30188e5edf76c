"""Logs of JSON objects: one a line, or all in one array. Nested fields have dotted names."""

import itertools
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._files.logs.columns import Log, Request
from eventwalk._files.logs.lines import Lines
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.coded import Coder
from eventwalk._files.tables.delimited import MAX_ROW
from eventwalk._files.text.reading import at_line, too_deep

Path = tuple[str, ...]

# A comment above the records is refused, but as bad JSON.
is_json = re.compile(rb'\s*(?:[#/`][^\n]*\n\s*)*(?:\[\s*)?\{\s*"').match
_BETWEEN = re.compile(r"[\s,\[\]]*").match
# Numbers keep their spelling, so that a column is judged as it would be in a table.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
_UNWRAP = "; if the events lie in one field, pick them out with jq -c '.FIELD[]'"


def read_json(source: Iterator[bytes], file: str, request: Request, locale: Locale) -> Log:
    batches, lines = filter(lambda batch: batch[0], _batches(source, file)), Lines(file)
    opening = next(batches)
    try:
        paths = list(dict.fromkeys(path for record in opening[0] for path in _paths(record)))
    except RecursionError:
        raise too_deep(file) from None
    advice = _UNWRAP * (len(opening[0]) == 1)
    roles = request.settled([".".join(path) for path in paths], file, advice)
    coders = {role: Coder() for role in roles}
    for records, numbers in itertools.chain([opening], batches):
        lines.extend(np.array(numbers))
        for role, coder in coders.items():
            path, values = paths[roles[role]], records
            for name in path:
                values = [each.get(name) if type(each) is dict else None for each in values]
            try:
                coder.add_texts([each if type(each) is str else _cell(each) for each in values])
            except (TypeError, UnicodeEncodeError):
                line = next(line for line, each in zip(numbers, values) if not _is_cell(each))
                raise EventGraphError(
                    f"{at_line(file, line)}: {'.'.join(path)} is no number, text or point"
                ) from None
    columns = {role: coder.texts() for role, coder in coders.items()}
    return Log(columns, lines.place, replace(locale, is_table=False))


def _batches(source: Iterator[bytes], file: str) -> Iterator[tuple[list[Any], list[int]]]:
    """Records, and the line on which each starts."""
    rest, line, is_array = "", 1, None
    for block in itertools.chain(source, [None]):
        text, done = rest + (block or b"").decode(), 0
        is_array = text.lstrip().startswith("[") if is_array is None else is_array
        records, lines = [], []
        while (start := _BETWEEN(text, done).end()) < len(text):  # type: ignore[union-attr]
            here = line + text.count("\n", done, start)
            if text[start] != "{":
                raise EventGraphError(f"{at_line(file, here)}: each event must be a JSON object")
            try:
                record, done = _DECODER.raw_decode(text, start)
            except json.JSONDecodeError as error:
                # Unless a whole line follows the fault, the record may just be unfinished.
                if block is None or text.find("\n", error.pos + 1) >= 0:
                    raise EventGraphError(
                        f"{at_line(file, here)}: bad JSON: {error.msg.lower().removesuffix(' at')}"
                    ) from None
                if len(text) - start > MAX_ROW:
                    raise EventGraphError(
                        f"{at_line(file, here)}: an event is longer than {MAX_ROW:,} bytes{_UNWRAP}"
                    ) from None
                break
            except RecursionError:
                raise too_deep(at_line(file, here)) from None
            records.append(record)
            lines.append(here)
            line = here + text.count("\n", start, done)
        rest = text[done:]
        if block is None and is_array and "]" not in rest:
            raise EventGraphError(f"{at_line(file, line)}: bad JSON: the array is never closed")
        yield records, lines


def _paths(record: dict[str, Any]) -> Iterator[Path]:
    for name, value in record.items():
        if isinstance(value, dict) and value:
            yield from ((name, *path) for path in _paths(value))
        else:
            yield (name,)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(value)})"
    if isinstance(value, dict):
        raise TypeError
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def _is_cell(value: Any) -> bool:
    try:
        _cell(value).encode()
    except (TypeError, UnicodeEncodeError):
        return False
    return True
