"""Paths, what their names say, and which files they are."""

import os
import stat
from pathlib import Path
from typing import TypeAlias

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.text.compression import CODECS

FilePath: TypeAlias = str | os.PathLike[str]

_MOST_LINKS = 40


def file_name(path: object) -> str:
    """The path as messages give it. Every path is checked here first."""
    if not isinstance(path, str | os.PathLike):
        raise EventGraphError(f"expected the path of a file, not {shown(path)}")
    name = os.fsdecode(path)
    try:
        if name and b"\0" not in os.fsencode(name):
            return "standard input" if path == "-" else name
    except UnicodeError:
        pass
    raise EventGraphError(f"{shown(name)} is no path")


def packing(path: FilePath) -> str:
    """The last extension, if it is that of a compression."""
    last = file_name(path).lower().rpartition(".")[2]
    return last if last in CODECS and "." in file_name(path) else ""


def extension(path: FilePath) -> str:
    """In lower case, without the dot, and not counting that of a compression."""
    return Path(file_name(path).lower().removesuffix(f".{packing(path)}")).suffix[1:]


def status(file: FilePath | int) -> os.stat_result | None:
    try:
        return os.fstat(file) if isinstance(file, int) else Path(file).stat()
    except OSError:
        return None


def identity(file: FilePath | int) -> tuple[int, int] | None:
    """What all names of one ordinary file share. None for a device, a pipe, or no file."""
    found = status(file)
    return (found.st_dev, found.st_ino) if found and stat.S_ISREG(found.st_mode) else None


def real_path(path: FilePath) -> Path:
    # Unlike Path.resolve, this does not raise at a loop of links.
    return Path(os.path.realpath(path))


def descriptor(path: FilePath) -> int | None:
    """The open file of ours that a path such as /dev/stdout or /dev/fd/3 stands for."""
    link = Path(path)
    for _ in range(_MOST_LINKS):
        if link.name.isdecimal() and real_path(link.parent) == real_path("/dev/fd"):
            return int(link.name)
        try:
            link = link.parent / link.readlink()
        except OSError:
            break
    return None
