"""Running many tasks on one large payload with any executor, sending it about once a worker."""

import os
import pickle
import secrets
import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import cache
from typing import Any

from eventwalk import __version__
from eventwalk._errors import EventGraphError
from eventwalk._progress import progress
from eventwalk._workers.pools import SAME_VERSION, Pool, pool_of

# In a worker: the payloads of the latest jobs, by token.
_payloads: dict[str, Any] = {}
_JOBS_KEPT = 2
POLL_SECONDS = 0.1


class _Call:
    """Unpickling this makes the call. So a scheduler sees only bytes and needs no eventwalk, and a
    worker without it fails as any task may, where it would otherwise drop its connection."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self.call


def _attempt(version: str, token: str, parcel: bytes | None, order: bytes, _: int) -> Any:
    """Who this worker is, and the result, which is None if it has not been sent the payload."""
    if version != __version__:
        raise EventGraphError(
            f"a worker has eventwalk {__version__}, and this is {version}; {SAME_VERSION}"
        )
    worker = socket.gethostname(), os.getpid(), threading.get_ident()
    if (payload := _payloads.get(token)) is None:
        if parcel is None:
            return worker, None
        payload = _payloads[token] = pickle.loads(parcel)
    for stale in list(_payloads)[:-_JOBS_KEPT]:
        _payloads.pop(stale, None)
    task, argument = pickle.loads(order)
    return worker, task(payload, argument)


def run_tasks(
    executor: Executor | None,
    task: Callable[..., Any],
    payload: Any,
    arguments: Sequence[Any],
    doing: str = "estimating",
) -> list[Any]:
    """``task(payload, argument)`` for each argument, in order. A task never gives None."""
    with progress(doing, len(arguments)) as advanced:
        if executor is not None:
            return _distribute(pool_of(executor), task, payload, arguments, advanced)
        results = []
        for argument in arguments:
            results.append(task(payload, argument))
            advanced(1)
        return results


def _distribute(
    pool: Pool,
    task: Callable[..., Any],
    payload: Any,
    arguments: Sequence[Any],
    advanced: Callable[[int], object],
) -> list[Any]:
    """Tasks go out bare, two for each worker seen so far. A worker that lacks the payload hands its
    task back, which then goes out with the payload, or rests if a copy is already on its way."""
    token, parcel = secrets.token_hex(16), cache(lambda: pickle.dumps(payload))
    _payloads[token] = payload  # for threads
    waiting, resting = deque(range(len(arguments))), list[int]()
    running: dict[Future[Any], tuple[int, Any]] = {}  # the task, and whom its payload is meant for
    results: list[Any] = [None] * len(arguments)
    seen: set[Any] = set()
    cores, woken = os.cpu_count() or 1, time.monotonic()

    def send(index: int, needy: Any = None) -> None:
        # Dask would answer a call that it has seen from memory, so no two are alike.
        order, unique = pickle.dumps((task, arguments[index])), secrets.randbits(64)
        call = _Call(_attempt, __version__, token, parcel() if needy else None, order, unique)
        running[pool.submit(pickle.loads, pickle.dumps(call))] = index, needy

    try:
        while waiting or resting or running:
            if not running or time.monotonic() > woken + POLL_SECONDS:
                waiting.extendleft(resting)
                resting, woken = [], time.monotonic()
            while waiting and len(running) + len(resting) < 2 * max(cores, len(seen)):
                send(waiting.popleft())
            done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
            served = {needy for _, needy in running.values()}
            for future in done:
                index, _ = running.pop(future)
                worker, results[index] = pool.result(future)
                seen.add(worker)
                if results[index] is not None:
                    advanced(1)
                elif worker in served:
                    resting.append(index)
                else:
                    served.add(worker)
                    send(index, worker)
            pool.watch()
    finally:
        pool.cancel(running)
        _payloads.pop(token, None)
    return results
