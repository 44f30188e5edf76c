"""Spreading work over threads, processes or a cluster."""

from eventwalk._workers.pools import check_scheduler
from eventwalk._workers.tasks import run_tasks

__all__ = ["check_scheduler", "run_tasks"]
