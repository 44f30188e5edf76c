"""GraphML, with yEd's labels and positions."""

from eventwalk._errors import EventGraphError
from eventwalk._files.formats.document import Document
from eventwalk._files.formats.export import Export, Parts
from eventwalk._files.formats.xml_tree import Element, escaped, parse, value_text
from eventwalk._files.text.reading import at_line

_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")


def read(text: str, file: str) -> Document:
    root, graph = parse(text, file)
    keys = root.named("key") + graph.named("key")
    names = {key.get("id"): key.get("attr.name", key.get("id")) for key in keys}
    defaults = {
        kind: {
            names[key.get("id")]: default.text
            for key in keys
            for default in key.named("default")
            if key.get("for", "all") in (kind, "all")
        }
        for kind in ("node", "edge")
    }

    def attributes(element: Element) -> dict[str, str]:
        given = element.named("data")
        found = defaults[element.tag] | {
            names.get(d.get("key"), d.get("key")): d.text for d in given
        }
        return _yed_attributes(element) | {k: v for k, v in found.items() if v.strip()}

    document = Document.empty(file)
    document.has_editor_ids = any("yfiles.type" in key.attributes for key in keys)
    for node in graph.parts("node"):
        document.add_node(node.get("id"), attributes(node), node.line)
    for part in [graph, *graph.parts("graph")]:
        directed = part.get("edgedefault", graph.get("edgedefault")).lower() == "directed"
        for edge in part.named("edge"):
            is_arc = edge.get("directed", str(directed)).lower() in ("true", "1")
            ends = edge.get("source"), edge.get("target")
            document.add_edge(*ends, is_arc, attributes(edge), edge.line)
        for hyperedge in part.named("hyperedge"):
            raise EventGraphError(f"{at_line(file, hyperedge.line)}: a walk cannot use a hyperedge")
    return document


def _yed_attributes(element: Element) -> dict[str, str]:
    found: dict[str, str] = {}
    for data in element.named("data"):
        if not data.children:
            continue
        labels = [each.text for tag in _YED_LABELS for each in data.within(tag)]
        labels += [each.get("Text") for each in data.within("Label")]
        for label in filter(str.strip, labels):
            found.setdefault("label", label)
        for box in data.within("Geometry"):
            found.setdefault("pos", screen_position(box.get("x"), box.get("y")))
    return found


def screen_position(x: str, y: str) -> str:
    """On a screen, y grows downwards."""
    y = y.strip()
    return f"{x},{y[1:] if y.startswith('-') else '-' + y}"


def write(export: Export) -> Parts:
    ids = list(map(escaped, export.ids()))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for name in export.columns:
        kind = export.type_of(name)
        yield f'  <key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>\n'
    if export.weights is not None:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'  <graph edgedefault="{"directed" if export.directed else "undirected"}">\n'
    for name, attributes in zip(ids, export.nodes()):
        data = "".join(f'<data key="{k}">{value_text(v)}</data>' for k, v in attributes.items())
        yield f'    <node id="{name}">{data}</node>\n'
    yield from export.edges(
        ids,
        '    <edge source="SOURCE" target="TARGET"',
        lambda weight: "/>" if weight is None else f'><data key="weight">{weight}</data></edge>',
    )
    yield "  </graph>\n</graphml>\n"
