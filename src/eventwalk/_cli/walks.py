"""The commands that answer queries. They stream, so that any length takes the same memory."""

import time
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from eventwalk._cli.inputs import given, headline, items, load_model, node
from eventwalk._cli.terminal import Report, outputs, table
from eventwalk._cli.traces import load_trace
from eventwalk._engines import EPSILON, MEMORY_LIMIT
from eventwalk._errors import EventGraphError, counted, listed, warn
from eventwalk._files import (
    WalkTables,
    file_name,
    read_walk,
    require_table_names,
)
from eventwalk._geometry import GEOMETRIES
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.spelling import plain
from eventwalk._unfolding import journey_for
from eventwalk._walking import BATCH, Journey


def run(arguments: Namespace) -> Report:
    live = arguments.walk == "-"
    if live and not arguments.json and arguments.output is None and "-" not in outputs(arguments):
        arguments.output = "-"
    graph, walk = load_model(arguments), None
    if arguments.walk is not None:
        walk = read_walk(arguments.walk, graph.names, arguments.encoding, BATCH)
    journey = journey_for(
        graph,
        arguments.steps,
        walk,
        arguments.seed,
        node(graph, arguments.start),
        start_active=items(graph, arguments.start_active),
        structure=arguments.structure,
        engine=arguments.engine,
        **{"epsilon": EPSILON, "memory_limit": MEMORY_LIMIT}
        | given(arguments, "epsilon", "memory_limit"),
    )
    skeleton = graph if isinstance(graph, Graph) else graph.skeleton
    if skeleton is graph and not skeleton.connected:
        warn("the graph is not connected, and the walk stays in the part where it starts")
    fields, rows = _travel(journey, arguments, arguments.trace, live)
    assert journey.names
    end, kind = journey.names[journey.node], "as given"
    if walk is None:
        kind = f"at random{', by weight' * skeleton.weighted}, with seed {journey.seed}"
    rows["steps"] = f"{journey.steps:,} {kind}"
    rows["end"] = plain(end) + ", a dead end" * journey.dead_end
    fields |= {"end": end, "engine": journey.engine_name, "seed": journey.seed}
    fields |= {"dead_end": journey.dead_end, "counters": journey.engine.counters()}
    return Report(fields, [headline(arguments.graph, graph), *table(rows)])


def replay(arguments: Namespace) -> Report:
    trace = load_trace(arguments)
    active = items(trace, arguments.start_active)
    fields, rows = _travel(Journey.on_trace(trace, active, arguments.structure), arguments)
    return Report(
        fields, [f"{file_name(arguments.trace)}: {counted(len(trace), 'event')}", *table(rows)]
    )


def _travel(
    journey: Journey, arguments: Namespace, trace: str | None = None, live: bool = False
) -> tuple[dict[str, Any], dict[str, object]]:
    """Go all the way, writing the files. Gives the fields and rows that both commands report."""
    if arguments.draw is not None:
        from eventwalk._drawing import Geometry, draw_to, picture_format

        if journey.engine_name not in GEOMETRIES or picture_format(arguments.draw) == "html":
            raise EventGraphError("--draw needs a geometric --structure, and .svg, .png or .pdf")
    require_table_names(arguments.output, trace)
    tables = WalkTables(journey.events, journey.names, live)
    began = time.perf_counter()
    with ExitStack() as stack:
        add_answers = add_events = None
        if arguments.output is not None:
            add_answers = stack.enter_context(tables.answers(arguments.output, journey.gives_ranks))
        if trace is not None:
            add_events = stack.enter_context(tables.trace(trace))

        def receive(nodes: Array, answers: Array) -> None:
            if add_answers:
                add_answers(journey.step_numbers(nodes), journey.positions(nodes), nodes, answers)
            if add_events:
                add_events(nodes)

        journey.travel(receive)
        seconds = time.perf_counter() - began
    active = journey.events.items.take(journey.engine.active())
    if arguments.draw is not None:
        draw_to(
            Geometry(journey.engine_name, journey.engine.structure, journey.events, active),
            arguments.draw,
        )
    pace = f", {seconds / journey.steps * 1e9:,.1f} ns a step" if journey.steps >= 10**5 else ""
    rows: dict[str, object] = {
        "steps": None,
        "queries": f"{journey.queries:,}",
        "end": None,
        "active": f"{counted(len(active), 'item')}: {listed(active, plain, 8)}"
        if active
        else "nothing",
        "time": f"{seconds:.2f} s{pace}, with {journey.engine_name}",
        "wrote": ", ".join(outputs(arguments)),
    }
    return {"steps": journey.steps, "queries": journey.queries, "active": active}, rows
