"""The entry point: run one command, and turn its outcome into output and an exit status."""

import importlib
import sys
import traceback
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from eventwalk._cli.arguments import parse
from eventwalk._cli.terminal import Report, complain, outputs, steady_streams
from eventwalk._cli.watchdog import INTERRUPTED, watched
from eventwalk._errors import EventGraphError, EventGraphWarning, Undecided, listed, on_command_line
from eventwalk._progress import progress_shown

BAD_INPUT, UNDECIDED, BUG = 2, 3, 70
_MODULES = {
    "graphs": ("generate", "decorate", "draw"),
    "learning": ("learn",),
    "walks": ("run", "replay"),
    "covers": ("cover",),
    "stress": ("stress",),
    "review": ("info",),
    "verdicts": ("check",),
    "states": ("count", "limit", "sample"),
}


def main(words: Sequence[str] | None = None) -> int:
    token = on_command_line.set(True)
    try:
        with steady_streams(), watched() as announce:
            return _status(list(sys.argv[1:] if words is None else words), announce)
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        on_command_line.reset(token)


def _status(words: list[str], announce: Callable[[Path], None]) -> int:
    try:
        arguments = parse(words)
        if sys.stdout is None:
            raise EventGraphError("cannot write the result: standard output is closed")
        with warnings.catch_warnings(), progress_shown():
            warnings.simplefilter("default", EventGraphWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            report = _carry_out(arguments, announce)
        with suppress(BrokenPipeError):
            report.show(arguments)
        return report.status
    except Undecided as error:
        return _fail(f"undecided: {error}", UNDECIDED)
    except EventGraphError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("there is not enough memory for this input", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        # The reader has had enough. That is no failure, unless a file goes down with it.
        if lost := [path for path in outputs(arguments) if path != "-" and path[:5] != "/dev/"]:
            return _fail(f"the pipe was closed, so {listed(lost, str)} is not written", BAD_INPUT)
        return 0
    except Exception:
        complain(traceback.format_exc().rstrip())
        return _fail("this is a bug in eventwalk; please report it with the text above", BUG)


def _carry_out(arguments: Namespace, announce: Callable[[Path], None]) -> Report:
    from eventwalk._cli.outputs import checked_outputs
    from eventwalk._files import claiming, together

    module = next(name for name in _MODULES if arguments.command in _MODULES[name])
    command = getattr(importlib.import_module(f"eventwalk._cli.{module}"), arguments.command)
    with claiming(checked_outputs(arguments, outputs(arguments))), together(announce):
        return command(arguments)


def _fail(message: str, status: int) -> int:
    complain(f"eventwalk: {message}")
    return status
