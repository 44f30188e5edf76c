import sys

import networkx as nx
import pygraphviz
import pytest
from dot_oracle import assert_agrees_with_graphviz

import eventwalk as ew
from eventwalk._drawing.scene import Scene
from eventwalk._files.formats import dot, dot_syntax
from eventwalk._files.formats.document import Document
from support import ROOT, outside, refuses


def read(tmp_path, text):
    (tmp_path / "g.dot").write_bytes(text.encode())
    return ew.read(tmp_path / "g.dot")


def test_the_sample_graphs_agree_with_graphviz():
    paths = sorted(outside("dot").glob("*.dot"))
    assert paths
    for path in paths:
        if path.name == "multi.dot":  # Graphviz reads the first of its graphs and says nothing
            with refuses("more follows"):
                ew.read(path)
            continue
        # Latin-1 gives every byte a letter, whatever the file's own encoding.
        text = path.read_bytes().removeprefix(b"\xef\xbb\xbf").decode("latin-1")
        assert_agrees_with_graphviz(text.replace("\x85", "?").replace("\xa0", "?"))


@pytest.mark.parametrize(
    ("node", "link", "end"),
    [
        ("n{}:p:n", " -- ", "[weight=5]"),
        ("{{n{}}}", " -- ", "[weight=5 // note\n]"),
        ("<n{}>", " -- ", "[color=red][weight=5]"),
        ("n{}", " // note\n -- ", ":port [weight=5]"),
    ],
)
def test_long_chains(node, link, end, tmp_path):
    graph = read(tmp_path, f"graph {{ {link.join(map(node.format, range(3000)))} {end} }}")
    assert (len(graph), graph.shape) == (3000, "path")
    assert {weight for *_, weight in graph.to_networkx().edges(data="weight")} == {5}


@pytest.mark.parametrize(
    ("body", "names"),
    [
        ('"&#233;" "&#xE8;" "&agrave;"', ("é", "è", "à")),
        ('"&copyright;" "&#9999999;" "&amp;lt;"', ("&copyright;", "&#9999999;", "&lt;")),
        ('"a\\\r\nb" "c\\\nd" "e\\\\" "a"+"%b"', ("ab", "cd", "e\\\\", "a%b")),
        ('"" -- a; " " -- a', ("", "a", " ")),
        ('"a" " a" "a " " b"', ("a", " a", "a ", "b")),
        ('"é" "&#233;" " é"', ("é", "&#233;", " é")),
        ('"\'%x" "%x" "\'" ""', ("'%x", "%x", "'", "")),
        ('1 " 1"', ("1", " 1")),
        ("\xa0 a\xa0 -- a # b\n", ("a",)),
    ],
)
def test_names(body, names, tmp_path):
    assert read(tmp_path, f"graph {{ {body} }}").nodes == names


def test_html_ids(tmp_path):
    graph = ew.read(ROOT / "tests/faults/graphs/html_ids.dot")
    assert graph.nodes == ("<b>a</b>", "x", "<i>a</i>", "y")
    assert read(tmp_path, "graph { <<b>i1</b>> }").event("<b>i1</b>") == ("insert", 1)


@pytest.mark.parametrize(
    ("label", "drawn"),
    [
        (r'"a\nb\lc\r"', "a\nb\nc"),
        ('"a\r\nb"', "a\nb"),
        (r'"\T \H \G \\n"', "x y g \\n"),
        ("<a\n b<BR align='left'/>&lt;c&gt;>", "a b\n<c>"),
        ("<<table><tr><td>a</td><td>b</td></tr> <tr><td>c</td></tr></table>>", "a b\nc"),
    ],
)
def test_labels_arrive_as_drawn(label, drawn, monkeypatch):
    edges = []
    monkeypatch.setattr(Document, "add_edge", lambda self, *edge: edges.append(edge))
    dot.read(f"digraph g {{\r\n/*\r*/ x -> y [label={label}, own=1] }}", "g")
    assert edges == [("x", "y", True, {"label": drawn, "own": "1"}, 3)]


def test_parallel_edges_stay_apart_and_in_order():
    edges = dot_syntax.parse("graph { b -- c [k=1]\n a -- b\n b -- c [k=2] }", "g").edges
    listed = [(edge.tail.id, edge.attributes, edge.line) for edge in edges]
    assert listed == [("b", {"k": "1"}, 1), ("a", {}, 2), ("b", {"k": "2"}, 3)]


GROUP = "{" + " ".join(map(str, range(3000))) + "}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph {\na -- b }", "line 2: a digraph has no --"),
        ("graph { a -> b }", "begin the file with digraph"),
        ("graph { a [label=insert(1)] }", r"near '\('"),
        ("graph { a [label=insert 1] }", "quote a value"),
        ("graph { a /*/ }", r"/\* opens"),
        ("graph { <<a> }", "< opens"),
        ('graph { "a\\', '" opens'),
        ("graph {" + "a -- {" * 300, "nested more than"),
        (f"graph {{ {GROUP} -- {GROUP}\n{GROUP} -- {GROUP} }}", "line 2: .*10,000,000 edges"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, message, tmp_path):
    with refuses(message):
        read(tmp_path, text)


@pytest.mark.parametrize("piece", ["x", "😀", '\\"', "\\x&amp;"])
def test_graphviz_reads_our_long_strings(piece, tmp_path):
    source = nx.Graph()
    source.add_node(piece * 16_400, op="insert", item=piece * 16_400)
    ew.write(graph := ew.from_networkx(source), tmp_path / "g.dot")
    assert ew.read(tmp_path / "g.dot") == graph
    assert len(pygraphviz.AGraph(str(tmp_path / "g.dot"))) == 1


def test_no_standard_error_is_needed(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert len(read(tmp_path, "graph { a -- b }")) == 2
    assert b"<svg" in Scene("dot", [{}]).render("svg")
