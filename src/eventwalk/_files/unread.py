"""Graph formats that we do not read, each with a way to convert it."""

import re

from eventwalk._errors import EventGraphError


def _networkx(reader: str) -> str:
    return f"in Python, networkx.write_graphml(networkx.{reader}(FILE), 'g.graphml') converts it"


def _igraph(reader: str) -> str:
    return f"in Python, igraph.Graph.{reader}(FILE).write_graphml('g.graphml') converts it"


_GEPHI = "Gephi opens it, and exports GraphML"
_CYTOSCAPE = "Cytoscape opens it, and exports GraphML"
_REDRAW = "list its arrows as rows of source,target"
_XML = r"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
# The name, the extension, how the text begins, and what to do.
_FORMATS = (
    ("a Pajek file", "paj", r"(?:\s*%.*)*\s*\*(?:vertices|network)\b", _networkx("read_pajek")),
    (
        "a DIMACS file",
        "",
        r"(?:\s*c\b.*)*\s*p (?:edges?|col|sp|max|min) +\d",
        'awk \'$1 == "e" || $1 == "a" {print $2, $3}\' FILE makes an edge list of it',
    ),
    (
        "a draw.io diagram",
        "drawio",
        _XML + "(?:mxfile|mxGraphModel)",
        _REDRAW + ", from the source and target of each mxCell",
    ),
    ("GXL", "gxl", _XML + r"gxl\b", "Graphviz's gxl2gv converts it to DOT"),
    ("XGMML", "xgmml", _XML + r"graph\b[^>]*XGMML", _CYTOSCAPE),
    ("an SVG picture", "svg", _XML + r"svg\b", "give the file that it was drawn from"),
    ("a web page", "", _XML + r"html\b", "if it came from a download, fetch the raw file instead"),
    ("a BPMN diagram", "bpmn", _XML + r"definitions\b[^>]*BPMN", _REDRAW),
    (
        "OpenStreetMap data",
        "osm",
        _XML + r"osm\b",
        "osmnx.graph_from_xml and save_graphml convert it",
    ),
    ("a GDF file", "gdf", r"\s*nodedef>", _GEPHI),
    ("a Tulip file", "tlp", r"\s*\(tlp\b", _GEPHI),
    ("a UCINET DL file", "", r"\s*dl[\s,]+n\s*=", _igraph("Read_DL")),
    ("a LEDA file", "", r"(?:\s*#.*)*\s*LEDA\.GRAPH", _networkx("read_leda")),
    ("graph6", "g6", ">>graph6<<", _networkx("read_graph6")),
    ("sparse6", "s6", ">>sparse6<<", _networkx("read_sparse6")),
    ("an adjacency list", "adjlist", "", _networkx("read_adjlist")),
    ("an LGL file", "lgl", "", _igraph("Read_Lgl")),
    ("a SIF file", "sif", "", _CYTOSCAPE),
    ("a TGF file", "tgf", r"(?:\w[^\n#]*\n)+#[ \t\r]*\n\w+ \w", "yEd opens it, and saves GraphML"),
    (
        "a TSPLIB file",
        "",
        r"\s*NAME *:[\s\S]{0,500}\nDIMENSION *:",
        "tsplib95.load(FILE).get_graph() gives a networkx graph, for networkx.write_graphml",
    ),
)


def refuse_unread(text: str, file: str, extension: str) -> None:
    for name, own_extension, beginning, way in _FORMATS:
        if extension == (own_extension or None) or (
            beginning and re.match(beginning, text[:20_000], re.I)
        ):
            raise EventGraphError(f"{file} is {name}, which cannot be read; {way}")
