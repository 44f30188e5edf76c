import networkx as nx
import pytest

import eventwalk as ew
from support import refuses


def read(tmp_path, text):
    (tmp_path / "g.gml").write_bytes(text.encode())
    return ew.read(tmp_path / "g.gml")


@pytest.mark.parametrize(("id", "source"), [("1", "+1"), ("+1", "1"), ("1", "01"), ("1", '" 1"')])
def test_an_integer_in_any_spelling(id, source, tmp_path):
    text = f"graph [ directed +1 node [ id {id} ] node [ id 2 ] edge [ source {source} target 2 ] ]"
    graph = read(tmp_path, text)
    assert (graph.neighbors(1), graph.neighbors(2)) == ([2], [])


def test_character_references(tmp_path):
    text = 'graph [ node [ id 0 label "&#233;&#xe9;&eacute; R&D; &amp;lt;" ] ]'
    assert read(tmp_path, text).nodes == ("ééé R&D; &lt;",)


def test_networkx_opens_names_that_look_like_empty_lists(tmp_path):
    graph = ew.from_networkx(nx.path_graph(["[]", "()", "[] "]))
    ew.write(graph, tmp_path / "g.gml")
    assert ew.read(tmp_path / "g.gml") == graph
    assert list(nx.read_gml(tmp_path / "g.gml"))[:2] == ["[] ", "() "]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('graph [ a "\r\n"\rnode [ ] ]', "line 3: the node has no id"),
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: node '1' is declared twice"),
        ("graph [ node [ id 1 ] edge [ source 1 source 1 ] ]", "more than one source"),
        ("graph [ node [ id ] ]", "'id' has no value"),
        ("graph [\nnode [ id 1", r"line 2: \[ opens"),
        ("graph [ ] ]", "expected a key, not ']'"),
        ("graph [ ] graph [ ]", "holds 2 graphs"),
        ("graph [ node 1 ]", "not a list"),
    ],
)
def test_refusals(text, message, tmp_path):
    with refuses(message):
        read(tmp_path, text)
