import os
import signal
import subprocess
import threading

import pytest

from eventwalk._drawing import graphviz
from eventwalk._drawing.scene import Scene
from support import refuses


def test_long_labels_and_captions_are_drawn():
    scene = Scene("dot", [{"label": ("é" * 20_000,)}], caption="<&é" * 20_000)
    assert scene.render("svg").decode().count("é") == 40_000


def test_a_failure_of_graphviz_is_our_error(capfd):
    with refuses("Graphviz could not lay out the picture: .*syntax error"):
        graphviz.laid_out("graph { -- }", "dot", "svg")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("victim", ["parent", "child"])
def test_a_signal_ends_the_layout(victim, monkeypatch):
    children = []

    class Watched(subprocess.Popen):
        def communicate(self, *arguments, **options):
            children.append(self)
            target = (os.getpid(), signal.SIGINT) if victim == "parent" else (self.pid, 9)
            threading.Timer(0.3, os.kill, target).start()
            return super().communicate(*arguments, **options)

    monkeypatch.setattr(subprocess, "Popen", Watched)
    group = "{" + " ".join(map(str, range(150))) + "}"
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) if victim == "parent" else refuses("by signal 9"):
            graphviz.laid_out(f"digraph {{ {group} -> {group} }}", "dot", "svg")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert children[0].wait(5) == -signal.SIGKILL
