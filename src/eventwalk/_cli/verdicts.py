"""The command that asks whether a state can occur."""

import textwrap
from argparse import Namespace
from contextlib import suppress
from typing import Any

import numpy as np

from eventwalk._cli.inputs import items, load_model, node
from eventwalk._cli.steps import step_fields, step_lines
from eventwalk._cli.terminal import Report, table
from eventwalk._deciding import Decision
from eventwalk._drawing import draw_to, picture_format
from eventwalk._errors import counted, listed, warn
from eventwalk._files import require_text_name, write_walk
from eventwalk._model.arrays import narrowest
from eventwalk._model.names import Names
from eventwalk._model.spelling import plain
from eventwalk._progress import TIME_LIMIT, Deadline
from eventwalk._unfolding import Finding, shortest_for, verdict_on, walk_entries

MOST_JSON_STEPS = 10**6
MOST_SHOWN_STEPS = 40


def check(arguments: Namespace) -> Report:
    model = load_model(arguments)
    if arguments.draw is not None:
        picture_format(arguments.draw)
    if arguments.output is not None:
        require_text_name(arguments.output, "a walk is text, with one node a line; use .txt")
    state = {name: node(model, getattr(arguments, name)) for name in ("at", "start")} | {
        name: items(model, getattr(arguments, name))
        for name in ("active", "has", "lacks", "start_active")
    }
    default = TIME_LIMIT if arguments.shortest else None
    deadline = Deadline(default if arguments.time_limit is None else arguments.time_limit)
    verdict, quality = verdict_on(model, deadline, arguments.where, **state), ""
    barrier = verdict.barrier and sorted(verdict.barrier, key=model.names.get)
    fields: dict[str, Any] = {"possible": verdict.possible, "walk": None, "barrier": barrier}
    if verdict and arguments.shortest:
        best = shortest_for(verdict, deadline)
        verdict = best.decision
        fields |= {"optimal": best.optimal, "lower_bound": best.lower_bound}
        quality = (
            ", the fewest possible" if best.optimal else f"; none has under {best.lower_bound:,}"
        )
    fields["explanation"] = str(verdict)
    lines = textwrap.wrap(str(verdict), 88, break_long_words=False, break_on_hyphens=False)
    if isinstance(verdict, Finding):
        lines += _machine_walk(verdict, fields, quality)
    else:
        walk = verdict and _graph_walk(verdict, fields, quality)
        lines += table({"barrier": barrier and listed(barrier, plain, most=12), "walk": walk})
    # The verdict stands, and is the exit status, even if nobody reads these to the end.
    if arguments.draw is not None:
        with suppress(BrokenPipeError):
            draw_to(verdict, arguments.draw)
    if arguments.output is not None and verdict:
        with suppress(BrokenPipeError):
            _write_walk(verdict, arguments.output)
    elif arguments.output is not None:
        warn(f"there is no walk, so {arguments.output} is not written")
    return Report(fields, lines, {True: 0, False: 1, None: 3}[verdict.possible])


def _graph_walk(verdict: Decision, fields: dict[str, Any], quality: str) -> str:
    walk = verdict.nodes(MOST_JSON_STEPS)
    if walk is None:
        fields["walk_omitted"] = f"over {MOST_JSON_STEPS:,} steps; write it with --output FILE"
        return fields["walk_omitted"]
    fields["walk"] = names = verdict.question.graph.names.take(walk)
    if len(names) - 1 > MOST_SHOWN_STEPS:
        names = [*names[:5], "...", *names[-5:]]
    return f"{' -> '.join(map(plain, names))} ({counted(len(walk) - 1, 'step')}{quality})"


def _machine_walk(verdict: Finding, fields: dict[str, Any], quality: str) -> list[str]:
    fields["transitions"] = None
    if not verdict:
        return []
    steps = verdict.transitions()
    fields |= {"walk": list(verdict.walk()), "transitions": step_fields(steps)}
    rows = step_lines(steps)
    if len(rows) > MOST_SHOWN_STEPS:
        rows[10:-10] = [f"  ... {len(rows) - 20:,} more; --json lists them all"]
    return [f"{counted(len(steps), 'step')}{quality}{':' if steps else '.'}", *rows]


def _write_walk(verdict: Decision | Finding, path: str) -> None:
    if isinstance(verdict, Decision):
        write_walk(verdict.pieces(), verdict.question.graph.names, path)
        return
    entries = walk_entries(verdict.machine, verdict.rules())
    number_of = {entry: number for number, entry in enumerate(dict.fromkeys(entries))}
    names = Names(len(number_of), narrowest([*number_of]))
    write_walk([np.array([number_of[entry] for entry in entries])], names, path)
