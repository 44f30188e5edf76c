"""Edge tables: Gephi's, SNAP's, KONECT's, networkx's and the like."""

import itertools
import re

import numpy as np

from eventwalk._errors import EventGraphError, listed, shown, warn
from eventwalk._files.formats.document import EDGE_ATTRIBUTES, Document, edge_weights
from eventwalk._files.formats.edge_layout import (
    THIRD,
    Column,
    chosen_layout,
    ends_advice,
    guessed_layout,
)
from eventwalk._files.tables.cell_loops import INTEGER, classify
from eventwalk._files.tables.cells import read_names
from eventwalk._files.tables.delimited import read_table
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.reading import at_line, line_of
from eventwalk._model.labels import split_label
from eventwalk._model.spelling import read_number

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
    kinds, numbers, _ = classify(ends)
    if (kinds == INTEGER).all():
        firsts = np.sort(np.unique(numbers, return_index=True)[1]).tolist()
    else:
        firsts = _first_mentions(ends, edges)
    lines = np.asarray(edges.lines, int)[np.array(firsts, int) // 2]
    return Document(Rows(edges.file, {"id": [ends[at] for at in firsts]}, lines), edges)


def _first_mentions(ends: list[str], edges: Rows) -> list[int]:
    """Also spells those ends as integers that stand for one."""
    # Of two entries, the later stays.
    rows = dict(zip(map(str.strip, reversed(ends)), reversed(range(len(ends)))))
    rows.pop("", None)
    others = [name for name in rows if not (name.isascii() and name.lstrip("-").isdecimal())]
    # A data frame with gaps writes the integer 2 as 2.0, and R writes 100000 as 1e+05.
    wholes = [*itertools.takewhile(bool, map(_as_integer, others))]
    if len(wholes) == len(others) and (len(others) < len(rows) or "e" in "".join(others[:1])):
        for name, whole in [pair for pair in zip(others, wholes) if pair[1] in rows][:1]:
            warn(f"{edges.file}: {shown(name)} and {shown(whole)} are read as one node")
        for name, whole in zip(others, wholes):
            ends[at := rows.pop(name)] = whole
            rows[whole] = min(at, rows.get(whole, at))
    elif 0 < len(others) * 4 <= len(rows) and not all(split_label(name)[0] for name in others):
        place = edges.place(rows[others[0]] // 2)
        warn(f"{place}: {shown(others[0])} is no whole number, so all the nodes are named by text")
    return sorted(rows.values())


def _as_integer(name: str) -> str:
    number = read_number(name) if re.fullmatch(r"\d+\.\d*|[\d.]+[eE]\+\d+", name) else None
    return str(int(number)) if number is not None and number % 1 == 0 and number < 2**53 else ""
