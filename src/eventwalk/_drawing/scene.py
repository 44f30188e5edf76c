"""A picture as Graphviz is told it, and its rendering."""

import textwrap
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from eventwalk._drawing.graphviz import laid_out
from eventwalk._files import drawable, label
from eventwalk._model.arrays import Array
from eventwalk._model.ops import DELETE, INSERT, NONE, QUERY

FONT = "Helvetica"
INK, FAINT, FADED = "#222222", "#9a9a9a", "#dddddd"
# Okabe and Ito's colors, which stay apart under color blindness.
BLUE, GREEN, VERMILION, PURPLE = "#0072b2", "#009e73", "#d55e00", "#b0558a"
STROKE = {NONE: FAINT, INSERT: GREEN, DELETE: VERMILION, QUERY: PURPLE}
FILL = {NONE: "#f4f4f4", INSERT: "#d5f0e7", DELETE: "#fbe3d0", QUERY: "#f5e3ee"}
_TABLE = '<table border="0" cellspacing="0" cellpadding="1">'

# A label is a tuple of lines, and a position is an array. Any other value needs no escaping.
Style = dict[str, Any]


@dataclass
class Tag:
    """A label in white on a color, which cannot be taken for a name."""

    lines: list[str]
    color: str
    size: float


@dataclass
class Scene:
    layout: str  # a Graphviz program; "nop2" if every node has its position
    nodes: list[Style] = field(default_factory=list)
    edges: list[tuple[int, int, Style]] = field(default_factory=list)
    clusters: list[tuple[list[int], Style]] = field(default_factory=list)
    settings: Style = field(default_factory=dict)
    caption: str = ""
    legend: list[tuple[str, str, str]] = field(default_factory=list)  # symbol, color, meaning

    def render(self, format: str) -> bytes:
        return laid_out(self._source(format), self.layout, format)

    def positions(self) -> Array:
        """Where the layout program puts each node, in points."""
        lines = laid_out(self._source(""), self.layout, "positions").decode().split()
        rows = np.array([line.split(",") for line in lines], np.float64)
        return rows[rows[:, 0].argsort(), 1:]

    def _source(self, format: str) -> str:
        text: Style = {"fontname": FONT, "fontsize": 11, "fontcolor": INK}
        settings = text | {"pad": 0.15, "outputorder": "edgesfirst"} | self.settings
        if format == "png":
            settings |= {"dpi": 144, "size": "24,24"}
        # Graphviz paints nodes in order, and the larger ones must not be covered.
        nodes = list(enumerate(self.nodes))
        if self.layout == "nop2":
            nodes.sort(key=lambda node: node[1]["width"])
        lines = [
            f"graph {_attributes(settings)}",
            f"node {_attributes(text)}",
            f"edge {_attributes(text | {'fontsize': 9, 'color': FAINT, 'arrowsize': 0.7})}",
            *(f"{number} {_attributes(style)}" for number, style in nodes),
            *(f"{tail} -> {head} {_attributes(style)}" for tail, head, style in self.edges),
        ]
        for number, (members, style) in enumerate(self.clusters):
            inside = "; ".join(map(str, members))
            lines.append(f"subgraph cluster{number} {{ graph {_attributes(style)} {inside} }}")
        return "\n".join(["digraph eventwalk {", *lines, self._footer(), "}"])

    def _footer(self) -> str:
        rows = [f"<td>{_markup(line)}</td>" for line in textwrap.wrap(self.caption, 80)]
        keys = "&#160;&#160;&#160;".join(
            f'<font color="{color}">{symbol}</font>&#160;{escape(meaning)}'
            for symbol, color, meaning in self.legend
        )
        if keys:
            rows.insert(0, f"<td>{keys}</td>")
        if not rows:
            return ""
        body = "".join(f"<tr>{row}</tr>" for row in ['<td height="6"></td>', *rows])
        return f"label=<{_TABLE}{body}</table>>"


def point(position: Array) -> str:
    return f"{position[0]:.2f},{position[1]:.2f}"


def _markup(text: str) -> str:
    return escape(drawable(text)).replace("\\", "\\\\")


def _value(value: Any) -> str:
    if isinstance(value, Tag):
        text = "<br/>".join(map(_markup, value.lines))
        font = f'<font color="white" point-size="{value.size}">{text}</font>'
        return f'<{_TABLE}<tr><td bgcolor="{value.color}">{font}</td></tr></table>>'
    if isinstance(value, tuple):
        return label(*value)
    return f'"{point(value) if isinstance(value, np.ndarray) else value}"'


def _attributes(style: Style) -> str:
    return f"[{', '.join(f'{key}={_value(value)}' for key, value in style.items())}]"
