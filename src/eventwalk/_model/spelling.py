"""Items as text, and back.

What reads as a number is a number, and a list of numbers is coordinates. Text that would be
mistaken for either, lose its spaces, or run as a formula is marked as a spreadsheet marks it, with
a leading apostrophe. An apostrophe before any other text is part of the text.
"""

import math
import re
from decimal import Decimal
from typing import Any

_FLAGS = re.I | re.A
_NUMBER = r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|nan)"
_LIST = rf"\s*{_NUMBER}\s*(?:[,;]\s*{_NUMBER}\s*)+"
_is_number = re.compile(_NUMBER, _FLAGS).fullmatch
_is_integer = re.compile(r"[+-]?\d+", _FLAGS).fullmatch
_is_coordinates = re.compile(rf"\({_LIST}\)|\[{_LIST}\]|{_LIST}", _FLAGS).fullmatch

THOUSANDS_SPACES = " '’\xa0\u202f"
# A number in some locale: 1.234,5 or 1,234.5 or 1 234.
is_local_number = re.compile(
    rf"[+−-]?\d+(?:[.,{THOUSANDS_SPACES}]\d{{3}})*(?:[.,]\d+)?(?:e[+-]?\d+)?", _FLAGS
).fullmatch

# A postal code or a telephone number, which would lose its spelling as a number.
is_code = re.compile(r"0\d+(?:\.\d+|e\d+)?|\+\d{8,15}", _FLAGS).fullmatch

FORMULA_STARTS = ("=", "+", "-", "@")
# Graphviz forgets a name that starts with this.
DOT_STARTS = ("%",)


def read_number(text: str) -> int | float | None:
    text = text.replace("\N{MINUS SIGN}", "-")
    if _is_integer(text):
        # int() refuses thousands of digits.
        return int(text) if len(text) < 600 else int(Decimal(text))
    if not _is_number(text):
        return None
    number = float(text)
    # A key such as 12e4567 is text, not infinity.
    return None if math.isinf(number) and text[-1].isdigit() else number


def _read_numeric(text: str) -> Any:
    number = read_number(text)
    if number is None and _is_coordinates(text):
        return tuple(read_number(part.strip()) for part in re.split("[,;]", text.strip("()[]")))
    return number


def looks_numeric(text: str) -> bool:
    return bool(is_local_number(text)) or _read_numeric(text) is not None


def _is_fragile(text: str, starts: tuple[str, ...]) -> bool:
    return not text or text != text.strip() or text.startswith(starts)


def _is_marked(text: str) -> bool:
    rest = text.lstrip("'")
    return rest != text and (_is_fragile(rest, FORMULA_STARTS + DOT_STARTS) or looks_numeric(rest))


def read_text(text: str) -> str:
    """The text without its mark, or else without stray spaces."""
    text = text.lstrip()
    return text[1:] if _is_marked(text) else text.rstrip()


def read_item(text: str) -> Any:
    """The item that the text spells, or None if it is blank."""
    value = _read_numeric(text.strip())
    if value is not None:
        return value
    return read_text(text) if text.strip() else None


def plain(value: object) -> str:
    """A value as people write it, for summaries and pictures."""
    if isinstance(value, int):
        return str(value) if value.bit_length() < 2000 else str(Decimal(value))
    if isinstance(value, tuple):
        return f"({', '.join(map(plain, value))})"
    return str(value)


def spell_text(text: str, starts: tuple[str, ...] = ()) -> str:
    """What `read_text` reads back as this text. It will not begin with any of `starts`."""
    return f"'{text}" if _is_fragile(text, starts) or _is_marked(text) else text


def spell(item: object, starts: tuple[str, ...] = ()) -> str:
    """What `read_item` reads back as this item."""
    if not isinstance(item, str):
        return plain(item)
    return f"'{item}" if looks_numeric(item) else spell_text(item, starts)
