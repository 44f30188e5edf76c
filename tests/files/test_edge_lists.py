"""Graphs as they are published. networkx and SciPy write the files, and are the oracles."""

import json
import re
from contextlib import suppress

import networkx as nx
import pytest
import scipy.io
from hypothesis import given

import eventwalk as ew
from support import FAULTS, randoms, refuses

SQUARE = {(1, 2), (2, 3), (3, 4), (1, 4), (1, 3)}


def arcs(graph):
    return {(node, other) for node in graph.nodes for other in graph.neighbors(node)}


def both_ways(edges):
    return {*edges, *(edge[::-1] for edge in edges)}


def warns(pattern):
    return pytest.warns(ew.EventGraphWarning, match=pattern)


@pytest.fixture
def read(tmp_path):
    def read(text, name="g.txt", **options):
        (tmp_path / name).write_text(text if isinstance(text, str) else json.dumps(text), "utf-8")
        return ew.read(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    "name",
    [
        *("snap.txt", "konect.tsv", "nx_dict.edgelist", "nx_noheader.csv", "nx_weighted.txt"),
        *("spark.csv", "sp.mtx", "cyto.cyjs", "jgf2.json", "visjs.json"),
    ],
)
def test_one_graph_in_many_dialects(name):
    graph = ew.read(FAULTS / "graphs" / name)
    assert (len(graph), arcs(graph)) == (4, both_ways(SQUARE))
    assert graph.weighted == (name in ("nx_weighted.txt", "sp.mtx", "cyto.cyjs"))


@pytest.mark.parametrize(
    ("name", "expected", "events"),
    [
        ("graphs/source_destination.csv", both_ways({("i1", "q0"), ("q0", "d1")}), 3),
        ("graphs/d3_names.json", both_ways({("i1", "q0"), ("q0", "d1")}), 3),
        ("graphs/graphology0.json", {(2, 0), (0, 1)}, 3),
        ("graphs/relationships.json", both_ways({("a", "b")}), 0),
        ("tables/from_to_source.csv", both_ways({("a", "b"), ("b", "c")}), 0),
        ("tables/pandas_index.csv", both_ways({(2, 0), (0, 1)}), 3),
        ("tables/node_id.csv", both_ways({(1, 2), (2, 3)}), 3),
    ],
)
def test_ends_and_ids_by_other_names(name, expected, events):
    graph = ew.read(FAULTS / name)
    assert (arcs(graph), set(graph.nodes)) == (expected, {n for arc in expected for n in arc})
    assert sum(graph.event(node) is not None for node in graph.nodes) == events
    if "pandas" in name or "node_id" in name:
        assert graph.event(graph.nodes[0]) == ("insert", 1)


def test_igraphs_names_are_labels():
    graph = ew.read(FAULTS / "graphs/ig_names.graphml")
    assert sum(graph.event(node) is not None for node in graph.nodes) == 4


def test_integers_that_a_data_frame_wrote_as_floats():
    with warns("'1.0' and '1' are read as one node"):
        graph = ew.read(FAULTS / "tables/float_ids.csv")
    assert (list(graph.nodes), graph.shape) == ([1, 2, 3], "cycle")


def weights_of(graph):
    return {
        (str(tail), str(head)): weight
        for tail, head, weight in graph.to_directed().edges(data="weight", default=1)
    }


@given(rng=randoms)
@pytest.mark.filterwarnings("ignore:.*are read as nodes|.*counts nodes")
def test_what_networkx_and_scipy_write(tmp_path_factory, rng):
    directed, weighted, size = rng.random() < 0.5, rng.random() < 0.5, rng.randint(5, 12)
    graph = nx.gnm_random_graph(size, rng.randint(5, 20), rng.randrange(99), directed)
    for *_, data in graph.edges(data=True):
        data.update({"weight": rng.choice([1, 2.5, 1e-3, 40])} if weighted else {})
    path, options = tmp_path_factory.mktemp("lists") / "g", {}
    style = rng.choice(["dicts", "columns", "matrix", "cytoscape", "links"])
    if style == "matrix":
        scipy.io.mmwrite(path := path.with_suffix(".mtx"), nx.to_scipy_sparse_array(graph))
        graph = nx.relabel_nodes(graph, lambda node: node + 1)
    elif style == "cytoscape":
        path.write_text(json.dumps(nx.cytoscape_data(graph)))
    elif style == "links":
        path.write_text(
            json.dumps(nx.node_link_data(graph, edges="links", source="from", target="to"))
        )
    else:
        graph = nx.relabel_nodes(graph, rng.choice([int, "n{}".format]))
        data = style == "dicts" or ["weight"] * weighted
        nx.write_edgelist(graph, path, delimiter=rng.choice([" ", "\t", ",", ";", "|"]), data=data)
        options["directed"] = directed
    assert weights_of(ew.read(path, **options).to_networkx()) == weights_of(graph)


