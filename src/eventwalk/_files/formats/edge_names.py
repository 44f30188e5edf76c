"""What tables and JSON files call the two ends of an edge."""

import re
from collections.abc import Iterable

# In order of trust. The words node, vertex, name and id are dropped from a name first.
_SURE = (
    *(("source", "target"), ("from", "to"), ("src", "dst"), ("source", "destination")),
    *(("src", "dest"), ("src", "trg"), ("src", "tgt"), ("source", "dest")),
    *(("source", "to"), ("from", "target")),
)
# These may as well be attributes of a node.
_LIKELY = (
    *(("start", "end"), ("origin", "destination"), ("u", "v"), ("v", "w"), ("parent", "child")),
    *(("node1", "node2"), ("nodea", "nodeb")),
)
_NOISE = re.compile(r"\(.*\)|[\W_]|node|vertex|numeric|name|id")


def ends_among(names: Iterable[str], sure: bool = False) -> tuple[str, str] | None:
    cores: dict[str, str] = {}
    # source_id names a node more surely than source_name.
    for name in sorted(names, key=lambda name: ("name" in name.lower(), len(name))):
        core = _NOISE.sub("", lowered := name.lower().strip())
        is_numbered = core in ("1", "2", "a", "b") and re.search("node|vertex|id", lowered)
        cores.setdefault(f"node{core}" if is_numbered else core, name)
    pairs = _SURE if sure else _SURE + _LIKELY
    return next(((cores[a], cores[b]) for a, b in pairs if a in cores and b in cores), None)
