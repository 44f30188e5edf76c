"""The XML that GraphML and GEXF share. No entity is ever expanded or fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn
from xml.parsers import expat

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.text.reading import MAX_NESTING, at_line, line_of, too_deep
from eventwalk._model.spelling import spell

_ESCAPES = {ord(letter): f"&#{ord(letter)};" for letter in "\t\n\r"} | str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
)
_VALUES = ("data", "default", "desc", "attvalues")
_is_ours = re.compile(r"\w+://(?:www\.)?(?:graphml\.graphdrawing\.org|gexf\.net)").match
UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(slots=True)
class Element:
    tag: str  # without its prefix: tools disagree about namespaces, and some forget to declare them
    attributes: dict[str, str]
    line: int
    foreign: bool = False  # of another vocabulary than the file's format
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def named(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag and not child.foreign]

    def parts(self, tag: str) -> Iterator["Element"]:
        """Descendants that make up the graph: not foreign ones, nor what a value holds."""
        stack = self.children[::-1]
        while stack:
            element = stack.pop()
            if not element.foreign and element.tag not in _VALUES:
                if element.tag == tag:
                    yield element
                stack += element.children[::-1]

    def within(self, tag: str) -> Iterator["Element"]:
        """Descendants with this tag, in document order."""
        stack = self.children[::-1]
        while stack:
            element = stack.pop()
            if element.tag == tag:
                yield element
            stack += element.children[::-1]

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default)


def parse(text: str, file: str) -> tuple[Element, Element]:
    """The root, and the one graph in it."""
    body = text.lstrip()
    skipped = line_of(text, len(text) - len(body)) - 1
    parser, stack = expat.ParserCreate(), [Element("", {}, 0)]
    scopes: list[dict[str, str]] = [{}]  # what each prefix stands for
    foreign = {"": False}  # by namespace

    def start(tag: str, attributes: dict[str, str]) -> None:
        declared = {k[6:]: v for k, v in attributes.items() if k.startswith("xmlns")}
        scopes.append(scopes[-1] | declared if declared else scopes[-1])
        prefix, _, tag = tag.rpartition(":")
        namespace = scopes[-1].get(prefix, prefix)
        if namespace not in foreign:
            foreign[namespace] = len(stack) > 1 and not _is_ours(namespace)
        element = Element(tag, attributes, skipped + parser.CurrentLineNumber, foreign[namespace])
        if len(stack) > MAX_NESTING:
            raise too_deep(at_line(file, element.line))
        stack[-1].children.append(element)
        stack.append(element)

    def characters(data: str) -> None:
        stack[-1].text += data

    def entity(name: str, *details: Any) -> NoReturn:
        raise EventGraphError(
            f"{at_line(file, skipped + parser.CurrentLineNumber)}: the XML entity {shown(name)} "
            "is never expanded; write its text in its place"
        )

    parser.buffer_text, parser.buffer_size = True, 1 << 20
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda tag: (stack.pop(), scopes.pop())
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        place = at_line(file, skipped + error.lineno)
        raise EventGraphError(f"{place}: bad XML: {expat.ErrorString(error.code)}") from None
    root = stack[0].children[0]
    graphs = root.named("graph")
    if len(graphs) != 1:
        raise EventGraphError(f"{file} holds {len(graphs)} graphs, but we read exactly one")
    return root, graphs[0]


def escaped(text: str) -> str:
    if bad := UNWRITABLE.search(text):
        raise EventGraphError(
            f"XML cannot hold the character {shown(bad[0])} in {shown(text)}; write JSON instead"
        )
    return text.translate(_ESCAPES)


def value_text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else escaped(spell(value))
