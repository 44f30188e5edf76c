"""Edge tables: Gephi's, SNAP's, KONECT's, networkx's and the like."""

import itertools
import re

from eventwalk._errors import EventGraphError, listed, shown, warn
from eventwalk._files.formats.document import EDGE_ATTRIBUTES, Document, edge_weights
from eventwalk._files.formats.edge_layout import (
    THIRD,
    Column,
    chosen_layout,
    ends_advice,
    guessed_layout,
)
from eventwalk._files.tables.cells import read_names
from eventwalk._files.tables.delimited import read_table
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.reading import at_line, line_of
from eventwalk._model.labels import split_label

# As networkx writes them: a b {'weight': 3}. And a remark after an edge.
_ATTRIBUTES = re.compile(
    r"[ \t,;|]\{(?:.*['\"]weight['\"]: *(?:[\w.]+\()?([^,)}]+))?.*\}(?=[ \t\r]*$)", re.M
)
_REMARK = re.compile(r"(?<=\d)[ \t]+#[^\r\n]*")
_SAYS_DIRECTED = re.compile(r"^(?:#\s*directed\b(?!\W+(?:false|no)\b)|%\s*asym\b)", re.I | re.M)
_SAYS_BIPARTITE = re.compile(r"%\s*bip\b")
_HEAD = 20_000
# A third column of numbers from here up holds Unix times.
_TIMES_FROM = 10**8


def read_edges(
    text: str, file: str, decimal: str | None, ends: tuple[Column, Column] | None = None
) -> Rows:
    if _ATTRIBUTES.search(text, 0, _HEAD) and not re.search("source|from", text[:200], re.I):
        text = _ATTRIBUTES.sub(lambda match: match[0][0] + match[1] if match[1] else "", text)
    if re.search(r"^[ \t]*\d+[ \t][\d. \t]+#", text[:_HEAD], re.M):
        text = _REMARK.sub("", text)
    layout = chosen_layout(text, file, *ends) if ends else guessed_layout(text, file)
    others = [name for name in (*EDGE_ATTRIBUTES, "directed") if layout.names.count(name) == 1]
    wanted = {name: name for name in ("source", "target", "weight", "type", *others)}
    if layout.names[:3] == ["source", "target", THIRD]:
        edges = read_table(text, file, layout, wanted | {THIRD: "weight"}, decimal)
        keep_if_weights(edges, "the third column", may_be_times=True)
        if layout.names[3:] and not ends:
            warn(f"{file}: the columns after the third are dropped")
    else:
        edges = read_table(text, file, layout, wanted, decimal)
    if THIRD in layout.names and not ends:
        _doubt_first_row(edges)
    if layout.comments and len(edges) and not edges.columns["source"][0].strip().isdecimal():
        _doubt_comments(text, edges)
    if flags := edges.columns.pop("directed", None):
        yes = ("true", "1", "yes", "directed")
        edges.columns["type"] = ["directed" * (flag.strip().lower() in yes) for flag in flags]
    elif _SAYS_DIRECTED.search(text, 0, _HEAD):
        make_directed(edges)
    if _SAYS_BIPARTITE.match(text):
        keep_sides_apart(edges)
    return edges


def make_directed(edges: Rows) -> None:
    edges.columns["type"] = ["directed"] * len(edges)


def keep_sides_apart(edges: Rows) -> None:
    for end, side in (("source", "r"), ("target", "c")):
        edges.columns[end] = [side + cell.strip() for cell in edges.column(end)]
    warn(f"{edges.file} numbers its two sides apart, so its nodes are named r1, r2… and c1, c2…")


def keep_if_weights(edges: Rows, what: str, may_be_times: bool = False) -> None:
    """For values that the file does not call weights."""
    try:
        weights = edge_weights(edges)
    except EventGraphError as error:
        if "not a number" not in str(error):
            raise
        fault = "is not all numbers"
    else:
        if weights is None:
            return
        is_times = may_be_times and weights.min() >= _TIMES_FROM
        fault = "looks like times" if is_times else "has negative numbers" * int(weights.min() < 0)
    if fault:
        del edges.columns["weight"]
        warn(f"{edges.file}: {what} {fault}, so it is dropped and the edges have no weights")


def _doubt_comments(text: str, edges: Rows) -> None:
    """Among names, a line that begins with # may be an edge from a hashtag."""
    for match in re.finditer(r"^[#%]\w+[ \t,;|]+\S+(?:[ \t,;|]+[\d.]+)?\r?$", text, re.M):
        if (line := line_of(text, match.start())) > edges.lines[0]:
            warn(f"{at_line(edges.file, line)} is skipped as a comment; quote a name such as this")
            return


def _doubt_first_row(edges: Rows) -> None:
    """With no header, the first row may yet be one, or may count the nodes and the edges."""
    sources, targets = edges.column("source"), edges.column("target")
    if len(edges) < 3:
        return
    first = sources[0].strip(), targets[0].strip()
    if first[0].isdecimal() and first[1] == str(len(edges) - 1):
        later = read_names(sources[1:] + targets[1:])
        if later.dtype == object or later.max() > float(first[0]):
            return
        if edges.column("weight")[1] and not edges.column("weight")[0]:
            warn(f"{edges.place(0)} counts the nodes and the edges, and is skipped")
            edges.columns = {name: cells[1:] for name, cells in edges.columns.items()}
            edges.lines = edges.lines[1:]
        else:
            warn(f"{edges.place(0)} is read as an edge; if it counts nodes and edges, remove it")
    elif not any(name.isdecimal() or split_label(name)[0] for name in first):
        others = map(str.strip, itertools.chain(sources[1:], targets[1:]))
        if set(first).isdisjoint(others):
            warn(
                f"{edges.place(0)}: {listed(first)} are read as nodes; if they are a header, "
                + ends_advice()
            )


def from_edges_alone(edges: Rows) -> Document:
    """The nodes are the ends of the edges, in order of appearance."""
    ends = [*itertools.chain.from_iterable(zip(edges.column("source"), edges.column("target")))]
    # Of two entries, the later stays.
    rows = dict(zip(map(str.strip, reversed(ends)), reversed(range(len(ends)))))
    rows.pop("", None)
    # A data frame with gaps writes its integers as 2.0.
    floats = [name for name in rows if not name.isdecimal()]
    if 0 < len(floats) < len(rows) and all(re.fullmatch(r"\d+\.0+", name) for name in floats):
        for name in floats:
            whole = name.partition(".")[0]
            if whole in rows and name == floats[0]:
                warn(f"{edges.file}: {shown(name)} and {shown(whole)} are read as one node")
            ends[at := rows.pop(name)] = whole
            rows[whole] = min(at, rows.get(whole, at))
    firsts = sorted(rows.values())
    lines = [edges.lines[at // 2] for at in firsts]
    return Document(Rows(edges.file, {"id": [ends[at] for at in firsts]}, lines), edges)
