"""From arguments to a trace."""

from argparse import Namespace

from eventwalk._cli.inputs import text_options
from eventwalk._files import read_trace
from eventwalk._model.trace import Trace


def load_trace(arguments: Namespace) -> Trace:
    columns = {"op_column": arguments.op_column, "item_column": arguments.item_column}
    columns |= {"op": arguments.op, "case_column": getattr(arguments, "case_column", None)}
    return read_trace(
        arguments.trace, **columns, **text_options(arguments) | {"items": arguments.items}
    )
