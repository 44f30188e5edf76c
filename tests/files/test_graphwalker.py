"""GraphWalker's JSON and its yEd keywords, as outlines."""

import json
import warnings
from contextlib import suppress
from html import escape

import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._files.formats import graphml
from eventwalk._files.machines import graphwalker_json, graphwalker_yed
from support import outside, randoms, refuses


def model(vertices, edges, **fields):
    """A vertex is "id name" and an edge "id source target", alone or with more fields."""

    def element(given, keys):
        text, more = (given, {}) if isinstance(given, str) else given
        return {k: word for k, word in zip(keys, text.split()) if word != "-"} | more

    return fields | {
        "vertices": [element(each, ("id", "name")) for each in vertices],
        "edges": [element(each, ("id", "sourceVertexId", "targetVertexId")) for each in edges],
    }


def from_json(*models):
    return graphwalker_json.read(json.dumps({"models": models}, indent=1), "m.json")


def drawing(vertices, edges):
    def label(kind, text):
        return f'<data key="d"><y:S><y:{kind}Label>{escape(text)}</y:{kind}Label></y:S></data>'

    vertices = vertices if isinstance(vertices, dict) else dict(enumerate(vertices))
    lines = ['<graphml xmlns:y="http://www.yworks.com/xml/graphml"><graph edgedefault="directed">']
    lines += [f'<node id="{k}">{label("Node", text)}</node>' for k, text in vertices.items()]
    lines += [f'<edge source="{s}" target="{t}">{label("Edge", x)}</edge>' for s, t, x in edges]
    return graphml.read("\n".join(lines) + "</graph></graphml>", "m.graphml")


def ends(outline):
    return [
        (outline.nodes[t.source].name, outline.nodes[t.target].name) for t in outline.transitions
    ]


def texts(codes):
    return [code.text for code in codes]


def warns(pattern):
    return pytest.warns(ew.EventGraphWarning, match=pattern)


@pytest.mark.parametrize(
    ("name", "nodes", "transitions"),
    [
        ("Login.json", 4, 9),
        ("Login.graphml", 4, 9),
        ("UC01.graphml", 8, 12),
        ("auth.json", 9, 15),
        ("petClinic.json", 12, 25),
        ("Graph178.graphml", 69, 151),
    ],
)
def test_public_models(name, nodes, transitions):
    text = outside(f"models/{name}").read_text()
    if name.endswith("json"):
        assert graphwalker_json.is_model(text)
        outline = graphwalker_json.read(text, name)
    else:
        document = graphml.read(text, name)
        assert graphwalker_yed.is_model(document)
        outline = graphwalker_yed.read(document)
    assert (len(outline.nodes), len(outline.transitions)) == (nodes, transitions)
    assert outline.nodes[outline.start].name == "Start"


def test_every_field_of_a_json_model():
    vertex = {"actions": ["n++;"], "properties": {"x": 3, "y": 4}}
    edge = {"name": "go", "guard": "n < 2", "actions": ["a = 1;", " "], "weight": 0.25}
    edges = [("e a b", edge), ("f b a", {"weight": 0, "guard": None})]
    outline = from_json(model(["b", ("a v_A", vertex)], edges, actions=["n=0"], startElementId="a"))
    (unnamed, named), (go, back) = outline.nodes, outline.transitions
    assert (unnamed.name, named.aliases, named.position) == ("b", ["v_A", "a"], (3, -4))
    assert (go.name, go.guard.text, texts(go.actions), go.weight) == (
        "go",
        "n < 2",
        ["a = 1;"],
        0.25,
    )
    assert (back.name, back.guard, back.weight, go.guard.scope) == ("", None, None, "")
    assert (outline.start, texts(outline.setup)) == (1, ["n=0", "n++;"])
    assert outline.weights_are_chances and not outline.informal


def test_places_are_lines():
    text = '{"name": "}{\\"",\r\n"vertices": [{"id": 1, "properties": {}}],\n"edges": [\n\n'
    text += '{"sourceVertexId": 1,\n"targetVertexId": 1}]}'
    assert graphwalker_json.is_model(text)
    assert graphwalker_json.read(text, "f").transitions[0].place == "f, line 5"


