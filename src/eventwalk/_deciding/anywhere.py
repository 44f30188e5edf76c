"""Finding a node at which a question has the answer yes.

A walk can stop at its last event on a constrained item, so only the blue nodes need trying.
"""

import numpy as np

from eventwalk._deciding.directed_search import DirectedSearch, fringe_succeeds
from eventwalk._deciding.fringe import Fringe
from eventwalk._deciding.question import Question
from eventwalk._model.arcs import Arcs
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names
from eventwalk._progress import Deadline


def suitable_node(question: Question, deadline: Deadline) -> int | None:
    if not question.required.any():
        return 0 if question.about_sink else question.source
    return (_by_goal if question.graph.directed else _by_survey)(question, deadline)


def _by_survey(question: Question, deadline: Deadline) -> int | None:
    graph, blue = question.graph, np.flatnonzero(question.blue).astype(np.int32)
    entries = np.full(len(graph), question.about_sink, np.uint8)
    if not question.about_sink:
        entries[question.entries] = True
    # In order, each of many nested regions could be searched anew. Shuffled, few are.
    np.random.default_rng(0).shuffle(blue[1:])
    fringe = Fringe(graph.reversed_arcs, graph.events.packed, len(question.wanted))
    node = fringe.survey(blue, question.wanted, question.required.view(np.uint8), entries, deadline)
    return None if node < 0 else node


def _by_goal(question: Question, deadline: Deadline) -> int | None:
    """Ask about a new node that every blue one enters. In the sink, any source will do."""
    arcs, events, blue = question.graph.arcs, question.graph.events, np.flatnonzero(question.blue)
    goal = arcs.size
    tails, heads = np.append(arcs.tails, blue), np.append(arcs.heads, np.full(len(blue), goal))
    arcs = Arcs.of(goal + 1, tails, heads, None)
    events = Events(np.pad(events.ops, (0, 1)), np.append(events.ranks, np.int32(-1)), events.items)
    graph = Graph(Names(goal + 1), events, arcs, symmetric=False)
    wider = Question(graph, goal, max(question.source, 0), question.wanted, question.before)
    fringe = Fringe(graph.reversed_arcs, events.packed, len(question.wanted))
    if fringe_succeeds(wider, fringe, goal, wider.wanted) is None:
        return None
    walk = DirectedSearch(wider, fringe, deadline).walk()
    return None if walk is None else int(walk[-2])
