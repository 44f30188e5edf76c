"""The error and the warning that users see, and the phrases that their messages share."""

import difflib
import itertools
import math
import numbers
import operator
import warnings
from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar
from pathlib import Path
from typing import Any

on_command_line: ContextVar[bool] = ContextVar("on_command_line", default=False)


class EventGraphError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do."""


class Undecided(EventGraphError):
    """The input is good, but the answer lies past a limit."""


class EventGraphWarning(UserWarning):
    """Input that can be used, but may not mean what its author meant."""


def warn(message: str) -> None:
    """Warn, blaming the first caller outside this package."""
    import inspect

    package, level, frame = str(Path(__file__).parent), 1, inspect.currentframe()
    while frame and frame.f_back and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, EventGraphWarning, stacklevel=level)


def option(name: str, value: str | None = None) -> str:
    """An argument as its user would write it: ``--shape path``, or ``shape='path'``."""
    if on_command_line.get():
        return f"--{name.lstrip('-').replace('_', '-')} {value or ''}".strip()
    return name if value is None else f"{name}={value!r}"


def shown(value: object) -> str:
    """A user's value as it stands in a message: on one line, and short."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"an integer of {value.bit_length():,} bits"
    if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
        value = value.tolist()
    text = " ".join(line.strip() for line in repr(value).split("\n"))
    return text if len(text) <= 60 else f"{text[:57]}..."


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(
    values: Collection[Any], show: Callable[[Any], str] = shown, most: int = 6, last: str = "and"
) -> str:
    """The values in a phrase: ``1, 2 and 3``, or ``1, 2 and 40 more``."""
    words = [show(value) for value in itertools.islice(values, most)]
    if len(values) > most:
        words.append(f"{len(values) - most:,} more")
    if len(words) < 2:
        return "".join(words) or "none"
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def suggestion(wrong: object, known: Iterable[Any]) -> str:
    """A clause that offers the known value nearest to a wrong one, if any is near."""
    candidates = list(known)
    if isinstance(wrong, int | float) and abs(wrong) < 1e300:
        near = [each for each in candidates if isinstance(each, int | float) and abs(each) < 1e300]
        if near:
            return f"; the nearest is {shown(min(near, key=lambda each: abs(each - wrong)))}"
    # Fuzzy matching is slow, so a huge graph gets its suggestion from a part of its names.
    by_text = {shown(each).strip("'").lower(): each for each in candidates[:20_000]}
    text = shown(wrong).strip("'").lower()
    matches = difflib.get_close_matches(text, by_text, 1) or [
        each for each in by_text if len(text) > 2 and text in each
    ]
    return f"; the nearest is {shown(by_text[matches[0]])}" if matches else ""


def whole_number(value: Any, name: str, least: int = 0, most: int = 2**62) -> int:
    """Check an argument that counts something."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or (number := _as_integer(value)) is None or number < least:
        raise EventGraphError(
            f"{option(name)} must be a whole number, {least} or more, not {shown(value)}"
        )
    if number > most:
        raise EventGraphError(f"{option(name)} can be at most {most:,}, not {shown(value)}")
    return number


def _as_integer(value: Any) -> int | None:
    try:
        return operator.index(value)
    except TypeError:
        return None


def positive_number(value: Any, name: str) -> float:
    """Check an argument that measures something."""
    try:
        if value > 0 and not isinstance(value, bool):
            return float(value) if value < 1e300 else math.inf
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise EventGraphError(f"{option(name)} must be a number above 0, not {shown(value)}")


def truth(value: Any, name: str) -> bool:
    """Check an argument that is on or off. The text "false" would count as true."""
    if value is None or isinstance(value, numbers.Integral) or type(value).__name__ == "bool":
        return bool(value)
    raise EventGraphError(f"{name} must be True or False, not {shown(value)}")


def choice(value: object, name: str, known: Collection[str]) -> str:
    """Check an argument that is one of a few words."""
    if not isinstance(value, str) or value not in known:
        raise EventGraphError(f"unknown {name} {shown(value)}; choose from {', '.join(known)}")
    return value


def optional_choice(value: object, name: str, known: Collection[str]) -> str | None:
    unset = value is None or (isinstance(value, str) and not value)
    return None if unset else choice(value, name, known)


def magnitude(number: int, rough: bool = False) -> str:
    """A count of any size, in full if that is short."""
    if number < (10**6 if rough else 10**24):
        return f"{number:,}"
    exponent, fraction = divmod(math.log10(number), 1)
    digits, carry = f"{10**fraction:.{2 if rough else 5}e}".split("e")
    return f"{digits}e+{int(exponent) + int(carry)}"
