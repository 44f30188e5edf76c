"""Work in a process of its own: to measure its memory, or to stop it when time is up."""

import multiprocessing
import os
import re
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

SECONDS = 15
MEMORY = 12 * 10**9


def peak_bytes(work: Callable[..., Any], *arguments: Any) -> tuple[int, int]:
    """A fresh interpreter's peak memory, before the work and after it. This needs Linux."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peaks, work, arguments).result()


def _peaks(work: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[int, int]:
    def peak() -> int:
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])

    before = peak()
    work(*arguments)
    return before, peak()


def within_limits(solve: Callable[[Any], Any], instance: Any) -> tuple[Any, float]:
    """The answer and its seconds. The answer is None if time or memory ran out."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def child() -> None:
        # In a group of its own, so that any program it starts can be ended with it.
        os.setpgrp()
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        began, answer = time.perf_counter(), None
        with suppress(MemoryError):
            answer = solve(instance)
        sender.send((answer, time.perf_counter() - began))

    process = context.Process(target=child)
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(SECONDS) else (None, SECONDS)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()


def reach(
    solvers: Mapping[str, Callable[[Any], Any]],
    instances: Iterable[tuple[int, Callable[[], Any]]],
    agree: Callable[[Any, Any], bool],
) -> list[str]:
    """For each solver, the largest size before its first failure. Instances are made on demand."""
    largest, going = dict.fromkeys(solvers, "none"), dict(solvers)
    for size, make in instances:
        if not going:
            break
        print(f"size {size:,}: {', '.join(going)}", file=sys.stderr)
        instance, answers = make(), []
        for name, solve in list(going.items()):
            answer, seconds = within_limits(solve, instance)
            if answer is None:
                del going[name]
                largest[name] = largest[name].partition(" ")[0]
                continue
            answers.append(answer)
            if not agree(answers[0], answer):
                raise AssertionError(f"{name} disagrees at size {size}")
            largest[name] = f"{size:,} or more ({seconds:.1f} s)"
    return list(largest.values())


def ladder(family: str, most_nodes: int) -> list[tuple[int, int]]:
    """Pairs of the size that `generate` takes and the number of nodes, ever larger."""
    steps = sorted(first << shift for first in (2, 3) for shift in range(2, 30))
    if family == "grid":
        sides = [3, 4, 5, 6, 7, 8, 9, 10, *steps[1:]]
        return [(side, side**2) for side in sides if side**2 <= most_nodes]
    # Past 2^14 only powers of four, as making the graphs takes longer than deciding them.
    sizes = [n for n in steps if n <= 2**14 or (n.bit_count() == 1 and n.bit_length() % 2)]
    return [(size, size) for size in sizes if size <= most_nodes]
