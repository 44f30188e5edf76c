"""A column of items is judged as a whole."""

from functools import partial

import pytest

import eventwalk as ew
from support import FAULTS, refuses


def items_of(path, **options):
    return [item for _, item in ew.read_trace(path, **options)]


@pytest.fixture
def table(tmp_path):
    def table(*cells, delimiter=",", op="insert"):
        rows = [("op", "item"), *(("insert", f'"{cell}"') for cell in cells[:-1]), (op, cells[-1])]
        (tmp_path / "t.csv").write_text("\n".join(map(delimiter.join, rows)), "utf-8")
        return tmp_path / "t.csv"

    return table


@pytest.mark.parametrize(
    "name",
    [
        *(f"tables/{name}.csv" for name in ("zip", "zeros", "sku", "hashes", "name_nan")),
        "logs/hex_keys_rewritten.csv",
    ],
)
def test_keys_keep_their_spelling(name):
    cells = [line.split(",")[1] for line in (FAULTS / name).read_text().split()[1:]]
    assert items_of(FAULTS / name) == cells
    graph = ew.read(FAULTS / name, shape="path")
    assert [graph.event(node)[1] for node in graph.nodes] == cells


def test_in_other_formats_too():
    assert list(ew.read(FAULTS / "graphs/zeros_string.json").items) == ["007", "7"]
    assert ew.replay(ew.read_trace(FAULTS / "tables/sku.csv")).answers.tolist() == ["A17"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["7", "pump", "1e+16", "'007", "inf"], [7, "pump", 1e16, "007", float("inf")]),
        (["0", "0.5", "-0.25", "1e3"], [0, 0.5, -0.25, 1000]),
        (["1.200", "2.500"], [1.2, 2.5]),
        (["1.234", "950"], [1.234, 950]),
        (["+4930123456", "5"], ["+4930123456", "5"]),
        (["1.10", "1.9", "2.0-rc1"], ["1.10", "1.9", "2.0-rc1"]),
        (["1,234", "n/a"], ["1,234", "n/a"]),
    ],
)
def test_columns(table, cells, expected):
    assert items_of(table(*cells)) == expected


def test_two_spellings_of_a_number(table):
    path = table("1.10", "2", "1.1")
    with pytest.warns(ew.EventGraphWarning, match="line 4: '1.1' and '1.10'.*items='text'"):
        assert items_of(path) == [1.1, 2, 1.1]
    assert items_of(path, items="text") == ["1.10", "2", "1.1"]
    assert items_of(path, items="number") == [1.1, 2, 1.1]
    assert list(ew.read(path, shape="path", items="text").items) == ["1.1", "1.10", "2"]


def test_numbers_on_request(table, cli):
    assert items_of(FAULTS / "tables/zeros.csv", items="number") == [7, 7, 7, 0]
    assert items_of(FAULTS / "tables/money.csv", items="number") == [9.5, 100, 20, 10]
    with refuses("line 3: '€2' is not a number|line 2: '\\$1' is not a number"):
        items_of(table("$1", "€2"), items="number")
    zips = FAULTS / "tables/zip.csv"
    assert cli(f"check {zips} --shape path --at 0 --has 02134 --json")["possible"]
    assert cli(f"check {zips} --shape path --items number --at 0 --has 2134 --json")["possible"]


def test_a_point_may_part_thousands(table):
    path = FAULTS / "tables/thousands_de.csv"
    for doubtful in (path, table("1.200", "950")):
        with refuses("line 2: '1.200' could be 1200 or 1.200"):
            items_of(doubtful)
    assert items_of(path, decimal="comma") == [1200, 950, 15000, 990]
    assert items_of(path, decimal="point") == [1.2, 950, 15, 990]
    with refuses("line 2: '1.200' could be"):
        ew.read(FAULTS / "tables/thousands_weight.csv")
    assert items_of(table("1.200", "0.5", delimiter=";")) == [1.2, 0.5]


@pytest.mark.parametrize("keys", [("0x10", "0x9"), ("10.0.0.10", "10.0.0.9"), ("1.10.0", "1.9.0")])
def test_addresses_and_versions_that_a_query_would_order_as_text(keys, tmp_path):
    (path := tmp_path / "log.csv").write_text("op,item\ninsert,{}\nquery,{}\n".format(*keys))
    with pytest.warns(ew.EventGraphWarning, match="'{}' comes before '{}'".format(*keys)):
        ew.read_trace(path)
    assert ew.replay(ew.read_trace(path, items="text")).answers.tolist() == [None]


def test_hexadecimal_keys_are_numbers_on_request(tmp_path):
    (path := tmp_path / "log.csv").write_text("op,item\ninsert,0x1F\ninsert,0x09\nquery,0x0a\n")
    assert ew.replay(ew.read_trace(path)).answers.tolist() == ["0x1F"]
    assert ew.replay(ew.read_trace(path, items="number")).answers.tolist() == [31]


@pytest.mark.parametrize(
    ("name", "doubt"), [("money", r"\$100.00' comes before '\$20.00"), ("usdate", "not by time")]
)
def test_amounts_and_dates_that_a_query_would_order_as_text(name, doubt):
    path = FAULTS / f"tables/{name}.csv"
    for read in (ew.read_trace, partial(ew.read, shape="path")):
        with pytest.warns(ew.EventGraphWarning, match=doubt):
            read(path)
        read(path, items="text")


def test_no_doubt_of_order_without_queries_or_where_text_is_marked(table):
    assert items_of(table("$100", "$9")) == ["$100", "$9"]
    assert items_of(table("'100", "'9", op="query")) == ["100", "9"]
