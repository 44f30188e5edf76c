"""The executor behind --jobs and --scheduler."""

import logging
import multiprocessing
import signal
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext

from eventwalk._errors import EventGraphError, whole_number

CONNECT_SECONDS = 4
MAX_JOBS = 1024


def workers(arguments: Namespace) -> AbstractContextManager[Executor | None]:
    if arguments.scheduler is not None:
        return _cluster(arguments.scheduler)
    if arguments.jobs is None or whole_number(arguments.jobs, "--jobs", 1, MAX_JOBS) == 1:
        return nullcontext()
    return _processes(arguments.jobs)


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    # Ctrl-C reaches the workers too. They ignore it, and are ended from here.
    context, others = multiprocessing.get_context("spawn"), set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except BaseException:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise EventGraphError(
            "--scheduler needs Dask; install it with: pip install distributed "
            "(or, in eventwalk's folder: pip install '.[dask]')"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address or "?", timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise EventGraphError(
            f"no Dask scheduler answers at {address!r}; start one with: dask scheduler"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise EventGraphError(
                f"the scheduler has no workers; start one with: dask worker {address}"
            ) from None
        yield client.get_executor(pure=False)
