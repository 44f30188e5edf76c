"""Which columns of an edge table hold the ends, whether or not it has a header."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from eventwalk._errors import EventGraphError, listed, option, shown, warn
from eventwalk._files.formats.edge_names import ends_among
from eventwalk._files.tables.delimited import Layout, column_index, first_rows
from eventwalk._files.text.reading import at_line, line_of
from eventwalk._model.ops import op_of
from eventwalk._model.spelling import is_local_number, read_number

Column = str | int
# What a column is called that has no header, and may or may not hold weights.
THIRD = "third column"
_COMMENTS = "#%"
_OPENING = re.compile(r"(?:\s*[#%][^\r\n]*)*")


def ends_advice() -> str:
    return f"name the ends of an edge with {option('source_column')} and {option('target_column')}"


def header_of(text: str, sure: bool = False) -> Layout | None:
    """The first line that names the two ends, which then have the names source and target."""
    for layout in _headers(text):
        ends = ends_among(layout.names, sure)
        one, other = map(layout.names.index, ends) if ends else (0, 0)
        # In a title such as "Roads from town to town", from and to are only words.
        if ends and (layout.delimiter != " " or (one < 2 and other == one + 1)):
            return _with_ends(layout, one, other)
    return None


def _headers(text: str) -> list[Layout]:
    """Each of the first lines as a header. One in a comment must fit the rows below it."""
    body, found = _Body.of(text), []
    for line, delimiter, cells in first_rows(text, spaces=True):
        names = [cell.lstrip(_COMMENTS).strip().lower() for cell in cells]
        if not cells[0].startswith(tuple(_COMMENTS)):
            comments = _COMMENTS if delimiter == " " or text.startswith(tuple(_COMMENTS)) else ""
            found.append(Layout(delimiter, names, line, comments=comments))
        elif body and len(names := names[delimiter == " " and not names[0] :]) >= body.width:
            found.append(Layout(body.delimiter, names, line, comments=_COMMENTS))
        elif not body:
            found.append(Layout(delimiter, names, line))
    return [
        layout for layout in found if not body or layout.delimiter != " " or body.delimiter == " "
    ]


def _with_ends(layout: Layout, source: int, target: int) -> Layout:
    names = [f"another {name}" if name in ("source", "target") else name for name in layout.names]
    names[source], names[target] = "source", "target"
    return replace(layout, names=names)


def chosen_layout(text: str, file: str, source: Column, target: Column) -> Layout:
    """The columns are given by name, or by number from 1."""
    wanted, body = [str(column).strip().lower() for column in (source, target)], _Body.of(text)
    if wanted[0] == wanted[1]:
        raise EventGraphError(f"both ends of an edge cannot be the column {shown(source)}")
    if named := {name for name in wanted if not name.isdecimal()}:
        layout = next((each for each in _headers(text) if named <= set(each.names)), None)
    else:
        layout = header_of(text) or (body.layout() if body else None)
    if layout:
        one, other = (column_index(column, layout.names) for column in (source, target))
        if one is not None and other is not None and one != other:
            return _with_ends(layout, one, other)
    raise EventGraphError(
        f"{file} has no columns {shown(source)} and {shown(target)}; it has "
        + (body.columns() if body else "only one")
    )


def guessed_layout(text: str, file: str) -> Layout:
    if layout := header_of(text):
        return layout
    if not (body := _Body.of(text)):
        raise EventGraphError(
            f"{file} is in no graph format that we know, and has no header such as id,op,item "
            "or source,target"
        )
    place = at_line(file, body.lines[0])
    if reason := body.why_no_edges():
        raise EventGraphError(f"{place}: {reason}")
    if body.is_headed():
        warn(f"{place}: {listed(body.rows[0])} are taken for the two ends of an edge")
    elif body.title:
        warn(f"{at_line(file, body.lines[0] - 1)}: {shown(body.title)} is no edge, and is skipped")
    return _with_ends(body.layout(), 0, 1)


@dataclass
class _Body:
    """The first rows that are not comments, split by the delimiter that suits them."""

    delimiter: str
    lines: list[int]
    rows: list[list[str]]
    title: str = ""

    @classmethod
    def of(cls, text: str) -> "_Body | None":
        # Comments may fill more lines than are looked at.
        start = opening.end() if (opening := _OPENING.match(text)) else 0
        skipped, bodies = line_of(text, start) - 1, dict[str, _Body]()
        for line, delimiter, cells in first_rows(text[start : start + 2**17], spaces=True):
            if any(cells) and not cells[0].startswith(tuple(_COMMENTS)):
                body = bodies.setdefault(delimiter, cls(delimiter, [], []))
                body.lines.append(line + skipped)
                body.rows.append(cells[: max(k for k, cell in enumerate(cells) if cell) + 1])
        # In 1;2;0,5 the comma is a decimal mark, and in New York,Boston the space parts nothing.
        spaced = bodies[" "].rows[-1] if " " in bodies else []
        only_spaces = len(spaced) > 1 and all(map(_is_number, spaced))
        for body in filter(None, map(bodies.get, " " if only_spaces else "\t;|, ")):
            if body.width > 1:
                while body.rows[1:] and body.has_title():
                    body.title = body.delimiter.join(body.rows.pop(0))
                    del body.lines[0]
                return body
        return None

    @property
    def width(self) -> int:
        return Counter(map(len, self.rows[::-1])).most_common(1)[0][0]

    def layout(self) -> Layout:
        if self.is_headed():
            names = [cell.lower() for cell in self.rows[0]]
            return Layout(self.delimiter, names, self.lines[0], comments=_COMMENTS)
        names = [f"column {number + 1}" for number in range(max(3, *map(len, self.rows)))]
        names[2] = THIRD
        return Layout(self.delimiter, names, self.lines[0] - 1, comments=_COMMENTS)

    def columns(self) -> str:
        numbered = [f"{number} {shown(cell)}" for number, cell in enumerate(self.rows[0], 1)]
        return listed(numbered, str, 12)

    def is_headed(self) -> bool:
        """Whether words stand above a column of numbers."""
        columns = zip(*self.rows) if self.rows[1:] else ()
        return any(not _is_number(top) and all(map(_is_number, rest)) for top, *rest in columns)

    def has_title(self) -> bool:
        """A title has a width that no row has. An edge may lack a weight, or alone have one."""
        first, widths = self.rows[0], set(map(len, self.rows[1:]))
        is_edge = len(first) == 2 or (len(first) == 3 and _is_number(first[2]))
        is_wide_row = len(first) > max(3, self.width) and all(map(_is_number, first))
        return len(first) not in widths and not (is_edge and self.width <= 3) and not is_wide_row

    def why_no_edges(self) -> str | None:
        rows = self.rows[self.is_headed() :]
        ends = [cell for row in rows for cell in row[:2]]
        thirds = [cell for row in rows for cell in row[2:3]]
        if all(op_of(row[0]) for row in rows):
            return "this is a trace, which replay and learn read; a node table has a header op,item"
        if all(row[0].endswith(":") for row in rows):
            return "this looks like adjacency lists; write one edge a line, with no colon"
        cells, size = {cell for row in rows for cell in row}, len(rows)
        is_square = size > 2 and {len(row) for row in rows} == {size}
        if is_square and all(map(_is_number, cells)) and (size > 4 or len(cells) <= 2):
            return (
                "this looks like an adjacency matrix; save it with scipy.io.mmwrite as a sparse "
                f"one, or {ends_advice()}"
            )
        fractions = [n for n in map(read_number, ends) if isinstance(n, float) and n % 1]
        unclear = (
            (self.is_headed() and self.width > 2)
            or max(map(len, rows)) > 4
            or min(map(len, rows)) < 2
            # In "ann likes bo", the third is an end.
            or not (all(map(_is_number, thirds)) or all(map(_is_number, ends)))
            or len(fractions) * 2 > len(ends)
        )
        return (
            f"this is in no graph format that we know. Which of {self.columns()} are nodes? "
            f"If two are, {ends_advice()}"
            if unclear
            else None
        )


def _is_number(cell: str) -> bool:
    return bool(is_local_number(cell)) or read_number(cell) is not None
