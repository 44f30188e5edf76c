import gzip
import json
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._files.text import reading as text_module
from support import FIXTURES, outside, randoms, refuses

FORMATS = ["graphml", "dot", "gml", "gexf", "json", "csv"]


def sample_graph():
    """What the files fixtures/sample.* hold. They were written by release 0.1.0."""
    graph = nx.DiGraph()
    graph.add_node("café", op="insert", item=2.5, pos=(0, 0))
    graph.add_node("=A1", op="query", item=-3, pos=(1, 0.5))
    graph.add_node("i1", op="none", pos=(2, 0))
    graph.add_node('say "hi"\\', op="delete", item="12", pos=(3, -1))
    graph.add_node("7", op="insert", item=(1.5, 2), pos=(4, 0))
    graph.add_node(" wide", op="insert", item=10**30, pos=(5, 0))
    nx.add_cycle(graph, list(graph), weight=2)
    graph.add_edge("i1", "i1", weight=1e-7)
    return ew.from_networkx(graph)


def read(tmp_path, content, name="g", **options):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return ew.read(tmp_path / name, **options)


def events(graph):
    return {node: graph.event(node) for node in graph.nodes}


@pytest.mark.parametrize("format", FORMATS)
def test_files_from_the_first_release_still_open(format):
    graph = ew.read(FIXTURES / f"sample.{format}")
    assert graph == sample_graph()
    assert repr(graph.items) == repr(sample_graph().items)
    assert graph.to_networkx().nodes["=A1"]["pos"] == (1, 0.5)


@pytest.mark.filterwarnings("ignore:.*the action .* is dropped")
@pytest.mark.parametrize(
    ("name", "nodes", "edges"),
    [
        ("Geant2012.graphml", 40, 61),
        ("gephi_miserables.graphml", 77, 254),
        ("yed_simplestModel.graphml", 2, 1),
        ("ShoppingCart.graphml", 7, 11),
        ("osmnx_short.graphml", 1, 0),
        ("basic.gexf", 2, 1),
        ("v1_3.gexf", 2, 1),
        ("polska.gml", 12, 18),
        ("polska_edges.json", 12, 18),
        ("polska_links.json", 12, 18),
        ("LoZ_1.dot", 19, 20),
        ("clust4.dot", 10, 13),
        ("world.dot", 48, 69),
        ("ports.dot", 12, 20),
        ("russian.dot", 11, 7),
        ("Latin1.dot", 1, 0),
    ],
)
def test_files_that_other_tools_wrote(name, nodes, edges, tmp_path):
    path = outside(f"formats/{name}")
    graph = ew.read(path)
    assert (len(graph), unwrapped(graph).edge_count) == (nodes, edges)
    assert read(tmp_path, path.read_bytes()) == graph, "by content"


ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]


@pytest.mark.filterwarnings("ignore:.*not UTF-8")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_one_walk_however_the_file_was_saved(format, encoding, ending, pack, tmp_path):
    source = nx.relabel_nodes(ew.generate("grid", 3, seed=1).to_networkx(), "né{}".format)
    graph = ew.from_networkx(source)
    ew.write(graph, tmp_path / "g", format=format)
    for path in tmp_path.iterdir():
        path.write_bytes(pack(path.read_text("utf-8").replace("\n", ending).encode(encoding)))
    copy = ew.read(tmp_path / "g")
    assert copy == graph
    assert ew.run(copy, 99, seed=1).answers.tolist() == ew.run(graph, 99, seed=1).answers.tolist()


PIECES = [*"'\"\\ \t\r\n,;|=+-@%&<>#()[]{}/1e.é€😀", "i1", "nan", "&amp;", "&#10;", "\\N", "1,234"]
texts = st.lists(st.sampled_from(PIECES), max_size=4).map("".join)
finite = st.floats(allow_nan=False, allow_infinity=False) | st.integers()
items = texts | finite | st.sampled_from([10**5000, float("inf")]) | st.tuples(finite, finite)


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=150)
@given(
    names=st.lists(texts, min_size=1, max_size=5, unique=True)
    | st.lists(st.integers(), min_size=1, max_size=5, unique=True),
    items=st.lists(items, min_size=5, max_size=5),
    rng=randoms,
)
def test_awkward_names_and_items_round_trip(format, tmp_path_factory, names, items, rng):
    source = rng.choice([nx.Graph, nx.DiGraph])()
    for name, item in zip(names, items):
        source.add_node(name, op=rng.choice(["insert", "delete", "query", "none"]), item=item)
    weights = rng.choice([[None], [0, 0.1, 1.234, 3, 1e-20, 1e22]])
    for _ in range(rng.randrange(7)):
        source.add_edge(rng.choice(names), rng.choice(names), weight=rng.choice(weights))
    graph, path = ew.from_networkx(source), tmp_path_factory.getbasetemp() / f"awkward.{format}"
    ew.write(graph, path)
    copy = ew.read(path)
    assert copy == graph
    assert list(map(type, copy.items)) == list(map(type, graph.items))
    if format in OPEN_IN_NETWORKX and 10**5000 not in items:
        theirs = OPEN_IN_NETWORKX[format](path)
        assert (len(theirs), theirs.size()) == (len(graph), graph.to_networkx().size())


