"""The command line's grammar. It imports nothing heavy, so that --help is quick."""

import argparse
import re
from fractions import Fraction
from typing import Any, NoReturn

from eventwalk import __version__
from eventwalk._errors import EventGraphError

_EPILOG = """\
example:
  echo 'graph { i1 -- q0 -- i2 -- d1 -- d2 -- i1 }' > ring.dot
  eventwalk run ring.dot --steps 1000000 --seed 1
  eventwalk check ring.dot --at q0 --active 1,2

exit status: 0 done or yes, 1 no, 2 bad input, 3 undecided, 70 a bug in eventwalk"""
_ITEMS = "ITEMS is a list with commas, '' for none, or @FILE. Lists given twice add up."
_LIST: dict[str, Any] = {"metavar": "ITEMS", "action": "append"}


class _Once(argparse.Action):
    """Where a flag takes one value, the last of two would answer another question in silence."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        earlier = vars(namespace).setdefault("given", {}).setdefault(self.dest, value)
        if earlier != value:
            parser.error(f"{flag} is given twice, as {earlier} and as {value}")
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a similar flag is added.
        style = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=style, **options)
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        raise EventGraphError(f"{message}\nsee {self.prog} --help")


def _whole(text: str) -> int:
    if not re.fullmatch(
        r"[0-9][0-9_]{0,40}|[0-9]{1,3}(,[0-9]{3})+|[0-9]+(\.[0-9]+)?[eE][0-9]{1,2}", text
    ):
        raise argparse.ArgumentTypeError(
            f"expected a whole number such as 1000 or 1e6, not {text!r}"
        )
    value = Fraction(re.sub("[,_]", "", text))
    if value.denominator != 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number")
    return int(value)


def _count_or_kind(text: str) -> int | str:
    return text if text in ("text", "number") else _whole(text)


def _amount(text: str) -> float:
    match = re.fullmatch(r"([\d.e+-]+|inf)(?:/([1-9]\d*))?\s*([kmgt]?)b?", text.lower())
    try:
        if match:
            return float(match[1]) / float(match[2] or 1) * 1000 ** " kmgt".index(match[3] or " ")
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number, not {text!r}")


def _mapping(text: str) -> tuple[str, str]:
    word, equals, op = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected WORD=OP, such as GET=query, not {text!r}")
    return word, op


def _text_options(group: Any, items: bool = True) -> None:
    add = group.add_argument
    add(
        "--map",
        type=_mapping,
        action="append",
        default=[],
        metavar="WORD=OP",
        help="read WORD as insert, delete, query or none; may be repeated",
    )
    add("--encoding", help="such as cp1250, if the file is not Unicode")
    add("--decimal", choices=["point", "comma"], help="the decimal mark, if numbers are ambiguous")
    if items:
        add("--items", choices=["text", "number"], help="how to read items, in place of our guess")


def _graph(
    command: Any,
    name: str = "graph",
    about: str = "a file, or - for standard input",
    **options: str,
) -> None:
    command.add_argument(name, metavar="GRAPH", help=about, **options)
    group = command.add_argument_group("reading the graph")
    add = group.add_argument
    add("--edges", metavar="FILE", help="the edge table of a CSV node table")
    add("--shape", choices=["cycle", "path"], help="or join the table's rows in order")
    add("--format", help="graphml, dot, gml, gexf, json, csv or mermaid, if the name misleads")
    kind = group.add_mutually_exclusive_group().add_argument
    about = "read it as a state machine (default: if it has guards or actions on edges)"
    kind("--machine", action="store_true", default=None, help=about)
    kind("--no-machine", action="store_false", default=None, dest="machine", help="never do so")
    for end in ("source", "target"):
        add(
            f"--{end}-column", metavar="COLUMN", help="of an edge table: a name, or a number from 1"
        )
    add("--directed", action="store_true", default=None, help="an edge list's rows are arcs")
    _text_options(group, items=name != "--on")
    add("--undirected", action="store_true", help="use every arc both ways")
    add("--unweighted", action="store_true", help="ignore weights")
    add("--largest-component", action="store_true", help="keep only the largest part")


def _trace(command: Any) -> None:
    command.add_argument("trace", metavar="TRACE", help="a table, or - for standard input")
    group = command.add_argument_group("reading the trace")
    add = group.add_argument
    add("--op-column", metavar="COLUMN", help="a name, or a number from 1 (default: op)")
    about = "likewise (default: item or key); several make one key"
    add("--item-column", metavar="COLUMN", action="append", help=about)
    add("--op", metavar="WORD", help="the op of a log that has only keys, such as query")
    _text_options(group)


def _answering(command: Any) -> None:
    add = command.add_argument
    add("--start-active", **_LIST, help="active at first (default: nothing)")
    add("--structure", default="successor", help="successor (default), delaunay, nearest or rays")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the answers: .csv, .tsv, .parquet, or - to print",
    )
    add("--draw", metavar="FILE", help="draw the final triangulation or segments")


def _seed(command: Any) -> None:
    command.add_argument("--seed", type=_whole, metavar="S", help="default: drawn, and reported")


def _workers(command: Any) -> None:
    _seed(command)
    group = command.add_mutually_exclusive_group()
    group.add_argument("--jobs", type=_whole, metavar="N", help="use N processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster")


def _constraints(command: Any) -> None:
    command.add_argument("--has", **_LIST, help="items that are active")
    command.add_argument("--lacks", **_LIST, help="items that are not")
    about = "a condition on a machine's variables, such as 'tries > 3 && !locked'"
    command.add_argument("--where", metavar="EXPRESSION", help=about)


def _run(command: Any) -> None:
    _graph(command)
    walk, add = command.add_mutually_exclusive_group(required=True), command.add_argument
    walk.add_argument("--steps", type=_whole, metavar="N", help="take N random steps")
    walk.add_argument("--walk", metavar="FILE", help="one node a line; - answers as lines arrive")
    _seed(command)
    add("--start", metavar="NODE", help="default: the first node")
    _answering(command)
    add("--trace", metavar="FILE", help="write every event: .csv, .tsv, .npy or .parquet")
    add("--engine", default="auto", help="auto (default), trie, window, veb, links or tracks")
    add("--epsilon", type=_amount, metavar="E", help="for links: n^(1+E) space (default: 1/4)")
    add("--memory-limit", type=_amount, metavar="BYTES", help="for links (default: 4GB)")


def _replay(command: Any) -> None:
    _trace(command)
    _answering(command)


def _check(command: Any) -> None:
    _graph(command)
    add = command.add_argument
    add("--at", metavar="NODE", help="where the walk ends (default: anywhere)")
    add("--active", **_LIST, help="the whole active set there; or else:")
    _constraints(command)
    add("--start", metavar="NODE", help="ask about walks from here, not about the long run")
    add("--start-active", **_LIST, help="active at the start (default: nothing)")
    add("--shortest", action="store_true", help="find the shortest walk")
    add("--time-limit", type=_amount, metavar="SECONDS", help="default: none; 20 with --shortest")
    add("-o", "--output", metavar="FILE", help="write the walk, for run --walk")
    add("--draw", metavar="FILE", help="draw the walk or the barrier: .svg, .png, .pdf or .html")


def _count(command: Any) -> None:
    _graph(command)
    what = command.add_mutually_exclusive_group()
    what.add_argument("--at", metavar="NODE", help="count the active sets at one node")
    what.add_argument("--distinct", action="store_true", help="count distinct active sets")
    command.add_argument("--time-limit", type=_amount, metavar="SECONDS", help="default: 20")
    _workers(command)


def _limit(command: Any) -> None:
    _graph(command)
    add = command.add_argument
    add("--at", metavar="NODE", help="only the times when the walk is at this node")
    _constraints(command)
    add(
        "--samples",
        type=_whole,
        metavar="N",
        help="for a combination of many items (default: 10000)",
    )
    add("--draw", metavar="FILE", help="shade nodes by probability: .svg, .png or .pdf")
    _workers(command)


def _sample(command: Any) -> None:
    _graph(command)
    command.add_argument("--samples", type=_whole, metavar="N", required=True, help="how many")
    command.add_argument("--at", metavar="NODE", help="only states at this node")
    _workers(command)


def _cover(command: Any) -> None:
    _graph(command)
    add = command.add_argument
    about = "also reach, at every node, every possible combination of T items"
    add("--strength", type=_whole, metavar="T", help=about)
    add("--time-limit", type=_amount, metavar="SECONDS", help="to shorten the walks (default: 20)")
    add("-o", "--output", metavar="FILE", help="write the steps as .csv, .tsv or .json")
    add("--draw", metavar="FILE", help="draw the walks: .svg, .png, .pdf or .html")


def _stress(command: Any) -> None:
    _graph(command, about="the graph or machine to walk on (default: many, made up)", nargs="?")
    add = command.add_argument
    add("--steps", type=_whole, metavar="N", help="how many events to try (default: 100000)")
    _seed(command)
    add("--reference", help="successor (default), delaunay, nearest or rays")
    about = "how long the program may take to answer (default: 5)"
    add("--time-limit", type=_amount, metavar="SECONDS", help=about)
    command.usage = "%(prog)s [options] [GRAPH] -- COMMAND ..."


def _decorate(command: Any) -> None:
    _graph(command)
    add = command.add_argument
    add("--sink-only", action="store_true", help="leave out the states that do not recur")
    add("--diameter", action="store_true", help="also find the sink's diameter")
    add("-o", "--output", metavar="FILE", help="a graph file or a picture, by its extension")


def _graph_output(command: Any) -> None:
    about = "a graph file, by its extension (default: DOT on standard output)"
    command.add_argument("-o", "--output", metavar="FILE", default="-", help=about)


def _learn(command: Any) -> None:
    _trace(command)
    add = command.add_argument
    add("--order", type=_whole, default=1, metavar="K", help="a node for each run of K events")
    add("--case-column", metavar="COLUMN", help="arcs stay within a case, such as a session")
    _graph_output(command)


def _generate(command: Any) -> None:
    add = command.add_argument
    families = (
        "cycle, path, tree, grid, lower-bound, mirror; with --on: events (default), hamiltonian"
    )
    add("family", metavar="FAMILY", nargs="?", default="events", help=families)
    add("--size", type=_whole, metavar="N", help="nodes, a grid's side, or the paper's m")
    _graph(command, "--on", "the graph to put events on, or to reduce")
    about = "each is inserted once and deleted once; or text or number, to read those of --on"
    add("--items", type=_count_or_kind, metavar="N", help=about)
    add("--queries", type=_whole, metavar="N", help="query nodes (default: all the other nodes)")
    _seed(command)
    _graph_output(command)


def _draw(command: Any) -> None:
    _graph(command)
    command.add_argument(
        "-o", "--output", metavar="FILE", required=True, help=".svg, .png, .pdf or .html"
    )


_COMMANDS = {
    "info": (_graph, "describe and review a graph or a machine", "nodes.csv --edges edges.csv"),
    "run": (_run, "walk a graph and answer its queries", "g.dot --steps 1e6 --seed 1"),
    "replay": (_replay, "apply a trace and answer its queries", "log.csv --output answers.csv"),
    "check": (_check, "decide whether a state can occur, with a proof", "g.dot --at a --has 1,2"),
    "cover": (_cover, "find the fewest steps that take every transition", "model.json --json"),
    "stress": (_stress, "test a program's data structure, and shrink a failure", "-- ./my-btree"),
    "count": (_count, "count the states that keep recurring", "g.dot --distinct"),
    "limit": (_limit, "say how often each item is active in the long run", "g.dot --at a"),
    "sample": (_sample, "draw states from the long run, exactly", "g.dot --samples 10"),
    "decorate": (_decorate, "spell out the graph of all states", "g.dot --output states.svg"),
    "learn": (_learn, "make an event graph from a trace", "log.csv --output model.graphml"),
    "generate": (_generate, "make a graph from a family", "grid --size 8 --output g.dot"),
    "draw": (_draw, "draw a graph, or make a page to walk and ask on", "g.dot --output g.html"),
}


def parser() -> argparse.ArgumentParser:
    about = "Walk event graphs, and find out which states they can reach."
    root = _Parser(prog="eventwalk", description=about, epilog=_EPILOG)
    root.add_argument("--version", action="version", version=f"eventwalk {__version__}")
    commands = root.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (describe, summary, example) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        describe(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        note = f"{_ITEMS}\n\n" if name in ("run", "replay", "check", "limit") else ""
        command.epilog = f"{note}example:\n  eventwalk {name} {example}"
    return root


def parse(words: list[str]) -> argparse.Namespace:
    program: list[str] = []
    if words[:1] == ["stress"] and "--" in words:
        words, program = words[: words.index("--")], words[words.index("--") + 1 :]
    # argparse would take the list -1,2 for a flag.
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]|-inf", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    root = parser()
    arguments, spare = root.parse_known_args(joined or ["--help"])
    arguments.program = program
    if spare:
        root.prog += f" {arguments.command}"
        root.error(f"unrecognized arguments: {' '.join(spare)}{_advice(joined, spare[0])}")
    return arguments


def _advice(words: list[str], stray: str) -> str:
    for flag, value, following in zip(words, words[1:], words[2:]):
        is_list = flag in ("--has", "--lacks", "--active", "--start-active")
        if is_list and following == stray and not stray.startswith("--"):
            return f"; part items with commas: {flag} {value.rstrip(',')},{stray.strip(',')}"
    return ""
