"""The commands that ask about states: which can occur, how many, and how often."""

import textwrap
from argparse import Namespace
from contextlib import suppress
from typing import Any

from eventwalk._cli.inputs import given, headline, items, load_graph, node
from eventwalk._cli.terminal import Report, bar, table
from eventwalk._cli.workers import workers
from eventwalk._counting import count_states
from eventwalk._deciding import Decision, ask, decide
from eventwalk._drawing import draw_to, picture_format
from eventwalk._errors import counted, listed, magnitude, warn
from eventwalk._files import require_text_name, set_text, write_walk
from eventwalk._limit import draw_samples, find_chances
from eventwalk._model.items import in_order
from eventwalk._model.seeds import checked_seed
from eventwalk._model.spelling import plain
from eventwalk._progress import TIME_LIMIT, Deadline
from eventwalk._shortest import shorten

MOST_JSON_STEPS = 10**6
MOST_SHOWN_STEPS = 40
MOST_SHOWN_ITEMS = 40


def check(arguments: Namespace) -> Report:
    graph = load_graph(arguments)
    if arguments.draw is not None:
        picture_format(arguments.draw)
    if arguments.output is not None:
        require_text_name(arguments.output, "a walk is text, with one node a line; use .txt")
    sets = {
        name: items(graph.events, getattr(arguments, name))
        for name in ("active", "has", "lacks", "start_active")
    }
    question = ask(graph, at=node(graph, arguments.at), start=node(graph, arguments.start), **sets)
    default = TIME_LIMIT if arguments.shortest else None
    deadline = Deadline(default if arguments.time_limit is None else arguments.time_limit)
    verdict, quality = decide(question, deadline), ""
    barrier = verdict.barrier and sorted(verdict.barrier, key=graph.names.get)
    fields: dict[str, Any] = {
        "possible": verdict.possible,
        "walk": None,
        "barrier": barrier,
        "explanation": str(verdict),
    }
    if verdict and arguments.shortest:
        best = shorten(verdict, deadline)
        verdict = best.decision
        fields |= {"optimal": best.optimal, "lower_bound": best.lower_bound}
        quality = (
            ", the fewest possible" if best.optimal else f"; none has under {best.lower_bound:,}"
        )
    rows: dict[str, object] = {"barrier": barrier and listed(barrier, plain, most=12)}
    if verdict:
        rows["walk"] = _describe_walk(verdict, fields, quality)
    # The verdict stands, and is the exit status, even if nobody reads these to the end.
    if arguments.draw is not None:
        with suppress(BrokenPipeError):
            draw_to(verdict, arguments.draw)
    if arguments.output is not None and verdict:
        with suppress(BrokenPipeError):
            write_walk(verdict.pieces(), question.graph.names, arguments.output)
    elif arguments.output is not None:
        warn(f"there is no walk, so {arguments.output} is not written")
    lines = [
        *textwrap.wrap(str(verdict), 88, break_long_words=False, break_on_hyphens=False),
        *table(rows),
    ]
    return Report(fields, lines, {True: 0, False: 1, None: 3}[verdict.possible])


def _describe_walk(verdict: Decision, fields: dict[str, Any], quality: str) -> str:
    walk = verdict.nodes(MOST_JSON_STEPS)
    if walk is None:
        fields["walk_omitted"] = f"over {MOST_JSON_STEPS:,} steps; write it with --output FILE"
        return fields["walk_omitted"]
    fields["walk"] = names = verdict.question.graph.names.take(walk)
    if len(names) - 1 > MOST_SHOWN_STEPS:
        names = [*names[:5], "...", *names[-5:]]
    return f"{' -> '.join(map(plain, names))} ({counted(len(walk) - 1, 'step')}{quality})"


def count(arguments: Namespace) -> Report:
    graph = load_graph(arguments)
    at, options = node(graph, arguments.at), given(arguments, "time_limit", "seed")
    with workers(arguments) as executor:
        result = count_states(graph, at, arguments.distinct, executor=executor, **options)
    what = "distinct active sets" if arguments.distinct else "states in the sink"
    what = what if at is None else f"active sets at {plain(at)}"
    value = magnitude(result.value, rough=not result.exact)
    rows = {what: f"{value}, {'counted exactly' if result.exact else 'an estimate'}"}
    if not result.exact:
        rows["95% interval"] = " to ".join(
            magnitude(n, rough=True) for n in (result.low, result.high)
        )
        rows["seed"] = str(result.seed)
    elif "e" in value:
        rows["all its digits"] = "are in --json"
    return Report(vars(result), [headline(arguments.graph, graph), *table(rows)])


def limit(arguments: Namespace) -> Report:
    graph = load_graph(arguments)
    if arguments.draw is not None:
        picture_format(arguments.draw)
    at, options = node(graph, arguments.at), given(arguments, "samples", "seed")
    has, lacks = items(graph.events, arguments.has), items(graph.events, arguments.lacks)
    with workers(arguments) as executor:
        result = find_chances(graph, at, has=has, lacks=lacks, executor=executor, **options)
    if arguments.draw is not None:
        draw_to(result, arguments.draw)
    fields: dict[str, Any] = {
        "items": [{"item": item, "probability": p} for item, p in result.probability.items()],
        "expected_size": result.expected_size,
        "exact": result.exact,
    }
    where = "" if at is None else f" at {plain(at)}"
    lines = [headline(arguments.graph, graph), f"Long-run chance of being active{where}:"]
    lines += _bars(result.probability)
    lines.append(f"Expected size of the active set: {result.expected_size:,.4f}")
    if result.combination is not None:
        fields |= {name: getattr(result, name) for name in ("combination", "low", "high", "seed")}
        how = f"sampled with seed {result.seed}; 95% interval {result.low:.3g} to {result.high:.3g}"
        how = "exact" if result.exact else how
        lines.append(f"Chance of the combination: {result.combination:.4g} ({how})")
    return Report(fields, lines)


def _bars(probability: dict[Any, float]) -> list[str]:
    rows = list(probability.items())
    if hidden := max(0, len(rows) - MOST_SHOWN_ITEMS):
        rows.sort(key=lambda row: -row[1])
        del rows[MOST_SHOWN_ITEMS // 2 : -MOST_SHOWN_ITEMS // 2]
    width = max((len(plain(item)) for item, _ in rows), default=0)
    lines = [
        f"  {plain(item):{width}}  {chance:.4f}  {bar(chance)}".rstrip() for item, chance in rows
    ]
    if hidden:
        lines.insert(
            MOST_SHOWN_ITEMS // 2, f"  ... {hidden:,} more in between; --json lists them all"
        )
    return lines


def sample(arguments: Namespace) -> Report:
    graph, seed = load_graph(arguments), checked_seed(arguments.seed)
    with workers(arguments) as executor:
        at = node(graph, arguments.at)
        states = draw_samples(graph, arguments.samples, at=at, seed=seed, executor=executor)
    if arguments.json:
        listing = [{"node": name, "active": in_order(active)} for name, active in states]
        return Report({"states": listing, "seed": seed}, [])
    width = max((len(plain(name)) for name, _ in states), default=0)
    lines = [
        headline(arguments.graph, graph),
        f"{counted(len(states), 'sample')}, with seed {seed}:",
    ]
    return Report(
        {}, lines + [f"  {plain(name):{width}}  {set_text(active)}" for name, active in states]
    )
