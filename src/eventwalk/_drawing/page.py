"""One self-contained page, to walk and ask on. A model gives it a picture, data and scripts."""

import json
import re
from importlib.resources import files
from string import Template

from eventwalk._drawing.scene import Scene


def page(scene: Scene, title: str, scripts: list[str], data: dict[str, object]) -> str:
    """Every model's data has a `summary`, `names`, `start` and `legend`, and may have a `verdict`.

    Its `walks` can be played. Each is from the start, and lists moves by the model's own numbers.
    The first script is the model, and any others follow the walk's.
    """
    scene.legend, scene.settings["bgcolor"] = [], "transparent"
    svg = scene.render("svg").decode()
    # Graphviz's titles are our own numbers, which would show as tooltips.
    svg = re.sub(r"<title>.*?</title>|<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.S)
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"', "", svg, count=2)
    names = ["page.js", "view.js", scripts[0], "walk.js", *scripts[1:]]
    return Template(_asset("page.html")).substitute(
        title=title,
        style=_asset("page.css") + _asset("picture.css"),
        script="\n".join(map(_asset, names)),
        picture=svg,
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text("utf-8")
