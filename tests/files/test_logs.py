"""Logs as they are published, and the tables that a walk writes."""

import bz2
import csv
import gzip
import io
import json
import lzma
import struct
import sys
import warnings
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk._cli.main import main
from support import FIXTURES, randoms, refuses

LOGS = Path(__file__).parent.parent / "faults" / "logs"
EVENTS = [("insert", 7), ("query", 5), ("delete", 7)]
RW = {"write": "insert", "read": "query"}
MARKS = [b"", b"\n", b" ", b",", b"#", b'"', b"\t", b"\xc2\xa0", b"\x0c"]


@pytest.fixture
def read(tmp_path):
    def reading(content, name="log", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return list(ew.read_trace(tmp_path / name, **options))

    return reading


def active(name, **options):
    return set(ew.replay(ew.read_trace(LOGS / name, **options)).active)


def as_npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def as_parquet(**columns):
    pq.write_table(pa.table(columns), stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("0,7,9,set\n0,5,9,get\n1,7,9,delete", {"op_column": 4, "item_column": "2"}),
        ("0,7,9,set\n0,5,9,get\n1,7,9,delete", {"item_column": 2}),
        ("t,k,verb\n0,7,set\n0,5,get\n1,7,del", {"op_column": 3, "item_column": 2}),
        ("t,k,verb\n0,7,set\n0,5,get\n1,7,del", {"op_column": "verb", "item_column": 2}),
        ("My log\n# note\n7;set\n5;get\n7;del", {"op_column": 2}),
        ("set,7,value\nget,5\ndel,7", {"item_column": 2}),
        ('SET 7 {"a":1,"b":2}\nGET  5\n\tDEL 7', {"item_column": 2}),
        (
            '*** run ***\n"n"="3"\nINSERT t 7 [ f=a "b ]\nGET t 5 [ <all> ]\nDELETE t 7',
            {"item_column": 3},
        ),
        (
            'OK\n1.1 [0 h:1] "set" "7" "a\\" b"\n1.2 [0 h:1] "get" "5"\n1.3 [0 h:1] "del" "7"',
            {"op_column": 4, "item_column": 5},
        ),
        ("# time op key\n1 set 7\n2 get 5\n3 del 7", {}),
        ("#N/A,7,set\n#N/A,5,get\n1,7,del", {"item_column": 2}),
        ("Report 2024\nset 7\nget 5\ndel 7", {}),
        ("event,key\nset,7\nget,5\ndel,7", {}),
        ("# a comment\nset 7\nget\t5\ndel 7", {}),
        ("insert 7\n" + "\n" * 200 + "q5\ndelete(7)", {}),
        ("2,1\nset,7\nget,5\ndel,7", {"op_column": 1, "item_column": 2, "op_map": {"2": "none"}}),
        ('{"op":"set","key":7}\n\n{"key":"5","op":"get"}\r\n{"op":"del","key":7,"x":[]}', {}),
        (json.dumps([{"op": op, "item": item} for op, item in EVENTS], indent=1), {}),
        (
            "".join(json.dumps({"r": {"Verb": op, "id": k}}) + "\n" for op, k in EVENTS),
            {"op_column": "r.verb", "item_column": "r.id"},
        ),
        (as_parquet(t=[b"\xff"] * 3, Operation=["set", "get", "del"], key=[7, 5, 7]), {}),
        (
            as_parquet(r=[{"verb": op, "id": k} for op, k in EVENTS]),
            {"op_column": "r.verb", "item_column": "r.id"},
        ),
        (
            as_parquet(
                op=pa.array(["set", "get", "del"]).dictionary_encode(), key=[b"7", b"5", b"7"]
            ),
            {},
        ),
        (as_npy(np.array(EVENTS, [("op", "U6"), ("key", ">u2")])), {}),
        (
            as_npy(np.array([[0, 7], [1, 5], [2, 7]])),
            {"op_column": 1, "item_column": 2, "op_map": {"0": "set", "1": "get", "2": "del"}},
        ),
    ],
    ids=lambda value: repr(value)[:30],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_one_log_in_many_shapes(content, options, pack, read):
    events = read(pack(content.encode() if isinstance(content, str) else content), **options)
    assert [event for event in events if event[0] != "none"] == EVENTS


@pytest.mark.parametrize(
    ("content", "options", "keys"),
    [
        ("5\n6\n5", {}, [5, 6, 5]),
        ("# blocks\nkey\n5\n6", {}, [5, 6]),
        ("a\nkey\nlabel\nget\nb", {}, ["a", "key", "label", "get", "b"]),
        ("/a?b,c\n/d\nfront door\n#e", {}, ["/a?b,c", "/d", "front door", "#e"]),
        ("007\n7", {}, ["007", "7"]),
        ("10\n9", {"items": "text"}, ["10", "9"]),
        ("1105 64 0 0\n99 8 0 1", {"item_column": 1}, [1105, 99]),
        ("time,obj,size\n1,a,3\n2,b,4", {"item_column": "obj"}, ["a", "b"]),
        ("time,obj,size\n1,a,3\n2,b,4", {"item_column": 2}, ["a", "b"]),
        ("time,key\n1,a\n2,b", {}, ["a", "b"]),
        (as_npy(np.array([5, 6], np.uint32)), {}, [5, 6]),
        ('{"url":"a"}\n{"url":"b"}', {}, ["a", "b"]),
    ],
)
def test_keys_alone(content, options, keys, read):
    assert read(content, op="query", **options) == [("query", key) for key in keys]


def test_the_listed_faults():
    assert active("redis.txt", item_column=2) == {"k2"}
    assert active("ycsb_ops.log", item_column=3) == {"user33"}
    assert active("no_header.csv", op_column=6, item_column=2, op_map={"gets": "query"}) == set()
    assert active("hex_keys_rewritten.csv") == {"12e4", "0e11", "0e22"}
    assert active("small.csv.xz") == {1}
    assert list(ew.read_trace(LOGS / "log.jsonl")) == [(op, "a") for op, _ in EVENTS]


@pytest.mark.parametrize(
    "content",
    [
        (LOGS / "redis.txt").read_text(),
        (LOGS / "ycsb_ops.log").read_text(),
        "INSERT usertable user1 [ field0=a ]\n",
        "set a 1\nget a\n",
        "insert a\n" * 200 + "insert b value\ndelete b\n",
    ],
)
def test_the_rest_of_a_line_does_not_become_its_key(content, read):
    with refuses(r"would be the key.*item_column.*\(2\) "):
        read(content)


def test_an_item_may_have_several_words(read):
    assert read("insert front door\nquery front") == [("insert", "front door"), ("query", "front")]
    assert read("set front door\ndel front door")[1] == ("delete", "front door")
    with pytest.warns(ew.EventGraphWarning, match="all of 'a 1' is the key"):
        read("set a 1\nset b 2")
    with pytest.warns(ew.EventGraphWarning, match="all of 'a 1' is the key"):
        read("set a 1\nget a 1\ndel a 0")


@given(
    st.lists(st.tuples(st.sampled_from("ab"), st.integers(0, 12), st.integers(0, 1200)), min_size=1)
)
def test_keys_of_several_columns_are_ordered_column_by_column(tmp_path_factory, keys):
    path = tmp_path_factory.getbasetemp() / "keys.csv"
    path.write_text("".join(f"1,{host}, {disk},Write,{offset}\n" for host, disk, offset in keys))
    items = [k for _, k in ew.read_trace(path, op_column=4, item_column=[2, 3, 5], op_map=RW)]
    assert [sorted(items).index(item) for item in items] == [sorted(keys).index(k) for k in keys]


def test_a_separator_in_a_part_merges_no_keys(read):
    assert len(set(read("op,a,b\nset,x:y,z\nset,x,y:z", item_column=["a", "b"]))) == 2


def test_cases(tmp_path):
    (tmp_path / "t").write_text("c,op,key\n01,set,a\n1,set,b\n01 ,del,a\n")
    assert ew.read_trace(tmp_path / "t", case_column="c")._record.cases.tolist() == [0, 1, 0]


def test_labels_stand_in_where_an_op_is_blank(read):
    assert read("op,item,label\nset,1,d9\n,1,q2\nnone,x,\n,,d1") == [
        ("insert", 1),
        ("query", 2),
        ("none", None),
        ("delete", 1),
    ]


def test_a_guessed_header_is_told(read):
    with pytest.warns(ew.EventGraphWarning, match="'sector' is taken for a header"):
        assert read("sector\n1\n2", op="get") == [("query", 1), ("query", 2)]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("insret 1\ninsert 2", {}, "line 1: unknown op 'insret'"),
        ("5\n6", {}, "only keys, give op='query'"),
        ("0,k,set\n0,k,get", {}, r"\(3\) 'set'.*op_column='3' and item_column"),
        ("set,k,v\nset,l,w", {}, r"\(2\) 'k'.*item_column"),
        ("1 64 0\n2 8 1", {"op": "query"}, r"\(2\) '64'.*item_column"),
        ("set,1", {"item_column": 3}, "no column 3 among"),
        ("set,1", {"item_column": 0}, "no column 0 among"),
        ("op,key\nset,1", {"case_column": "who"}, "no column 'who' among"),
        ("gets,a\nset,b", {"op_column": 1, "item_column": 2}, "line 1: unknown op 'gets'.*query"),
        ("set,1", {"op": "none"}, "op takes insert"),
        ("set,1", {"op": "get", "op_column": 1}, "not both"),
        ("op,a,b\nset,,", {"item_column": ["a", "b"]}, "line 2: the event has no item"),
        ('{"op":"set","key":1}\n{"op":"set"}', {}, "line 2: the event has no item"),
        ('{"op":"set","key":1}\n{"op":"set",', {}, "line 2: bad JSON"),
        ('{"op":"set","key":1}\nwarning', {}, "line 2: each event must be a JSON object"),
        ('[{"op":"set","key":1},', {}, "never closed"),
        ('{"op":"set","key":1}\n{"op":"set","key":{"a":1}}', {}, "line 2: key is no number"),
        ('{"events":[{"op":"set","key":1}]}', {}, "'events'.*jq"),
        ('{"a":' * 50_000, {}, "nested more than"),
        (as_npy(np.arange(9))[:-9], {"op": "get"}, "cut short: 2 of 9"),
        (as_npy(np.array([None])), {"op": "get"}, "no table of numbers"),
        (as_parquet(op=["set"], key=[1])[:-9], {}, "damaged or cut short"),
        (as_parquet(op=["set"] * 2, key=[1, None]), {}, "row 2: the event has no item"),
        (b"PK\x03\x04\0", {}, "workbook"),
        (b"SQLite format 3\0", {}, "SQLite.*sqlite3"),
        (b"\xd4\xc3\xb2\xa1\2\0", {}, "pcap.*tshark"),
        (b"ARROW1\0\0", {}, "Feather"),
        (b"Obj\1\4", {}, "Avro"),
        ('<?xml version="1.0"?>\n<log xes.version="1.0">', {}, "XES.*pm4py"),
        (struct.pack("<IQIq", 1, 2, 3, 4), {"name": "w.oracleGeneral.bin"}, "oracleGeneral"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(content, options, message, read):
    with refuses(message):
        read(content, **options)


def test_parquet_without_pyarrow(read, monkeypatch):
    content = as_parquet(op=["set"], key=[1])
    monkeypatch.setitem(sys.modules, "pyarrow.compute", None)
    with refuses(r"eventwalk\[parquet\]"):
        read(content)


@pytest.mark.parametrize("form", ['{},"k\n{}"\r\n\r\n', '{{"op":"{}",\n"key":"k\\n{}"}}\n\n'])
def test_a_long_log_streams_and_keeps_its_lines(form, read, monkeypatch):
    for module in ("logs.reading", "text.streaming"):
        monkeypatch.setattr(f"eventwalk._files.{module}.PIECE", 101)
    monkeypatch.setattr("eventwalk._files.text.reading.MAX_BYTES", 1000)
    text = "".join(form.format("set", f"é{k % 700}") for k in range(1000))
    text = ("op,key\n" if form[1] == "}" else "\n") + text
    assert read(text) == [("insert", f"k\né{k % 700}") for k in range(1000)]
    with refuses("line 300[23]: unknown op"):
        read(text + form.format("oops", 1))


def run(*arguments):
    return main(list(map(str, arguments)))


@pytest.mark.parametrize("extension", ["csv", "tsv.zst", "npy", "parquet"])
@pytest.mark.parametrize(
    "items",
    [
        [-(2**63), 0, 17],
        [0.5, 2.0, 1e300],
        [1, 2**64 - 1],
        ["007", "12", "=a", " é", 'b,"c'],
        [(1, 2), (0, 5)],
    ],
)
def test_what_a_walk_writes_reads_back(items, extension, tmp_path):
    graph = ew.cycle([None, *((op, item) for item in items for op, _ in EVENTS)])
    ew.write(graph, tmp_path / "g.json")
    path = tmp_path / f"t.{extension}"
    assert run("run", tmp_path / "g.json", "--steps", 70_000, "--seed", 1, "--trace", path) == 0
    walked = map(graph.event, ew.random_walk(graph, 70_000, seed=1)[1:].tolist())
    assert repr(list(ew.read_trace(path))) == repr(list(filter(None, walked)))


def test_answers_agree_in_csv_and_parquet(tmp_path):
    ew.write(ew.cycle(["i1", "q0", "d1", "q1"]), tmp_path / "g.dot")
    for name in ("a.csv", "a.parquet"):
        run("run", tmp_path / "g.dot", "--steps", 99, "--seed", 1, "-o", tmp_path / name)
    rows = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    expected = [{name: int(cell) if cell else None for name, cell in row.items()} for row in rows]
    assert pq.read_table(tmp_path / "a.parquet").to_pylist() == expected
    assert {row["answer"] for row in expected} == {1, None}


def test_records_have_the_documented_layout(tmp_path, capsys):
    (tmp_path / "walk").write_text("0\n1\n2\n")
    command = "run", tmp_path / "g.json", "--walk", tmp_path / "walk", "--trace"
    ew.write(ew.path([None, "i-5", "q7"]), tmp_path / "g.json")
    run(*command, tmp_path / "t.npy")
    assert (tmp_path / "t.npy").read_bytes()[128:] == struct.pack("<4q", 1, -5, 3, 7)
    assert np.load(tmp_path / "t.npy", mmap_mode="r")["item"].tolist() == [-5, 7]
    assert run(*command, tmp_path / "t.npy.gz") == 2
    ew.write(ew.path([None, ("insert", "a"), "i3"]), tmp_path / "g.json")
    run(*command, tmp_path / "t.npy")
    assert "rank" in capsys.readouterr().err
    assert np.load(tmp_path / "t.npy").tolist() == [(1, 1), (1, 0)]


@pytest.mark.parametrize("name", ["trace.npy", "trace.parquet"])
def test_the_first_binary_traces_still_open(name):
    assert list(ew.read_trace(FIXTURES / name)) == list(ew.read_trace(FIXTURES / "trace.csv"))


@pytest.mark.parametrize(
    "path",
    [FIXTURES / "trace.npy", FIXTURES / "trace.parquet", *sorted(LOGS.iterdir())],
    ids=lambda p: p.name,
)
@given(rng=randoms)
def test_mangled_logs_only_ever_raise_our_error(path, tmp_path_factory, rng):
    data = bytearray(path.read_bytes())
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 1, 1, 9])] = rng.choice([rng.randbytes(1), *MARKS])
    (mangled := tmp_path_factory.getbasetemp() / path.name).write_bytes(data)
    options = rng.choice(
        [{}, {"op": "get"}, {"item_column": [2, 1]}, {"op_column": 1, "case_column": 2}]
    )
    with warnings.catch_warnings(action="ignore"):
        try:
            ew.replay(ew.read_trace(mangled, **options))
        except ew.EventGraphError as error:
            assert path.name in str(error)
