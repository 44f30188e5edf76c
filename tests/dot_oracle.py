"""Graphviz's own reading of a DOT text, to hold ours against."""

from collections import Counter

import pygraphviz
from pygraphviz import graphviz as gv

from eventwalk._files.formats import dot_syntax


def assert_agrees_with_graphviz(text):
    ours, theirs = dot_syntax.parse(text, "g"), pygraphviz.AGraph()
    theirs.from_string(text.encode())

    def string(raw):
        return raw.decode() if isinstance(raw, bytes) else raw or ""

    def name(node):
        return string(gv.agnameof(node))

    def listed(first, following, *start):
        found = []
        try:
            each = first(theirs.handle, *start)
            while each:
                found.append(each)
                each = following(theirs.handle, each)
        except StopIteration:
            pass
        return found

    def said(pairs):
        return frozenset(
            (k, v) for k, v in pairs if v and k != "key" and (k, v) != ("label", r"\N")
        )

    def values(each, kind):
        symbols = listed(
            lambda g: gv.agnxtattr(g, kind, None), lambda g, s: gv.agnxtattr(g, kind, s)
        )
        return said((string(gv.agattrname(s)), string(gv.agxget(each, s))) for s in symbols)

    nodes = listed(gv.agfstnode, gv.agnxtnode)
    assert ours.directed == theirs.is_directed()
    assert [(node.id, said(node.attributes.items())) for node in ours.nodes] == [
        (name(node), values(node, gv.AGNODE)) for node in nodes
    ]
    assert Counter(
        (e.tail.id, e.head.id, said(e.attributes.items())) for e in ours.edges
    ) == Counter(
        (name(node), name(gv.aghead(edge)), values(edge, gv.AGEDGE))
        for node in nodes
        for edge in listed(gv.agfstout, gv.agnxtout, node)
    )
