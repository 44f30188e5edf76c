"""Run the suites and print their tables. With --write, put them into the performance page."""

import argparse
import importlib
import re

from benchmarks.harness import DOCS

SUITES = (
    "walks",
    "wandering",
    "engines",
    "theorems",
    "decisions",
    "shortest",
    "machines",
    "cover",
    "stress",
    "counting",
    "limit",
    "geometry",
    "files",
    "traces",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {unknown.pop()}; choose from {', '.join(SUITES)}")
    for suite in arguments.suites or SUITES:
        for table in importlib.import_module(f"benchmarks.{suite}").tables():
            print(f"\n{table.name}\n\n{table.markdown()}", flush=True)
            if arguments.write:
                _replace(table.name, table.markdown())
                if table.plot:
                    table.plot(DOCS / f"{table.name}.svg")


def _replace(name: str, markdown: str) -> None:
    page = DOCS / "performance.md"
    block = re.compile(rf"(<!-- {name} -->\n)(?:\|.*\n)*")
    text, found = block.subn(lambda match: f"{match[1]}{markdown}\n", page.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{page} has no line <!-- {name} -->")
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
