"""The command that turns a model into test steps."""

import itertools
import json
from argparse import Namespace
from typing import Any

from eventwalk._cli.inputs import headline, load_model
from eventwalk._cli.steps import step_fields, step_lines
from eventwalk._cli.terminal import Report, table
from eventwalk._covering import Combination, find_cover
from eventwalk._drawing import draw_to, picture_format
from eventwalk._errors import counted, listed
from eventwalk._files import extension, require_text_name, write_steps, writing
from eventwalk._model.spelling import plain
from eventwalk._progress import TIME_LIMIT, Deadline
from eventwalk._unfolding import as_machine

MOST_SHOWN_NODES = 40


def cover(arguments: Namespace) -> Report:
    machine, path = as_machine(load_model(arguments)), arguments.output
    if arguments.draw is not None:
        picture_format(arguments.draw)
    if path is not None and extension(path) != "json":
        require_text_name(path, "the steps are a table or JSON; use .csv, .tsv or .json")
    deadline = Deadline(TIME_LIMIT if arguments.time_limit is None else arguments.time_limit)
    found = find_cover(machine, arguments.strength, deadline)
    if arguments.draw is not None:
        draw_to(found, arguments.draw)
    walks, unreachable = list(map(machine.steps, found.walks)), machine.steps(found.unreachable)
    fields: dict[str, Any] = {
        "walks": list(map(step_fields, walks)),
        "steps": found.steps,
        "lower_bound": found.lower_bound,
        "optimal": found.optimal,
        "unreachable": step_fields(unreachable),
        "impossible": [combination._asdict() for combination in found.impossible],
        "undecided": found.undecided,
    }
    lines = [headline(arguments.graph, machine)]
    if path is None:
        for number, walk in enumerate(walks, 1):
            lines += [f"Walk {number}:"] * (len(walks) > 1) + step_lines(walk)
    elif extension(path) == "json":
        with writing(path) as write:
            write(json.dumps(fields) + "\n")
    else:
        write_steps(walks, path)
    lines.append(str(found))
    lines += table({"never taken": unreachable and listed(unreachable, str), "wrote": path})
    return Report(fields, lines + _invariants(found.impossible), 3 if found.undecided else 0)


def _invariants(impossible: list[Combination]) -> list[str]:
    rows: dict[str, object] = {}
    for node, group in itertools.groupby(impossible, lambda each: each.node):
        terms = [[*map(plain, c.has), *(f"!{plain(f)}" for f in c.lacks)] for c in group]
        rows[plain(node)] = listed(terms, lambda term: f"({' && '.join(term)})")
    if not rows:
        return []
    lines = table(dict(itertools.islice(rows.items(), MOST_SHOWN_NODES)))
    more = [f"  ... {len(rows) - len(lines):,} more nodes; --json lists them all"]
    heading = f"{counted(len(impossible), 'combination')} can never occur:"
    return [heading, *lines, *more * (len(rows) > len(lines))]
