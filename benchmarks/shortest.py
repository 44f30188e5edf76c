"""Short certifying walks in ten seconds, against solvers that are given the plain problem."""

import itertools
import time
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

import eventwalk as ew
from benchmarks.harness import DOCS, Table

SECONDS = 10
ALB1000 = DOCS.parent.parent / "shared" / "data" / "graphs" / "alb1000_edges.csv"


def tables() -> Iterator[Table]:
    ours = ["steps", "lower bound", "seconds"]
    table = Table("shortest-paths", ["reduction of", *ours, "CP-SAT's steps", "CP-SAT's seconds"])
    plain = {f"knight's graph, {side} × {side}": knights(side) for side in (6, 8, 10)}
    if ALB1000.exists():
        plain["alb1000"] = nx.Graph(np.loadtxt(ALB1000, int, delimiter=",", skiprows=1).tolist())
    else:
        print(f"alb1000 is skipped, since {ALB1000.name} is not beside this checkout")
    for name, graph in plain.items():
        graph = nx.convert_node_labels_to_integers(graph)
        reduction = ew.generate("hamiltonian", on=ew.from_networkx(graph))
        table.add(name, *by_eventwalk(reduction, 0, set(reduction.items)), *by_cp_sat(graph))
    yield table

    peers = ["routing, repaired", "spanning tree"]
    table = Table("shortest-grids", ["random grid", *ours, *peers])
    for side, seed in itertools.product((20, 50), (1, 2)):
        grid = ew.generate("grid", side, seed=seed)
        ((at, active),) = ew.sample(grid, 1, seed=seed)
        peer = Routing(grid, at, active)
        name = f"{side * side:,} nodes, seed {seed}"
        table.add(name, *by_eventwalk(grid, at, active), peer.steps(SECONDS), peer.spanning_tree())
    yield table


def knights(side: int) -> nx.Graph:
    pairs = itertools.combinations(itertools.product(range(side), repeat=2), 2)
    return nx.Graph((a, b) for a, b in pairs if abs((a[0] - b[0]) * (a[1] - b[1])) == 2)


def certified_steps(graph: ew.EventGraph, walk: list[int], at: int, active: set[int]) -> int:
    """The walk's steps, after a replay shows that it leaves every item as wanted."""
    events = filter(None, map(graph.event, walk[1:]))
    last = {item: op for op, item in events if op != "query"}
    wanted = {item: "insert" if item in active else "delete" for item in graph.items}
    follows = all(head in graph.neighbors(tail) for tail, head in itertools.pairwise(walk))
    if not (follows and walk[0] == walk[-1] == at and last == wanted):
        raise AssertionError("the walk does not certify the state")
    return len(walk) - 1


def by_eventwalk(graph: ew.EventGraph, at: int, active: set[int]) -> tuple[int, int, float]:
    began = time.perf_counter()
    best = ew.shortest_walk(graph, at, active, time_limit=SECONDS)
    seconds = time.perf_counter() - began
    return certified_steps(graph, best.nodes, at, active), best.lower_bound, seconds


def by_cp_sat(graph: nx.Graph) -> tuple[int | str, float]:
    """A Hamiltonian path, as a circuit through one more node. It is a walk of n + 1 steps."""
    from ortools.sat.python import cp_model

    began, model, solver = time.perf_counter(), cp_model.CpModel(), cp_model.CpSolver()
    arcs = nx.Graph([*graph.edges, *((len(graph), node) for node in graph)]).to_directed().edges
    model.add_circuit([(tail, head, model.new_bool_var("")) for tail, head in arcs])
    solver.parameters.max_time_in_seconds = SECONDS
    found = solver.solve(model) == cp_model.OPTIMAL
    return len(graph) + 1 if found else "none", time.perf_counter() - began


class Routing:
    """A tour of `at` and the nodes that must be visited, which is one for each item."""

    def __init__(self, graph: ew.EventGraph, at: int, active: set[int]) -> None:
        self.graph, self.at, self.active = graph, at, active
        self.network = nx.Graph([(v, w) for v in graph.nodes for w in graph.neighbors(v)])
        node_of = {graph.event(node): node for node in graph.nodes}
        ops = {item: ("delete", "insert")[:: -1 if item in active else 1] for item in graph.items}
        # Going backwards, the node with the wanted op opens the one with its opposite.
        self.opens = {node_of[a, item]: node_of[b, item] for item, (a, b) in ops.items()}
        self.stops = [at, *(node for node in self.opens if node != at)]
        matrix = nx.to_scipy_sparse_array(self.network, graph.nodes)
        self.distances = csgraph.dijkstra(matrix, indices=self.stops)[:, self.stops].astype(int)

    def spanning_tree(self) -> int:
        return int(csgraph.minimum_spanning_tree(self.distances).sum())

    def steps(self, seconds: float) -> int:
        tour = self._tour(seconds)
        walks = self.repaired(tour), self.repaired(tour[::-1])
        return min(certified_steps(self.graph, walk, self.at, self.active) for walk in walks)

    def _tour(self, seconds: float) -> list[int]:
        from ortools.constraint_solver import pywrapcp, routing_enums_pb2

        manager = pywrapcp.RoutingIndexManager(len(self.stops), 1, 0)
        model = pywrapcp.RoutingModel(manager)
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(self.distances.tolist()))
        options = pywrapcp.DefaultRoutingSearchParameters()
        guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        options.local_search_metaheuristic = guided
        options.time_limit.FromMilliseconds(int(1000 * seconds))
        solution, index, tour = model.SolveWithParameters(options), model.Start(0), []
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            tour.append(self.stops[manager.IndexToNode(index)])
        return tour

    def repaired(self, tour: list[int]) -> list[int]:
        """Backwards, head for the tour's first unmet stop that can be reached by open nodes."""
        walk, shut = [self.at], set(self.opens.values()) - {self.opens.get(self.at)}
        unshut = nx.subgraph_view(self.network, filter_node=lambda node: node not in shut)

        def go_to(node: int) -> bool:
            try:
                leg = nx.bidirectional_shortest_path(unshut, walk[-1], node)
            except nx.NetworkXNoPath:
                return False
            walk.extend(leg[1:])
            shut.difference_update(map(self.opens.get, leg))
            return True

        while shut:
            next(stop for stop in tour if self.opens[stop] in shut and go_to(stop))
        go_to(self.at)
        return walk[::-1]
