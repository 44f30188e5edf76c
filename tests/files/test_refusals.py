"""Machines in formats that are not read are refused by name, and graphs never are."""

import pytest

from eventwalk._files.machines.refusals import refuse_foreign
from support import refuses


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<?xml version="1.0"?>\n<!-- a -->\n<scxml initial="a"/>', "f is SCXML"),
        ('<sc:scxml xmlns:sc="x"/>', "SCXML"),
        ('{"initial": "a", "states": {"a": {"on": {"GO": "a"}}}}', "XState"),
        ("// A door\nimport { setup } from 'xstate';", "XState"),
        ("export const door = createMachine({});", "XState"),
        ("' A door\n@startuml\n[*] --> A\n@enduml", "PlantUML"),
        ("# Door\n```plantuml\n@startuml\n@enduml\n```", "line 3: PlantUML"),
        ("graph TD\nA --> B{ok?}", "line 1: this Mermaid diagram begins with 'graph'"),
        ("graph LR;A-->B[b]", "'graph'"),
        ("---\ntitle: T\n---\nflowchart LR\nA --> B", "'flowchart'"),
        ("sequenceDiagram\nA->>B: hi", "'sequenceDiagram'"),
        ("# Shares\n```mermaid\npie\n```", "line 3.*'pie'"),
    ],
)
def test_foreign_machines(text, message):
    with refuses(message):
        refuse_foreign(text, "f")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "graph LR { a -- b }",
        "graph TD\n{\na -- b }",
        "graph LR // left to right\n{ a -- b }",
        "graph [\nnode [ id 1 ] ]",
        'digraph { a [label="createMachine(\n@startuml"] }',
        "<graphml><!-- <scxml > --><desc>\n```mermaid\npie\n```</desc></graphml>",
        '{"graph": {"states": {}}, "nodes": []}',
        '{"states": {}, "nodes": []}',
        "type,label\n1,createMachine(x)",
        "timeline\n1",
        "```mermaid\npie\n```\n```mermaid\nstateDiagram\nA\n```",
    ],
)
def test_graphs_and_state_diagrams_pass(text):
    refuse_foreign(text, "f")
