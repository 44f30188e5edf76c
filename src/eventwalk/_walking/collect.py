"""A whole walk in memory: all its nodes, or all its answers."""

from typing import Any

import numpy as np

from eventwalk._errors import whole_number
from eventwalk._memory import require_memory
from eventwalk._model.arrays import Array, narrowest, numeric_if_possible
from eventwalk._model.graph import Graph, require_edges
from eventwalk._model.names import Node
from eventwalk._model.seeds import checked_seed
from eventwalk._walking.answers import Answers
from eventwalk._walking.batches import BATCH, random_batches
from eventwalk._walking.journey import Journey, start_node, warn_of_dead_end


def random_nodes(graph: Graph, steps: int, *, seed: int | None = None, start: Node = None) -> Array:
    require_edges(graph)
    steps, node = whole_number(steps, "steps"), start_node(graph, start)
    if graph.arcs.positive().degrees.all():
        require_memory(16 * steps, f"a walk of {steps:,} steps")
    batches = random_batches(graph, node, steps, checked_seed(seed))
    nodes = np.concatenate([np.array([node], np.int32), *(batch.nodes.copy() for batch in batches)])
    if len(nodes) <= steps:
        warn_of_dead_end(graph.names, nodes[-1], len(nodes) - 1)
    return graph.names.array(nodes)


def all_answers(journey: Journey) -> Any:
    if not journey.gives_ranks:
        given: list[Any] = []
        journey.travel(lambda _, answers: given.extend(answers))
        return _masked(given)
    answers = Answers(journey.events.items.as_answers, journey.length or BATCH)
    journey.travel(lambda _, ranks: answers.extend(ranks))
    return answers.result()


def _masked(answers: list[Any]) -> Any:
    missing = np.array([answer is None for answer in answers], bool)
    present = numeric_if_possible(narrowest([answer for answer in answers if answer is not None]))
    values = np.full(len(answers), None if present.dtype == object else 0, present.dtype)
    values[~missing] = present
    return np.ma.MaskedArray(values, missing)
