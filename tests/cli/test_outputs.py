"""No output loses a file, and no failing stream changes the exit status."""

import os
import resource
import signal
import subprocess
import sys
import time

import pytest

import eventwalk as ew
from support import refuses

EVENTWALK = f"{sys.executable} -m eventwalk"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def shell(command, **options):
    return subprocess.run(["bash", "-c", command], capture_output=True, text=True, **options)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run g.csv --steps 9 --output g.edges.csv", "used twice"),
        ("run g.csv --steps 9 --trace link", "used twice"),
        ("run g.csv --steps 9 --output a --trace ./a", "used twice"),
        ("learn m.edges.csv --output m.csv", "used twice"),
        ("generate --on g.edges.csv --output g.csv", "used twice"),
        ("check plant.dot --at dock --active @a.txt --output a.txt", "used twice"),
        ("replay orders.csv --start-active @a.txt --output a.txt", "used twice"),
        ("check - --at i1 --has @-", "only one file"),
        ("run plant.dot --steps 9 --output locked", "read-only"),
        ("check plant.dot --at dock --has pump --draw new.svg --output locked", "read-only"),
        ("run plant.dot --steps 9 --output loop", "symbolic links"),
        ("info loop", "symbolic links"),
        ("run plant.dot --steps 9 --output new/", "folder"),
        ("run plant.dot --steps 9 --output ''", "no path"),
        (f"info {'x' * 300}.csv", "too long"),
        ("run plant.dot --steps 9 --output x.xlsx", "as .xlsx"),
        ("replay orders.csv --output x.json.gz", "as .json"),
        ("check plant.dot --at dock --has pump --output x.svg", "as .svg"),
        ("run plant.dot --steps 9 --output a.txt --trace /dev/full", "/dev/full"),
        ("info plant.dot --encoding punycode", "unknown encoding"),
        ("info plant.dot --encoding rot13", "unknown encoding"),
    ],
)
def test_a_refusal_changes_nothing(cli, tmp_path, command, message):
    cli("generate mirror --output g.csv")
    (tmp_path / "m.edges.csv").write_text("op,item\nadd,1\n")
    (tmp_path / "a.txt").write_text("")
    (tmp_path / "locked").touch(0o444)
    (tmp_path / "link").symlink_to("g.edges.csv")
    (tmp_path / "loop").symlink_to("loop")
    before = contents(tmp_path)
    assert message in cli(command, 2, "graph { i1 -- d1 }")[1]
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("ending", "opening"),
    [("tsv", b"op\titem"), ("gz", b"\x1f\x8b"), ("bz2", b"BZh"), ("xz", b"\xfd7z"), ("zst", b"(")],
)
def test_a_file_is_what_its_name_says(cli, tmp_path, ending, opening):
    ran = cli(f"run plant.dot --steps 99 --trace t.{ending} --json")
    assert (tmp_path / f"t.{ending}").read_bytes().startswith(opening)
    assert cli(f"replay t.{ending} --json")["active"] == ran["active"]
    graph = ew.read("plant.dot")
    ew.write(graph, f"g.csv.{ending}".replace("csv.tsv", "tsv"))
    assert ew.read(f"g.csv.{ending}".replace("csv.tsv", "tsv")) == graph


@pytest.mark.parametrize("larger", ["nodes", "edges"])
def test_a_pair_of_tables_is_replaced_whole_or_not_at_all(tmp_path, larger):
    ew.write(ew.path(["i1", "d1"]), tmp_path / "g.csv")
    graph = ew.path([("insert", "x" * 9000)] if larger == "nodes" else [None] * 400)
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        with refuses("cannot write .*g.csv" if larger == "nodes" else "g.edges.csv"):
            ew.write(graph, tmp_path / "g.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == before


@pytest.mark.usefixtures("cli")
@pytest.mark.parametrize("redirection", ["/dev/stdout >>", "/dev/fd/7 7>>"])
def test_an_open_file_is_appended_to(tmp_path, redirection):
    (tmp_path / "log").write_text("earlier\n")
    assert shell(f"{EVENTWALK} run plant.dot --steps 5 --output {redirection} log").returncode == 0
    assert (tmp_path / "log").read_text().startswith("earlier\nstep,node")


@pytest.mark.usefixtures("cli")
@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("check plant.dot --at dock --has heater --lacks pump --draw - >&{pipe}", 1),
        ("check plant.dot --at dock --has heater --lacks pump >&{pipe}", 1),
        ("check plant.dot --at dock --has heater 2>&-", 0),
        ("check plant.dot --at dock --has heater --output - 2>/dev/full", 0),
        ("limit session.dot 2>&{pipe}", 0),
        ("info missing 2>/dev/full", 2),
        ("info plant.dot >&-", 2),
        ("info plant.dot >/dev/full", 2),
        ("info - <&-", 2),
        ("run plant.dot --steps 1e6 --output - --trace t.csv >&{pipe}", 2),
        ("run - --steps 1 --output plant.dot < plant.dot", 2),
    ],
)
def test_the_status_with_a_failing_stream(command, status):
    reader, pipe = os.pipe()
    os.close(reader)
    done = shell(f"{EVENTWALK} {command.format(pipe=pipe)}", pass_fds=[pipe])
    os.close(pipe)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr


DEAF = """
import signal, sys, numpy
from eventwalk._cli import main
from eventwalk._cli import walks
signal.signal(signal.SIGINT, signal.default_int_handler)
walks.Journey.travel = lambda *_: print(flush=True) or numpy.broadcast_to(1.0, 10**15).sum()
sys.exit(main.main("run plant.dot --steps 1 --output out.csv".split()))
"""


def test_a_command_ends_even_inside_code_that_ignores_signals(cli, tmp_path):
    before = contents(tmp_path)
    with subprocess.Popen([sys.executable, "-c", DEAF], stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.2)
            assert contents(tmp_path) != before
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
    assert contents(tmp_path) == before
