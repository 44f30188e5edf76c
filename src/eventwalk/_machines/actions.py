"""Actions: events and assignments."""

import re
from typing import Any, NamedTuple

from eventwalk._machines.expressions import (
    NAME,
    Expression,
    constant,
    parse_or_unknown,
    unknown,
    variable,
)
from eventwalk._model.labels import parts_of, split_statement
from eventwalk._model.ops import DELETE, INSERT, NONE, QUERY
from eventwalk._model.spelling import is_code, read_item

_DECLARATION = r"(?:(?:var|let|const|int|bool|boolean)\s+)?"
_SIGN = r"<<|>>>?|\*\*|//|&&|\|\||\?\?|[-+*/%:|&^]?"
_ASSIGNMENT = re.compile(rf"{_DECLARATION}({NAME})\s*({_SIGN})=(?![=>])(.*)", re.S).fullmatch
_INCREMENT = re.compile(rf"({NAME})\s*(\+\+|--)|(\+\+|--)\s*({NAME})").fullmatch
_CHANGED = re.compile(
    rf"(?<![\w$.])({NAME})\s*(?:(?:{_SIGN})=(?![=>])|\+\+|--)|(?:\+\+|--)\s*({NAME})"
    r"|\b(?:insert|delete)\(\s*(\w+)\s*\)"
).finditer
_CALL = re.compile(r"\w+\(.*\)|(?:insert|delete|query) +(?:\(.*\)|-?[\w.]+)", re.S).fullmatch
_COMMAS = re.compile(r""""[^"]*"|'[^']*'|[()\[\]{},]""").finditer


class Action(NamedTuple):
    """Set a variable to a value. With no value, it is a query for that item."""

    target: Any
    value: Expression | None
    text: str

    @property
    def op(self) -> int:
        """The event that it always is, or NONE."""
        if self.value is None:
            return QUERY
        return {constant(1): INSERT, constant(0): DELETE}.get(self.value, NONE)


def event_action(op: int, item: Any, text: str) -> Action:
    return Action(item, None if op == QUERY else constant(op == INSERT), text)


def statements_in(text: str) -> list[str]:
    """Cut at line breaks and semicolons, and at commas where an action follows each."""
    found: list[str] = []
    for part in parts_of(re.sub(r"(?<=[=+*&|<>])(?<!\+\+)[ \t]*\r?\n", " ", text)):
        pieces = _between_commas(part)
        found += pieces if all(map(is_action, pieces[1:])) else [part]
    return found


def _between_commas(text: str) -> list[str]:
    cuts, depth = [-1], 0
    for mark in _COMMAS(text) if "," in text else ():
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] == "," and not depth:
            cuts.append(mark.start())
    return [text[one + 1 : other].strip() for one, other in zip(cuts, [*cuts[1:], len(text)])]


def is_event(statement: str) -> bool:
    return bool(_CALL(statement)) and split_statement(statement)[0] != NONE


def is_action(statement: str) -> bool:
    """Whether it is meant as one, even if we cannot follow it."""
    if re.match(r"(?:if|for|while)\b", statement):
        return any(_CHANGED(statement))
    plain = re.sub(r"\[[^\[\]]*\]", "", statement)
    return bool(_ASSIGNMENT(plain) or _INCREMENT(plain)) or is_event(statement)


def parse_action(statement: str) -> list[Action]:
    """What we cannot follow sets each variable that it seems to change to an unknown value."""
    if is_event(statement):
        op, spelling = split_statement(statement)
        item = spelling.strip() if is_code(spelling.strip()) else read_item(spelling)
        return [event_action(op, item, statement)]
    if match := _INCREMENT(statement):
        name, step = match[1] or match[4], constant(1 if "++" in match.groups() else -1)
        return [Action(name, Expression("+", (variable(name), step)), statement)]
    changed = [match[1] or match[2] or match[3] for match in _CHANGED(statement)]
    if (match := _ASSIGNMENT(statement)) and len(changed) == 1:
        name, sign, text = match.groups()
        value = parse_or_unknown(text if sign in ":" else f"{name} {sign} ({text})")
        return [Action(name, value, statement)]
    if match and not match[2] and len(changed) < 10 and (inner := _ASSIGNMENT(match[3].strip())):
        return [*parse_action(inner[0]), Action(match[1], variable(inner[1]), statement)]
    return [Action(name, unknown(statement), statement) for name in dict.fromkeys(changed)]
