"""Mermaid's state diagrams, as outlines."""

import warnings
from contextlib import suppress

import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._files.machines import mermaid
from support import machine_from, randoms, refuses


def read(body):
    return mermaid.read(f"stateDiagram-v2\n{body}", "m.mmd")


def steps(outline):
    names = [node.name for node in outline.nodes]
    return [f"{names[t.source]} > {names[t.target]} {t.name}".strip() for t in outline.transitions]


def texts(codes):
    return [code.text for code in codes]


def warns(pattern):
    return pytest.warns(ew.EventGraphWarning, match=pattern)


def test_starts_ends_guards_and_actions():
    outline = read("A-->B:go [n &lt; 2] / n++; ok = true\n[*] --> A\nB --> [*];")
    assert steps(outline) == ["A > B go", "[*] > A", "B > [end]"]
    go = outline.transitions[0]
    assert (go.guard.text, texts(go.actions)) == ("n < 2", ["n++; ok = true"])
    assert (go.place, outline.start, outline.informal) == ("m.mmd, line 2", 2, True)
    assert [node.name for node in outline.nodes if node.final] == ["[end]"]


@pytest.mark.parametrize(
    "text",
    [
        "stateDiagram\rA --> B",
        "stateDiagram-v2; A --> B;",
        "---\ntitle: T\n---\n%% why\n%%{init: {\n'a': 1}}%%\n  stateDiagram-v2 %% x\nA --> B",
        "```sh\nls\n```\n```mermaid\ngraph TD\n```\n```mermaid\nstateDiagram\nA --> B\n```\nC",
        "---\ntitle: Page\n---\n- item\n  ~~~ {.mermaid}\r\n  stateDiagram\r\n  A --> B\r\n  ~~~",
        "> ```mermaid\n> stateDiagram\n> A --> B\n> ```",
        "::: mermaid\nstateDiagram\nA --> B\n:::",
        '<pre class="mermaid">\nstateDiagram\nA --> B\n</pre>',
    ],
)
def test_where_a_diagram_may_stand(text):
    assert mermaid.holds_diagram(text)
    assert steps(mermaid.read(text, "f")) == ["A > B"]


@pytest.mark.parametrize(
    "text",
    [
        "stateDiagram,op\n1,insert",
        "stateDiagram;op\n1;insert",
        'id,note\n1,"see\n```mermaid\nstateDiagram\n```"',
        'digraph { a [label="\n```mermaid\nstateDiagram\n```"] }',
        '{"nodes": ["stateDiagram"]}',
        "Write\nstateDiagram\nat the top.",
    ],
)
def test_a_mention_is_no_diagram(text):
    assert not mermaid.holds_diagram(text)


def test_the_first_of_several_diagrams_is_read():
    text = "".join(f"```mermaid\nstateDiagram\nA --> {end}\n```\n" for end in "BC")
    with warns("line 2: reading the first of 2"):
        assert steps(mermaid.read(text, "f")) == ["A > B"]


def test_looks_and_notes_are_skipped():
    outline = read("""
        direction LR
        accTitle: a --> b
        accDescr {
            c --> d
        }
        classDef hot fill:#f00,color:white;
        class A, B hot
        style A fill:#0f0
        note left of A : e --> f
        note right of B
            g --> h
        end note %% done
        A:::hot --> B:::hot : go %% i --> j
        note --> state
        class : a state after all
    """)
    assert [node.name for node in outline.nodes] == ["A", "B", "note", "state", "class"]
    assert steps(outline) == ["A > B go", "note > state"]


def test_descriptions():
    outline = read("""
        state "Signed<br/>in #quot;now#quot; #35;1" as in
        in : entry / n++
        in : exit / ok = false
        out : do / wait for a while
        state "Two
            lines" as on-hold
    """)
    signed, out, held = outline.nodes
    assert signed.aliases == ['Signed in "now" #1']
    assert (texts(signed.entry), texts(signed.exit)) == (["n++"], ["ok = false"])
    assert (out.aliases, held.name, held.aliases) == ([], "on-hold", ["Two lines"])
    assert texts(outline.setup) == ["n++"]


def test_an_ampersand_alone_is_no_entity():
    assert read("A --> B : [a&&notes]").transitions[0].guard.text == "a&&notes"


def test_choices():
    outline = read(
        "state c <<choice>>\nA --> c\nc --> B : if n < 0\nc --> C : [ok]\nc --> D : else"
    )
    assert [t.guard.text for t in outline.transitions[1:]] == ["n < 0", "ok", "else"]
    assert outline.nodes[outline.start].name == "A"


def test_events_interrupt_a_composite_state_and_a_bare_arrow_awaits_its_end():
    outline = read("""
        [*] --> On
        On --> Off : cut
        On --> Done
        state On {
            state c <<choice>>
            [*] --> Inner
            state Inner
            {
                [*] --> a
            }
            Inner --> c
            c --> [*]
        }
    """)
    assert steps(outline) == [
        "[*] > a",
        "a > Off cut",
        "On.[end] > Off cut",
        "On.[end] > Done",
        "a > c",
        "c > On.[end]",
    ]
    assert not any(node.final for node in outline.nodes)


