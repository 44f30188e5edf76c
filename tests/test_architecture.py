import graphlib
import re

import eventwalk as ew
from support import ROOT

SOURCE = ROOT / "src" / "eventwalk"
IMPORT = re.compile(r"from (?:cython\.cimports\.)?eventwalk\.(\S+) c?import (.*)")
BASE = {"_errors", "_memory", "_progress", "_kernel", "_notebook"}
MAY_IMPORT = {
    "_model": set(),
    "_engines": {"_model"},
    "_geometry": {"_model"},
    "_analysis": {"_model"},
    "_files": {"_model"},
    "_walking": {"_model", "_engines", "_geometry"},
    "_drawing": {"_model", "_geometry", "_analysis", "_files"},
    "_cli": {"_model", "_engines", "_geometry", "_analysis", "_files", "_walking", "_drawing"},
}
# Jupyter asks the object itself for its picture.
UPWARDS = {("_notebook", "_drawing.draw")}


def imports():
    """Pairs of modules, for imports and cimports, wherever in a file they stand."""
    for path in [*SOURCE.rglob("[!_]*.py"), *SOURCE.glob("_[!_]*.py"), *SOURCE.rglob("*.pxd")]:
        module = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
        for target, names in IMPORT.findall(path.read_text("utf-8")):
            if (SOURCE / target).is_dir():
                yield from ((module, f"{target}.{name}") for name in names.split(", "))
            elif target != module:
                yield module, target


def test_imports_run_one_way():
    pairs, sorter = set(imports()) - UPWARDS, graphlib.TopologicalSorter()
    assert ("_engines.window", "_engines.trie") in pairs
    for module, target in pairs:
        layer, other = module.split(".")[0], target.split(".")[0]
        assert other in {layer, *BASE, *MAY_IMPORT.get(layer, ())}, f"{module} imports {target}"
        sorter.add(module, target)
    sorter.prepare()


def test_the_public_names_are_the_typed_ones():
    typed = re.findall(r"import (\w+) as \1", (SOURCE / "__init__.py").read_text("utf-8"))
    assert sorted(typed) == ew.__all__


def test_no_pattern_needs_what_early_python_3_11_gets_wrong():
    """Possessive quantifiers and atomic groups are faulty up to 3.11.4 (CPython gh-106052)."""
    faulty = re.compile(r"[)\]sdw.][*+?]\+|\(\?>")
    assert faulty.search(r"(?:a|b)*+")
    assert [p.name for p in SOURCE.rglob("*.py") if faulty.search(p.read_text("utf-8"))] == []
