"""The picture of a limit: how often each node's item is active, as a shade."""

import numpy as np

from eventwalk._drawing.graphs import SYMBOLS, graph_scene, is_labelled
from eventwalk._drawing.scene import FADED, FAINT, INK, Scene, Style
from eventwalk._limit import Chances
from eventwalk._model.ops import DELETE, INSERT
from eventwalk._model.spelling import plain

# Five colors of van der Walt and Smith's viridis, which grows evenly darker.
_RAMP = np.array([[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]])
_TICKS = np.linspace(0, 1, len(_RAMP)).tolist()
# Marks have no numbers, so their shades span the chances that occur: all but this share at each
# end, and at least this much.
OUTLIERS, LEAST_SPAN = 0.03, 0.04


def shade(share: float) -> str:
    return "#" + "".join(f"{round(np.interp(share, _TICKS, each)):02x}" for each in _RAMP.T)


def shaded(share: float) -> Style:
    return {"fillcolor": shade(share), "fontcolor": "white" if share > 0.35 else INK}


def limit_scene(limit: Chances) -> Scene:
    graph = limit.graph
    scene, labelled = graph_scene(graph, extra_lines=1), is_labelled(graph)
    low, high = (0.0, 1.0) if labelled else _span(list(limit.probability.values()))
    for position, node in enumerate(scene.nodes):
        if graph.events.updates[position] < 0:
            node |= (
                {"color": FAINT, "fillcolor": "white"} if labelled else _scaled(node, 0.4, FADED)
            )
            continue
        chance = limit.probability[graph.events.item(position)]
        if labelled:
            node |= shaded(chance) | {"color": INK, "label": (*node["label"], f"{chance:.0%}")}
        else:
            node |= _scaled(node, 1.6, shade((chance - low) / (high - low)))
    scene.legend = [(SYMBOLS[INSERT], INK, "insert"), (SYMBOLS[DELETE], INK, "delete")]
    ends = {0.0: " or less" * (low > 0), 1.0: " or more" * (high < 1)}
    for tick in _TICKS:
        scene.legend.append(
            ("■", shade(tick), f"{low + tick * (high - low):.0%}{ends.get(tick, '')}")
        )
    where = "" if limit.at is None else f" at {plain(limit.at)}"
    scene.caption = f"How often each node's item is active{where}, on a long random walk."
    return scene


def _span(chances: list[float]) -> tuple[float, float]:
    low, high = np.quantile(chances or [0, 1], [OUTLIERS, 1 - OUTLIERS]).round(2).tolist()
    low = min(max(min(low, (low + high - LEAST_SPAN) / 2), 0), 1 - LEAST_SPAN)
    return low, max(high, low + LEAST_SPAN)


def _scaled(mark: Style, factor: float, color: str) -> Style:
    size = round(min(mark["width"] * factor, 0.15), 3)
    return {"color": color, "fillcolor": color, "width": size, "height": size}
