"""Random machines, and a plain search of all their states. Nothing here imports eventwalk.

Guards and actions are written as Python, which this module runs, and are translated for the file.
"""

import itertools
from collections import namedtuple
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

FLAGS, COUNTERS = ("a", "b", "c", "d"), ("n", "m")
Values = namedtuple("Values", FLAGS + COUNTERS, defaults=[0] * 6)
Edge = namedtuple("Edge", "name source target guard actions weight")
# m only grows or is reset, and is compared with less than this. So the search may stop here.
CEILING = 9


def holds(condition, values):
    return bool(eval(condition, values._asdict())) if condition else True


def random_condition(rng, flags, counters, depth=2):
    if depth and rng.random() < 0.45:
        one, other = (random_condition(rng, flags, counters, depth - 1) for _ in range(2))
        return rng.choice([f"({one} and {other})", f"({one} or {other})", f"(not {one})"])
    if counters and rng.random() < 0.4:
        counter, sign = rng.choice(counters), rng.choice(["<", "<=", "==", "!=", ">", ">="])
        other = rng.choice([0, 1, 2, 3, f"1 + {rng.choice(flags)}"])
        if counter == "n" and rng.random() < 0.3:
            return rng.choice([f"((n & {other}) {sign} 1)", f"((n | 2) {sign} {other})"])
        return rng.choice([f"({counter} {sign} {other})", f"({other} {sign} {counter} - 1)"])
    flag, other = rng.choice(flags), rng.choice(flags)
    return rng.choice([flag, flag, f"(not {flag})", f"({flag} == False)", f"({flag} != {other})"])


def random_action(rng, counters):
    flag = rng.choice(FLAGS)
    choices = [f"{flag} = True", f"{flag} = False"] * 5 + ["a = not a", "b = a and not c"]
    if "n" in counters:
        choices += ["n = (n + 1) % 4", "n = 0", "n = 3 - n"]
    if "m" in counters:
        choices += ["m += 1", "m += 1", "m = m + 2", "m = 0"]
    return rng.choice(choices)


def random_machine(rng, most_nodes=6, guards=0.4, cyclic=False):
    size, counters = rng.randint(1, most_nodes), rng.sample(COUNTERS, rng.randint(0, 2))
    pairs = [(rng.randrange(node), node) for node in range(1, size) if rng.random() < 0.95]
    pairs += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(1, size + 3))]
    pairs += rng.sample(pairs, rng.randint(0, 1))
    read, weighted = rng.sample(FLAGS, rng.randint(1, 2)), rng.random() < 0.3
    edges = [
        (u, v, random_condition(rng, read, counters) if rng.random() < guards else "")
        for u, v in pairs
    ]
    edges += [(node, (node + 1) % size, "") for node in range(size * cyclic)]
    return PlainMachine(
        size,
        tuple(
            Edge(
                f"t{number}",
                f"s{u}",
                f"s{v}",
                guard,
                tuple(random_action(rng, counters) for _ in range(rng.choice([0, 1, 1, 2]))),
                rng.choice([0.5, 1, 3]) if weighted else 1,
            )
            for number, (u, v, guard) in enumerate(edges)
        ),
    )


def spelt(python):
    words = {"not ": "!", " and ": " && ", " or ": " || ", "True": "true", "False": "false"}
    for word, symbol in words.items():
        python = python.replace(word, symbol)
    return python


@dataclass(frozen=True)
class PlainMachine:
    size: int
    edges: tuple
    start = "s0", Values()

    @property
    def nodes(self):
        return [f"s{node}" for node in range(self.size)]

    def dot(self):
        lines = list(self.nodes)
        for number, edge in enumerate(self.edges):
            guard, actions = spelt(edge.guard), spelt("; ".join(edge.actions))
            if number % 3:
                label = edge.name + f" [{guard}]" * bool(guard) + f" / {actions}" * bool(actions)
                about = f'label="{label}"'
            else:
                actions = actions.replace("d = true", "insert(d)").replace("d = false", "delete(d)")
                about = f'label={edge.name}, guard="{guard}", actions="{actions}"'
            lines.append(f"{edge.source} -> {edge.target} [{about}, weight={edge.weight}]")
        return "digraph {\n" + "\n".join(lines) + "\n}\n"

    def step(self, state, edge):
        """The next state, or None if the edge cannot be taken."""
        if state[0] != edge.source or not holds(edge.guard, state[1]):
            return None
        memory = state[1]._asdict()
        exec("\n".join(edge.actions), {}, memory)
        return edge.target, Values(**memory | {"m": min(memory["m"], CEILING)})

    @cached_property
    def states(self):
        graph, pending = nx.MultiDiGraph(), [self.start]
        graph.add_node(self.start)
        while pending:
            state = pending.pop()
            for edge in self.edges:
                if onward := self.step(state, edge):
                    pending += [onward] * (onward not in graph)
                    graph.add_edge(state, onward, edge.name, weight=edge.weight)
        return graph

    @cached_property
    def taken(self):
        return {name for _, _, name in self.states.edges}

    def fewest_steps(self, at, condition):
        distances = nx.single_source_shortest_path_length(self.states, self.start).items()
        ends = [d for (node, x), d in distances if at in (None, node) and holds(condition, x)]
        return min(ends, default=None)

    def replay(self, names):
        """The states along a walk, which must be legal."""
        edge = {each.name: each for each in self.edges}
        states = [*itertools.accumulate(map(edge.get, names), self.step, initial=self.start)]
        assert states[-1]
        return states

    def combinations(self, state, flags, strength):
        return {
            (state[0], *(tuple(f for f in some if getattr(state[1], f) == on) for on in (1, 0)))
            for some in itertools.combinations(flags, strength)
            if strength
        }

    def shortest_cover(self, flags=(), strength=0, restarts=False):
        """By a search over pairs of a state and all that has been seen. None if there is none."""
        shows = {s: frozenset(self.combinations(s, flags, strength)) for s in self.states}
        everything = self.taken.union(*shows.values())
        layer = seen = {(self.start, shows[self.start])}
        steps = 0
        while layer and not any(got == everything for _, got in layer):
            steps += 1
            layer = {
                (onward, got | {name} | shows[onward])
                for state, got in layer
                for origin in {state, self.start if restarts else state}
                for _, onward, name in self.states.out_edges(origin, keys=True)
            } - seen
            seen = seen | layer
        return steps if layer else None

    @cached_property
    def stationary(self):
        """None unless a random walk ends up in one part, and goes on for ever."""
        part, *others = nx.attracting_components(self.states)
        states = sorted(part)
        chain = nx.to_numpy_array(self.states, states)
        if others or not chain.any():
            return None
        chain /= chain.sum(axis=1, keepdims=True)
        system = np.vstack([(chain.T - np.eye(len(states)))[1:], np.ones(len(states))])
        return dict(zip(states, np.linalg.solve(system, np.eye(len(states))[-1])))

    def chance(self, condition, at=None):
        here = {state: p for state, p in self.stationary.items() if at in (None, state[0])}
        return sum(p for (_, x), p in here.items() if holds(condition, x)) / sum(here.values())
