import ast
import graphlib
import inspect
import pydoc
import re
from collections import Counter

import eventwalk as ew
from support import ROOT

SOURCE = ROOT / "src" / "eventwalk"
FILES = [*SOURCE.rglob("*.py"), *SOURCE.rglob("*.pyi"), *SOURCE.rglob("*.pxd")]
# Shared by all, so imported module by module. Every other package has one door.
OPEN = {"_child", "_errors", "_kernel", "_memory", "_progress", "_model"}


def may_import():
    """The table in the manual."""
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = re.findall(r"^\| `(_\w+)` \|.*\|(.*)\|$", text, re.M)
    table = {name: set(re.findall(r"`(_\w+)`", others)) for name, others in rows}
    layers = set(table) - {"_api", "_cli"}
    return table | {"_api": layers, "_cli": layers}


def module_of(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")


MODULES = set(map(module_of, FILES))


def imports():
    """The importer, what it imports, and whether by cimport, wherever in a file that stands."""
    for path in FILES:
        text, module = path.read_text("utf-8"), module_of(path)
        if path.suffix == ".pxd":
            yield from ((module, m, True) for m in re.findall(r"from eventwalk\.(\S+) cim", text))
            continue
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and "eventwalk" in node.module:
                compiled, _, target = node.module.partition("eventwalk")
                for name in node.names:
                    inner = f"{target}.{name.name}"[1:]
                    yield module, inner if inner in MODULES else target[1:], bool(compiled)


def test_imports_run_one_way_and_through_doors():
    allowed, sorter = may_import(), graphlib.TopologicalSorter()
    found = {each for each in imports() if each[1] not in ("", each[0])}
    assert ("_engines.window", "_engines.trie", True) in found
    for module, target, compiled in found:
        layer, other = module.split(".")[0], target.split(".")[0]
        sorter.add(module, target)
        if other != layer and other not in OPEN and layer != "__main__":
            assert other in allowed.get(layer, ()), f"{module} imports {target}"
            assert target == other or compiled, f"{module} goes round the door of {other}"
    sorter.prepare()


def test_no_folder_is_crowded():
    assert max(Counter(path.parent for path in FILES if path.suffix == ".py").values()) <= 18


def test_help_shows_real_signatures():
    assert list(inspect.signature(ew.Walker).parameters)[:3] == ["graph", "start", "start_active"]
    assert re.search(r"step\(self, (/, )?node", pydoc.plain(pydoc.render_doc(ew.Walker)))


def test_no_pattern_needs_what_early_python_3_11_gets_wrong():
    """Possessive quantifiers and atomic groups are faulty up to 3.11.4 (CPython gh-106052)."""
    faulty = re.compile(r"[)\]sdw.][*+?]\+|\(\?>")
    assert faulty.search(r"(?:a|b)*+")
    assert [p.name for p in SOURCE.rglob("*.py") if faulty.search(p.read_text("utf-8"))] == []
