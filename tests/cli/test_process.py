"""What only a real process can show: pipes, signals and start-up."""

import os
import re
import select
import signal
import socket
import subprocess
import sys
import termios
import time
from contextlib import contextmanager
from subprocess import PIPE

import pytest

import eventwalk as ew
from support import EXAMPLES

LADDER = [str(EXAMPLES / "ladder.csv"), "--shape", "path"]


@contextmanager
def start(*words, stderr=PIPE):
    command = [sys.executable, "-m", "eventwalk", *map(str, words)]
    # Tests that run in the background would pass on their deafness to Ctrl-C.
    signals = (signal.SIGINT, signal.SIGHUP)
    handlers = {each: signal.signal(each, signal.default_int_handler) for each in signals}
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=stderr, text=True) as process:
        for each, handler in handlers.items():
            signal.signal(each, handler)
        try:
            yield process
        finally:
            process.kill()


def test_help_has_an_example_and_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "eventwalk", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "example:" in done.stdout
    assert "eventwalk._cli.arguments" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.parametrize(
    ("command", "line"),
    [
        ("sample {} --samples 999", rb"sampling: +\d+% \|.*\| [\d:]+ left"),
        ("run {} --steps 1e12", rb"walking: +0% of 1 trillion steps \|.*\| [\d:]+ left"),
        (
            "generate grid --size 1000 -o {}.gexf",
            rb"writing \S+gexf: +\d+% of 3 million nodes and edges",
        ),
    ],
)
def test_a_terminal_shows_progress_in_plain_words(tmp_path, command, line):
    ew.write(ew.generate("tree", 10**5, seed=1), tmp_path / "g.csv")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 240))
    with start(*command.format(tmp_path / "g.csv").split(), stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while not re.search(line, shown):
            assert select.select([screen], [], [], 60)[0], shown
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    os.close(screen)


def test_a_closed_pipe_ends_quietly():
    with start("run", *LADDER, "--steps", "1e12", "--seed", "1", "--output", "-") as process:
        assert process.stdout.readline() == "step,node,item,answer\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, "")


def test_each_line_is_answered_as_it_arrives():
    with start("run", *LADDER, "--walk", "-") as process:
        process.stdin.write("1\n")
        for lines, reply in [
            ("", "step,node,item,answer"),
            ("0\n1\n", "2,1,99,100"),
            ("2\n1\n", "4,1,99,100"),
        ]:
            process.stdin.write(lines)
            process.stdin.flush()
            assert process.stdout.readline().strip() == reply
        process.stdin.close()
        assert process.wait(60) == 0


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_leaves_no_file(how, tmp_path):
    with start("run", *LADDER, "--steps", "1e15", "--output", tmp_path / "out.csv") as process:
        while not any(path.stat().st_size for path in tmp_path.iterdir()):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(how)
        assert (process.wait(60), process.stderr.read()) == (130, "eventwalk: interrupted\n")
    assert not any(tmp_path.iterdir())


def test_an_unreachable_scheduler_is_a_clear_error():
    pytest.importorskip("distributed")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with start("sample", *LADDER, "--samples", 1, "--scheduler", address) as process:
            _, errors = process.communicate(timeout=60)
    assert process.returncode == 2
    assert (
        errors
        == f"eventwalk: no Dask scheduler answers at '{address}'; start one with: dask scheduler\n"
    )
