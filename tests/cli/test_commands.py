import csv
import json
from decimal import Decimal

import networkx as nx
import pyarrow.parquet as pq
import pytest

import eventwalk as ew
from eventwalk._cli import review, verdicts
from eventwalk._cli.main import main
from support import FIXTURES, outside


def test_info(cli):
    assert cli("info - --json", stdin="graph { i1 -- i2 -- d1 -- q7; hall }") == {
        "nodes": 5,
        "edges": 3,
        "directed": False,
        "weighted": False,
        "connected": False,
        "shape": "general",
        "items": 2,
        "events": {"insert": 2, "delete": 1, "query": 1},
        "no_event": 1,
        "insert_only": [2],
        "delete_only": [],
    }
    assert "2 nodes have no event" in cli("info plant.dot")[0]
    flat = cli("info session.dot --undirected --unweighted --json")
    assert (flat["directed"], flat["weighted"]) == (False, False)


def test_run_matches_the_library_and_its_trace_replays(cli, tmp_path):
    fields = cli(
        "run ladder.csv --shape path --steps 2e5 --seed 3 --output a.csv --trace t.csv.gz --json"
    )
    run = ew.run(ew.read("ladder.csv", shape="path"), 200_000, seed=3)
    assert (fields["steps"], fields["queries"], fields["end"]) == (
        200_000,
        len(run.answers),
        run.end,
    )
    assert (fields["active"], fields["seed"], fields["engine"]) == (sorted(run.active), 3, "window")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [int(row["answer"]) if row["answer"] else None for row in rows] == run.answers.tolist()
    again = list(csv.DictReader(cli("replay t.csv.gz --output -")[0].splitlines()))
    assert again == [row | {"node": ""} for row in rows]


def test_the_order_book(cli):
    path = outside("traces/order_book.csv")
    answers = csv.DictReader(cli(f"replay {path} --output -")[0].splitlines())
    expected = [
        row["expected"]
        for row in csv.DictReader(path.read_text().splitlines())
        if row["op"] == "query"
    ]
    assert [row["answer"] for row in answers] == expected
    assert len(expected) == 7968


def test_a_walk_file_from_the_first_release(cli):
    command = f"run {FIXTURES / 'words.json'} --walk {FIXTURES / 'walk.txt'} --output -"
    assert cli(command)[0] == (FIXTURES / "answers.csv").read_text()


