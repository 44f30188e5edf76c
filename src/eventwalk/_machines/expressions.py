"""Guards and values: parsed into trees, and never executed as code."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

MAX_DEPTH = 40
NAME = r"(?:[^\W\d]|\$)[\w$]*(?:\.[^\W\d][\w$]*)*"
_MASK = r"0[xX][\da-fA-F]{1,15}\b|0[bB][01]{1,60}\b"
_NUMBER = rf"{_MASK}|\d+(?:\.\d+)?"
_TOKEN = re.compile(rf"""\s*({_NUMBER}|{NAME}|"[^"]*"|'[^']*'|[=!]==?|[<>]=|<>|=>|&&|\|\||\S)""")
_SYNONYMS = {
    **dict.fromkeys(["&&", "and", "AND", "∧"], "and"),
    **dict.fromkeys(["||", "or", "OR", "∨"], "or"),
    **dict.fromkeys(["=", "==="], "=="),
    **dict.fromkeys(["!==", "<>", "≠"], "!="),
    "≤": "<=",
    "≥": ">=",
    "¬": "!",
    "NOT": "not",
    "\N{MINUS SIGN}": "-",
}
_is_name = re.compile(NAME).fullmatch
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
CONDITIONS = ("not", "and", "or", *COMPARISONS)
# Each operator on bits, and what it is on flags.
BITWISE = {"&": "and", "|": "or"}


class Expression(NamedTuple):
    """`op` is "constant", "variable", "unknown", or an operator that applies to `parts`."""

    op: str
    parts: tuple["Expression", ...] = ()
    value: Any = None

    def within(self) -> Iterator["Expression"]:
        yield self
        for part in self.parts:
            yield from part.within()

    def variables(self) -> set[Any]:
        return {each.value for each in self.within() if each.op == "variable"}

    def unknowns(self) -> list[str]:
        return [each.value for each in self.within() if each.op == "unknown"]

    def substituted(self, meaning: Callable[[Any], "Expression"]) -> "Expression":
        if self.op == "variable":
            return meaning(self.value)
        return self._replace(parts=tuple(part.substituted(meaning) for part in self.parts))


def constant(value: int) -> Expression:
    return Expression("constant", value=int(value))


def variable(name: Any) -> Expression:
    return Expression("variable", value=name)


def unknown(text: str) -> Expression:
    """What we cannot compute, such as a call. As a condition it may hold or not."""
    return Expression("unknown", value=text)


def negated(expression: Expression) -> Expression:
    return Expression("not", (expression,))


class NoExpression(Exception):
    """The text is not in the language. The message says where it goes wrong."""


def parse(text: str) -> Expression:
    parser = _Parser(text.strip())
    expression = parser.disjunction()
    parser.expect("")
    return expression


def parse_or_unknown(text: str) -> Expression:
    try:
        return parse(text)
    except NoExpression:
        return unknown(text.strip())


