"""The command that learns a graph from a trace."""

from argparse import Namespace

from eventwalk import _learning
from eventwalk._cli.inputs import headline
from eventwalk._cli.review import facts_of
from eventwalk._cli.terminal import Report, complain, table
from eventwalk._cli.traces import load_trace
from eventwalk._errors import counted
from eventwalk._files import write_graph
from eventwalk._memory import require_memory

_ROWS = {
    "idle_updates": ("updates that change nothing", ".1%"),
    "mean_active": ("mean active size", ",.1f"),
    "miss_ratio_error": ("miss-ratio error", ".3f"),
    "copied": ("runs copied from the log", ".1%"),
}
# To walk on a model, and to write it in any format.
_BYTES_A_NODE, _BYTES_AN_ARC = 250, 40


def learn(arguments: Namespace) -> Report:
    order = _learning.checked_order(arguments.order)
    trace = load_trace(arguments)
    model = _learning.learn(trace, order)
    needed = _BYTES_A_NODE * len(model) + _BYTES_AN_ARC * len(model.arcs.heads)
    require_memory(needed, f"writing a model of {len(model.arcs.heads):,} arcs")
    fidelity = _learning.fidelity_of(model, trace, order)
    del trace
    write_graph(model, arguments.output)
    lines = _side_by_side(fidelity)
    if arguments.output == "-":
        # Standard output holds the graph.
        complain("\n".join(lines))
    fields = facts_of(model) | {"fidelity": fidelity.fields()}
    return Report(fields, [f"wrote {headline(arguments.output, model)}", *lines])


def _side_by_side(fidelity: _learning.Fidelity) -> list[str]:
    columns, events = fidelity.fields(), counted(fidelity.events, "event")
    rows = {f"over {events}": "".join(f"{name:>10}" for name in columns)}
    for field, (name, style) in _ROWS.items():
        figures = (column[field] for column in columns.values())
        rows[name] = "".join(f"{'-' if x is None else format(x, style):>10}" for x in figures)
    too_few = fidelity.events < _learning.TOO_FEW
    return table(rows) + ["  So short a log is too little to judge a model by."] * too_few
