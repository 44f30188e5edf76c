import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from eventwalk._covering.searches import Searches

SIZE = 6
states = st.integers(0, SIZE - 1)


@given(st.lists(st.tuples(states, states), min_size=1, max_size=14), st.data())
def test_searches_agree_with_networkx(moves, data):
    numbers = st.sets(st.integers(0, len(moves) - 1))
    wanted, barred = data.draw(numbers), data.draw(numbers)
    searches = Searches(SIZE, *np.array(moves).T, np.arange(len(moves)))
    graph = nx.empty_graph(SIZE, nx.DiGraph)
    graph.add_edges_from(moves)
    for one, lengths in nx.shortest_path_length(graph):
        for other, length in lengths.items():
            route = [moves[move] for move in searches.route(one, other)]
            assert len(route) == length
            assert [one, *(head for _, head in route)] == [*(tail for tail, _ in route), other]

    # Each state is a part of its own, so any move but a loop can be barred.
    allowed = {n for n, (tail, head) in enumerate(moves) if n not in barred or tail == head}
    graph.clear_edges()
    graph.add_edges_from(moves[number] for number in allowed)
    depth = nx.shortest_path_length(graph, 0)
    far = {n: depth[moves[n][0]] for n in wanted & allowed if moves[n][0] in depth}
    marks, parts = bytes(n in wanted for n in range(len(moves))), np.arange(SIZE, dtype=np.int32)
    found = searches.nearest(0, marks, parts, barred.__contains__)
    assert sorted(found) == sorted(n for n in far if far[n] == min(far.values()))
