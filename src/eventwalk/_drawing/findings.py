"""Pictures of a machine's verdicts, its covers and its long run."""

from collections import defaultdict
from collections.abc import Sequence

from eventwalk._covering import Covering
from eventwalk._drawing.diagrams import diagram, padded, with_open_loops
from eventwalk._drawing.scene import BLUE, Scene
from eventwalk._drawing.shades import shade, shaded
from eventwalk._drawing.verdicts import RED
from eventwalk._errors import counted
from eventwalk._model.spelling import plain
from eventwalk._unfolding import Finding, MachineChances

MOST_NUMBERS, MOST_FLAGS = 5, 24
ASKED = "#f0c419"


def finding_scene(finding: Finding) -> Scene:
    machine, asked = finding.machine, finding.inquiry.nodes
    scene, meaning = diagram(machine), "the node asked about"
    scene.caption = str(finding)
    if finding:
        walk = finding.rules()
        _number(scene, [walk])
        if not asked:
            asked, meaning = frozenset(machine.visited(walk)[-1:]), "where it ends"
    else:
        _redden(scene, finding.blockers, "blocks", "blocks the way")
    for node in asked:
        scene.nodes[node] |= {"fillcolor": ASKED, "penwidth": 1.6}
    if asked:
        scene.legend.append(("■", ASKED, meaning))
    return with_open_loops(scene)


def cover_scene(covering: Covering) -> Scene:
    scene = diagram(covering.machine)
    scene.caption = str(covering)
    _number(scene, covering.walks)
    _redden(scene, covering.unreachable, "never", "no walk can take it")
    return with_open_loops(scene)


def _redden(scene: Scene, rules: Sequence[int], mark: str, meaning: str) -> None:
    for number in rules:
        style = scene.edges[number][2]
        style |= {"color": RED, "fontcolor": RED, "penwidth": 2}
        style["label"] = padded([f"({mark})"]) + style["label"]
    scene.legend += [("→", RED, meaning)] * bool(rules)


def _number(scene: Scene, walks: list[list[int]]) -> None:
    steps, several = defaultdict(list), len(walks) > 1
    for which, walk in enumerate(walks, 1):
        for step, number in enumerate(walk, 1):
            steps[number].append(f"{which}.{step}" if several else str(step))
    for number, taken in steps.items():
        if len(taken) > MOST_NUMBERS:
            taken[MOST_NUMBERS - 2 : -1] = ["…"]
        style = scene.edges[number][2]
        style |= {"color": BLUE, "fontcolor": BLUE, "penwidth": 1.8}
        style["label"] = padded([f"({', '.join(taken)})"]) + style["label"]
    total = counted(sum(map(len, walks)), "step")
    scene.legend.append(("→", BLUE, "(walk.step)" if several else f"the walk, {total}"))


def chances_scene(chances: MachineChances) -> Scene:
    scene, most = diagram(chances.machine), float(chances.share.max())
    for node, share in zip(scene.nodes, chances.share.tolist()):
        if node["label"]:
            node["label"] += (_percent(share),)
            node |= shaded(share / most) if share else {"fillcolor": "white"}
    scene.legend += [("■", shade(tick), _percent(tick * most)) for tick in (0, 0.5, 1)]
    scene.caption = "The share of a long random walk's steps that end at each node."
    if flags := [f"{plain(flag)} {_percent(p)}" for flag, p in chances.probability.items()]:
        if len(flags) > MOST_FLAGS:
            flags[MOST_FLAGS:] = [f"and {len(flags) - MOST_FLAGS:,} more"]
        where = "" if chances.at is None else f" at {plain(chances.at)}"
        scene.caption += f" How often each flag is true{where}: {', '.join(flags)}."
    return with_open_loops(scene)


def _percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"
