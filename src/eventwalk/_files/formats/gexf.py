"""GEXF, Gephi's format, in any version."""

from eventwalk._files.formats.document import Document
from eventwalk._files.formats.export import Export, Parts
from eventwalk._files.formats.xml_tree import Element, escaped, parse, value_text


def read(text: str, file: str) -> Document:
    _, graph = parse(text, file)
    titles: dict[tuple[str, str], str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    for group in graph.named("attributes"):
        kind = group.get("class", "node")
        for attribute in group.named("attribute"):
            title = titles[kind, attribute.get("id")] = attribute.get("title", attribute.get("id"))
            for default in attribute.named("default"):
                defaults.setdefault(kind, {})[title] = default.text

    def attributes(element: Element, *own: str) -> dict[str, str]:
        found = defaults[element.tag] | {key: element.get(key) for key in own if element.get(key)}
        for values in element.named("attvalues"):
            for value in values.children:
                key = value.get("for", value.get("id"))
                found[titles.get((element.tag, key), key)] = value.get("value")
        for position in (each for each in element.children if each.tag == "position"):
            found["pos"] = f"{position.get('x')},{position.get('y')}"
        return found

    document = Document.empty(file)
    for node in graph.parts("node"):
        document.add_node(node.get("id"), attributes(node, "label"), node.line)
    for edge in graph.parts("edge"):
        directed = edge.get("type", graph.get("defaultedgetype")).lower() == "directed"
        ends = edge.get("source"), edge.get("target")
        document.add_edge(*ends, directed, attributes(edge, "weight", "label", "kind"), edge.line)
    return document


def write(export: Export) -> Parts:
    ids = list(map(escaped, export.ids()))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"'
    yield ' xmlns:viz="http://www.gexf.net/1.2draft/viz">\n'
    yield f'  <graph defaultedgetype="{"directed" if export.directed else "undirected"}">\n'
    yield '    <attributes class="node">\n'
    for name in export.columns:
        if name not in ("x", "y", "label"):
            yield f'      <attribute id="{name}" title="{name}" type="{export.type_of(name)}"/>\n'
    yield "    </attributes>\n    <nodes>\n"
    for name, values in zip(ids, export.nodes()):
        label = escaped(values.pop("label")) if "label" in values else name
        at = (
            f'<viz:position x="{values.pop("x")}" y="{values.pop("y")}" z="0"/>'
            if "x" in values
            else ""
        )
        data = "".join(f'<attvalue for="{k}" value="{value_text(v)}"/>' for k, v in values.items())
        data = data and f"<attvalues>{data}</attvalues>"
        yield f'      <node id="{name}" label="{label}">{data}{at}</node>\n'
    yield "    </nodes>\n    <edges>\n"
    yield from export.edges(
        ids,
        '      <edge id="NUMBER" source="SOURCE" target="TARGET"',
        lambda weight: "/>" if weight is None else f' weight="{weight}"/>',
    )
    yield "    </edges>\n  </graph>\n</gexf>\n"
