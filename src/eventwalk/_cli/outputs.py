"""The files that a command will write, checked before it reads or works."""

from argparse import Namespace

from eventwalk._errors import EventGraphError
from eventwalk._files import FilePath, extension, files_of, require_writable


def checked_outputs(arguments: Namespace, named: list[str]) -> list[FilePath]:
    """Those that are `named`, and any that come with them."""
    if named.count("-") + arguments.json > 1:
        raise EventGraphError("only one thing can go to standard output; give --output a file")
    paths: list[FilePath] = [*named]
    command, output = arguments.command, getattr(arguments, "output", None)
    if output is not None and _is_graph(command, output):
        paths += files_of(output, None, None)[1:]
    for path in paths:
        require_writable(path)
    return paths


def _is_graph(command: str, path: str) -> bool:
    if command != "decorate":
        return command in ("generate", "learn")
    from eventwalk._drawing import PICTURES

    return extension(path) not in PICTURES
