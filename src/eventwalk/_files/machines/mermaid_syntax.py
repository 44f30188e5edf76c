"""The statements of a Mermaid state diagram, read into nested states and arrows."""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from html.entities import html5

from eventwalk._errors import EventGraphError, shown, warn
from eventwalk._files.text.reading import MAX_NESTING, at_line, too_deep

# Each pattern takes the blanks that follow it.
_NAME = r'(?:[^\s\x00-\x1f:;{}"<-]|-(?=\w)|<(?![<-]))+'
_CLASS = rf"(?::::\s*{_NAME}\s*)?"
_ID = re.compile(rf'(?:(\[\*\]|{_NAME})|"([^"]+)")\s*{_CLASS}')
_ARROW = re.compile(r"-->\s*")
_WRONG_ARROW = re.compile(r"[=~.]*[>→⇒]")
_GAP = re.compile(r"[\s;]*(?:%%.*)?")
_NO_STATE = r"\s+(?![\s:]|-->)"  # after a keyword, which could also be the id of a state
_STATE = re.compile(rf"state{_NO_STATE}", re.I)
_DESCRIBED = re.compile(r'"([^"]*)"\s*as\s+', re.I)
_DESCRIBED_AFTER = re.compile(r'as\s+"([^"]*)"\s*', re.I)
_KIND = re.compile(rf"(?:<<|\[\[)\s*([\w*]+)\s*(?:>>|\]\])\s*{_CLASS}")
_LOOKS = re.compile(
    rf"(?:classDef|class|style|click|scale|hide|title){_NO_STATE}.*|acc(?:Title|Descr)\s*:.*"
    r"|direction\s+(?:TB|TD|BT|LR|RL)\b|#.*",
    re.I,
)
_NOTE = re.compile(rf"note{_NO_STATE}", re.I)
_LONG_DESCRIPTION = re.compile(r"accDescr\s*\{", re.I)
_NOTE_END = re.compile(r"(?:^end ?note\b|\bend note$)", re.I)
_BRACE, _DIRECTIVE_END = re.compile(r"\}"), re.compile(r"\}%%")
_BREAK = re.compile(r"</?br\s*(?:/\s*)?>|\\n", re.I)
_MARKUP = re.compile(r"</?(?:b|i|u|em|strong|small|code|center)>", re.I)
_ENTITY = re.compile(r"(?:&#|[&#])(\w{1,32});")
_NOT_MODELLED = {
    "fork": "a fork",
    "join": "a join",
    "history": "a history state",
    "history*": "a history state",
    "deephistory": "a history state",
}


@dataclass(eq=False)
class State:
    id: str
    place: str
    parent: "State | None" = None
    descriptions: list[str] = field(default_factory=list)
    kind: str = ""  # "choice", "start" or "end"

    def lineage(self) -> list["State"]:
        """This state, and those around it from the inside out."""
        states = [self]
        while parent := states[-1].parent:
            states.append(parent)
            if len(states) > MAX_NESTING:
                raise too_deep(self.place)
        return states


@dataclass
class Arrow:
    source: State
    target: State
    label: str
    place: str


def parse(lines: Iterable[tuple[int, str]], file: str) -> tuple[list[State], list[Arrow]]:
    """Read the numbered lines that follow the word stateDiagram."""
    parser = _Parser(lines, file)
    while parser.next_line():
        while parser.take(_GAP) and parser.at < len(parser.line):
            parser.statement()
    for state in parser.open:
        raise EventGraphError(f"{state.place}: the {{ of state {shown(state.id)} is never closed")
    return list(parser.states.values()), parser.arrows