class _Parser:
    """By descent, with C's precedence. As in Python, `not` binds loosely and a < b < c chains."""

    def __init__(self, text: str) -> None:
        self.text, self.matches = text, list(_TOKEN.finditer(text))
        self.tokens = [*(_SYNONYMS.get(match[1], match[1]) for match in self.matches), ""]
        self.at = self.depth = 0

    def take(self, *wanted: str) -> str:
        if self.tokens[self.at] not in wanted:
            return ""
        self.at += 1
        return self.tokens[self.at - 1]

    def expect(self, wanted: str) -> None:
        if self.tokens[self.at] != wanted:
            raise self.unexpected()
        self.at += 1

    def unexpected(self) -> NoExpression:
        if self.at >= len(self.matches):
            return NoExpression("it ends too early")
        token = self.matches[self.at]
        return NoExpression(f"{token[1][:20]!r} is unexpected at character {token.start(1) + 1}")

    def nested(self, rule: Callable[[], Expression]) -> Expression:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise NoExpression(f"it is nested more than {MAX_DEPTH} deep")
        expression = rule()
        self.depth -= 1
        return expression

    def series(self, op: str, rule: Callable[[], Expression]) -> Expression:
        parts = [rule()]
        while self.take(op):
            parts.append(rule())
        # Whoever writes n > 1 & ready means logic, whatever the other side holds.
        if op in BITWISE and any(part.op in CONDITIONS for part in parts):
            if any(_is_mask(part, before) for before, part in zip([parts[0], *parts], parts)):
                raise NoExpression(f"{op} needs parentheses, as in (mode {op} 4) == 4")
            op = BITWISE[op]
        return _joined(op, parts)

    def disjunction(self) -> Expression:
        return self.series("or", lambda: self.series("and", self.union))

    def union(self) -> Expression:
        return self.series("|", lambda: self.series("&", self.negation))

    def negation(self) -> Expression:
        return negated(self.nested(self.negation)) if self.take("not") else self.equality()

    def equality(self) -> Expression:
        left = self.relation()
        op = self.take("==", "!=")
        return Expression(op, (left, self.relation())) if op else left

    def relation(self) -> Expression:
        left, links = self.sum(), list[Expression]()
        while op := self.take("<", "<=", ">", ">="):
            # A chain repeats its middle, so chains within chains would grow exponentially.
            if links and any(each.op == "and" for each in left.within()):
                raise NoExpression("a chain of comparisons has a condition in its middle")
            links.append(Expression(op, (left, left := self.sum())))
        return _joined("and", links) if links else left

    def sum(self) -> Expression:
        terms = [self.product()]
        while op := self.take("+", "-"):
            terms.append(self.product() if op == "+" else _minus(self.product()))
        return _joined("+", terms)

    def product(self) -> Expression:
        first, factors, depth = self.at, [self.signed()], self.depth
        while op := self.take("*", "%", "/"):
            right = self.nested(self.signed)
            if op == "*":
                factors.append(right)
            elif op == "%" and right.op == "constant" and right.value > 0:
                factors = [Expression("%", (_joined("*", factors), right))]
                self.depth += 1
            else:
                factors = [self.unknown_since(first)]
        self.depth = depth
        return _joined("*", factors)

    def signed(self) -> Expression:
        if self.take("~"):
            # Of a variable it is "not" in some languages, and the other bits in others.
            if (mask := self.nested(self.signed)).op != "constant":
                raise NoExpression("~ can only stand before a number; for a flag, write !")
            return constant(~mask.value)
        if not (op := self.take("!", "-", "+")):
            return self.atom()
        operand = self.nested(self.signed)
        return negated(operand) if op == "!" else _minus(operand) if op == "-" else operand

    def atom(self) -> Expression:
        first, token = self.at, self.tokens[self.at]
        if self.take("("):
            inner = self.nested(self.disjunction)
            self.expect(")")
            return inner
        is_name = _is_name(token) and token not in ("and", "or", "not")
        if not (is_name or token[:1].isdecimal() or (len(token) > 1 and token[0] in "'\"")):
            raise self.unexpected()
        self.at += 1
        if token.isdecimal() and len(token) < 19:
            return constant(int(token))
        if re.fullmatch(_MASK, token):
            return constant(int(token, 0))
        if token.lower() in ("true", "false"):
            return constant(token.lower() == "true")
        if is_name and self.tokens[self.at] not in ("(", "["):
            return variable(token)
        while is_name and self.tokens[self.at] in ("(", "[", "."):
            self.skip_suffix()
        return self.unknown_since(first)

    def skip_suffix(self) -> None:
        """A call's arguments, an index or a member."""
        depth = 0
        self.take(".")
        while token := self.tokens[self.at]:
            depth += (token in "([") - (token in ")]")
            self.at += 1
            if depth <= 0:
                return
        raise self.unexpected()

    def unknown_since(self, first: int) -> Expression:
        start = self.matches[first].start(1)
        return unknown(self.text[start : min(self.matches[self.at - 1].end(), start + 200)])


def _is_mask(operand: Expression, before: Expression) -> bool:
    """Whether a number stands beside & or |, as in mode & 4 == 4, which C and Python read apart."""
    if operand.op in COMPARISONS:
        return operand.parts[0].op == "constant" and before.op not in CONDITIONS
    return operand.op == "constant" and operand.value not in (0, 1)


def _joined(op: str, parts: list[Expression]) -> Expression:
    return parts[0] if len(parts) == 1 else Expression(op, tuple(parts))


def _minus(term: Expression) -> Expression:
    return constant(-term.value) if term.op == "constant" else Expression("-", (term,))
