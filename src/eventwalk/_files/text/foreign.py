"""Files that are not text: what they are, and how to make a table of them."""

import re

from eventwalk._errors import EventGraphError

# A pattern for the first bytes, the format's name, and the way out.
_FORMATS = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "a workbook or an archive", "save the table as CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]", "an archive", "unpack it first"),
    (rb"\x04\x22\x4d\x18", "compressed with lz4", "unpack it with lz4 -d"),
    (rb"SQLite format 3\0", "an SQLite database", "export a table with sqlite3 -header -csv"),
    (rb".{8}DUCK.\0", "a DuckDB database", "export a table with COPY t TO 't.csv'"),
    (
        rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\n\r\r\n.{4}(?:M<\+\x1a|\x1a\+<M)",
        "a packet capture (pcap)",
        "export fields with tshark -r FILE -T fields -e FIELD",
    ),
    (
        rb"ARROW1\0|FEA1.{0,99}\0|\xff{4}..\0\0",
        "Arrow or Feather",
        "convert it with pandas.read_feather(FILE).to_csv(NEW)",
    ),
    (rb"ORC[\0-\x1f].{0,300}\0", "ORC", "convert it with pandas.read_orc(FILE).to_csv(NEW)"),
    (rb"Obj\x01", "Avro", "convert it with polars.read_avro(FILE).write_csv(NEW)"),
    (rb"\x89HDF", "HDF5", "convert it with pandas.read_hdf(FILE).to_csv(NEW)"),
    (rb"\x80[\x04\x05]\x95", "a Python pickle", "load it, and save the table as CSV"),
    (rb"%PDF-", "a PDF document", "save the table as CSV"),
    (rb"PAR1[\0-\x1f]", "Parquet, which is read only as a trace", "save the table as CSV"),
    (rb"\x93NUMPY", "a NumPy array, which is read only as a trace", "save the table as CSV"),
)
# These have no signature.
_NAMED = {
    "oraclegeneral": "libCacheSim's binary oracleGeneral",
    ".vscsi": "a binary vSCSI trace",
    ".lcs": "libCacheSim's binary lcs",
}


def refuse_foreign(name: str, opening: bytes | bytearray) -> None:
    for signature, what, advice in _FORMATS:
        if re.match(signature, opening, re.S):
            raise EventGraphError(f"{name} is {what}; {advice}")
    for part, what in _NAMED.items():
        if part in name.lower().rpartition("/")[2] and b"\0" in opening[:400]:
            raise EventGraphError(
                f"{name} is {what}; print it as CSV with libCacheSim's tracePrint"
            )
