import pytest

from eventwalk._unfolding import unfolding
from support import FAULTS

ENDLESS = 'digraph { a -> a [label="/ n++"]; a -> a [label="/ n--"]; a -> b [guard="n * n < 0"] }'


def test_info(cli):
    facts = cli("info login.mmd --json")
    assert (facts["nodes"], facts["edges"], facts["transitions"], facts["items"]) == (5, 9, 9, 2)
    assert (facts["variables"], facts["start"]) == (["admin", "token", "tries"], "[*]")
    assert facts["events"] == {"insert": 2, "delete": 3, "query": 0}


def test_a_walk_from_check_can_be_run(cli):
    verdict = cli("check login.mmd --where 'admin && !token' --shortest --output w.txt --json")
    assert verdict["walk"] == ["[*]", "form", "home", "console", "form"]
    assert verdict["transitions"][-1] == {"name": "sign_out", "source": "console", "target": "form"}
    run = cli("run login.mmd --walk w.txt --json")
    assert (run["steps"], run["end"], run["active"]) == (4, "form", ["admin"])
    assert cli("check login.mmd --at home --lacks token --json", 1)["transitions"] is None


def test_answers_and_the_trace_count_transitions(cli, tmp_path):
    text = (
        'digraph { a -> b [label="/ insert(5); query(1); query(6)"]; b -> a [label="delete(5)"] }'
    )
    out, _ = cli("run - --steps 3 --output - --trace t.csv", stdin=text)
    assert out == "step,node,item,answer\n1,b,1,5\n1,b,6,\n3,b,1,5\n3,b,6,\n"
    assert (tmp_path / "t.csv").read_text().split()[1:5] == [
        "insert,5",
        "query,1",
        "query,6",
        "delete,5",
    ]


def test_past_the_limit_is_exit_3(cli, monkeypatch):
    monkeypatch.setattr(unfolding, "MAX_STATES", 500)
    assert cli("check - --at b --json", 3, ENDLESS)["possible"] is None
    assert "undecided: the search stopped" in cli("limit -", 3, ENDLESS)[1]
    assert cli("info - --json", 0, ENDLESS)["undecided"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("count login.mmd", "count takes an event graph, and login.mmd is a state machine"),
        (f"sample {FAULTS}/machines/guard.dot --samples 1", "sample takes an event graph"),
        ("info login.mmd --no-machine", "is a state machine, not an event graph"),
        ("info login.mmd --undirected", "--undirected is for event graphs"),
        ("info login.mmd --machine --no-machine", "not allowed with"),
        ("check plant.dot --where pump --no-machine", "cannot go with"),
        ("check login.mmd --has tries", "ask with --where 'tries > 0'"),
        ("check login.mmd --where token --where admin", "given twice"),
        ("run login.mmd --steps 1 --engine veb", "only with the engine 'trie'"),
    ],
)
def test_refusals(cli, command, message):
    assert message in cli(command, 2)[1]


def test_names_beside_events_do_not_stop_a_count(cli):
    assert cli(f"count {FAULTS}/machines/named_event.dot --json")["value"] == 4
