"""A machine's transitions, in JSON and on the terminal."""

from collections.abc import Iterable, Sequence
from typing import Any

from eventwalk._machines import Transition
from eventwalk._model.spelling import plain


def step_fields(steps: Iterable[Transition]) -> list[dict[str, Any]]:
    return [{"name": step.name, "source": step.source, "target": step.target} for step in steps]


def step_lines(steps: Sequence[Transition]) -> list[str]:
    """Numbered rows: the name, the two nodes, and the guard and actions."""
    ways = {step: f"{plain(step.source)} -> {plain(step.target)}" for step in set(steps)}
    digits = len(str(len(steps)))
    name_width = min(40, max((len(step.name) for step in ways), default=0))
    way_width = min(60, max(map(len, ways.values()), default=0))
    rows = {}
    for step, way in ways.items():
        behavior = [f"[{step.guard}]"] * bool(step.guard)
        behavior += [f"/ {step.actions}"] * (step.actions not in ("", step.name))
        cells = [step.name.ljust(name_width), way.ljust(way_width), " ".join(behavior)]
        rows[step] = "  ".join(filter(None, cells)).rstrip()
    return [f"  {number:{digits}}  {rows[step]}" for number, step in enumerate(steps, 1)]
