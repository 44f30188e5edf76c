"""Adding to a cover the steps that reach every possible combination, nearest first."""

from eventwalk._covering.combinations import Combinations
from eventwalk._covering.network import Plan
from eventwalk._progress import progress


class Weaver:
    def __init__(self, table: Combinations) -> None:
        self.table, self.network = table, table.network
        self.wanted, self.plan = table.possible.copy(), Plan()
        self.state, self.bits = 0, table.first

    def woven_into(self, plan: Plan) -> Plan:
        """The plan with detours, and then further walks, until it shows all that is possible."""
        parts, heads, done = self.network.parts, self.network.heads.tolist(), set()
        with progress(
            "covering", sum(map(int.bit_count, self.wanted)), "combinations"
        ) as self.advanced:
            for walk in plan or [[]]:
                self._restart()
                for move in walk:
                    if (part := parts[self.state]) != parts[heads[move]] and part not in done:
                        done.add(part)
                        here = self.state
                        self._gather(part)
                        self._take(self.network.searches.route(self.state, here))
                    self._take([move])
                self._gather_all()
            while any(self.wanted):
                self._restart()
                self._gather_all()
        return [walk for walk in self.plan if walk]

    def _restart(self) -> None:
        self.plan.append([])
        self._arrive(0, self.table.first)

    def _arrive(self, state: int, bits: int) -> None:
        self.state, self.bits, node = state, bits, self.table.nodes[state]
        self.advanced((self.wanted[node] & bits).bit_count())
        self.wanted[node] &= ~bits

    def _take(self, moves: list[int]) -> None:
        self.plan[-1] += moves
        for move in moves:
            self._arrive(
                int(self.network.heads[move]), self.table.after(self.bits, self.table.effects[move])
            )

    def _gather(self, part: int | None) -> None:
        while leg := self._leg(part):
            self._take(leg)

    def _gather_all(self) -> None:
        while True:
            self._gather(self.network.parts[self.state])
            if not any(self.wanted) or not (leg := self._leg(None)):
                return
            self._take(leg)

    def _leg(self, part: int | None) -> list[int]:
        """The shortest way to a combination that is still wanted."""
        layers = [{self.state: self.bits}]
        for layer in self.table.layers(self.state, self.bits, part):
            gains = {
                state: bits & self.wanted[self.table.nodes[state]] for state, bits in layer.items()
            }
            if any(gains.values()):
                break
            layers.append(layer)
        else:
            return []
        state = max(gains, key=lambda state: gains[state].bit_count())
        bits, leg = gains[state], []
        for layer in reversed(layers):
            move, state, bits = self._step_back(layer, state, bits)
            leg.append(move)
        return leg[::-1]

    def _step_back(self, layer: dict[int, int], head: int, bits: int) -> tuple[int, int, int]:
        """The move from the layer that leads to the most of these bits, and from which."""
        ways = (
            (move, tail, layer[tail] & self.table.before(bits, self.table.effects[move]))
            for move, tail in self.network.entering[head]
            if tail in layer
        )
        return max(ways, key=lambda way: way[2].bit_count())
