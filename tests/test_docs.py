"""The examples in the manual and in the docstrings, and what the manual points to."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import eventwalk as ew
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|pycon|python)\n(.*?)^```", re.M | re.S)


def text_of(path):
    return path.read_text("utf-8")


def run_doctest(text, names, title):
    test = doctest.DocTestParser().get_doctest(text, names, title, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(test, clear_globs=False)
    assert attempted
    assert not failed
    names.update(test.globs)


def run_console(text):
    folder = Path(sys.executable).parent
    path = {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}", "PYTHONIOENCODING": "utf-8"}
    for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        printed = subprocess.run(command, shell=True, env=os.environ | path, **options).stdout
        if not doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS):
            assert printed == expected, command


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_examples_in_the_manual(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in BLOCK.findall(text_of(page)):
        if language == "console":
            run_console(text)
        elif language == "pycon":
            run_doctest(text, names, page.name)
        else:
            exec(text, names)


@pytest.mark.parametrize(
    "name", [name for name in ew.__all__ if ">>>" in getattr(ew, name).__doc__]
)
def test_examples_in_docstrings(name):
    run_doctest(inspect.getdoc(getattr(ew, name)), {name: getattr(ew, name)}, name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_readmes_figures_are_those_of_the_performance_page():
    figures = re.compile(r"\d[\d,.]*\d").findall
    rows = re.search(r"## Speed\n\n((?:\|.*\n)+)", text_of(ROOT / "README.md"))[1].splitlines()
    claimed = {figure for row in rows for figure in figures("".join(row.split("|")[2:]))}
    assert len(claimed) > 10
    assert claimed - set(figures(text_of(ROOT / "docs/performance.md"))) == set()


def test_the_tests_that_are_named_exist():
    tests = "".join(map(text_of, (ROOT / "tests").rglob("test_*.py")))
    named = set(re.findall(r"`(test_\w+)`", "".join(map(text_of, PAGES))))
    assert named
    assert named - set(re.findall(r"def (test_\w+)", tests)) == set()


@pytest.mark.parametrize("name", ew.__all__)
def test_the_reference_has_every_name_and_argument(name):
    reference, value = text_of(ROOT / "docs/reference.md"), getattr(ew, name)
    assert re.search(rf"`{name}\b", reference)
    if inspect.isfunction(value):
        arguments = re.search(rf"`{name}\((.*?)\)`", reference)[1]
        assert re.findall(r"(?<!=)\b\w+", arguments) == list(inspect.signature(value).parameters)
