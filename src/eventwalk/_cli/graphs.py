"""The commands that make and draw graphs."""

from argparse import Namespace

from eventwalk import _building, _counting
from eventwalk._building import SEEDED
from eventwalk._cli.inputs import given, headline, load_graph, load_model
from eventwalk._cli.review import facts_of
from eventwalk._cli.terminal import Report, table
from eventwalk._drawing import PICTURES, draw_to
from eventwalk._errors import counted
from eventwalk._files import Export, extension, write_export, write_graph
from eventwalk._model.graph import Graph
from eventwalk._model.seeds import checked_seed


def written(graph: Graph, path: str) -> Report:
    write_graph(graph, path)
    return Report(facts_of(graph), [f"wrote {headline(path, graph)}"])


def generate(arguments: Namespace) -> Report:
    on = None if arguments.on is None else load_graph(arguments, arguments.on)
    seed, options = checked_seed(arguments.seed), given(arguments, "size", "items", "queries")
    if isinstance(arguments.items, str):
        del options["items"]
    report = written(
        _building.generate(arguments.family, on=on, seed=seed, **options), arguments.output
    )
    if arguments.family in SEEDED:
        report.fields["seed"] = seed
        report.lines += table({"seed": str(seed)})
    return report


def decorate(arguments: Namespace) -> Report:
    graph, path = load_graph(arguments), arguments.output
    decorated = _counting.decorate(graph, sink_only=arguments.sink_only)
    fields = {
        "states": len(decorated),
        "arcs": decorated.number_of_edges(),
        "components": len({number for _, number in decorated.nodes(data="component")}),
        "sink": sum(sink for _, sink in decorated.nodes(data="sink")),
    }
    if arguments.diameter:
        fields["diameter"] = _counting.sink_diameter(graph)
    if path is not None and extension(path) in PICTURES:
        draw_to(decorated, path)
    elif path is not None:
        write_export(Export.of_decorated(decorated), path, None, None)
    rows = {name: f"{number:,}" for name, number in fields.items()}
    rows["sink"] = counted(fields["sink"], "state")
    return Report(fields, [headline(arguments.graph, graph), *table({**rows, "wrote": path})])


def draw(arguments: Namespace) -> Report:
    graph = load_model(arguments)
    draw_to(graph, arguments.output)
    lines = [headline(arguments.graph, graph), *table({"wrote": arguments.output})]
    return Report({"output": arguments.output}, lines)