def test_answers_in_parquet_stay_as_first_written(cli):
    cli(f"run {FIXTURES / 'words.json'} --walk {FIXTURES / 'walk.txt'} --output a.parquet")
    first = pq.read_table(FIXTURES / "answers.parquet")
    assert first.equals(pq.read_table("a.parquet"))
    assert first["answer"].to_pylist() == [None, "=x"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_walk_file_as_windows_saves_it(cli, tmp_path, encoding):
    (tmp_path / "w").write_bytes('node\r\n dock \r\n\r\n"intake"'.encode(encoding))
    assert cli("run plant.dot --walk w --json")["active"] == ["pump"]


def test_check_writes_a_walk_that_run_accepts(cli, tmp_path):
    names = ["=a", "two\nlines", '"', " 1", "node"]
    source = nx.path_graph(names)
    nx.set_node_attributes(source, dict(zip(names, ["i1", "i2", "i3", "i4", "i5"])), "label")
    ew.write(ew.from_networkx(source), "odd.json")
    verdict = cli("check odd.json --at node --active 1,2,3,4,5 --output w --json")
    assert (verdict["possible"], verdict["barrier"], len(verdict["walk"])) == (True, None, 9)
    run = cli("run odd.json --walk w --json")
    assert (run["end"], run["active"], run["steps"]) == ("node", [1, 2, 3, 4, 5], 8)


def test_check_says_no_and_undecided(cli):
    verdict = cli("check plant.dot --at dock --has heater --lacks pump --json", status=1)
    assert (verdict["possible"], verdict["walk"], verdict["barrier"]) == (
        False,
        None,
        ["intake", "cutoff"],
    )
    ring = "digraph { 0 -> d1 -> d2 -> {i1 i2} -> 0 }"
    assert cli("check - --at 0 --active 1,2 --time-limit 0 --json", 3, ring)["possible"] is None


def test_a_long_walk_is_left_out_of_json(cli, monkeypatch):
    monkeypatch.setattr(verdicts, "MOST_JSON_STEPS", 5)
    cli("generate lower-bound --size 4 --output p.gml")
    verdict = cli("check p.gml --at 4 --active 1,3 --shortest --json")
    assert (verdict["walk"], verdict["optimal"], verdict["lower_bound"]) == (None, True, 12)
    assert "--output" in verdict["walk_omitted"]


def test_lists_of_items(cli, tmp_path):
    items = [-1, -2.5, "a, b", (1, 2), "7", float("inf")]
    ew.write(ew.path([("insert", item) for item in items]), "g.json")
    (tmp_path / "list").write_text('-1\n-2.5\n\n"a, b",(1, 2)\r\n7\ninf')
    (tmp_path / "none").write_text("")
    everything = [-2.5, -1, float("inf"), "7", "a, b", [1, 2]]
    for given, active in [
        ("-1,-2.5", [-2.5, -1]),
        ("@list", everything),
        ("''", []),
        ("@none", []),
    ]:
        assert cli(f"run g.json --steps 0 --start-active {given} --json")["active"] == active


def test_count_limit_and_sample(cli):
    cli("generate mirror --size 3 --output m.csv")
    assert cli("count m.csv --json") == {
        "value": 22,
        "exact": True,
        "low": 22,
        "high": 22,
        "seed": None,
    }
    assert cli("count m.csv --at 0 --json")["value"] == 4
    assert "an estimate" in cli("count m.csv --distinct --time-limit 0")[0]
    limit = cli("limit m.csv --has 1 --json")
    assert limit["items"] == [{"item": x, "probability": pytest.approx(0.5)} for x in (1, 2, 3)]
    assert [limit[k] for k in ("expected_size", "combination", "exact")] == pytest.approx(
        [1.5, 0.5, True]
    )
    drawn = cli("sample m.csv --samples 30 --seed 1 --jobs 2 --json")["states"]
    assert [(s["node"], set(s["active"])) for s in drawn] == ew.sample(ew.read("m.csv"), 30, seed=1)


def test_a_huge_count_goes_into_json(cli, capsys):
    cli("generate mirror --size 15000 --output m.csv")
    assert "1.12718e+4516" in cli("count m.csv")[0]
    assert main(["count", "m.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out, parse_int=Decimal)["value"] == 2**15002 - 30004


@pytest.mark.parametrize("format", ["graphml", "dot", "gml", "gexf", "json", "csv"])
def test_decorate(cli, format):
    fields = cli(f"decorate paper.dot --diameter --output d.{format} --json")
    assert (fields["states"], fields["arcs"], fields["sink"]) == (
        16,
        32,
        ew.count(ew.read("paper.dot")).value,
    )
    assert len(ew.read(f"d.{format}")) == 16


def test_a_drawn_seed_is_told_even_when_the_output_is_piped(cli):
    out, err = cli("generate tree")
    assert out == cli(f"generate tree --seed {err.split()[-1]}")[0]


def test_a_dead_end_keeps_the_answers(cli):
    out, err = cli("run - --steps 9 --seed 1 --output -", stdin="digraph { go -> i5 -> q1 }")
    assert out == "step,node,item,answer\n2,q1,1,5\n"
    assert "after 2 steps: node 'q1' is a dead end" in err


def test_the_largest_component(cli):
    graph = "graph { i1 -- d1 -- hall; shed }"
    assert "'shed' is outside" in cli("count -", 2, graph)[1]
    assert cli("count - --largest-component --json", stdin=graph)["value"] == 3


def test_names_cannot_steer_the_terminal(cli):
    assert "\x1b" not in cli("info -", stdin='graph { "a\x1b[2J" }')[0]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (
            "run plant.dot --walk - --output out",
            "step 2: there is no edge from 'intake' to 'drain'",
        ),
        ("run plant.dot --steps 1 --start dok --output out", "the nearest is 'dock'"),
        ("run plant.dot --steps 1 --start-active pmp", "the nearest is 'pump'"),
        ("run plant.dot --steps 1.5", "whole number"),
        ("run plant.dot --steps 1 --output plant.dot", "would lose data"),
        ("run plant.dot --steps 1 --output - --json", "standard output"),
        ("run plant.dot --steps 1 --engine links", "cycle or path"),
        ("run plant.dot --steps 1 --output out --draw x.svg", "geometric"),
        (
            "run ladder.csv --shape cycle --steps 1 --engine links --memory-limit 1kB",
            "memory limit",
        ),
        ("run plant.dot", "--steps --walk is required"),
        ("info missing.dot", "cannot read missing.dot"),
        ("info .", "cannot read"),
        ("info plant.dot --encoding klingon", "unknown encoding"),
        ("replay orders.csv --map a=b", "cannot map"),
        ("check plant.dot", "--active"),
        ("check plant.dot --at dock --has pump --lacks pump", "both"),
        ("count plant.dot --jobs 0", "--jobs"),
        ("draw plant.dot --output x.jpg", "cannot draw"),
        ("generate torus", "unknown family"),
        ("generate grid --size 1e9", "at most"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_bad_input_is_two_lines_and_leaves_nothing(cli, tmp_path, command, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    out, err = cli(command, 2, "dock\nintake\ndrain\n")
    assert (out, message in err, err.count("\n") <= 2) == ("", True, True), err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_our_own_bug_is_exit_70(cli, monkeypatch):
    monkeypatch.setattr(review, "facts_of", None)
    assert "a bug in eventwalk" in cli("info plant.dot", 70)[1]
