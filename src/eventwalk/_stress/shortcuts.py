"""Making a failing walk short. Every candidate is a walk, and is tried on the structure."""

from collections import deque
from collections.abc import Iterator

from eventwalk._stress.courses import Course
from eventwalk._stress.trials import Failure, Trial

# Trials for the search through all short walks, shared with the cost of a start.
EFFORT = 100_000
# Shortcuts are looked for among so many nodes, in a walk of at most so many steps.
NEARBY, SHORT = 2000, 200


class Shortener:
    """`moves` fails at all times, so the work may be cut short."""

    def __init__(self, course: Course, moves: list[int], failure: Failure, trial: Trial) -> None:
        self.moves, self.failure, self._course, self._trial = moves, failure, course, trial

    def shorten(self, toll: int) -> None:
        before = None
        while before is not self.moves:
            before = self.moves
            self._cut_loops()
            self._take_shortcuts()
        self._try_all_shorter(EFFORT // toll)

    def _attempt(self, moves: list[int]) -> bool:
        walk = self._course.along(moves)
        if walk and (found := self._trial(walk.events)):
            self.moves, self.failure = walk.until(len(found.events)), found
            return True
        return False

    def _nodes(self) -> list[int]:
        return [self._course.start, *map(self._course.target, self.moves)]

    def _cut_loops(self) -> None:
        """Between two visits of a node: long ones first."""
        width = len(self.moves)
        while width:
            at, nodes = 0, self._nodes()
            while at < len(self.moves):
                ends = range(min(at + width, len(self.moves)), at + width // 2, -1)
                end = next((end for end in ends if nodes[end] == nodes[at]), None)
                if end is None:
                    at += 1 + width // 64
                elif self._attempt(self.moves[:at] + self.moves[end:]):
                    nodes = self._nodes()
                else:
                    at += 1 + (width // 2 if len(self.moves) > SHORT else 0)
            width = min(width // 2, len(self.moves))

    def _take_shortcuts(self) -> None:
        at = 0
        while at < len(self.moves) <= SHORT:
            nodes = self._nodes()
            routes = self._routes(nodes[at])
            for end in range(len(self.moves), at, -1):
                route = routes.get(nodes[end])
                shorter = route is not None and len(route) < end - at
                if shorter and self._attempt([*self.moves[:at], *(route or ()), *self.moves[end:]]):
                    break
            else:
                at += 1

    def _routes(self, source: int) -> dict[int, list[int]]:
        routes: dict[int, list[int]] = {source: []}
        pending = deque([source])
        while pending and len(routes) < NEARBY:
            for move in self._course.exits(node := pending.popleft()):
                if (target := self._course.target(move)) not in routes:
                    routes[target] = [*routes[node], move]
                    pending.append(target)
        return routes

    def _try_all_shorter(self, trials: int) -> None:
        for _, moves in zip(range(trials), self._all_walks()):
            if len(moves) >= len(self.moves) or self._attempt(moves):
                return

    def _all_walks(self) -> Iterator[list[int]]:
        """In order of length."""
        pending: deque[list[int]] = deque([[]])
        while pending:
            moves = pending.popleft()
            node = self._course.target(moves[-1]) if moves else self._course.start
            for move in self._course.exits(node):
                pending.append([*moves, move])
                yield pending[-1]