def test_models_join_at_shared_states_and_keep_their_own_variables():
    door = {"sharedState": "DOOR"}
    one = model([("a v_Door", door), "b v_Room"], ["e a b"], name="One", actions=["n=1"])
    two = model([("a", door), "b v_Room"], ["e b a", "s - b"], name="Two", startElementId="s")
    outline = from_json(one, two)
    assert ends(outline) == [
        ("Start", "Two.v_Room"),
        ("v_Door", "One.v_Room"),
        ("Two.v_Room", "v_Door"),
    ]
    assert {"DOOR", "One.a", "Two.a"} < {*outline.nodes[0].aliases}
    assert outline.setup[0].scope == "One"


def test_a_state_is_not_shared_within_one_model():
    door = {"sharedState": "DOOR"}
    assert ends(from_json(model([("a v", door), ("b v", door)], ["e a b"]))) == [("v", "v#2")]


def test_actions_of_a_shared_state_earn_a_warning():
    one = model([("a", {"sharedState": "S", "actions": ["n++"]})], [])
    with warns("runs the actions of all"):
        assert [code.scope for code in from_json(one, one).nodes[0].entry] == ["model", "model#2"]


def test_a_start_edge_is_taken_before_its_rivals():
    outline = from_json(model(["a Start", "b"], ["e a a", "f a b"], startElementId="f"))
    assert ends(outline) == [("Start#2", "b"), ("Start", "Start"), ("Start", "b")]
    assert outline.start == 2


def test_an_edge_without_a_source_starts_or_is_left_out():
    assert ends(from_json(model(["a"], ["e - a"]))) == [("Start", "a")]
    with warns("edge 'e' has no source"):
        assert not from_json(model(["a"], ["e - a"], startElementId="a")).transitions


def test_blocked_elements_are_left_out():
    blocked = {"properties": {"blocked": True}}
    with warns("3 blocked elements: vertex 'b', edge 'e' and edge 'f'"):
        outline = from_json(model(["a", ("b", blocked)], ["e a b", ("f a a", blocked), "g a a"]))
    assert ends(outline) == [("a", "a")]
    with warns("3 blocked"):
        edges = [(0, 1, "e"), (0, 0, "f BLOCKED"), (0, 0, "g")]
        assert ends(graphwalker_yed.read(drawing(["a", "b\nBLOCKED"], edges))) == [("a", "a")]


@pytest.mark.parametrize(
    ("given_model", "message"),
    [
        (model([], []), "has no vertices"),
        (model(["- v"], []), r"line \d+: vertex 'v' has no id"),
        (model(["a", "a"], []), "'a' is declared twice"),
        (model(["a"], ["e a"]), "edge 'e' has no target"),
        (model(["home"], ["e hom home"]), "source of edge 'e'.*nearest is 'home'"),
        (model(["a"], [], startElementId="x"), "the start, 'x', is no vertex or edge"),
        (model(["a"], [("e a a", {"weight": 30})]), "from 0 to 1, not '30'"),
        (model(["a"], [("e a a", {"guard": []})]), '"guard" must be text'),
        (model(["a"], [], actions=[{}]), '"actions" must be a list of strings'),
        (model([("a", {"properties": {"blocked": True}})], [], startElementId="a"), "is blocked"),
        ({"vertices": ["a"]}, '"vertices" must be a list of objects'),
    ],
)
def test_bad_json_models(given_model, message):
    with refuses(message):
        from_json(given_model)


def test_other_json_is_no_model():
    assert not graphwalker_json.is_model('{"nodes": [], "graph": {"models": []}}')
    assert not graphwalker_json.is_model('id,note\n1,"""models"": ["')


