"""Character references, as DOT and GML have them: &#233; and &#xE9; and &eacute;."""

import re
import sys
from html.entities import html5

_REFERENCE = re.compile(r"&(?:#0*([0-9]{1,7})|#[xX]0*([0-9a-fA-F]{1,6})|(\w+));")


def decoded(text: str) -> str:
    """Whatever is not exactly a reference stays, as in R&D; or &copy=1."""
    return _REFERENCE.sub(_character, text) if "&" in text else text


def _character(match: re.Match[str]) -> str:
    if match[3]:
        return html5.get(f"{match[3]};", match[0])
    code = int(match[1]) if match[1] else int(match[2], 16)
    return chr(code) if code <= sys.maxunicode else match[0]
