"""One self-contained page on which to walk. A model gives it a picture, data and a script."""

import json
import re
from importlib.resources import files
from string import Template

from eventwalk._drawing.scene import Scene


def page(scene: Scene, title: str, model_script: str, data: dict[str, object]) -> str:
    """Every model's data has a `summary`, `names` and `start`, and may have a `verdict`.

    Its `walks` can be played. Each is from the start, and lists moves by the model's own numbers.
    """
    scene.legend, scene.settings["bgcolor"] = [], "transparent"
    svg = scene.render("svg").decode()
    # Graphviz's titles are our own numbers, which would show as tooltips.
    svg = re.sub(r"<title>.*?</title>|<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.S)
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"', "", svg, count=2)
    html, style, model, script = (
        files(__package__).joinpath(name).read_text("utf-8")
        for name in ("page.html", "page.css", model_script, "page.js")
    )
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return Template(html).substitute(
        title=title, style=style, model=model, script=script, picture=svg, data=embedded
    )
