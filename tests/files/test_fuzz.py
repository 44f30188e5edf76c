"""Generated files agree with a peer's reading, and damaged ones give a graph or our error."""

import csv
import io
from contextlib import suppress

import networkx as nx
import pytest
from dot_oracle import assert_agrees_with_graphviz
from hypothesis import given

import eventwalk as ew
from eventwalk._files.tables import delimited as tables
from eventwalk._model.labels import read_label
from eventwalk._model.ops import VOCABULARY
from support import randoms

pytestmark = pytest.mark.filterwarnings("ignore::eventwalk.EventGraphWarning")

IDS = ["a", '"a"', "b", "é", "_1", "-1", ".5", "i1", '"node"', '""', '" a"', '"x\\"y"', '"x\\\\"']
IDS += ['"a" + "b"', '"a\\\nb"', "<<b>a</b>>", '"/* -- {"', '"&#233;"', '"d2\\nq1"']
GAPS = [" ", " ", " ", "\n", "\t", "\r\n", " /* } */ ", ' // "\n', "\n# {\n"]
PIECES = [*"\"'\\<>{}[]()=,;:+-#&%|. \t\r\n0é\xa0²٣", "--", "->", "/*", "&#0;", "&#xD800;", "1e999"]
PIECES += ["subgraph", "node", "edge", "id", "nan", "insert", "9" * 5000]


def words(rng, pieces=PIECES[:-1]):
    return "".join(rng.choices(pieces, k=rng.randrange(4)))


def dot_text(rng):
    strict, directed = rng.random() < 0.3, rng.random() < 0.5
    # Graphviz lets a key break a strict graph's rule, but only from another subgraph.
    keys = ["label", "weight", "op", '"my key"', *["key"] * (not strict)]

    def some(make, least, most, *separators):
        tokens = []
        for count in range(rng.randint(least, most)):
            tokens += [rng.choice(separators)] * (count > 0) + make()
        return tokens

    def keyword(word):
        return rng.choice([word, word.upper(), word.title()])

    def pair():
        return [rng.choice(keys), "=", rng.choice(["1", "2", rng.choice(IDS)])]

    def attributes(least):
        return some(lambda: ["[", *some(pair, 0, 2, ",", ";", ""), "]"], least, 2, "")

    def node():
        return [rng.choice(IDS[: rng.choice([4, 99])]), *rng.choice(["", "", "", ":p", ":p:n"])]

    def operand(depth):
        if depth > 2 or rng.random() < 0.7:
            return some(node, 1, rng.choice([1, 1, 3]), ",")
        return [
            *rng.choice([[], [keyword("subgraph"), *rng.choice(["", *"sst"])]]),
            *body(depth + 1),
        ]

    def statement(depth):
        if rng.random() < 0.3:
            return [keyword(rng.choice(["node", "edge", "graph"])), *attributes(1)]
        if rng.random() < 0.1:
            return pair()
        return some(lambda: operand(depth), 1, 3, "->" if directed else "--") + attributes(0)

    def body(depth):
        return ["{", *some(lambda: statement(depth), 0, 6 - 2 * min(depth, 2), ";"), "}"]

    head = [keyword("strict")] * strict + [keyword("digraph" if directed else "graph")]
    return "".join(token + rng.choice(GAPS) for token in [*head, *rng.choice(["", "g"]), *body(0)])


def gml_text(rng):
    graph = rng.choice([nx.Graph, nx.DiGraph])()
    names = [f"n{words(rng)}{number}" for number in range(rng.randint(1, 5))]
    for name in names:
        item = rng.choice([rng.randint(-9, 9), rng.random() * 1e-9, f"k{words(rng)}k"])
        graph.add_node(name, op="insert", item=item, style={"node": {"id": 1}})
    for _ in range(rng.randrange(8)):
        graph.add_edge(*rng.choices(names, k=2), weight=rng.choice([2, 0.5, 1e22]))
    gaps = ["\n", " ", "\r\n", "\n# ] note\n"]
    return "".join(line + rng.choice(gaps) for line in nx.generate_gml(graph))


def table_text(rng, delimiter=","):
    style = {"quoting": rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), "delimiter": delimiter}
    rows = [[f"n{words(rng)}{k}", "insert", f"k{words(rng)}"] for k in range(rng.randint(1, 5))]
    csv.writer(text := io.StringIO(), **style).writerows([["id", "op", "item"], *rows])
    return text.getvalue()


def damaged(rng, text):
    for _ in range(rng.randrange(4)):
        at, other = rng.randrange(len(text) + 1), rng.randrange(len(text) + 1)
        patch = rng.choice(["", rng.choice(PIECES), text[other : other + 20]])
        text = text[:at] + patch + text[at + rng.choice([0, 0, 1, 1, 5, 9999]) :]
    return text


def read(factory, name, text, **options):
    path = factory.getbasetemp() / name
    path.write_bytes(text.encode())
    return ew.read(path, **options)


@given(rng=randoms)
def test_dot_agrees_with_graphviz(rng):
    assert_agrees_with_graphviz(dot_text(rng))


@given(rng=randoms)
def test_distinct_dot_ids_are_distinct_nodes(tmp_path_factory, rng):
    ids = {words(rng, [*"' a1%", "&#32;", "&#97;", "&amp;", "#97;"]) for _ in range(30)}
    text = " -- ".join(f'"{each}"' for each in sorted(ids))
    graph = read(tmp_path_factory, "ids.dot", f"graph {{ node [op=none] {text} }}")
    assert (len(graph), graph.shape) == (len(ids), "path")


@given(rng=randoms)
def test_gml_agrees_with_networkx(tmp_path_factory, rng):
    text = gml_text(rng)
    assert read(tmp_path_factory, "fuzz.gml", text) == ew.from_networkx(nx.parse_gml(text))


@given(rng=randoms)
def test_tables_agree_with_csv(rng):
    text = table_text(rng, delimiter := rng.choice(",;\t|"))
    header, *rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    layout = tables.find_header(text, header, bool)
    table = tables.read_table(text, "t", layout, dict(zip(header, header)), None)
    assert table.columns == dict(zip(header, map(list, zip(*rows))))


@given(rng=randoms)
def test_a_label_gives_back_its_event(rng):
    word = rng.choice(["insert", "delete", "query"])
    item = rng.choice([rng.randint(-99, 99), rng.random(), f"k{words(rng, 'é_-./1 ')}k"])
    forms = ["{}({})", " {} ( {} ) ", "{} {}", *["{0[0]}{1}"] * (not isinstance(item, str))]
    label = rng.choice(forms).format(rng.choice([word, word.upper()]), item)
    assert read_label(label) == (VOCABULARY[word], item)


def labelled_text(rng):
    labels = (rng.choice(["insert(", "delete ", "q", ""]) + words(rng, PIECES) for _ in range(3))
    rows = ([label + rng.choice(["", ")"])] for label in labels)
    csv.writer(text := io.StringIO()).writerows([["label"], *rows])
    return text.getvalue()


@pytest.mark.parametrize(
    ("make", "format"),
    [(dot_text, "dot"), (gml_text, "gml"), (table_text, "csv"), (labelled_text, "csv")],
)
@given(rng=randoms)
def test_damage_gives_a_graph_or_our_error(make, format, tmp_path_factory, rng):
    options = {"shape": "path"} if format == "csv" else {}
    with suppress(ew.EventGraphError):
        assert len(read(tmp_path_factory, f"damaged.{format}", damaged(rng, make(rng)), **options))
