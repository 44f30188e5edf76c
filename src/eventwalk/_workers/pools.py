"""What can go wrong with each kind of executor, found through its public names alone."""

import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any

from eventwalk._errors import EventGraphError, shown, warn

# Seconds. A nanny must have time to restart its worker.
PATIENCE = 8.0
SAME_VERSION = "install the same version on every machine"
_LOST = "the Dask scheduler is gone, or the connection to it was closed"


class Pool:
    """Any executor."""

    def __init__(self, executor: Any) -> None:
        self.executor = executor
        self.heard = time.monotonic()

    def submit(self, function: Callable[..., Any], argument: Any) -> Future[Any]:
        try:
            future = self.executor.submit(function, argument)
        except MemoryError:
            raise
        except Exception as error:
            refusal = EventGraphError(f"the executor takes no work: {_gist(error)}")
            raise self.explained(error) or refusal from error
        if not isinstance(future, Future):
            raise _not_an_executor(self.executor)
        return future

    def result(self, future: Future[Any]) -> Any:
        self.heard = time.monotonic()
        try:
            return future.result()
        except (EventGraphError, MemoryError):
            raise
        except Exception as error:
            if explanation := self.explained(error):
                raise explanation from error
            raise

    def cancel(self, futures: Iterable[Future[Any]]) -> None:
        for future in futures:
            future.cancel()

    def watch(self) -> None:
        """Called often, to notice a wait that may never end."""

    def explained(self, error: Exception) -> EventGraphError | None:
        if isinstance(error, BrokenExecutor):
            return EventGraphError("a worker died, and this executor cannot replace it")
        if isinstance(error, CancelledError):
            return EventGraphError("the executor was shut down, or its tasks were cancelled")
        if isinstance(error, ImportError | AttributeError) and "eventwalk" in str(error):
            return EventGraphError(
                f"a worker lacks eventwalk, or has another version; {SAME_VERSION}"
            )
        return None


class _DaskExecutor(Pool):
    """`client.get_executor()`, which cannot be asked whether it has workers."""

    warned = False

    def watch(self) -> None:
        if not self.warned and time.monotonic() > self.heard + PATIENCE:
            self.warned = True
            warn(
                f"no Dask worker has answered for {PATIENCE:g} seconds; still waiting. Pass the "
                "Client itself as executor= to get an error when the cluster has no workers"
            )

    def cancel(self, futures: Iterable[Future[Any]]) -> None:
        """Dask logs a traceback for each cancelled future, so the few that are out run on."""

    def explained(self, error: Exception) -> EventGraphError:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return EventGraphError("Dask's workers keep dying on this job; they may lack memory")
        if isinstance(error, CancelledError):
            return EventGraphError(f"{_LOST}, or the tasks were cancelled")
        return super().explained(error) or EventGraphError(f"Dask failed: {_gist(error)}")


class _DaskClient(_DaskExecutor):
    def __init__(self, client: Any) -> None:
        if client.asynchronous:
            raise EventGraphError("an asynchronous Dask Client cannot serve as executor")
        super().__init__(client.get_executor(pure=False))
        self.client, self.asked = client, self.heard
        check_scheduler(self._ask("versions"))

    def watch(self) -> None:
        if (now := time.monotonic()) < max(self.heard, self.asked) + 1:
            return
        self.asked = now
        if self._ask("ncores"):
            self.heard = time.monotonic()
        elif now > self.heard + PATIENCE:
            raise EventGraphError(
                f"the scheduler has had no workers for {PATIENCE:g} seconds; "
                f"start one with: dask worker {self.client.scheduler.address}"
            )

    def _ask(self, question: str) -> Any:
        if self.client.status != "running":
            raise EventGraphError(_LOST)
        try:
            ask = getattr(self.client.scheduler, question)
            return self.client.sync(ask, callback_timeout=PATIENCE)
        except Exception as error:
            raise EventGraphError("the Dask scheduler does not answer") from error


def check_scheduler(versions: dict[str, Any]) -> None:
    from distributed import __version__ as ours

    if (theirs := versions["packages"]["distributed"]) != ours:
        raise EventGraphError(
            f"the scheduler has Dask {theirs}, and this machine has {ours}; {SAME_VERSION}"
        )


def pool_of(executor: Any) -> Pool:
    if distributed := sys.modules.get("distributed"):
        if isinstance(executor, distributed.Client):
            return _DaskClient(executor)
        if isinstance(executor, distributed.cfexecutor.ClientExecutor):
            return _DaskExecutor(executor)
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise _not_an_executor(executor)
    return Pool(executor)


def _not_an_executor(value: Any) -> EventGraphError:
    return EventGraphError(
        f"executor must be a concurrent.futures.Executor or a Dask Client, not {shown(value)}"
    )


def _gist(error: Exception) -> str:
    return str(error).strip().partition("\n")[0][:200] or type(error).__name__
