"""The compiled reading and writing of tables, against Python's own."""

import csv
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from eventwalk import EventGraphError
from eventwalk._files.tables import cell_loops
from eventwalk._files.tables.coded import Coder, joint
from eventwalk._files.tables.delimited import Layout, _cells, split_rows
from eventwalk._files.tables.joiner import Cells, join_rows
from eventwalk._files.tables.splitter import texts
from eventwalk._files.text.streaming import utf8_blocks
from eventwalk._model.spelling import read_item
from eventwalk._model.text_order import rank_texts
from support import refuses

PIECES = [*'"",,;  \t\n\r\\#aé\xa0あ', "\r\n", "a long cell", '"q"']
tables = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
steps = st.integers(1, 40)


def cut(data, step):
    return (data[at : at + step] for at in range(0, len(data), step))


def fit(row, line=None):
    return ["".join(part) for part in (row[:1], row[1:2], row[2:])]


def split(text, layout, step):
    found = []
    try:
        for data, spans, lines in split_rows(
            cut(text.encode(), step), "f", layout, [2, 0, 1], 3, fit
        ):
            found += zip(*(texts(data, column) for column in spans), lines.tolist())
    except EventGraphError as error:
        assert "never closed" in str(error)
        return None
    return [(one, two, three, line) for three, one, two, line in found]


@given(tables, st.sampled_from(",;\t"), st.integers(0, 2), steps)
def test_the_splitter_agrees_with_the_csv_module(text, delimiter, skipped, step):
    lines = list(io.StringIO(text, newline=""))[skipped:]
    # An open quote swallows the last line, which is ours.
    reader = csv.reader([*lines, "\n", "END"], delimiter=delimiter, skipinitialspace=True)
    *rows, (last, _) = ((row, reader.line_num + skipped) for row in reader)
    expected = [(*fit(row), line) for row, line in rows if "".join(row).strip()]
    found = split(text, Layout(delimiter, [], skipped), step)
    assert found == (expected if last == ["END"] else None)


@given(tables, steps)
def test_runs_of_spaces_split_as_they_do_in_a_first_look(text, step):
    rows = [
        (_cells(line, " "), _cells(line.rstrip("\r\n") + "  END", " ")[-1] == "END", number)
        for number, line in enumerate(io.StringIO(text, newline=""), 1)
        if not line.lstrip(" \t").startswith("#")
    ]
    found = split(text, Layout(" ", [], 0, "#"), step)
    if not all(closed for _, closed, _ in rows):
        assert found is None
    elif "\\" not in text:
        assert found == [(*fit(row), number) for row, _, number in rows if "".join(row).strip()]


def test_a_backslash_keeps_a_quote_open_between_spaces():
    assert split('"a\\" b" "c\\\\" d', Layout(" ", [], 0), 3) == [('a\\" b', "c\\\\", "d", 1)]


def test_a_row_has_a_limit(monkeypatch):
    monkeypatch.setattr("eventwalk._files.tables.delimited.MAX_ROW", 50)
    blocks = cut(b'a,b\nc,"' + b"d\n" * 99, 9)
    with refuses("line 2: a row is longer .* quote"):
        list(split_rows(blocks, "f", Layout(",", [], 0), [0], 3, fit))


words = st.builds(
    str.__add__, st.sampled_from(["", "1234567", "x" * 15]), st.text("\0aé😀", max_size=9)
)


@given(st.lists(st.lists(words)))
def test_cells_are_numbered_as_a_dictionary_would(parts):
    coder, numbers = Coder(), {}
    for part in parts:
        coder.add_texts(part)
    expected = [numbers.setdefault(cell, len(numbers)) for part in parts for cell in part]
    coded = coder.texts()
    assert (coded.cells, coded.codes.tolist()) == (list(numbers), expected)


def test_codes_survive_every_growth_of_the_table():
    drawn = np.random.default_rng(1).integers(np.arange(1, 200_001), size=(2, 200_000))
    drawn[0] %= 3
    codes, picks = joint(list(drawn))
    assert [pick[codes].tolist() for pick in picks] == drawn.tolist()
    assert codes.max() + 1 == len(set(zip(*drawn.tolist())))


@given(st.lists(words))
def test_texts_rank_as_python_sorts_them(cells):
    distinct, ranks = rank_texts(cells)
    in_order = sorted(set(cells))
    assert distinct.tolist() == in_order
    assert [in_order[rank] for rank in ranks] == cells


@given(
    st.lists(
        st.tuples(st.integers(-(2**63), 2**63 - 1), words | st.sampled_from(["y" * 33, "z" * 300]))
    )
)
def test_rows_are_joined_as_a_format_string_would(rows):
    numbers, count = np.array([number for number, _ in rows], np.int64), len(rows)
    chosen = Cells([cell for _, cell in rows]), Cells(numbers)
    columns = [(None, numbers), *((cells, np.arange(count)) for cells in chosen)]
    joined = join_rows([*columns, (chosen[0], np.full(count, count))], ";")
    assert bytes(joined).decode() == "".join(f"{n};{cell};{n};\n" for n, cell in rows)


@given(tables, st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]), st.integers(4, 9))
def test_text_is_decoded_wherever_the_blocks_end(text, encoding, step):
    blocks = list(utf8_blocks(cut(f"abc{text}😀".encode(encoding), step), "f", None))
    assert "".join(block.decode() for block in blocks) == f"abc{text}😀"


@given(st.text("0012.,:/-+ eExa_{'", max_size=9))
def test_a_cell_that_is_passed_as_a_word_is_one(cell):
    assert cell_loops.classify([cell])[0][0] != cell_loops.WORD or read_item(cell) == cell
