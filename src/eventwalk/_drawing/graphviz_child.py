"""The program that calls Graphviz. Arguments: a layout and a format. DOT in, the result out."""

import ctypes
import signal
import sys

_PR_SET_PDEATHSIG = 1


def main(layout: str, format: str) -> None:
    if sys.platform == "linux":
        # A parent that is killed outright cannot end us.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    import pygraphviz

    graph = pygraphviz.AGraph()
    graph.read(sys.stdin.buffer)
    if format == "positions":
        graph.layout(layout)
        result = "".join(f"{node},{node.attr['pos']}\n" for node in graph).encode()
    else:
        result = graph.draw(format=format, prog=layout)
    sys.stdout.buffer.write(result)


if __name__ == "__main__":
    main(*sys.argv[1:])
