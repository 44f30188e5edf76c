"""Running many tasks on one large payload with any executor, sending it to each worker once."""

import os
import secrets
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._progress import progress

# In a worker: the payloads of the latest jobs, by token.
_payloads: dict[str, Any] = {}
_JOBS_KEPT = 2


def _work(task: Callable[..., Any], token: str, payload: Any, argument: Any) -> Any:
    """Gives None if this worker has not been sent the payload."""
    payload = _payloads.get(token, payload)
    if payload is None:
        return None
    _payloads[token] = payload
    for stale in list(_payloads)[:-_JOBS_KEPT]:
        _payloads.pop(stale, None)
    return task(payload, argument)


def _unpack(box: list[Any]) -> Any:
    return box[0]


def run_tasks(
    executor: Executor | None, task: Callable[..., Any], payload: Any, arguments: Sequence[Any]
) -> list[Any]:
    """``task(payload, argument)`` for each argument, in order. A task never gives None."""
    with progress("batches", len(arguments)) as advanced:
        if executor is None:
            results = []
            for argument in arguments:
                results.append(task(payload, argument))
                advanced(1)
            return results
        if not hasattr(executor, "submit"):
            raise EventGraphError(
                f"executor must be a concurrent.futures.Executor, not {shown(executor)}"
            )
        try:
            return _distribute(executor, task, payload, arguments, advanced)
        except BrokenExecutor:
            raise EventGraphError("a worker died, and this executor cannot replace it") from None


def _distribute(
    executor: Executor,
    task: Callable[..., Any],
    payload: Any,
    arguments: Sequence[Any],
    advanced: Callable[[int], object],
) -> list[Any]:
    """One task is out for each worker. The first wave carries the payload, and later ones only if
    they come back from a worker that lacks it."""
    token = secrets.token_hex(16)
    workers = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    carriers = workers
    if client := getattr(executor, "_client", None):
        # Dask moves a task's result to each worker that needs it, and remakes it if one dies.
        payload, carriers = client.submit(_unpack, [payload], key=f"graph-{token}"), len(arguments)
        workers = 2 * max(1, sum(client.nthreads().values()))
    waiting = deque((index, index < carriers) for index in range(len(arguments)))
    running: dict[Future[Any], int] = {}
    results: list[Any] = [None] * len(arguments)
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                index, carries = waiting.popleft()
                parcel = payload if carries else None
                running[executor.submit(_work, task, token, parcel, arguments[index])] = index
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index = running.pop(future)
                results[index] = future.result()
                if results[index] is None:
                    waiting.appendleft((index, True))
                else:
                    advanced(1)
    finally:
        for future in running:
            future.cancel()
        _payloads.pop(token, None)
    return results
