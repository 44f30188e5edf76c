"""The program that calls Graphviz. Arguments: a layout and a format. DOT in, the result out."""

import sys

import pygraphviz


def main(layout: str, format: str) -> None:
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
