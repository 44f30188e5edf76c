"""The commands that ask about states: how many there are, and how often they occur."""

from argparse import Namespace
from typing import Any

from eventwalk._cli.inputs import given, headline, items, load_graph, load_model, node
from eventwalk._cli.terminal import Report, bar, table
from eventwalk._cli.workers import workers
from eventwalk._counting import count_states, range_of
from eventwalk._drawing import draw_to, picture_format
from eventwalk._errors import counted, magnitude
from eventwalk._files import set_text
from eventwalk._limit import draw_samples
from eventwalk._model.items import in_order
from eventwalk._model.seeds import checked_seed
from eventwalk._model.spelling import plain
from eventwalk._unfolding import chances_on

MOST_SHOWN_ITEMS = 40


def count(arguments: Namespace) -> Report:
    graph = load_graph(arguments)
    at, options = node(graph, arguments.at), given(arguments, "time_limit", "seed")
    with workers(arguments) as executor:
        result = count_states(graph, at, arguments.distinct, executor=executor, **options)
    what = "distinct active sets" if arguments.distinct else "states in the sink"
    what = what if at is None else f"active sets at {plain(at)}"
    value, fields = magnitude(result.value, rough=not result.exact), dict(vars(result))
    if result.exact:
        del fields["bounds_only"]
        rows = {what: f"{value}, counted exactly"}
        if "e" in value:
            rows["all its digits"] = "are in --json"
    elif result.bounds_only:
        rows = {
            what: f"{range_of(result)}, proven bounds",
            "no estimate": "the time limit allowed none that is both trustworthy and closer",
        }
    else:
        rows = {what: f"{value}, an estimate", "95% interval": range_of(result)}
        rows["seed"] = str(result.seed)
    return Report(fields, [headline(arguments.graph, graph), *table(rows)])


def limit(arguments: Namespace) -> Report:
    graph = load_model(arguments)
    if arguments.draw is not None:
        picture_format(arguments.draw)
    at, options = node(graph, arguments.at), given(arguments, "samples", "seed")
    has, lacks = items(graph, arguments.has), items(graph, arguments.lacks)
    with workers(arguments) as executor:
        result = chances_on(
            graph, at, arguments.where, has=has, lacks=lacks, executor=executor, **options
        )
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
