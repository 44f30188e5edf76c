"""One run of a user's program. It is fed and read at once, so that no pipe can block it."""

import os
import selectors
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from eventwalk._errors import EventGraphError, shown

CHUNK, LONGEST_LINE, KEPT_ERRORS = 1 << 16, 1 << 16, 2000
TICK = 0.02
_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


class Child:
    def __init__(self, process: Any, heard: list[int]) -> None:
        self._process, self._heard = process, heard
        self.errors = b""  # the end of its standard error
        self.longest_silence = 0.0
        self.status: int | None = None  # once `lines` has ended, None means that it hangs

    def lines(self, given: bytes, patience: float) -> Iterator[bytes]:
        """Ends when the program does, or has neither read nor printed a line for so long.

        Its input is closed after the last event. So a program that never flushes answers too.
        """
        process, unsent, partial = self._process, memoryview(given), b""
        with selectors.PollSelector() as pipes:
            os.set_blocking(process.stdin.fileno(), False)
            pipes.register(process.stdin, selectors.EVENT_WRITE)
            for pipe in (process.stdout, process.stderr):
                pipes.register(pipe, selectors.EVENT_READ)
            alive, pause = time.monotonic(), TICK / 256
            while not self._heard:
                ended = process.poll() is not None
                # With all its pipes closed, it is about to end.
                pause = min(2 * pause, TICK)
                ready = pipes.select(0 if ended else TICK if pipes.get_map() else pause)
                silence, stirred, complete = time.monotonic() - alive, False, []
                for key, _ in ready:
                    if key.events == selectors.EVENT_WRITE:
                        unsent, stirred = unsent[_sent(key.fd, unsent) :], True
                        if not unsent:
                            pipes.unregister(process.stdin)
                            process.stdin.close()
                    elif not (data := os.read(key.fd, CHUNK)):
                        pipes.unregister(key.fileobj)
                        pause = TICK / 256
                    elif key.fileobj is process.stderr:
                        self.errors = (self.errors + data)[-KEPT_ERRORS:]
                    else:
                        *complete, partial = (partial + data).split(b"\n")
                if len(partial) > LONGEST_LINE:
                    complete, partial = [*complete, partial], b""
                if stirred or complete:
                    self.longest_silence = max(self.longest_silence, silence)
                    yield from complete
                    alive = time.monotonic()
                elif (ended and not ready) or silence > patience:
                    self.status = process.returncode
                    self.longest_silence = max(self.longest_silence, silence)
                    # What a crash cuts off is no answer.
                    yield from [partial] * (self.status == 0 and bool(partial))
                    return


def _sent(pipe: int, data: memoryview) -> int:
    try:
        return os.write(pipe, data[:CHUNK])
    except BlockingIOError:
        return 0
    except BrokenPipeError:
        return len(data)


@contextmanager
def running(command: list[str]) -> Iterator[Child]:
    with _signals_held() as heard:
        pipe = subprocess.PIPE
        try:
            process = subprocess.Popen(
                command, 0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise EventGraphError(_cannot_run(command[0], error)) from None
        with process:
            try:
                yield Child(process, heard)
            finally:
                _end_session(process.pid)


def _end_session(leader: int) -> None:
    """The program and all that it started, even in process groups of their own."""
    groups = {leader}
    for name in os.listdir("/proc") if Path("/proc/self").exists() else ():  # noqa: PTH208
        with suppress(OSError):
            if name.isdigit() and os.getsid(int(name)) == leader:
                groups.add(os.getpgid(int(name)))
    for group in groups:
        with suppress(OSError):
            os.killpg(group, signal.SIGKILL)


@contextmanager
def _signals_held() -> Iterator[list[int]]:
    """An interruption must not come between starting a process and seeing to its end."""
    heard: list[int] = []
    on_main = threading.current_thread() is threading.main_thread()
    held = [each for each in _SIGNALS if on_main and callable(signal.getsignal(each))]
    handlers = {each: signal.signal(each, lambda number, _: heard.append(number)) for each in held}
    try:
        yield heard
    finally:
        for each, handler in handlers.items():
            signal.signal(each, handler)
        if heard:
            raise KeyboardInterrupt


def _cannot_run(program: str, error: Exception) -> str:
    advice, is_file = "", os.path.isfile(program)  # noqa: PTH113
    if is_file and "/" not in program:
        advice = f"; for the file in this folder, write ./{program}"
    elif is_file:
        advice = "; make it executable, with a sound #! line, or name its interpreter first"
    elif " " in program:
        advice = "; no shell is used, so give the command as separate words, without quotes"
    return f"cannot run {shown(program)}: {getattr(error, 'strerror', error)}{advice}"
