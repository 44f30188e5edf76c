import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._drawing.layout import MAP_SIZE
from support import EXAMPLES, refuses

PLANT = ew.read(EXAMPLES / "plant.dot")
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def drawn(tmp_path):
    def draw(subject):
        ew.draw(subject, tmp_path / "picture.svg")
        return ElementTree.parse(tmp_path / "picture.svg").getroot()

    return draw


def groups(picture, kind):
    return [group for group in picture.iter(f"{SVG}g") if group.get("class") == kind]


def texts(element):
    return [text.text.replace("\xa0", " ").strip() for text in element.iter(f"{SVG}text")]


def centres(picture):
    labels = {texts(node)[0]: node.find(f"{SVG}text") for node in groups(picture, "node")}
    return {
        name: np.array([float(text.get(axis)) for axis in "xy"]) for name, text in labels.items()
    }


@pytest.mark.parametrize(
    ("format", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_formats(format, magic, tmp_path):
    ew.draw(PLANT, tmp_path / f"plant.{format}")
    assert (tmp_path / f"plant.{format}").read_bytes().startswith(magic)


def test_events_differ_in_shape(drawn):
    nodes = groups(drawn(ew.path(["i1", "d1", "q1", None])), "node")
    outlines = set()
    for node in nodes:
        points = node[1].get("points", "").split()
        heights = [float(point.split(",")[1]) for point in points[1:]]
        outlines.add((len(points), heights.count(min(heights, default=0))))
    assert len(outlines) == 4


def test_a_shuffled_cycle_is_a_ring(drawn):
    points = centres(
        drawn(ew.from_networkx(nx.cycle_graph([f"i{x}" for x in (3, 1, 4, 5, 9, 2, 6)])))
    )
    radii = np.linalg.norm(list(points.values()) - np.mean(list(points.values()), axis=0), axis=1)
    assert radii == pytest.approx([radii[0]] * 7, rel=0.01)


def test_a_files_positions_are_used(drawn):
    source = nx.cycle_graph("abc")
    nx.set_node_attributes(source, {"a": (0, 0), "b": (3, 0), "c": (3, 1)}, "pos")
    a, b, c = (centres(drawn(ew.from_networkx(source)))[name] for name in "abc")
    assert (b - a) / (b[1] - c[1]) == pytest.approx([3, 0], abs=0.01)


def test_a_walk_is_numbered(drawn):
    best = ew.shortest_walk(PLANT, "dock", has=["heater"], lacks=["vent"])
    numbers = [
        int(n) for edge in groups(drawn(best), "edge") for t in texts(edge) for n in t.split(",")
    ]
    assert sorted(numbers) == list(range(1, len(best.nodes)))


def test_a_barrier_and_what_it_cuts_off(drawn):
    nodes = groups(drawn(ew.check(PLANT, "dock", has=["heater"], lacks=["pump"])), "node")
    by_fill = nx.utils.groups({texts(node)[0]: node[1].get("fill") for node in nodes})
    assert by_fill["#c1121f"] == {"intake", "cutoff"}
    assert by_fill["white"] == {"boiler", "roof", "drain"}


def test_limit_and_decorated_graph(drawn):
    assert ["0", "insert 1", "67%"] in map(
        texts, groups(drawn(ew.limit(ew.path(["i1", None, None, "d1"]), 1)), "node")
    )
    picture = drawn(ew.decorate(ew.read(EXAMPLES / "paper.dot")))
    assert len(groups(picture, "node")) == 16
    assert ["sink"] in map(texts, groups(picture, "cluster"))


def test_geometry(drawn):
    square = [("insert", point) for point in [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)]]
    assert len(groups(drawn(ew.replay(square, structure="delaunay")), "edge")) == 8
    assert len(groups(drawn(ew.replay(["insert(0, 0, 1, 1)"], structure="rays")), "edge")) == 1
    assert not groups(drawn(ew.replay([], structure="nearest")), "node")


def purple_ends(picture):
    """Of the lines that show answers, from left to right."""
    paths = [edge.find(f"{SVG}path") for edge in groups(picture, "edge")]
    lines = [re.findall(r"-?[\d.]+", p.get("d")) for p in paths if p.get("stroke") == "#b0558a"]
    return sorted((float(line[0]), float(line[-2])) for line in lines)


def test_geometry_shows_queries_and_their_answers(drawn):
    walls = [
        "insert(5, 0, 5, 2)",
        "insert(10, 0, 10, 2)",
        "insert(2, 0, 2, 2)",
        "delete(2, 0, 2, 2)",
    ]
    picture = drawn(ew.replay([*walls, "query(0, 1, 3, 0)"], structure="rays"))
    ((start, end),) = purple_ends(picture)
    assert (end - start) / (0.7 * MAP_SIZE) == pytest.approx(0.5, abs=0.04)
    assert {"(0, 1)", "inactive"} <= set(texts(picture))
    points = ["insert(0, 0)", "insert(4, 0)", "insert(0, 4)", "query(1, 1)", "query(9, 9)"]
    assert len(purple_ends(drawn(ew.replay(points, structure="nearest")))) == 2
    picture = drawn(
        ew.Walker(ew.path(points), structure="delaunay", start_active=ew.path(points).items)
    )
    assert len(purple_ends(picture)) == 3
    assert "1 would get nothing" in " ".join(texts(picture))


def test_many_states_make_a_table(drawn):
    decorated = ew.decorate(PLANT)
    picture = drawn(decorated)
    width, height = map(float, picture.get("viewBox").split()[2:])
    assert 0.7 < width / height < 1.5
    dots = [node.find(f"{SVG}ellipse") for node in groups(picture, "node")]
    blue = [dot for dot in dots if dot is not None and dot.get("fill") == "#0072b2"]
    assert len(blue) == ew.count(PLANT).value
    assert len(groups(picture, "edge")) == decorated.number_of_edges()


@pytest.mark.parametrize("size", [90, 300])
def test_a_long_walk_tags_the_steps_that_settle_items(drawn, size):
    graph = ew.path(["i1", *[None] * (size - 2), "i2"])
    verdict = ew.check(graph, size // 2, has=[1, 2])
    steps = {node: f"step {step}" for step, node in enumerate(verdict.walk())}
    picture = drawn(verdict)
    assert {steps[0], steps[size - 1]} == {
        text for text in texts(picture) if text.startswith("step")
    }
    assert min(float(text.get("font-size")) for text in picture.iter(f"{SVG}text")) >= 9


def test_marks_use_the_whole_range_of_shades(drawn):
    limit = ew.limit(ew.generate("grid", 20, seed=1))
    assert 0.2 < min(limit.probability.values()) < max(limit.probability.values()) < 0.8
    fills = {node[1].get("fill") for node in groups(drawn(limit), "node")}
    assert {"#fde725", "#440154"} <= fills


@pytest.mark.parametrize("name", ["<b>x</b>", 'a"]; b [x="', "\\N\\G\\", "&lt;", "%1", "{a|b}"])
def test_names_stay_text(drawn, name):
    graph = ew.from_networkx(nx.Graph([(name, "i1")]))
    picture = drawn(ew.check(graph, name, [1]))
    assert sorted(texts(node) for node in groups(picture, "node")) == sorted([[name], ["i1"]])
    assert f"be at {name} with" in " ".join(texts(picture))


def test_what_cannot_be_drawn(drawn):
    with refuses("past the limit for pictures.*Gephi"):
        drawn(ew.generate("cycle", 6000))
    with refuses("only the sink"):
        drawn(ew.decorate(ew.generate("mirror", 6)))
    with refuses("cannot draw a Run"):
        drawn(ew.run(PLANT, 1))


def test_notebooks_and_reprs():
    verdict = ew.check(PLANT, "dock", has=["heater"], lacks=["pump"])
    for subject in (PLANT, verdict, ew.limit(PLANT), ew.shortest_walk(PLANT, "dock", [])):
        assert "boiler" in subject._repr_mimebundle_()["image/svg+xml"]
    assert ew.generate("cycle", 6000)._repr_mimebundle_() == {}
    assert repr(verdict) == "<Verdict: impossible, by a barrier of 2 nodes>"
    assert repr(ew.replay(["i1", "q0"])) == "<Run: 2 steps, 1 answer with 1 item active>"


def test_verdicts_without_a_node_or_without_a_condition(drawn):
    graph = ew.path(["i1", "d1", "d2", "i2"])
    assert "◎" not in texts(drawn(ew.check(graph, has=[1, 2])))
    assert "where it ends" in texts(drawn(ew.check(graph, has=[1])))
    assert "the node asked about" in texts(drawn(ew.check(graph, 0)))


@pytest.fixture
def machine(tmp_path):
    def read(body):
        (tmp_path / "machine.dot").write_text(f"digraph {{ {body} }}")
        return ew.read_machine(tmp_path / "machine.dot")

    return read


DOOR = """
    s [label="Shut"]; o [label="Open; insert(light)"]
    s -> s [label="knock [n < 2] / n++"]
    s -> o [label="push [n == 2]"]; s -> o [label="kick [n > 5]"]
    o -> s [label="close / delete(light); n = 0"]
"""


def test_a_state_diagram(drawn, machine):
    picture = drawn(machine(DOOR))
    nodes = [["Shut"], ["Open", "entry / insert(light)"], []]
    assert sorted(map(texts, groups(picture, "node"))) == sorted(nodes)
    assert sorted(" ".join(texts(edge)) for edge in groups(picture, "edge")) == [
        "",
        "close / delete(light); n = 0",
        "kick [n > 5]",
        "knock [n < 2] / n++",
        "push [n == 2]",
    ]


def test_a_machines_results(drawn, machine):
    door = machine(DOOR)
    best, no = ew.shortest_walk(door, "Open"), ew.check(door, "Open", lacks=["light"])
    said = " ".join(texts(drawn(best)))
    assert ("(1, 2) knock" in said, "(3) push" in said, said.count("kick")) == (True, True, 1)
    said = " ".join(texts(drawn(no)))
    assert ("(blocks) push" in said, said.count("(blocks)")) == (True, 1)
    assert ["Shut", "75%"] in map(texts, groups(drawn(ew.limit(door)), "node"))
    for subject in (door, best, no, ew.limit(door)):
        assert "knock" in subject._repr_mimebundle_()["image/svg+xml"]


@pytest.mark.parametrize("name", ["<b>x", 'a"; b x="', "\\N\\G\\", "&lt;x", "{a|b}"])
def test_a_machines_text_stays_text(drawn, tmp_path, name):
    nx.write_graphml(nx.DiGraph([("a", name, {"label": name})]), tmp_path / "machine.graphml")
    machine = ew.read_machine(tmp_path / "machine.graphml")
    picture = drawn(machine)
    assert [name] in map(texts, groups(picture, "edge"))
    assert [unwrapped(machine).captions[1]] in map(texts, groups(picture, "node"))


def test_a_machines_positions_are_used_unless_labels_need_room(drawn, machine):
    nodes = 'a [pos="0,0"]; b [pos="90,0"]; c [pos="180,0"]'
    for label, rows in (("", 1), ("go", 3)):
        picture = drawn(machine(f'{nodes}; a -> b -> c [label="{label}"]'))
        words = [node.find(f"{SVG}text") for node in groups(picture, "node") if texts(node)]
        assert len({word.get("y") for word in words}) == rows


def test_a_machine_too_large_to_draw(drawn, machine):
    large = machine("a -> b; b -> a;" * 301)
    assert large._repr_mimebundle_() == {}
    with refuses("300 nodes and 600 transitions"):
        drawn(large)
