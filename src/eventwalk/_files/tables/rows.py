"""A table in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eventwalk._files.tables.cells import Locale
from eventwalk._files.text.reading import at_line
from eventwalk._model.arrays import Array


@dataclass
class Rows:
    """Nodes or edges, as columns of text. An empty cell is a missing attribute."""

    file: str
    columns: dict[str, list[str]] = field(default_factory=dict)
    lines: Sequence[int] | Array = field(default_factory=list)  # 0 if unknown
    locale: Locale = field(default_factory=Locale)

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        return at_line(self.file, int(self.lines[row]))

    def add(self, cells: Mapping[str, str], line: int = 0) -> None:
        assert isinstance(self.lines, list)
        if not cells.keys() <= self.columns.keys():
            self.columns |= {name: [""] * len(self) for name in cells if name not in self.columns}
        for name, column in self.columns.items():
            column.append(cells.get(name, ""))
        self.lines.append(line)

    def column(self, name: str) -> list[str]:
        return self.columns.get(name) or [""] * len(self)