OPEN_IN_NETWORKX = {
    "graphml": nx.read_graphml,
    "gml": nx.read_gml,
    "gexf": nx.read_gexf,
    "dot": nx.nx_agraph.read_dot,
    "json": lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges"),
}
WRITE_IN_NETWORKX = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "dot": nx.nx_agraph.write_dot,
    "json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="links"))),
}


@pytest.mark.parametrize("format", WRITE_IN_NETWORKX)
def test_files_that_networkx_writes(format, tmp_path):
    source = nx.Graph()
    source.add_nodes_from(
        [("a", {"op": "insert", "item": 1}), ("b", {"op": "get", "item": 2}), "c"]
    )
    source.add_weighted_edges_from([("a", "b", 2), ("b", "c", 1e-5)])
    WRITE_IN_NETWORKX[format](source, tmp_path / f"g.{format}")
    assert ew.read(tmp_path / f"g.{format}") == ew.from_networkx(source)


@pytest.mark.parametrize(
    "content",
    [
        'graph { node [op=insert]; a [item=1]; b [item=2.5]; node [op=""]; c; a -- b -- c }',
        'graph { a [label=<<b>insert</b> 1>] b [label="insert\\n2.5"] c [label="\\N"] b -- {a c} }',
        '/* { */ strict digraph "}" { a [label=i1] b [label=i2.5] a -> b -> c -> b -> a:n }; // x',
        """ <graphml><key id="o" for="node" attr.name="Op"><default>insert</default></key>
        <key id="k" attr.name="key"/><graph>
        <edge source="a" target="b"/><edge source="b" target="a"/>
        <node id="a"><data key="k">1</data></node><node id="b"><data key="k"> 2.5 </data></node>
        <node id="c"><data key="o"/></node><edge source="c" target="b"/></graph></graphml>""",
        """<graphml><graph><node id="a"><data key="d"><y:S><y:NodeLabel/><y:NodeLabel>i1<y:M/>
        </y:NodeLabel></y:S></data></node><node id="b"><data key="label">add 2.5</data><graph>
        <node id="c"/><edge source="b" target="c"/></graph></node><edge source="a" target="b"/>
        </graph></graphml>""",
        """<gexf><graph><attributes class="node"><attribute id="0" title="op"><default>insert
        </default></attribute><attribute id="1" title="item"/></attributes><nodes>
        <node id="a"><attvalues><attvalue for="1" value="1"/></attvalues></node>
        <node id="b" label="i2.5"><attvalues><attvalue for="0" value=""/></attvalues></node>
        <node id="c"><attvalues><attvalue for="0" value="none"/></attvalues></node></nodes><edges>
        <edge source="a" target="b"/><edge source="b" target="c"/></edges></graph></gexf>""",
        """Creator "x" # comment
        graph [ multigraph 0 node [ id a label "same" op "insert" key 1 ]
        node [ id "b" label "same" op insert item 25e-1 ] node [ id c label "two
        lines" ] edge [ source a target b ] edge [ source b target "a" ]
        edge [ source c target b ] ]""",
        """{"nodes": [{"id": "a", "label": "i1"}, {"id": "b", "op": "put", "item": "2.5"}, "c"],
        "links": [{"source": "a", "target": "b"}, {"source": {"id": "c"}, "target": "b"}]}""",
    ],
)
def test_events_wherever_a_tool_keeps_them(content, tmp_path):
    graph = read(tmp_path, content)
    assert events(graph) == {"a": ("insert", 1), "b": ("insert", 2.5), "c": None}
    assert (graph.shape, graph.neighbors("b")) == ("path", ["a", "c"])


@pytest.mark.parametrize(
    "content",
    [
        '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": "1", "target": 2.0}]}',
        'graph [ node [ id 1 ] node [ id 2 ] edge [ source "1" target 2 ] ]',
        "Source;Target\n1;2",
    ],
)
def test_a_quoted_integer_names_the_same_node(content, tmp_path):
    assert read(tmp_path, content).neighbors(1) == [2]


