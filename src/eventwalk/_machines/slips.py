"""Guards and actions that were written so that they end up in a transition's name."""

import re
from collections.abc import Container
from typing import Any

from eventwalk._machines.expressions import NAME
from eventwalk._model.labels import intended_op

_WORD = rf"(?<![\w$.])({NAME})"
_CHANGES = re.compile(
    rf"{_WORD}'?\s*(?:[-+*/:]?=(?!=)|<-|←|\+\+|--(?!>))"
    rf"|\b(?:re)?(?:set|clear|toggle|inc|dec|increment|decrement) ?\(\s*{_WORD}\s*[,)]"
).finditer
_TESTS = re.compile(
    rf"{_WORD}\s*(?:[<>≤≥≠]|[=!]=|&&|\|\|)|(?:[<>≤≥≠]|[=!<>]=|&&|\|\|)\s*{_WORD}"
    rf"|(?:\b(?:if|when|unless)\b[\s(]*(?:not )?|(?<!\w)[!¬]|[\[\uff3b]\s*){_WORD}"
).finditer


def slip_in(name: str, assigned: Container[Any], guarded: Container[Any]) -> str | None:
    """What to tell the author, if the name seems to set or to test one of the model's variables."""
    last = name.rpartition("/")[2].strip()
    changed = [match[1] or match[2] for match in _CHANGES(name)]
    if any(each in assigned or each in guarded for each in changed) or (
        re.match(r"\w+\([^)]", last) and intended_op(last)
    ):
        return (
            "does nothing; a guard stands in brackets and an action follows a slash, "
            "as in name [n == 0] / insert(token); n = 1"
        )
    if any(word in assigned for match in _TESTS(name) for word in match.groups() if word):
        return "blocks nothing; a guard stands in brackets, as in name [n == 0]"
    return None
