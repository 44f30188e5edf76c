import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SET = """
import os, sys, time
items = set()
{before}
for line in {lines}:
    op, item = line.rstrip("\\n").split(" ", 1)
    item = {read}
    {fault}
    if op == "query":
        answer = min((each for each in items if each >= item), default={none})
        {say}
    else:
        (items.add if op == "insert" else items.discard)(item)
{after}
"""
PLAIN = {"before": "", "lines": "sys.stdin", "read": "int(item)", "fault": "", "none": "''"}
PLAIN |= {"say": "print(answer)", "after": ""}
PYTHON = f"{shlex.quote(sys.executable)} -I -S"


@pytest.fixture
def stress(cli):
    def call(status, options="--json", **changes):
        Path("set.py").write_text(SET.format(**PLAIN | changes))
        return cli(f"stress --seed 1 --steps 1500 {options} -- {PYTHON} set.py", status)

    return call


def test_the_example(cli):
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    subprocess.run(["cc", "-Wall", "-Werror", "sorted_array.c", "-o", "sound"], check=True)
    subprocess.run(["cc", "-DBUG", "sorted_array.c", "-o", "faulty"], check=True)
    found = cli("stress --json --seed 3 -- ./sound")
    assert [found[name] for name in ("passed", "steps", "seed", "events")] == [True, 10**5, 3, []]
    found = cli("stress --json --seed 3 -- ./faulty", 1)
    assert found["events"][:2] == [["insert", 1], ["delete", 0]]
    assert (found["passed"], found["expected"], found["got"]) == (False, 1, None)
    Path("ring.dot").write_text("graph { q0 -- i2 -- d1 -- q0 }")
    assert cli("stress ring.dot --json -- ./faulty", 1)["walk"] == ["q0", "i2", "d1", "q0"]
    assert "write ./sound" in cli("stress -- sound", 2)[1]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"say": "print(answer, flush=True)"},
        {"say": "print(answer, end=' \\r\\n')"},
        {"say": "print(answer if answer == '' else float(answer))"},
        {"say": "print(answer); print('x' * 1000, file=sys.stderr)"},
        {"after": "print('goodbye')"},
        {"lines": "iter(input, None)"},
        {"say": "print(answer, flush=True)", "after": "time.sleep(60)"},
    ],
    ids=str,
)
def test_sound_programs_pass(stress, changes):
    found = stress(0, **changes)
    assert found["passed"]
    assert ("only its answers" in found["explanation"]) == bool({"after", "lines"} & set(changes))


@pytest.mark.parametrize(
    ("changes", "ops", "got", "message"),
    [
        ({"none": "-1"}, "q", -1, "or an empty line"),
        ({"none": "None"}, "q", "None", "or an empty line"),
        ({"none": "'nan'"}, "q", "nan", "or an empty line"),
        ({"before": "print('ready')"}, "q", "ready", "nothing else"),
        ({"say": "os.write(1, b'\\xff\\n')"}, "q", "\ufffd", "nothing else"),
        ({"say": "while True: print('x' * 999, end='')"}, "q", "x" * 200, "nothing else"),
        ({"fault": "if op == 'delete': print('ok')"}, "dq", "ok", "nothing else"),
        ({"say": "answer == '' or print(answer)"}, "q", None, "nothing else"),
        ({"fault": "if op == 'delete': items.remove(item)"}, "d", None, "KeyError: 0"),
        ({"fault": "if len(items) == 2: os.kill(os.getpid(), 9)"}, "ii?", None, "signal 9"),
        ({"fault": "while op == 'delete' and item in items: pass"}, "id", None, "hangs"),
    ],
    ids=str,
)
def test_faults_are_shrunk_and_explained(stress, changes, ops, got, message):
    found = stress(1, "--json --time-limit 1", **changes)
    assert len(found["events"]) <= len(ops)
    assert all(letter in (op[0], "?") for (op, _), letter in zip(found["events"], ops))
    assert message in found["explanation"]
    assert found["got"] == got or "KeyError" in message


def test_text_items_and_points(stress, cli):
    Path("words.dot").write_text('graph { "insert(é b)" -- "query(a)" -- "delete(é b)" }', "utf-8")
    setup = "sys.stdin.reconfigure(encoding='utf-8'); sys.stdout.reconfigure(encoding='utf-8')"
    assert stress(0, "words.dot --json", read="item", before=setup)["passed"]
    nearest = "min(items, key=lambda p: (p[0]-item[0])**2 + (p[1]-item[1])**2, default='')"
    points = {"read": "tuple(map(int, item.split()))", "say": f"print({nearest})"}
    assert stress(0, "--reference nearest --json", **points)["passed"]


def test_state_in_a_file_is_named(stress):
    before = "items = eval(open('db').read()) if os.path.exists('db') else items"
    _, said = stress(2, "", before=before, after="open('db', 'w').write(repr(items))")
    assert "remembers the items" in said


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "after --"),
        ("./set", "stress -- ./set"),
        ("-- ./missing", "cannot run './missing': No such file"),
        ("-- ./paper.dot", "make it executable"),
        ("-- 'python set.py'", "no shell"),
        (f"-- {PYTHON} missing.py", "can't open file"),
        (f"--time-limit 0.3 -- {PYTHON} -c 'import time; time.sleep(60)'", "never gave an answer"),
        ("--reference set -- true", "unknown reference"),
    ],
)
def test_mistakes_are_named(cli, words, message):
    assert message in cli(f"stress {words}", 2)[1]


SPAWNER = """
import os, subprocess, sys, time
child = subprocess.Popen(["sleep", "60"], process_group={group})
with open("pids", "a") as pids:
    print(os.getpid(), child.pid, file=pids)
time.sleep({seconds})
"""


def living(path):
    """A zombie waits only for its new parent to notice."""
    pids = path.read_text().split()
    assert pids
    for _ in range(200):
        states = []
        for pid in pids:
            try:
                states.append(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0])
            except OSError:
                continue
        if not (left := set(states) - {"Z", "X"}):
            break
        time.sleep(0.01)
    return left


linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks at /proc")


@linux
@pytest.mark.parametrize(("group", "seconds", "status"), [(None, 60, 2), (0, 60, 2), (None, 0, 1)])
def test_no_process_is_left(cli, group, seconds, status):
    Path("spawn.py").write_text(SPAWNER.format(group=group, seconds=seconds))
    cli(f"stress --time-limit 0.7 -- {PYTHON} spawn.py", status)
    assert not living(Path("pids"))


@linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_nor_after_a_signal(tmp_path, number):
    if signal.getsignal(number) == signal.SIG_IGN:
        pytest.skip("this signal is being ignored")
    program = [sys.executable, "-c", SPAWNER.format(group=None, seconds=60)]
    command = [sys.executable, "-m", "eventwalk", "stress", "--", *program]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        pids = tmp_path / "pids"
        while process.poll() is None and not (pids.exists() and pids.read_text()):
            time.sleep(0.01)
        os.kill(process.pid, number)
        assert process.wait() == 130
    assert not living(pids)
