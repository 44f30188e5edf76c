import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from support import graph_of, models, refuses


class Strict:
    """A set that fails on any change that takes no effect."""

    def __init__(self, poison=None):
        self.items, self.poison = set(), poison

    def insert(self, item):
        assert item not in self.items
        if item == self.poison:
            raise KeyError("poisoned")
        self.items.add(item)

    def delete(self, item):
        self.items.remove(item)

    def query(self, item):
        return min((each for each in self.items if each >= item), default=None)


@pytest.mark.parametrize("bad", [3, 5, -1, 2**32 + 1, 10**30, "1", None, [], 1.5, float("nan")])
def test_a_bad_step_leaves_the_walker_as_it_was(bad):
    walker = ew.Walker(ew.cycle(["i1", "q0", "i2", "d1", "d2"]), start_active=[2])
    with refuses("step 1"):
        walker.step(bad)
    assert (walker.node, walker.active, walker.steps) == (0, {2}, 0)
    assert walker.step(np.int16(1)) == 2


def test_names_and_items_come_back_as_given():
    walker = ew.Walker(ew.from_networkx(nx.path_graph([(0, 0), "insert pump", "find p"])))
    assert [walker.step(node) for node in ["insert pump", "find p"]] == [None, "pump"]
    with refuses("no node 'insert pmup'; the nearest is 'insert pump'"):
        walker.step("insert pmup")
    assert repr(walker) == "<Walker at 'find p' after 2 steps>"


def test_a_walker_that_was_never_set_up_does_not_crash():
    with pytest.raises(AttributeError):
        ew.Walker.__new__(ew.Walker).step(0)


@given(models("any", "directed"))
def test_a_structure_hears_only_of_changes(model):
    graph, options = graph_of(model), {"seed": 1, "start_active": model.items[::2]}
    ours, theirs = ew.run(graph, 100, **options), ew.run(graph, 100, structure=Strict(), **options)
    assert theirs.answers.tolist() == ours.answers.tolist()
    assert theirs.structure.items == theirs.active == ours.active


def test_a_structures_exception_says_where():
    graph = ew.path(["q1", "i1", "i2"])
    with pytest.raises(KeyError, match="at step 4, node 2, with the item 2"):
        ew.run(graph, walk=[0, 1, 0, 1, 2], structure=Strict(poison=2))
    with pytest.raises(KeyError, match="at step 2, with the item 2"):
        ew.replay(["i1", "i2"], structure=Strict(poison=2))
    walker = ew.Walker(graph, 1, structure=Strict(poison=2))
    with pytest.raises(KeyError, match="at step 1, node 2"):
        walker.step(2)
    assert (walker.node, walker.active) == (1, frozenset())


@pytest.mark.parametrize("structure", ["heap", set(), Strict, None])
def test_what_is_no_structure(structure):
    with refuses("structure"):
        ew.run(ew.path(["i1", "q1"]), 1, structure=structure)
