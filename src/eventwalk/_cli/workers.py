"""The executor behind --jobs and --scheduler."""

import logging
import multiprocessing
import signal
import warnings
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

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
def _cluster(address: str) -> Iterator[Any]:
    try:
        from distributed import Client, rpc
    except ImportError:
        raise EventGraphError(
            "--scheduler needs Dask; install it with: pip install distributed "
            "(or, in eventwalk's folder: pip install '.[dask]')"
        ) from None
    import asyncio

    from eventwalk._workers import check_scheduler

    async def versions() -> Any:
        async with rpc(address or "?") as scheduler:
            return await scheduler.versions()

    # Whatever goes wrong comes back as one error, so Dask's own account would only be noise.
    for name in list(logging.root.manager.loggerDict):
        if name.startswith(("distributed", "tornado", "asyncio")):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module="distributed")
    try:
        # A Client that meets another version fails slowly and loudly, so we ask first.
        check_scheduler(asyncio.run(asyncio.wait_for(versions(), CONNECT_SECONDS)))
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except EventGraphError:
        raise
    except (OSError, ValueError, RuntimeError):
        raise EventGraphError(
            f"no Dask scheduler answers at {address!r}; start one with: dask scheduler"
        ) from None
    except Exception as error:
        raise EventGraphError(
            f"what answers at {address!r} is not a scheduler of this machine's version of Dask"
        ) from error
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=1)
