"""Which diagrams a text holds, and the refusal of the kinds of machine that are not read."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from eventwalk._errors import EventGraphError
from eventwalk._files.text.reading import at_line

_HEAD = 20_000  # characters, in which a format shows itself
_STATES = re.compile(
    r"stateDiagram(?:-v2)?(?:;?\s*(?=$|%%)|[\s;]+(?=direction\s|\[\*\]|\w+\s*-->))"
)
_OTHER_MERMAID = re.compile(
    r"(?:(flowchart|graph)\s+(?:TB|TD|BT|LR|RL)\b(?![^{>]*\{)"
    r"|((?:sequence|class|er|requirement)Diagram|gitGraph|C4[A-Z]\w+)(?:-v2)?\s*$)"
)
_OPENING = re.compile(
    r"(?P<quoted>[\s>]*)(?:(?P<fence>```+|~~~+|:::+)[\s{.]*(?P<language>\w*)"
    r"""|<(?P<tag>pre|div) class=["']mermaid["']>)"""
)
_GRAPH = re.compile(
    r'\s*(?:<\?xml|<graphml|<gexf|\{\s*"|(?:strict\s+)?(?:di)?graph\b[^\n{\[]*\n?[{\[]'
    r'|(?!stateDiagram)"?\w+"?[,;\t]\S)'
)
_XML_PROLOG = re.compile(r"\s*(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)", re.S)
_SCRIPT_COMMENT = re.compile(r"\s*(?://[^\n]*|/\*.*?\*/)", re.S)
_SCRIPT = re.compile(
    r"""\s*(?:(?:import|export|const|let|var|type|interface)[ {]|["']use |\w+\()"""
)
_XSTATE = re.compile(r"""\b(?:createMachine|Machine)[(<]|["']xstate["']""")
_REWRITE = "write the machine as a Mermaid stateDiagram, with lines such as A --> B : go [ok] / n++"


@dataclass
class Diagram:
    language: str  # as its fence names it; empty for a whole file
    lines: list[tuple[int, str]]  # numbered, from the one that names the kind of diagram

    @property
    def line(self) -> int:
        return self.lines[0][0]

    @property
    def heading(self) -> str:
        return self.lines[0][1].strip()

    def is_of_states(self) -> bool:
        return bool(_STATES.match(self.heading))

    def body(self) -> list[tuple[int, str]]:
        return [(self.line, _STATES.sub("", self.heading, count=1)), *self.lines[1:]]


def diagrams(text: str) -> Iterator[Diagram]:
    """The whole text, and then each fenced block in it, as what might be a diagram."""
    is_graph = _GRAPH.match(text[:_HEAD])
    lines = list(enumerate(re.split(r"\r\n?|\n", text[:_HEAD] if is_graph else text), 1))
    yield from _diagram("", lines)
    if is_graph:
        return  # a fence in a graph file is part of some label
    rest = iter(lines)
    for first, line in rest:
        opening = _OPENING.match(line)
        if not opening or ((fence := opening["fence"]) and fence[0] in line[opening.end() :]):
            continue
        language = opening["language"].lower() if fence else "mermaid"
        if language in ("markdown", "md") or (fence and fence[0] == ":" and language != "mermaid"):
            continue  # these hold more Markdown
        block = [] if fence else [(first, line[opening.end() :])]
        for number, inner in rest:
            inner = inner.lstrip("> \t") if ">" in opening["quoted"] else inner
            if inner.lstrip().startswith(fence or f"</{opening['tag']}>"):
                break
            block.append((number, inner))
        yield from _diagram(language or "text", block)


def _diagram(language: str, lines: list[tuple[int, str]]) -> Iterator[Diagram]:
    """The lines without their front matter, directives and comments, if any are left."""
    closing = ""
    for index, (_, line) in enumerate(lines):
        line = line.strip()
        if closing:
            closing = "" if (line == closing if closing == "---" else closing in line) else closing
        elif line == "---":
            closing = line
        elif line.startswith("%%{") and "}%%" not in line:
            closing = "}%%"
        elif line and not line.startswith("%%"):
            yield Diagram(language, lines[index:])
            return


def refuse_foreign(text: str, file: str) -> None:
    head = text[:_HEAD]
    if re.match(r"\s*<(?:\w+:)?scxml[\s>]", _after(_XML_PROLOG, head)):
        raise EventGraphError(f"{file} is SCXML, which cannot be read; {_REWRITE}")
    is_script = _SCRIPT.match(_after(_SCRIPT_COMMENT, head)) and _XSTATE.search(head)
    if is_script or _is_xstate_json(text, head):
        raise EventGraphError(f"{file} is an XState machine, which cannot be read; {_REWRITE}")
    fenced = any(sign in text for sign in ("mermaid", "@startuml"))
    found = list(diagrams(text if fenced else head))
    if not any(diagram.is_of_states() for diagram in found):
        for diagram in found:
            _refuse_diagram(diagram, file)


def _after(skipped: re.Pattern[str], text: str) -> str:
    at = 0
    while match := skipped.match(text, at):
        at = match.end()
    return text[at:]


def _is_xstate_json(text: str, head: str) -> bool:
    if not re.match(r"\s*\{", head) or not re.search(r'"states"\s*:\s*\{', head):
        return False
    try:
        keys = json.loads(text).keys()
    except (ValueError, RecursionError):
        return False
    return "states" in keys and not keys & {"nodes", "models", "vertices"}


def _refuse_diagram(diagram: Diagram, file: str) -> None:
    place = at_line(file, diagram.line)
    # PlantUML's comments begin with an apostrophe.
    code = (text for _, line in diagram.lines if (text := line.strip()) and text[0] != "'")
    if next(code, "").startswith("@startuml"):
        raise EventGraphError(
            f"{place}: PlantUML cannot be read. Its state diagrams are nearly Mermaid's: replace "
            "@startuml with stateDiagram-v2, drop @enduml, and write each arrow as -->"
        )
    is_mermaid = diagram.language == "mermaid" or file.lower().endswith((".mmd", ".mermaid"))
    other = _OTHER_MERMAID.match(diagram.heading)
    # In DOT, graph LR { ... } is a graph named LR.
    is_dot = any(line.lstrip().startswith(("{", "}")) for _, line in diagram.lines)
    if is_mermaid or (other and not diagram.language and not (other[1] == "graph" and is_dot)):
        kind = diagram.heading.split()[0][:40].rstrip(";")
        raise EventGraphError(
            f"{place}: this Mermaid diagram begins with {kind!r}, and only a state diagram "
            f"can be read; {_REWRITE}"
        )
