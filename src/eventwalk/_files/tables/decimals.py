"""Deciding, for a whole column, what its commas and points mean."""

import re
from collections.abc import Callable, Iterable
from functools import partial

from eventwalk._errors import EventGraphError, option, shown
from eventwalk._model.spelling import THOUSANDS_SPACES

DECIMALS = ("point", "comma")
_SPACES = str.maketrans("", "", THOUSANDS_SPACES)
_is_pair = re.compile(r"\([+-]?[0-9]+,[0-9]+\)").fullmatch


def _written_with(mark: str, separator: str) -> Callable[[str], object]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{separator}{THOUSANDS_SPACES}][0-9]{{3}})+"
    return re.compile(rf"[+−-]?(?:{whole})(?:[{mark}][0-9]+)?(?:[eE][+-]?[0-9]+)?").fullmatch


_FITS = {"point": _written_with(".", ","), "comma": _written_with(",", ".")}


def decimal_advice() -> str:
    return f"give {option('decimal', 'comma')} or {option('decimal', 'point')}"


def may_be_grouped(pointed: Iterable[str], semicolons: bool, beside_integers: bool) -> bool:
    """Whether these numbers' points may part thousands, as in 1.200 beside 950.

    Outside a table with semicolons that takes a final zero, which we never write, and an integer,
    which a fixed number of decimals never gives.
    """
    suspect = False
    for cell in pointed:
        if not _FITS["comma"](cell):
            return False
        suspect |= semicolons or (beside_integers and cell.endswith("0"))
    return suspect


def normaliser(
    cells: Iterable[str],
    decimal: str | None,
    semicolons: bool,
    grouped: bool,
    place: Callable[[str], str],
) -> Callable[[str], str]:
    """A function that rewrites the column's numbers as Python writes them.

    Unless `decimal` is given, the cells decide: 2,5 shows a decimal comma and 2.5 a decimal point.
    If no cell settles a doubt, or two disagree, that is an error.
    """
    if decimal is not None:
        return partial(_rewrite, decimal)
    proof: dict[str, str] = {}
    doubt = pair = None
    for cell in cells:
        text = cell.strip()
        fitting = [style for style, fits in _FITS.items() if fits(text)]
        # Four groups with points between them are a network address.
        if len(fitting) == 1 and text.count(".") != 3:
            proof.setdefault(fitting[0], cell)
        elif fitting and ("," in text or (grouped and "." in text)):
            doubt = doubt or cell
        elif semicolons and _is_pair(text):
            pair = pair or cell
    advice = decimal_advice()
    if len(proof) == 2:
        raise EventGraphError(
            f"{place(proof['comma'])}: {shown(proof['comma'])} has a decimal comma, but "
            f"{shown(proof['point'])} has a decimal point; {advice}"
        )
    if pair:
        raise EventGraphError(f"{place(pair)}: is {pair} one number or two coordinates? {advice}")
    if doubt and not proof:
        raise EventGraphError(
            f"{place(doubt)}: {shown(doubt)} could be {_rewrite('comma', doubt)} or "
            f"{_rewrite('point', doubt)}; {advice}"
        )
    return partial(_rewrite, next(iter(proof), "point"))


def _rewrite(decimal: str, cell: str) -> str:
    text = cell.strip()
    if decimal == "comma" and _is_pair(text):
        text = text[1:-1]
    if not _FITS[decimal](text):
        return cell
    text = text.translate(_SPACES)
    return text.replace(",", "") if decimal == "point" else text.replace(".", "").replace(",", ".")
