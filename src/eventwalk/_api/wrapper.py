"""The one way between a public object and the plain record inside it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Record = TypeVar("Record")


@dataclass(frozen=True, eq=False, repr=False)
class Wrapper(Generic[Record]):
    _record: Record


class Pictured(Wrapper[Record]):
    """Shows as a picture in a notebook, if it is small enough to draw."""

    def _repr_mimebundle_(self, **options: object) -> dict[str, str]:
        from eventwalk._drawing import notebook_picture

        return notebook_picture(self._record)


def unwrapped(public: Wrapper[Record]) -> Record:
    return public._record  # noqa: SLF001
