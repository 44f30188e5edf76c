"""Ending a command soon after a signal, even inside a library that does not look for one.

A signal raises KeyboardInterrupt, and the command cleans up and ends. But Python acts on it only
between two of its own instructions. So a thread that needs no GIL hears of it too, waits a moment,
and then removes the drafts and ends the process itself.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import cython
from cython.cimports.eventwalk._cli.watchdog import POLLIN, poll, pollfd
from cython.cimports.libc.string import strlen
from cython.cimports.posix.unistd import _exit, read, unlink, write

INTERRUPTED = 130
_GRACE_MS = cython.declare(cython.int, 1000)
_ROOM = 1 << 16
_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


@contextmanager
def watched() -> Iterator[Callable[[Any], None]]:
    """Gives a function that names a draft, to be removed if the process must be ended."""
    drafts, used = bytearray(_ROOM), 0

    def announce(path: Any) -> None:
        nonlocal used
        name = os.fsencode(path)
        if used + len(name) + 2 < _ROOM:
            drafts[used : used + len(name)] = name
            used += len(name) + 1

    if threading.current_thread() is not threading.main_thread():
        yield announce
        return
    (heard, rung), (ended, running) = os.pipe(), os.pipe()
    os.set_blocking(rung, False)
    # Under nohup, or in the background, a signal is meant to be ignored.
    wanted = [each for each in _SIGNALS if signal.getsignal(each) != signal.SIG_IGN]
    handlers = {each: signal.signal(each, signal.default_int_handler) for each in wanted}
    earlier = signal.set_wakeup_fd(rung)
    guard = threading.Thread(target=_guard, args=(heard, ended, bytes(wanted), drafts), daemon=True)
    guard.start()
    try:
        yield announce
    finally:
        os.write(running, b".")
        guard.join()
        signal.set_wakeup_fd(earlier)
        for each, handler in handlers.items():
            signal.signal(each, handler)
        for number in (heard, rung, ended, running):
            os.close(number)


def _guard(heard: cython.int, ended: cython.int, signals: bytes, drafts: bytearray) -> None:
    fatal = cython.declare(cython.bint[256])
    for index in range(256):
        fatal[index] = index in signals
    pipes = cython.declare(pollfd[2])
    pipes[0].fd, pipes[1].fd = ended, heard
    pipes[0].events = pipes[1].events = POLLIN
    name: cython.p_char = drafts
    message: cython.p_const_char = b"eventwalk: interrupted\n"
    number: cython.uchar = 0
    status: cython.int = INTERRUPTED
    with cython.nogil:
        while not fatal[number]:
            ready: cython.bint = poll(pipes, 2, -1) > 0
            if ready and (pipes[0].revents or read(heard, cython.address(number), 1) < 1):
                break
        if fatal[number] and poll(pipes, 1, _GRACE_MS) < 1:
            while name[0]:
                unlink(name)
                name += strlen(name) + 1
            write(2, message, strlen(message))
            _exit(status)
