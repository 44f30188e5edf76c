"""Matrix Market's sparse matrices. The nodes are the numbers of the rows, from 1."""

import re

import numpy as np

from eventwalk._errors import EventGraphError, counted, warn
from eventwalk._files.formats.document import Document
from eventwalk._files.formats.edge_list import keep_if_weights, keep_sides_apart, make_directed
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.delimited import Layout, read_table
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.reading import line_of
from eventwalk._memory import require_memory

_START = re.compile(r"\s*%+MatrixMarket([^\r\n]*)(?:\s*%[^\r\n]*)*\s*", re.I)
_SIZES = re.compile(r"(\d{1,18})[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*(?![^\r\n])")
_BYTES_A_NODE = 400


def read(text: str, file: str) -> Document:
    start = _START.match(text)
    words = start[1].lower().split() if start else []
    if "array" in words:
        raise EventGraphError(
            f"{file} is a dense matrix; save scipy.sparse.coo_array(scipy.io.mmread(FILE)) with "
            "scipy.io.mmwrite"
        )
    if not start or not (sizes := _SIZES.match(text, start.end())):
        raise EventGraphError(
            f"{file}: Matrix Market begins with %%MatrixMarket, and then the numbers of rows, "
            "columns and entries"
        )
    height, width, entries = map(int, sizes.groups())
    require_memory(max(height, width) * _BYTES_A_NODE, f"the {height:,} rows of {file}")
    names = ["source", "target", "weight", "imaginary"]
    layout = Layout(" ", names, line_of(text, sizes.start()), comments="%")
    wanted = {name: name for name in names[: 2 if "complex" in words else 3]}
    edges = read_table(text, file, layout, wanted, "point")
    edges.locale = Locale("point")
    if len(edges) != entries:
        promised = counted(entries, "entry", "entries")
        raise EventGraphError(f"{file} announces {promised}, but has {len(edges):,}")
    if "complex" in words:
        warn(f"{file}: complex values are dropped, and the edges have no weights")
    keep_if_weights(edges, "the column of values")
    ids = [str(row + 1) for row in range(height)]
    if height != width:
        keep_sides_apart(edges)
        ids = [f"r{row}" for row in ids] + [f"c{column + 1}" for column in range(width)]
    elif not {"symmetric", "skew-symmetric", "hermitian"} & set(words):
        make_directed(edges)
    return Document(Rows(file, {"id": ids}, np.zeros(len(ids), int)), edges)