def test_ids_are_integers_only_if_all_are_plain(tmp_path):
    assert read(tmp_path, "graph { 1 -- 007 }").nodes == ("1", "007")
    assert read(tmp_path, "graph { -1 -- 99999999999999999999 }").nodes == (-1, 10**20 - 1)


def test_dot_names_that_graphviz_would_split(tmp_path):
    assert read(tmp_path, 'graph { i1.5 -- d-2--q1e-3 -- "%x" }').nodes == (
        "i1.5",
        "d-2",
        "q1e-3",
        "%x",
    )


def test_a_long_dot_chain(tmp_path):
    chain = " --\n".join(map(str, range(12_000)))
    graph = read(tmp_path, f'graph {{ {chain} [weight="3"] }}')
    assert graph.shape == "path"
    assert {weight for _, _, weight in graph.to_networkx().edges(data="weight")} == {3}


BOMB = '<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml><graph><node id="&a;"/></graph></graphml>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\xef\xbb\xbf \n", "is empty"),
        (b"PK\x03\x04", "workbook"),
        (gzip.compress(b"graph { a }", mtime=0)[:-6], "cut short"),
        ("graph {\n a -- ;\n}", "line 2: DOT syntax error"),
        ("graph { a }\n\ngraph { b }", "line 3: more follows"),
        ('graph {\n "a }', 'line 2: " opens'),
        ("graph { a -- b", "} is missing"),
        ("graph { a [op=frob] }", "node 'a': unknown op 'frob'.*op_map={'frob': 'OP'}"),
        ("graph { a [op=insert] }", "node 'a': the event has no item"),
        ("graph { a -- b [weight=-1] }", "edge from 'a' to 'b' has weight -1"),
        ("graph { a -- b [weight=x] }", "weight 'x' is not a number"),
        ("graph " + "{" * 300, "nested more than"),
        ("<graphml>" + "<a>" * 300, "nested more than"),
        ("graph [" + " a [" * 300, "nested more than"),
        ("[" * 100_000, "nested more than"),
        (BOMB, "entity 'a' is never expanded"),
        (BOMB.replace('"aaaa"', 'SYSTEM "secret.txt"'), "entity 'a' is never expanded"),
        ('<graphml><graph>\n<node id="a"/>\n<node id="a"/></graph></graphml>', "line 3: .*twice"),
        (
            '<gexf><graph><node id="ab"/>\n<edge source="ab" target="a"/></graph></gexf>',
            "line 2.*no node 'a'.*'ab'",
        ),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target '2'"),
        ('{"nodes": [1], "edges": [{"source": 1, "target": 2}]}', "no node 2"),
        ('{"nodes": [{"id": 1, "op": "insert", "item": NaN}]}', "NaN"),
        ('{"nodes":\n[', "line 2: bad JSON"),
        ("just some words", "no graph format"),
        ("id,op,item\n0,insert,1", "give edges="),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_files(content, message, tmp_path):
    with refuses(f"{re.escape(str(tmp_path / 'g'))}.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 10_000)
    with refuses("more than the limit of 10,000 bytes"):
        read(tmp_path, pack(b" " * 10**7))


@pytest.mark.filterwarnings("ignore::eventwalk.EventGraphWarning")
@pytest.mark.parametrize("name", [*(f"sample.{format}" for format in FORMATS), "trace.csv"])
@given(rng=randoms)
def test_mangled_files_only_ever_raise_our_error(name, tmp_path_factory, rng):
    data = bytearray((FIXTURES / name).read_bytes())
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        insert = rng.choice(
            [b"", rng.randbytes(1), rng.choice(PIECES).encode(), data[other : other + 20]]
        )
        data[at : at + rng.choice([0, 1, 1, 5, 30, 9999])] = insert
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(data)
    edges = [FIXTURES / "sample.edges.csv"] * (name == "sample.csv")
    try:
        ew.read_trace(path) if name == "trace.csv" else ew.read(path, *edges)
    except ew.EventGraphError as error:
        assert re.search(r"(sample|trace)\.\w+", str(error))


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "g.graphml").write_text("precious")
    with refuses("XML cannot hold"):
        ew.write(ew.path([("insert", "\x07")]), tmp_path / "g.graphml")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"g.graphml": "precious"}
    with refuses("cannot write .*No such file"):
        ew.write(ew.path(["i1"]), tmp_path / "missing" / "g.dot")
    with refuses("cannot tell a format"):
        ew.write(ew.path(["i1"]), tmp_path / "g.xyz")
    with refuses("both be written as '1'"):
        ew.write(ew.from_networkx(nx.path_graph([1, "1"])), tmp_path / "g.dot")