class _Parser:
    def __init__(self, lines: Iterable[tuple[int, str]], file: str) -> None:
        self.lines, self.file = iter(lines), file
        self.line, self.at, self.place = "", 0, file
        self.states: dict[tuple[str, str], State] = {}
        self.arrows: list[Arrow] = []
        self.open: list[State] = []
        self.declared: State | None = None  # by the statement before, so that a { may follow
        self.warned = False

    def next_line(self) -> bool:
        for number, line in self.lines:
            self.line, self.at, self.place = line.strip(), 0, at_line(self.file, number)
            if self.line.startswith("%%{"):
                self.skip_to(_DIRECTIVE_END, "the directive has no }%%")
            self.line = self.line[self.at :].partition("%%")[0].strip()
            self.at = 0
            return True
        return False

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.line, self.at):
            self.at = match.end()
        return match

    def sees(self, *texts: str) -> bool:
        return self.line.startswith(texts, self.at)

    def rest(self) -> str:
        text, self.at = self.line[self.at :], len(self.line)
        return text

    def skip_to(self, end: re.Pattern[str], complaint: str) -> None:
        opened = self.place
        while not (match := end.search(self.line, self.at)):
            number, line = next(self.lines, (0, ""))
            if not number:
                raise EventGraphError(f"{opened}: {complaint}")
            self.line, self.at, self.place = line.strip(), 0, at_line(self.file, number)
        self.at = match.end()

    def error(self, cause: str) -> EventGraphError:
        return EventGraphError(f"{self.place}: cannot read {shown(self.line[:100])}: {cause}")

    def not_modelled(self, what: str, advice: str) -> EventGraphError:
        return EventGraphError(f"{self.place}: {what} cannot be modelled; {advice}")

    def statement(self) -> None:
        declared, self.declared = self.declared, None
        if self.sees("{") and declared:
            self.at += 1
            self.open.append(declared)
            if len(self.open) > MAX_NESTING:
                raise too_deep(self.place)
        elif self.sees("}"):
            if not self.open:
                raise self.error("this } closes no state")
            self.at += 1
            self.open.pop()
        elif self.sees("--", "||") and not self.line[self.at :].strip("-|"):
            raise self.not_modelled(
                "concurrent regions (--)", "keep one region, and make the others variables"
            )
        elif self.take(_LONG_DESCRIPTION):
            self.skip_to(_BRACE, "accDescr has no closing }")
        elif self.take(_NOTE):
            text = self.rest()
            if ":" not in text and not text.startswith('"'):
                self.skip_to(_NOTE_END, "the note has no 'end note'")
        elif self.take(_STATE):
            self.declaration()
        elif not self.take(_LOOKS):
            self.arrow_or_description()

    def declaration(self) -> None:
        if self.sees('"') and self.line.find('"', self.at + 1) < 0:
            self.join_lines_of_quote()
        described = self.take(_DESCRIBED)
        state = self.declared = self.state("start")
        if described := described or self.take(_DESCRIBED_AFTER):
            state.descriptions.append(_plain(described[1]))
        if marked := self.take(_KIND):
            self.mark(state, marked[1].lower())
        if self.sees(":"):
            state.descriptions.append(_plain(self.rest()[1:]))
        self.warn_of_more_words()

    def join_lines_of_quote(self) -> None:
        lines = [self.line]
        for _, line in self.lines:
            lines.append(line.strip())
            if '"' in line:
                self.line = "\n".join(lines)
                return
        raise self.error("the quote is never closed")

    def mark(self, state: State, kind: str) -> None:
        if kind in _NOT_MODELLED:
            raise self.not_modelled(
                f"{_NOT_MODELLED[kind]} ({shown(state.id)})",
                "a machine is in one state at a time, so keep the rest in variables",
            )
        if kind != "choice":
            raise self.error(f"<<{kind}>> is no kind of state; did you mean <<choice>>?")
        state.kind = kind

    def arrow_or_description(self) -> None:
        source = self.state("start")
        target = self.state("end") if self.take(_ARROW) else None
        label = _plain(self.rest()[1:]) if self.sees(":") else ""
        if target:
            self.arrows.append(Arrow(source, target, label, self.place))
        elif label:
            source.descriptions.append(label)
        self.warn_of_more_words()

    def warn_of_more_words(self) -> None:
        if self.at == len(self.line) or self.sees(";", "{", "}", "#"):
            return
        if self.take(_WRONG_ARROW) or not _ID.match(self.line, self.at):
            raise self.error("a transition is written A --> B : label")
        if not self.warned:
            self.warned = True
            warn(
                f"{self.place}: an id ends at a space, so each word of {shown(self.line[:100])} is "
                'a state, as in Mermaid; for a longer name, write state "Two words" as id'
            )

    def state(self, star: str) -> State:
        """The state named next. `star` is what [*] means on this side of an arrow."""
        if not (match := self.take(_ID)):
            raise self.error("the id of a state is missing")
        name, around = match[1] or match[2], self.open[-1] if self.open else None
        if name.endswith(("[H]", "[H*]")):
            self.mark(State(name, self.place), "history")
        if name.endswith(("[[fork]]", "[[join]]")):
            self.mark(State(name[:-8], self.place), name[-6:-2])
        kind = star if name == "[*]" else ""
        if kind:
            name = f"{around.id}.[{kind}]" if around else "[*]" if kind == "start" else "[end]"
        state = self.states.setdefault((name, kind), State(name, self.place, kind=kind))
        # Mermaid draws a state inside the last composite state that mentions it.
        if around and state not in around.lineage():
            state.parent = around
        return state


def _plain(text: str) -> str:
    return _ENTITY.sub(_character, _MARKUP.sub("", _BREAK.sub("\n", text))).strip()


def _character(entity: re.Match[str]) -> str:
    """Mermaid spells &lt; as #lt; and &#59; as #59;."""
    name = entity[1]
    if "#" in entity[0] and re.fullmatch(r"[0-9]+|x[0-9a-fA-F]+", name):
        return html.unescape(f"&#{name};")
    return html5.get(f"{name};", entity[0])
