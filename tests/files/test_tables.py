import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk._files.tables import cell_loops as scan
from eventwalk._model.spelling import read_item
from support import FIXTURES, outside, refuses

TRACE = [("insert", 1.5), ("query", 1), ("delete", 1234)]


def trace(tmp_path, content, **options):
    (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return list(ew.read_trace(tmp_path / "t.csv", **options))


@pytest.mark.parametrize(
    "content",
    [
        "op,item\ninsert,1.5\nquery,1\ndelete,1234\n",
        "insert,1.5\nquery,1\ndelete,1234",
        "My log\n\ninsert\t1.5\nquery\t1\ndelete\t1234",
        " OP ; Key \r\n ADD ; 1,5 \r\n;\r\n\r\nFind;1\r\nDEL;1.234\r\n",
        'sep=,\n"Report, final",,\n\nnote,item,op\n"a\nb",1.5,put\n,1,get\nx,"1,234.0",remove,,\n',
        'op,item\ninsert,"1,5"\nquery,+1\ndelete,1 234',
        "op\titem\rinsert\t15E-1\rquery\t1e0\rdelete\t1234\r\x1a",
        "event\ninsert(1.5)\nq1\nDelete 1234",
        "insert(1.5)\nq1\nDelete 1234",
        "time;label\n1;insert 1,5\n2;q1\n3;d1234",
    ],
)
def test_one_trace_in_many_spellings(content, tmp_path):
    assert trace(tmp_path, content) == TRACE


@pytest.mark.parametrize(
    ("content", "comma", "point"),
    [
        ('op,item\ninsert,"1,234"', 1.234, 1234),
        ("op,item\ninsert,1,234", 1.234, 1234),
        ("op;item\ninsert;1,234", 1.234, 1234),
        ("n;label\n1;insert(1,5)", 1.5, (1, 5)),
    ],
)
def test_an_ambiguous_number_names_the_option_that_settles_it(content, comma, point, tmp_path):
    with refuses("line 2: .*decimal='comma'"):
        trace(tmp_path, content)
    assert trace(tmp_path, content, decimal="comma") == [("insert", comma)]
    assert trace(tmp_path, content, decimal="point") == [("insert", point)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("op;item\nadd;2,5\nadd;2.5", "line 2: '2,5' has a decimal comma, but '2.5'"),
        ("op,item\n\nadd,1\nSET_X,2", "line 4: unknown op 'SET_X'.*'SET_X': 'insert'"),
        ("insret,1\nadd,1", "line 1: unknown op 'insret'"),
        ("op,item\nadd,1\n,2", "line 3: the row has no op"),
        ("op,item\nadd,1\nadd", "line 3: the event has no item"),
        ("op,item\nadd,1.5\nadd,NaN", "line 3: the item is NaN"),
        ('op,item\nadd,1\nadd,"2\nadd,3\n', "line 3: a quote opens"),
        ("op,item\nadd,a,b", "line 2: 3 cells"),
        ("op,item,item\nadd,1,2", "two columns are named item"),
        ("verb,thing\nadd,1", "'verb' and 'thing'; name them with op_column"),
        ("op,x,y\nadd,1,", "line 2: no point, segment or ray has just x"),
    ],
)
def test_bad_traces(content, message, tmp_path):
    with refuses(f"t.csv.*{message}"):
        trace(tmp_path, content)


def test_another_vocabulary(tmp_path):
    content = "op,Verb,key,Price\nx,BUY,a,5\nx,ping,b,\nx,peek,c,4"
    meanings = {"buy": "insert", "PEEK": "get", "ping": "none"}
    events = trace(tmp_path, content, op_column="verb", item_column="PRICE", op_map=meanings)
    assert ew.replay(events).answers.tolist() == [5]


def test_the_cache_trace():
    path = outside("traces/cache.csv")
    with refuses("'GET_LEASE': 'query'"):
        ew.read_trace(path)
    run = ew.replay(ew.read_trace(path, op_map={"GET_LEASE": "query", "SET_LEASE": "insert"}))
    assert (run.steps, len(run.answers)) == (99, 84)


@pytest.mark.parametrize(("word", "encoding"), [("Größe €", "cp1252"), ("насос", "cp1251")])
def test_a_code_page_is_guessed_aloud(word, encoding, tmp_path):
    with pytest.warns(ew.EventGraphWarning, match=f"line 2 .* {encoding}.*encoding="):
        assert trace(tmp_path, f"op,item\nadd,{word}".encode(encoding)) == [("insert", word)]


def test_a_code_page_can_be_named(tmp_path):
    assert trace(tmp_path, "add,Łódź".encode("cp1250"), encoding="cp1250") == [("insert", "Łódź")]


def test_coordinates_from_columns(tmp_path):
    assert trace(tmp_path, "op;x;y\nadd;1,5;2,125") == [("insert", (1.5, 2.125))]
    assert trace(tmp_path, "label\ninsert(1.5, 2)") == [("insert", (1.5, 2))]
    content = "op,x1,y1,x2,y2,x,y,dx,dy\nadd,1,2,3,4,,,,\nget,,,,,5,6,7,8"
    assert trace(tmp_path, content) == [("insert", (1, 2, 3, 4)), ("query", (5, 6, 7, 8))]


