"""Whether a column holds numbers, or keys that only look like them: 02134, 1234e56, Nan."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from eventwalk._errors import option, shown, warn
from eventwalk._model.arrays import Array
from eventwalk._model.spelling import is_code, is_local_number, plain, read_item, read_number

# With less text than this, a column is numbers with a few mistakes.
LEAST_TEXT = 0.1
_UNIT = re.compile(r"[$€£¥₹%]")
_DATE = re.compile(r"\d{1,2}([/.-])(?:\d{1,2}|[^\W\d]{3,9})\1\d{2,4}\b|\d{4}([/.-])\d{1,2}\2\d")
_HEXADECIMAL = re.compile(r"0[xX][\da-fA-F]{1,64}")
_DOTTED = re.compile(r"v?\d{1,9}(?:\.\d{1,9}){2,}")
_AMOUNT = re.compile(r"([+-]?)[$€£¥₹]? ?([+-]?\d[\d.,]*(?:[eE][+-]?\d+)?) ?[$€£¥₹%]?")


def are_keys(odd: Iterable[str], words: int, integers: int, ordered: bool) -> bool:
    """`odd` has the cells that are neither plain words nor plain integers.

    We write numbers and text side by side, so text alone does not make the numbers text. A number
    spelt as we never would does, and so does the need for one order.
    """
    numbers, foreign = integers, ordered
    for cell in map(str.strip, odd):
        if is_code(cell):
            return True
        if (number := read_number(cell)) is not None or is_local_number(cell):
            numbers += 1
            # GML needs the point in 1.0e+16.
            foreign = foreign or number != number or cell.replace(".0e", "e") != _spelt(number)
        elif not cell.startswith("'") and isinstance(read_item(cell), str):
            words += 1
    return foreign and words > LEAST_TEXT * (words + numbers)


def _spelt(number: float | None) -> str:
    return "" if number is None else plain(number)


def warn_of_merged(spellings: Mapping[str, Any], place: Callable[[str], str]) -> None:
    if len(set(spellings.values())) == len(spellings):
        return
    first: dict[Any, str] = {}
    for cell, value in spellings.items():
        if isinstance(value, int | float) and first.setdefault(value, cell.strip()) != cell.strip():
            warn(
                f"{place(cell)}: {shown(cell.strip())} and {shown(first[value])} are read as one "
                f"number; {option('items', 'text')} keeps them apart, and "
                f"{option('items', 'number')} says that it is meant"
            )
            return


def as_plain_numbers(cells: list[str]) -> list[str]:
    """In decimal, and without the sign of a currency or of percent if the column has only one."""
    if "x" in (text := "".join(cells)) or "X" in text:
        cells = [str(int(c, 16)) if _HEXADECIMAL.fullmatch(c.strip()) else c for c in cells]
    units = set(_UNIT.findall(text))
    return [_UNIT.sub("", cell).strip() for cell in cells] if len(units) == 1 else cells


def misordered(items: Array) -> str | None:
    """What to say if these sorted items are text that a reader would order otherwise."""
    sample = items[:: len(items) // 1000 + 1].tolist()
    texts = [item for item in sample if isinstance(item, str)]
    dates = [text for text in texts if _DATE.match(text)]
    for size, advice in (
        (_amount, f"give {option('items', 'number')}, or"),
        (_parts, "pad their parts with zeros, or give"),
    ):
        if pair := _descent(texts, size, len(sample)):
            return (
                f"queries order the items as text, so {shown(pair[0])} comes before "
                f"{shown(pair[1])}; {advice} {option('items', 'text')} if that is meant"
            )
    unsortable = [text for text in dates if not re.match(r"\d{4}.\d\d.\d\d", text)]
    if len(dates) * 2 > len(sample) > 1 and unsortable:
        return (
            f"queries order dates such as {shown(unsortable[0])} as text, not by time; write them "
            f"as YYYY-MM-DD, or give {option('items', 'text')} if that is meant"
        )
    return None


def _descent(texts: list[str], size: Callable[[str], Any], items: int) -> tuple[str, str] | None:
    """The first two in a row whose sizes fall, if most of so many items have a size."""
    sized = [(text, value) for text in texts if (value := size(text)) is not None]
    if len(sized) * 2 > items:
        for (one, larger), (other, smaller) in itertools.pairwise(sized):
            if larger > smaller:
                return one, other
    return None


def _amount(text: str) -> float | None:
    """Roughly: enough to tell which of two is larger."""
    if _HEXADECIMAL.fullmatch(text):
        return int(text, 16)
    if not (match := _AMOUNT.fullmatch(text)):
        return None
    digits = re.sub(r"[.,](?=\d{3}(?:\D|$))", "", match[2]).replace(",", ".")
    return read_number(match[1] + digits)


def _parts(text: str) -> list[int] | None:
    """Of an IP address or a version."""
    is_dotted = _DOTTED.fullmatch(text) and not _DATE.match(text)
    return list(map(int, text.lstrip("v").split("."))) if is_dotted else None
