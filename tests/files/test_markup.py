import pytest

import eventwalk as ew
from eventwalk._files.formats import gexf, gml, graphml, node_link
from eventwalk._files.formats.document import Document


@pytest.mark.parametrize("root", ["graphml", "gexf"])
@pytest.mark.parametrize(
    "ghost",
    [
        '<m:node id="x"/><m:edge source="a" target="a"/>',
        '<node xmlns="urn:other" id="x"/>',
        '<undeclared:node id="x"/>',
        '<m:note><node id="x"/></m:note>',
        '<data key="k"><m:node id="x"/></data>',
        '<data key="k"><graph><node id="x"/><edge source="a" target="a"/></graph></data>',
    ],
)
def test_foreign_elements_and_values_are_no_part_of_the_graph(root, ghost, tmp_path):
    (tmp_path / f"g.{root}").write_text(
        f'<{root} xmlns:m="urn:m"><m:graph/>'
        f'<graph>{ghost}<node id="a">{ghost}</node></graph></{root}>'
    )
    graph = ew.read(tmp_path / f"g.{root}")
    assert (graph.nodes, graph.neighbors("a")) == (("a",), [])


def test_the_format_may_have_a_prefix(tmp_path):
    (tmp_path / "g.graphml").write_text(
        '<g:graphml xmlns:g="urn:g" xmlns:h="urn:g"><g:graph><g:node id="a"/><h:node id="b"/>'
        '<node id="c"/></g:graph></g:graphml>'
    )
    assert ew.read(tmp_path / "g.graphml").nodes == ("a", "b", "c")


@pytest.mark.parametrize(
    ("module", "text"),
    [
        (
            graphml,
            """<graphml><graph><node id="a"><data key="own">1</data></node>
            <edge source="a" target="a"><data key="own">2</data><data key="d"><y:Line>
            <y:EdgeLabel>go</y:EdgeLabel></y:Line></data></edge></graph></graphml>""",
        ),
        (
            gexf,
            """<gexf><graph><node id="a"><attvalues><attvalue for="own" value="1"/></attvalues>
            </node><edge source="a" target="a" label="go"><attvalues>
            <attvalue for="own" value="2"/></attvalues></edge></graph></gexf>""",
        ),
        (gml, 'graph [ node [ id a own 1 ] edge [ source a target a label "go" own 2 ] ]'),
        (
            node_link,
            """{"nodes": [{"id": "a", "own": 1, "style": {}}],
            "edges": [{"source": "a", "target": "a", "label": "go", "own": 2, "bends": [[]]}]}""",
        ),
    ],
    ids=["graphml", "gexf", "gml", "json"],
)
def test_every_attribute_is_passed_on(module, text, monkeypatch):
    nodes, edges = [], []
    monkeypatch.setattr(Document, "add_node", lambda self, *node: nodes.append(node[1]))
    monkeypatch.setattr(Document, "add_edge", lambda self, *edge: edges.append(edge[3]))
    module.read(text, "g")
    assert (nodes[0]["own"], edges) == ("1", [{"label": "go", "own": "2"}])
