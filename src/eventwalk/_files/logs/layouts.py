"""From a log's first lines to its layout: the delimiter, the header if any, and the columns."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from eventwalk._errors import shown, warn
from eventwalk._files.logs.columns import Request, Roles
from eventwalk._files.tables.delimited import WHOLE_LINE, Layout, first_rows, header_names
from eventwalk._files.tables.event_columns import ATTRIBUTES
from eventwalk._files.text.reading import at_line
from eventwalk._model.labels import intended_op, split_label
from eventwalk._model.spelling import looks_numeric

Row = tuple[int, list[str]]  # its line, and its cells

# Over a column of words, only a name shows that the first line is a header.
_OP_NAMES = "op operation type cmd command action method verb event activity opcode rw request"
_KEY_NAMES = "item key keys id url path object obj_id lbn lba block page address offset name"
_is_plain_pair = re.compile(r"[^\W\d]\w*[ \t]+[\w.:/@#+-]+").fullmatch


@dataclass(frozen=True)
class Shape:
    layout: Layout
    roles: Roles
    # Each line is a label, such as insert 5, though it may be read as two columns for speed.
    is_loose: bool = False


def shape_of(text: str, file: str, request: Request) -> Shape:
    splits: dict[str, list[Row]] = {}
    for line, delimiter, cells in first_rows(text, spaces=True):
        splits.setdefault(delimiter, []).append((line, cells))
    if not splits:
        raise request.refusal([], file)
    shape = _headed(splits, file, request)
    if not shape and not request.chosen and not request.op:
        shape = _plain(text, splits, request)
    return shape or _numbered(splits, file, request)


def _headed(splits: dict[str, list[Row]], file: str, request: Request) -> Shape | None:
    """Of the lines that name columns, the first with the most names that we need."""
    best, most = None, (False, 0, 0)
    numbers = sum(str(column).strip().isdecimal() for column in request.chosen.values())
    for delimiter, rows in splits.items():
        above = 0
        for line, given in rows:
            cells = given[1:] if delimiter == " " and given[0] == "#" else given
            roles, filled = request.roles(cells) or {}, sum(map(bool, cells))
            names = header_names(cells, ATTRIBUTES)
            named = [role for role in roles if role in request.chosen or role == names[roles[role]]]
            # Where one name would do, a key or a word of a title may just happen to be it.
            doubtful = numbers or request.op or delimiter == " "
            is_data = any(name in request.vocabulary for name in names) or (
                above >= filled and (numbers or request.op)
            )
            is_prose = delimiter == " " and not request.op and "op" not in roles
            score = (delimiter != " ", len(named) - numbers, -line)
            if score[1] > 0 and score > most and not (doubtful and is_data) and not is_prose:
                best, most = (delimiter, line, cells), score
            above = 0 if _is_comment(given) else filled
    if best is None:
        return None
    delimiter, line, cells = best
    if len(cells) == 1 and request.op:
        delimiter = WHOLE_LINE
    ragged = delimiter == " " and "item 0" in request.chosen
    layout = Layout(delimiter, header_names(cells, ATTRIBUTES), line, ragged=ragged)
    return Shape(layout, request.settled(cells, at_line(file, line)))


def _plain(text: str, splits: dict[str, list[Row]], request: Request) -> Shape | None:
    """Rows of ``op,item``, or one label a line. Only a title may stand above them."""
    vocabulary, lines = request.vocabulary, re.split(r"\r\n?|\n", text[: 1 << 17])
    for at, (line, words) in enumerate(splits[" "]):
        if _is_comment(words) or not any(words):
            continue
        for delimiter in ",;\t|":
            cells = splits[delimiter][at][1]
            filled = [cell for cell in cells if cell]
            if len(filled) < 2:
                continue
            is_op = cells[0].lower() in vocabulary
            misspelt = looks_numeric(filled[1]) and filled[0].isidentifier()
            if (len(filled) == 2 and (is_op or misspelt)) or (
                is_op and _is_one_item(delimiter.join(cells[1:]))
            ):
                return Shape(Layout(delimiter, ["op", "item"], line - 1, "#"), {"op": 0, "item": 1})
            if "(" not in cells[0] and " " not in cells[0]:
                return None
        body = [each.strip() for each in lines[line - 1 : line + 99] if each.strip()]
        is_event = split_label(body[0], vocabulary)[0]
        # A first line with an unknown op is no title, or it would be dropped in silence.
        recurs = any(each.split()[0] == words[0] for each in body[1:])
        if (is_event or recurs or intended_op(body[0])) and all(map(_is_plain_pair, body)):
            return Shape(Layout(" ", ["op", "item"], line - 1, "#"), {"op": 0, "item": 1}, True)
        if is_event:
            layout = Layout(WHOLE_LINE, ["label"], line - 1, "#")
            return Shape(layout, {"label": 0}, is_loose=not body[0].split()[0].count("("))
    return None


def _is_one_item(text: str) -> bool:
    """A point or a decimal comma may spill over several cells."""
    text = text.rstrip(",;|\t")
    return text.startswith("(") or (text.count(",") == 1 and looks_numeric(text))


def _numbered(splits: dict[str, list[Row]], file: str, request: Request) -> Shape:
    """Columns that are known only by their numbers."""
    delimiter = max("\t;|, ", key=lambda each: _fitness(splits[each], request))
    rows = [row for row in splits[delimiter] if not _is_comment(row[1])] or splits[delimiter]
    widths = Counter(len(cells) for _, cells in rows[::-1])
    usual = widths.most_common(1)[0][0]
    if request.op and not request.chosen and not _has_columns(rows, delimiter):
        layout, roles = Layout(WHOLE_LINE, [""], 0), {"item": 0}
        rows = [(line, [delimiter.join(cells)]) for line, cells in rows]
    else:
        completed = _completed(request, rows)
        found = completed.roles([""] * max(widths))
        if found is None or (request.op and "item 0" not in found):
            line, cells = next(row for row in rows if len(row[1]) == usual)
            raise request.refusal(cells, at_line(file, line))
        roles, ragged = found, delimiter == " " or len(widths) > 1
        # In any other column, a cell may well start with this sign, as #N/A does.
        comments = "#" * (roles.get("op") == 0 or (delimiter == " " and 0 not in roles.values()))
        layout = Layout(delimiter, [""] * max(widths), 0, comments, ragged)
        while rows[1:] and _is_title(rows[0][1], roles, request):
            del rows[0]
    line = rows[0][0]
    return Shape(replace(layout, skipped=line - 1 + _is_header(rows, roles, file, request)), roles)


def _fitness(rows: list[Row], request: Request) -> tuple[int, bool]:
    """A delimiter should set the ops apart, or at least split most lines."""
    split = [cells for _, cells in rows if len(cells) > 1]
    ops = sum(any(cell.lower() in request.vocabulary for cell in cells) for cells in split)
    is_usual = 2 * len(split) >= len(rows)
    return 0 if request.op else ops * (is_usual or 10 * ops > len(rows)), is_usual


def _has_columns(rows: list[Row], delimiter: str) -> bool:
    """Or else each line is one key, perhaps with a comma or a space in it."""
    last = [cells for _, cells in rows[-20:]]
    has_numbers = any(all(map(looks_numeric, column)) for column in zip(*last[len(last) > 1 :]))
    is_regular = len(set(map(len, last))) == 1 and delimiter != " "
    return min(map(len, last[len(last) > 1 :])) > 1 and (has_numbers or is_regular)


def _completed(request: Request, rows: list[Row]) -> Request:
    """One of the two flags will do, if the other column is plain to see."""
    chosen = dict(request.chosen)
    if "item 0" in chosen and "op" not in chosen and not request.op:
        words = Counter(
            str(number)
            for _, cells in rows
            for number, cell in enumerate(cells, 1)
            if cell.lower() in request.vocabulary and str(number) not in map(str, chosen.values())
        )
        if words:
            chosen["op"] = words.most_common(1)[0][0]
    is_pairs = all(len(cells) <= 2 for _, cells in rows)
    if is_pairs and "item 0" not in chosen and str(chosen.get("op")) in ("1", "2"):
        chosen["item 0"] = 3 - int(chosen["op"])
    return replace(request, chosen=chosen)


def _is_comment(cells: list[str]) -> bool:
    return cells[0] == "#" or cells[0].startswith(("# ", "##"))


def _is_title(cells: list[str], roles: Roles, request: Request) -> bool:
    """A line that lacks the columns, or has no word where the op would be."""
    op = cells[roles["op"]] if roles.get("op", len(cells)) < len(cells) else None
    if op is not None and op.lower() in request.vocabulary:
        return False
    is_short = not any(cells[max(roles.values()) :]) and not (op and cells[1:])
    return is_short or (op is not None and not any(map(str.isalnum, op)))


def _is_header(rows: list[Row], roles: Roles, file: str, request: Request) -> bool:
    (line, top), rest = rows[0], [cells for _, cells in rows[1:]]
    index = roles.get("op", roles.get("item 0", 0))
    name = top[index].lstrip("#").strip().lower() if index < len(top) else ""
    if name in request.vocabulary or any(cells[index:][:1] == top[index:][:1] for cells in rest):
        return False
    if name in (_OP_NAMES if "op" in roles else _KEY_NAMES).split():
        return True
    over_numbers = any(all(map(looks_numeric, column)) for column in zip(*rest))
    if not over_numbers or any(map(looks_numeric, top)):
        return False
    if len(top) < 3:
        warn(f"{at_line(file, line)}: {shown(' '.join(top))} is taken for a header, and skipped")
    return True