def test_text_that_only_resembles_numbers(tmp_path):
    words = ["10.0.0.1", "192.168.100.200", "1_000", "0x1F", "'tis", "٣"]
    assert [
        item for _, item in trace(tmp_path, "\n".join(f"add,{word}" for word in words))
    ] == words


@given(st.text("0123456789.-+ einfaN,", max_size=5) | st.integers().map(str))
def test_the_compiled_reading_of_a_cell_agrees_with_the_plain_one(cell):
    (kind,), (integer,), (number,) = scan.classify([cell])
    quick = {
        scan.BLANK: None,
        scan.INTEGER: int(integer),
        scan.FLOAT: float(number),
        scan.WORD: cell,
    }
    assert kind == scan.OTHER or repr(quick[kind]) == repr(read_item(cell))


def test_a_gephi_pair(tmp_path):
    (tmp_path / "n.csv").write_text("Id;Label;Size\nb;i1;3\na;d1;4\nc;hall;5\n")
    (tmp_path / "e.csv").write_text(
        "Source,Target,Type,Id,Label,Weight\nb,a,Undirected,0,,2\na,c,Directed,1,,\na,c,Directed,2,,3\n"
    )
    graph = ew.read(tmp_path / "n.csv", edges=tmp_path / "e.csv")
    assert list(graph.to_networkx().edges(data="weight")) == [
        ("b", "a", 2),
        ("a", "b", 2),
        ("a", "c", 4),
    ]
    assert [graph.event(node) for node in "bac"] == [("insert", 1), ("delete", 1), None]


def test_rows_are_nodes_when_there_are_no_ids(tmp_path):
    (tmp_path / "n.csv").write_text("op,item\ninsert,1\nnone,\n,\nquery,0\n")
    with pytest.warns(ew.EventGraphWarning, match="line 4: an empty row is skipped"):
        assert ew.read(tmp_path / "n.csv", shape="cycle") == ew.cycle(["i1", None, "q0"])


def test_a_near_miss_names_its_line(tmp_path):
    (tmp_path / "n.csv").write_text("label\ni1\ninsret 3\n")
    with pytest.warns(ew.EventGraphWarning, match=r"line 3, node 1: 'insret 3' .*insert\(ITEM\)"):
        assert ew.read(tmp_path / "n.csv", shape="path").event(1) is None


def test_formulas_stay_text(tmp_path):
    formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1"]
    ew.write(ew.path([("insert", text) for text in formulas]), tmp_path / "g.csv")
    cells = [row["item"] for row in csv.DictReader((tmp_path / "g.csv").read_text().splitlines())]
    assert cells == [f"'{text}" for text in formulas]
    assert set(ew.read(tmp_path / "g.csv").items) == set(formulas)


def test_a_trace_from_the_first_release_still_opens():
    events = list(ew.read_trace(FIXTURES / "trace.csv"))
    assert events == [("query", "-"), ("insert", "=x"), ("query", "-"), ("insert", "12")]


def test_a_stray_byte_does_not_spoil_the_rest(tmp_path):
    path = tmp_path / "log.csv"
    path.write_bytes("op,item\nadd,Zürich\nadd,Ωμέγα\n".encode() + b"add,it\x92s\n")
    with pytest.warns(ew.EventGraphWarning, match="line 4 is not UTF-8, so the stray bytes"):
        assert [item for _, item in ew.read_trace(path)] == ["Zürich", "Ωμέγα", "it’s"]


@pytest.mark.parametrize("spellings", [("caf\xe9", "cafe\u0301"), ("cafe\u0301", "caf\xe9")])
def test_accents_composed_in_one_file_and_not_in_the_other(spellings, tmp_path):
    declared, referred = spellings
    (tmp_path / "g.csv").write_text(f"id,label\nb,q0\n{declared},i1\n", "utf-8")
    (tmp_path / "g.edges.csv").write_text(f"source,target\nb,{referred}\n", "utf-8")
    graph = ew.read(tmp_path / "g.csv")
    walker = ew.Walker(graph)
    walker.step(referred)
    assert (graph.neighbors("b"), walker.node) == ([declared], declared)


@pytest.mark.parametrize(
    "text", ["op,item\n,3\nadd,1\n", "op,x,y\n,mm,mm\nadd,1,2\n", "id,item\na,3\ni1,\n"]
)
def test_an_item_with_no_op_warns(text, tmp_path):
    (tmp_path / "g.csv").write_text(text)
    with pytest.warns(ew.EventGraphWarning, match="line 2, node .* has an item but no op"):
        graph = ew.read(tmp_path / "g.csv", shape="path")
    assert graph.event(graph.nodes[0]) is None


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_rows_and_lines_across_pages(ending, tmp_path, monkeypatch):
    monkeypatch.setattr("eventwalk._files.tables.delimited.PAGE", 3)
    text = ending.join(["op,item", 'add,"two', 'lines"', "", "get,b"])
    (tmp_path / "t.csv").write_bytes(text.encode())
    assert list(ew.read_trace(tmp_path / "t.csv")) == [
        ("insert", f"two{ending}lines"),
        ("query", "b"),
    ]
    (tmp_path / "t.csv").write_bytes(f"{text}{ending}oops,c".encode())
    with refuses("line 6: unknown op"):
        ew.read_trace(tmp_path / "t.csv")