@pytest.mark.parametrize(
    ("label", "fields"),
    [
        ("", ("", None, [], None)),
        ("e_Go[a[0] > 1]/n++;m=n/2;", ("e_Go", "a[0] > 1", ["n++;m=n/2;"], None)),
        ("e_Go /* a\n[note] */ / n++; [n==0] // why", ("e_Go", "n==0", ["n++;"], None)),
        ("e_Go\nWeight = .3\ndependency=80\nREQTAG=a, b", ("e_Go", None, [], 0.3)),
        ("e_Go / weight=70; weight=0.5", ("e_Go", None, ["weight=70;"], 0.5)),
        ('/ url = "a; //[b]";', ("", None, ['url = "a; //[b]";'], None)),
        ("e_BLOCKED / beep", ("e_BLOCKED", None, ["beep"], None)),
    ],
)
def test_edge_labels(label, fields):
    (edge,) = graphwalker_yed.read(drawing(["v"], [(0, 0, label)])).transitions
    assert (edge.name, edge.guard and edge.guard.text, texts(edge.actions), edge.weight) == fields


def test_vertex_labels_groups_and_comments():
    vertices = {
        "g": "Group 1",
        "g::a": "v_A\nINIT: n=0; ok=true;\nSHARED: HOME\nREQTAG:UC 1.2",
        "note": "/* only a comment */",
        "s": " START ",
        "b": "v_B / n++;",
    }
    outline = graphwalker_yed.read(drawing(vertices, [("s", "g::a", "e_Init")]))
    assert [node.name for node in outline.nodes] == ["v_A", "START", "v_B"]
    assert (outline.start, texts(outline.setup)) == (1, ["n=0; ok=true;"])
    assert "HOME" in outline.nodes[0].aliases and texts(outline.nodes[2].entry) == ["n++;"]


@pytest.mark.parametrize(
    ("vertices", "label", "message"),
    [
        (["v"], "e [a", "line 3: the guard .* has no closing"),
        (["v"], "e [a] [b]", "two guards"),
        (["v"], "e INIT: a=1;", "INIT belongs on a vertex"),
        (["v"], "e weight=much", "must be a probability"),
        (["Start", "start"], "e", "line 3: a second Start"),
    ],
)
def test_bad_drawings(vertices, label, message):
    with refuses(message):
        graphwalker_yed.read(drawing(vertices, [(0, 0, label)]))


@pytest.mark.parametrize(
    ("vertices", "label", "expected"),
    [
        (["Start", "v_A"], "", True),
        (["v_A", "v_B"], "e_Go", True),
        (["A", "B\nSHARED:B"], "", True),
        (["Start", "BLOCKED"], "go [ok] / n++", False),
        (["INIT: boots", "v_1"], "", False),
    ],
)
def test_only_clear_signs_make_a_drawing_graphwalkers(vertices, label, expected):
    assert graphwalker_yed.is_model(drawing(vertices, [(0, 1, label)])) == expected


@given(randoms)
def test_damaged_models_give_an_outline_or_our_error(rng):
    pieces = [*"[]/;\"'= \n*", "/*", "INIT:", "SHARED:", "BLOCKED", "weight=", "Start", "v", "1"]
    labels = ["".join(rng.choices(pieces, k=rng.randrange(5))) for _ in range(6)]
    document = drawing(labels[:3], [(rng.randrange(4), rng.randrange(3), x) for x in labels[3:]])
    shared = {"sharedState": "S"}
    models = [model([("a", shared), "b v"], ["e a b", "s - a"], startElementId="s") for _ in "12"]
    keys = ["id", "name", "actions", "weight", "properties", "edges", "sourceVertexId"]
    values = [
        None,
        True,
        7,
        "",
        "b",
        "e",
        [],
        [1],
        [[]],
        {},
        {"blocked": True},
        {"x": []},
        "\ud800",
    ]
    for _ in range(rng.randrange(4)):
        parts = [*models[0]["vertices"], *models[1]["vertices"], models[0]]
        rng.choice([*parts, *models[1]["edges"]])[rng.choice(keys)] = rng.choice(values)
    text = json.dumps({"models": models})[: rng.choice([None, None, rng.randrange(400)])]
    for read in (lambda: graphwalker_yed.read(document), lambda: graphwalker_json.read(text, "f")):
        with suppress(ew.EventGraphError), warnings.catch_warnings(action="ignore"):
            outline = read()
            assert len({node.name for node in outline.nodes}) == len(outline.nodes) > outline.start
            assert all(min(t.source, t.target) >= 0 for t in outline.transitions)
