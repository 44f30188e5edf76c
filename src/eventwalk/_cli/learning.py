"""The command that learns a graph from a trace."""

from argparse import Namespace

from eventwalk import _building
from eventwalk._cli.graphs import written
from eventwalk._cli.terminal import Report
from eventwalk._cli.traces import load_trace


def learn(arguments: Namespace) -> Report:
    return written(_building.learn(load_trace(arguments)), arguments.output)
