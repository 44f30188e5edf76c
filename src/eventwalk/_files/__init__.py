"""Reading and writing graphs, traces and walks."""

from eventwalk._files.formats.dot_strings import drawable, label
from eventwalk._files.formats.export import Export, set_text
from eventwalk._files.graphs import Format, MachineFormat, files_of, write_export, write_graph
from eventwalk._files.logs.reading import read_trace
from eventwalk._files.logs.writing import WalkTables, require_table_names
from eventwalk._files.models import read_graph, read_machine, read_model
from eventwalk._files.tables.cells import ItemKind, read_names
from eventwalk._files.tables.delimited import delimiter_of
from eventwalk._files.text.claims import claiming
from eventwalk._files.text.paths import FilePath, extension, file_name
from eventwalk._files.text.reading import read_text_file
from eventwalk._files.text.writing import require_text_name, require_writable, together, writing
from eventwalk._files.walks import (
    read_walk,
    write_steps,
    write_walk,
)

__all__ = [
    "Export",
    "FilePath",
    "Format",
    "ItemKind",
    "MachineFormat",
    "WalkTables",
    "claiming",
    "delimiter_of",
    "drawable",
    "extension",
    "file_name",
    "files_of",
    "label",
    "read_graph",
    "read_machine",
    "read_model",
    "read_names",
    "read_text_file",
    "read_trace",
    "read_walk",
    "require_table_names",
    "require_text_name",
    "require_writable",
    "set_text",
    "together",
    "write_export",
    "write_graph",
    "write_steps",
    "write_walk",
    "writing",
]
