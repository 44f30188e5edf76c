"""The entry point: run one command, and turn its outcome into output and an exit status."""

import importlib
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Sequence

from eventwalk._cli.arguments import parse
from eventwalk._cli.terminal import Report, progress_bar, say
from eventwalk._errors import EventGraphError, EventGraphWarning
from eventwalk._progress import display

BAD_INPUT, BUG, INTERRUPTED = 2, 70, 130
_MODULES = {
    "graphs": ("info", "generate", "learn", "decorate", "draw"),
    "walks": ("run", "replay"),
    "states": ("check", "count", "limit", "sample"),
}


def main(words: Sequence[str] | None = None) -> int:
    status, token = 0, display.set(progress_bar)
    # Being terminated, like Ctrl-C, must remove any half-written file.
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", EventGraphWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}", sys.stderr)
            arguments = parse(list(sys.argv[1:] if words is None else words))
            module = next(name for name in _MODULES if arguments.command in _MODULES[name])
            commands = importlib.import_module(f"eventwalk._cli.{module}")
            report: Report = getattr(commands, arguments.command)(arguments)
        status = report.status
        report.show(arguments)
    except EventGraphError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("there is not enough memory for this input", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        # Python flushes standard output once more on exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception:
        traceback.print_exc()
        return _fail("this is a bug in eventwalk; please report it with the text above", BUG)
    finally:
        display.reset(token)
        signal.signal(signal.SIGTERM, handler)
    return status


def _fail(message: str, status: int) -> int:
    say(f"eventwalk: {message}", sys.stderr)
    return status