def test_an_inner_start_that_does_something_stays_a_node():
    outline = read("[*] --> P\nstate P {\n[*] --> a : [ok]\n[*] --> b\n}")
    assert steps(outline) == ["[*] > P.[start]", "P.[start] > a", "P.[start] > b"]


def test_a_composite_state_without_a_start_is_entered_at_its_first():
    with warns("'P' has no .* entered at 'a'"):
        assert steps(read("x --> P\nstate P { a --> b }")) == ["x > a", "a > b"]


def test_actions_of_composite_states_run_when_their_border_is_crossed():
    outline = read("""
        P : entry / p = 1
        P : exit / p = 0
        Q : entry / q = 1
        state P { [*] --> a; a --> b }
        state Q { [*] --> c }
        b --> Q : / n++
        P --> P : again
    """)
    again = ["p = 0", "p = 1"]
    actions = [texts(t.actions) for t in outline.transitions]
    assert actions == [[], ["p = 0", "n++", "q = 1"], again, again]


def test_a_space_ends_an_id():
    with warns("line 2: an id ends at a space"):
        assert [node.name for node in read("A --> Two words").nodes] == ["A", "Two", "words"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("state P {\na\n--\nb\n}", "line 4: concurrent regions"),
        ("state f <<fork>>", "line 2: a fork"),
        ("state j [[join]]", "a join"),
        ("state h <<history>>", "a history state"),
        ("A --> P[H*]", "a history state"),
        ("state c <<chose>>", "no kind of state"),
        ("A -> B", "line 2: cannot read 'A -> B': a transition is written"),
        ("A ==> B", "a transition is written"),
        ("A --> B --> C", "a transition is written"),
        ("A -->", "id of a state is missing"),
        ("state P {\na", "line 2: the { of state 'P' is never closed"),
        ("}", "closes no state"),
        ('state "open\nA', "quote is never closed"),
        ("note left of A\ntext", "line 2: the note has no 'end note'"),
        ("", "line 1: the diagram has no states"),
        pytest.param("state P {\n" * 300, "nested more than", id="deep"),
    ],
)
def test_refusals(body, message):
    with refuses(message):
        read(body)


@given(randoms)
def test_damaged_diagrams_give_an_outline_or_our_error(rng):
    def state():
        return rng.choice(["a", "b", "c", "d", "[*]"])

    def block(depth):
        for _ in range(rng.randrange(4)):
            yield f"{state()} --> {state()}{rng.choice(['', ' : go', ' : else'])}\n"
            if depth and rng.random() < 0.5:
                yield from (f"state {state()} {{\n", *block(depth - 1), "}\n")

    pieces = [*'{}":;#\n', "%%{", "note ", "state ", " <<choice>>", "#99999999;", "--", "```"]
    text = "".join(block(3))
    for _ in range(rng.randrange(3)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.randrange(3) :]
    with suppress(ew.EventGraphError), warnings.catch_warnings(action="ignore"):
        outline = read(text)
        assert len({node.name for node in outline.nodes}) == len(outline.nodes) > outline.start
        assert len(steps(outline)) == len(outline.transitions)


NESTED = """stateDiagram-v2
[*] --> Off
state "Switched on" as On {
    [*] --> Idle
    Idle --> Busy : work / hot = true
    state Busy {
        [*] --> Reading
        Reading --> Writing : flush / dirty = true
    }
}
Off --> On : press
On --> Off : press / hot = false; dirty = false
Off --> Broken : drop [hot]
state Broken {
    [*] --> Smoking
}
"""


def test_a_composite_state_stands_for_any_state_inside(tmp_path):
    machine = machine_from(NESTED, "m.mmd")
    for name in ("On", "Switched on"):
        best = ew.shortest_walk(machine, name, has=["dirty"])
        assert best.nodes[-1] == "Writing"
    verdict = ew.check(machine, "Busy", lacks=["dirty"])
    assert "can end at Reading, in Busy with dirty false" in str(verdict)
    cold, broken = ew.check(machine, "Busy", lacks=["hot"]), ew.check(machine, "Broken")
    assert [(v.possible, v.verify()) for v in (verdict, cold)] == [(True, True), (False, True)]
    assert "shut by guards that never hold: [hot]" in str(broken)
    assert ew.limit(machine, "Busy").probability == pytest.approx({"dirty": 1 / 3, "hot": 1})
    for name in ("busy.svg", "busy.html"):
        ew.draw(cold, tmp_path / name)
    assert (tmp_path / "busy.html").read_text("utf-8").count(' asked"') >= 2
    with refuses("'On' is a composite state; choose from 'Idle'"):
        ew.check(machine, "Off", start="On")
