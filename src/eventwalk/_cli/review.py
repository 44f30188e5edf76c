"""The command that describes a model, and says what is wrong with it."""

from argparse import Namespace
from collections import Counter
from typing import Any

import numpy as np

from eventwalk._cli.inputs import headline, load_model
from eventwalk._cli.steps import step_fields
from eventwalk._cli.terminal import Report, table
from eventwalk._errors import listed
from eventwalk._machines import Machine
from eventwalk._model.graph import Graph
from eventwalk._model.ops import DELETE, INSERT, OP_WORDS, QUERY
from eventwalk._model.spelling import plain
from eventwalk._unfolding import Review, review_graph, review_machine


def facts_of(graph: Graph) -> dict[str, Any]:
    events = graph.events
    eventless, *by_op = np.bincount(events.ops, minlength=4).tolist()
    return {
        "nodes": len(graph),
        "edges": graph.edge_count,
        "directed": graph.directed,
        "weighted": graph.weighted,
        "connected": graph.connected,
        "shape": graph.shape,
        "items": int(events.updated.sum()),
        "events": dict(zip(OP_WORDS[1:], by_op)),
        "no_event": eventless,
        "insert_only": events.items.take(events.inserted & ~events.deleted),
        "delete_only": events.items.take(events.deleted & ~events.inserted),
    }


def _machine_facts(machine: Machine) -> dict[str, Any]:
    """Its flags are the items, and setting one to a constant is an event."""
    flags, given = set(machine.flags), machine.assignments
    ops = Counter(a.op for a in machine.written_actions() if not a.value or a.target in flags)
    constants = {f: {each.value for each in given[f]} for f in flags & machine.plain_flags}
    return facts_of(machine.skeleton) | {
        "items": len(flags),
        "events": {OP_WORDS[op]: ops[op] for op in (INSERT, DELETE, QUERY)},
        "no_event": machine.entries.count(()),
        "insert_only": [flag for flag in machine.flags if constants.get(flag) == {1}],
        "delete_only": [flag for flag in machine.flags if constants.get(flag) == {0}],
        "transitions": len(machine.rules),
        "variables": list(given),
        "start": machine.names[machine.start],
    }


def _some(values: Any) -> str:
    return listed(values, plain, most=8) if values else ""


def info(arguments: Namespace) -> Report:
    model, review = load_model(arguments), None
    rows: dict[str, object]
    if isinstance(model, Machine):
        facts, review = _machine_facts(model), review_machine(model)
        numbers = model.assignments.keys() - model.flags - model.opaque
        rows = {
            "start": plain(facts["start"]),
            "flags": _some(model.flags),
            "numbers": _some([name for name in model.assignments if name in numbers]),
            "not followed": _some([name for name in model.assignments if name in model.opaque]),
        }
    else:
        facts = facts_of(model)
        rows = {
            "events": ", ".join(f"{number:,} {op}" for op, number in facts["events"].items()),
            "items": _some(model.items),
            "only inserted": _some(facts["insert_only"]),
            "only deleted": _some(facts["delete_only"]),
            "parts": not model.connected and f"{model.parts().max() + 1:,}, so it is not connected",
            "first node": plain(model.names[0]),
        }
        review = review_graph(model) if model.directed else None
    if review:
        facts |= vars(review)
        facts |= {name: step_fields(facts[name]) for name in ("unreachable", "never_enabled")}
        rows |= _findings(review)
    return Report(facts, [headline(arguments.graph, model), *table(rows)])


def _findings(review: Review) -> dict[str, object]:
    shut = set(review.never_enabled)
    stranded = [step for step in review.unreachable if step not in shut]
    guards = [f"[{step.guard}] on {step}" for step in review.never_enabled]
    rows = {
        "unreachable nodes": _some(review.unreachable_nodes),
        "never taken": stranded and listed(stranded, str, most=4),
        "never true": guards and listed(guards, str, most=4),
        "dead ends": _some(review.dead_ends),
        "traps": review.traps and listed(review.traps, lambda t: f"({_some(t)})", most=3),
        "undecided": review.undecided and f"there may be more faults: {review.undecided}",
    }
    fine = "everything can be reached, and there is no dead end or trap"
    return {**rows, "review": not any(rows.values()) and fine}