@pytest.mark.parametrize(
    "text",
    [
        "# Directed graph (each unordered pair once): x\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "% asym unweighted\n% 2 3 3\n1 2 \n2 3 \n",
        "src,dst,directed\n1,2,true\n2,3,True\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n",
        {"graph": {"nodes": {"1": {}, "2": {}, "3": {}}, "edges": [[1, 2], [2, 3]]}},
        {"directed": True, "edges": [{"src": 1, "dst": 2}, {"src": 2, "dst": 3}]},
        [{"from": 1, "to": 2, "arrows": "to"}, {"from": 2, "to": 3, "arrows": {"to": True}}],
    ],
)
def test_a_file_says_that_it_is_directed(read, text):
    assert arcs(read(text)) == {(1, 2), (2, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "1 2\r\n\r\n# a remark\r\n  2   3  # another\r\n",
        "# a long licence\n" * 300 + "1\t2\n2 3\n",
        "Roads from town to town\nnode_1,node_2\n1,2\n2,3\n",
        ":START_ID(Town),role,:END_ID(Town)\n1,a,2\n2,b,3\n",
        "id,source_name,source_id,target_id\n7,x,1,2\n8,y,2,3\n",
        "1.000000e+00 2.000000e+00\n2.000000e+00 3.000000e+00\n",
        "source target\n1 2\n2 3",
        "1;2;1,0\n2;3;1,0\n",
        "1 2 1,0\n2 3 1,0\n",
        [{"data": {"id": k}} for k in "123"] + [{"data": {"source": k, "target": 2}} for k in "13"],
        {
            "nodes": [1, 2, 3],
            "connections": [{"start": {"id": 1}, "end": 2}, {"start": 2, "end": 3}],
        },
    ],
)
def test_a_path_of_three(read, text):
    graph = read(text)
    assert (list(graph.nodes), arcs(graph)) == ([1, 2, 3], both_ways({(1, 2), (2, 3)}))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("stop,next\n1,2\n2,3\n", "'stop' and 'next' are taken for the two ends"),
        ("3\n1 2\n2 3\n", "line 1: '3' is no edge"),
        ("3 2\n1 2 5\n2 3 5\n", "line 1 counts the nodes and the edges, and is skipped"),
        ("1 2 red\n2 3 blue\n", "the third column is not all numbers"),
        ("1 2 1217567877\n2 3 1217573801\n", "looks like times"),
        ("1,2,-1\n2,3,1\n", "has negative numbers"),
        ("1 2 1 9\n2 3 1 9\n", "after the third are dropped"),
        ("%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n2 1 1 1\n3 2 1 1", "complex"),
    ],
)
def test_guesses_are_told(read, text, warning):
    with warns(warning):
        assert arcs(read(text)) == both_ways({(1, 2), (2, 3)})


@pytest.mark.parametrize(
    ("text", "warning", "nodes"),
    [
        ("% bip unweighted\n1 1\n1 2\n", "two sides", ["r1", "c1", "c2"]),
        ("who,whom\nann,bo\nbo,cy\n", "if they are a header", ["who", "whom", "ann", "bo", "cy"]),
        ("4 2\n1 2\n2 3\n", "counts nodes and edges", [4, 2, 1, 3]),
        ("src,dst\n1,2\n3,NaN\n", "line 3: 'NaN' is no whole number", ["1", "2", "3", "NaN"]),
        ("a b\n#tag b\n", "line 2 is skipped as a comment", ["a", "b"]),
        ({"nodes": [{"id": "a"}, {"id": "b"}], "links": [[0, 1]]}, "replace the ids", [0, 1]),
    ],
)
def test_doubts_are_told(read, text, warning, nodes):
    with warns(warning):
        assert list(read(text).nodes) == nodes


