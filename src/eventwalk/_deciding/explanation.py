"""A verdict in a sentence, in the user's own names."""

import numpy as np

from eventwalk._deciding.proofs import Barrier, Escape, Exhaustion, Nowhere, Proof
from eventwalk._deciding.question import ANYWHERE, FREE, Question
from eventwalk._errors import listed
from eventwalk._model.arrays import Array
from eventwalk._model.labels import read_label
from eventwalk._model.ops import DELETE, INSERT, OP_WORDS
from eventwalk._model.spelling import plain


def explain(question: Question, proof: Proof | None) -> str:
    at, source = (_name(question, node) for node in (question.at, question.source))
    state = f"at {at}{_constraints(question)}"
    if proof is None:
        return f"Undecided: time ran out before we could tell whether a walk can be {state}."
    if not isinstance(proof, Barrier | Escape | Exhaustion):
        if question.about_sink:
            return f"Yes: a walk can be {state}, again and again, whatever was active at first."
        return f"Yes: a walk from {source} can end {state}."
    no = f"No: no walk from {source} ends {state}."
    if question.about_sink:
        no = f"No: in the long run, a walk is never {state}."
    if isinstance(proof, Escape):
        return f"{no} From {at} it can go to {_name(question, proof.refuge)}, and never return."
    if isinstance(proof, Nowhere):
        searched = "It rests on a search from every node whose event could complete that state."
        return f"{no} {_lack(question, question.required) or searched}"
    if isinstance(proof, Exhaustion):
        return (
            f"{no} No barrier shows this; it rests on an exhaustive search of the one-way routes."
        )
    return f"{no} {_why_blocked(question, proof)}"


def _name(question: Question, node: int) -> str:
    name = "any node" if node == ANYWHERE else question.graph.names[node]
    return plain(name) if isinstance(name, str) else f"node {plain(name)}"


def _described(question: Question, node: int) -> str:
    name, events = _name(question, node), question.graph.events
    says_so = read_label(name) == (events.ops[node], events.item(node))
    return name if says_so else f"{name} ({_effect(events.ops[node], events.item(node))})"


def _effect(op: int, item: object) -> str:
    return f"{OP_WORDS[op]}s {plain(item)}"


def _wanted_effect(question: Question, ranks: Array) -> str:
    rank = int(ranks.argmax())
    return _effect(question.wanted[rank], question.graph.events.items[rank])


def _items(question: Question, ranks: Array) -> str:
    return listed(question.graph.events.items.take(ranks), plain, most=4)


def _constraints(question: Question) -> str:
    present, absent = question.wanted == INSERT, question.wanted == DELETE
    updated = question.graph.events.updated
    if updated.any() and (question.wanted[updated] != FREE).all():
        return f" with {'only ' + _items(question, present) if present.any() else 'nothing'} active"
    parts = [
        f"{_items(question, ranks)} {word}"
        for ranks, word in ((present, "active"), (absent, "inactive"))
        if ranks.any()
    ]
    return f" with {' but '.join(parts)}" if parts else ""


def _lack(question: Question, items: Array) -> str:
    events = question.graph.events
    hopeless = items & np.where(question.wanted == INSERT, ~events.inserted, ~events.deleted)
    return f"No node {_wanted_effect(question, hopeless)}." if hopeless.any() else ""


def _why_blocked(question: Question, barrier: Barrier) -> str:
    events, at = question.graph.events, _name(question, question.at)
    if question.at in barrier.nodes:
        return f"Arriving at {at} {_effect(events.ops[question.at], events.item(question.at))}."
    near = barrier.near_side(question)
    missing = question.required.copy()
    met = events.updates[near]
    missing[met[met >= 0]] = False
    if lack := _lack(question, missing):
        return lack
    origin = f"from {_name(question, question.source)}"
    if missing.any():
        origin = f"from a node that {_wanted_effect(question, missing)}"
    if not len(barrier.nodes):
        return f"No route leads to {at} {origin}."
    blockers = listed(barrier.nodes.tolist(), lambda node: _described(question, node), most=4)
    return (
        f"Every route to {at} {origin} passes {'one of ' * (len(barrier.nodes) > 1)}{blockers}, "
        "and no node on the rest of the way undoes that."
    )
