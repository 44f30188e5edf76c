"""Timing contenders against each other, and the tables that come of it."""

import gc
import math
import operator
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

DOCS = Path(__file__).parent.parent / "docs"


@dataclass
class Table:
    name: str
    header: list[str]
    rows: list[list[object]] = field(default_factory=list)
    plot: Callable[[Path], None] | None = None

    def add(self, *cells: object) -> None:
        self.rows.append(list(cells))

    def markdown(self) -> str:
        rule = ["---"] + ["--:"] * (len(self.header) - 1)
        rows = [self.header, rule, *([cell(value) for value in row] for row in self.rows)]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 99.95 or not value else f"{value:#.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def times(ratio: float) -> str:
    return f"{cell(float(ratio))}×"


@dataclass
class Contender:
    """Only ``work(prepare())`` is timed, and its time is divided among `units`."""

    work: Callable[[Any], Any]
    prepare: Callable[[], Any] = lambda: None
    units: int = 1


def race(
    contenders: Mapping[str, Contender],
    agree: Callable[[Any, Any], bool] = operator.eq,
    rounds: int = 5,
    patience: float = 3.0,
) -> dict[str, float]:
    """Each contender's best seconds a unit. Every answer must `agree` with the first one's.

    They take turns, so that a busy moment does not fall on one of them alone. One that has used up
    `patience` seconds sits out the remaining rounds.
    """
    best, spent, answers = dict.fromkeys(contenders, math.inf), dict.fromkeys(contenders, 0.0), []
    for _ in range(rounds):
        for name, contender in contenders.items():
            if spent[name] > patience:
                continue
            prepared = contender.prepare()
            gc.collect()
            began = time.perf_counter()
            answer = contender.work(prepared)
            seconds = time.perf_counter() - began
            best[name] = min(best[name], seconds / contender.units)
            spent[name] += seconds
            if not answers:
                answers.append(answer)
            elif not agree(answers[0], answer):
                raise AssertionError(f"{name} disagrees with {next(iter(contenders))}")
            del answer, prepared
    return best