def test_columns_by_name_or_number(cli, read):
    file = FAULTS / "graphs/unnamed_ends.csv"
    with refuses("1 'stop1', 2 'stop2', 3 'line' and 4 'time'.*source_column and target_column"):
        ew.read(file)
    for ends in (("stop2", "Stop1"), (2, 1), ("2", "stop1")):
        graph = ew.read(file, source_column=ends[0], target_column=ends[1], directed=True)
        assert arcs(graph) == {(9, 4), (12, 4)}
    assert cli(f"info {file} --source-column 1 --target-column 2 --directed --json")["directed"]
    triples = read("a likes b\nb hates c\n", source_column=1, target_column=3)
    assert arcs(triples) == both_ways({("a", "b"), ("b", "c")})
    for ends, fault in [((1, 9), "no columns 1 and 9"), ((1, 1), "both"), ((1, None), "give both")]:
        with refuses(fault):
            ew.read(file, source_column=ends[0], target_column=ends[1])


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("a likes b\nb hates c\n", "Which of 1 'a', 2 'likes' and 3 'b' are nodes"),
        ("0,1,0\n1,0,1\n0,1,0\n", "adjacency matrix"),
        ("1: 2 3\n2: 3\n3: 1\n", "adjacency lists"),
        ("1 2 3 4 5\n2 1\n3 1\n", "are nodes"),
        ("0.5 1.5\n2.5 3.1\n", "are nodes"),
        ("insert,1\nquery,0\n", "this is a trace"),
        ("%%MatrixMarket matrix array real general\n1 1\n1\n", "dense matrix"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "announces 2 entries"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 3 1\n", "line 3.*no node 3"),
        (f"%%MatrixMarket matrix coordinate real general\n{10**15} 2 0\n", "not enough memory"),
        ("nodedef>name VARCHAR\na\n", "a GDF file.*Gephi"),
        ("1 A\n2 B\n#\n1 2\n", "a TGF file"),
        ("<!DOCTYPE html>\n<html>", "a web page"),
        ({"graphs": [{}, {}]}, "2 graphs"),
    ],
)
def test_what_is_no_edge_list(read, text, fault):
    with refuses(fault):
        read(text)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("nx.net", "Pajek.*read_pajek"),
        ("dimacs.col", "DIMACS.*awk"),
        ("d.drawio", "draw.io.*source"),
    ],
)
def test_other_formats_are_named(name, fault):
    with refuses(fault):
        ew.read(FAULTS / "graphs" / name)


def test_row_numbers_never_replace_ids_in_silence(read, tmp_path):
    (tmp_path / "n.edges.csv").write_text("source,target\n0,1\n1,2\n")
    rows = "2,insert,5\n0,query,5\n1,delete,5\n"
    with warns("the column 'stop_id' names the nodes"):
        assert read("stop_id,op,item\n" + rows, "n.csv").event(2) == ("insert", 5)
    with warns("the rows, counted from 0; if the column 'rank' names them"):
        assert read("rank,op,item\n" + rows, "n.csv").event(0) == ("insert", 5)


@given(rng=randoms)
@pytest.mark.filterwarnings("ignore::eventwalk.EventGraphWarning")
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, rng):
    sample = rng.choice(sorted((FAULTS / "graphs").iterdir()))
    pieces = re.findall(r"\w+|\W", sample.read_text())
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(pieces))
        junk = rng.choice([*pieces, *"#%,;|\t \n", "null", "[]", "{}", "²", "9" * 5000, ""])
        pieces[at : at + rng.choice([0, 1, 1, 3, 99])] = [junk]
    (path := tmp_path_factory.mktemp("damaged") / sample.name).write_text("".join(pieces), "utf-8")
    options = rng.choice([{}, {}, {"source_column": 2, "target_column": rng.choice([1, "dst"])}])
    with suppress(ew.EventGraphError):
        assert len(ew.read(path, **options))
