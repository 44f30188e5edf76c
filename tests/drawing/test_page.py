import math
import random

import networkx as nx
import pytest

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._drawing.machine_page import machine_page
from eventwalk._unfolding.stepping import Stepper
from support import EXAMPLES, machine_from


def active(page):
    return page.locator("#active li").all_text_contents()


def test_the_page_agrees_with_the_library_along_a_walk(opened):
    big = 2**53
    graph = ew.cycle([f"{op}{big + x}" for op, x in zip("iqidqidqd", [1, 0, 3, 1, 2, 2, 3, 3, 2])])
    page, walker, history = opened(graph), ew.Walker(graph), []
    for node in ew.random_walk(graph, 40, seed=3)[1:].tolist():
        history.append(active(page))
        page.click(f"#node-{node}")
        answer = walker.step(node)
        assert active(page) == [str(item) for item in sorted(walker.active)]
        if graph.event(node)[0] == "query":
            said = f"{graph.event(node)[1]} → {answer or 'none'}"
            assert page.text_content("#status").endswith(said)
            assert said in page.locator("#answers li").all_text_contents()
    assert any(len(items) > 1 for items in history)
    page.click(f"#node-{(walker.node + 4) % 9}")
    assert page.text_content("#ask-here").startswith(f"Ask about {(walker.node + 4) % 9}:")
    for before in reversed(history):
        page.keyboard.press("ArrowLeft")
        assert active(page) == before


def test_stepping_through_a_proof_by_keyboard(opened):
    graph = ew.read(EXAMPLES / "plant.dot")
    verdict = ew.check(graph, "dock", ["heater", "pump"], start="office", start_active=["vent"])
    page = opened(verdict)
    for node, items in ew.lift(graph, verdict.walk(), ["vent"]):
        assert (node in page.text_content("#status"), active(page)) == (True, sorted(items))
        page.keyboard.press("ArrowRight")
    assert page.get_attribute("#next", "aria-disabled") == "true"
    page.keyboard.press("r")
    page.keyboard.press("2")
    assert f"at {graph.neighbors('office')[1]}" in page.text_content("#status")


def test_a_random_walk_plays_until_a_dead_end(opened):
    page = opened(ew.from_networkx(nx.path_graph(["go", "i1", "i2"], nx.DiGraph)))
    page.click("#play")
    page.wait_for_selector("#play[aria-pressed=false]")
    assert active(page) == ["1", "2"]


def test_names_stay_text(opened):
    name = "</script><img src=x onerror=alert(1)>$data"
    source = nx.Graph([("a", name)])
    source.nodes[name].update(op="insert", item=name)
    page = opened(ew.check(ew.from_networkx(source), "a", [name]))
    page.keyboard.press("1")
    assert (active(page), page.locator("img").count()) == ([name], 0)


def test_a_phone_in_the_dark(opened):
    page = opened(ew.read(EXAMPLES / "plant.dot"))
    page.set_viewport_size({"width": 320, "height": 640})
    colors = set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        colors.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert (len(colors), page.evaluate("document.documentElement.scrollWidth")) == (2, 320)


def test_a_no_at_any_node_starts_at_the_first(opened):
    verdict = ew.check(ew.path(["i1", "d1", "d2", "i2"]), has=[1, 2])
    page = opened(verdict)
    assert (verdict.possible, page.text_content("#verdict")) == (False, str(verdict))
    assert page.text_content("#status").startswith("At 0.")


SAFE = """digraph {
    shut; open [label="open\\nentry / seen = true"]
    shut -> shut [label="turn [n < 3] / n++; big = 9007199254740993 + n * -2; odd = !odd"]
    shut -> shut [label="back / n = (n - 5) % 4; big = n & 6 | 9"]
    shut -> open [label="pull [n >= 2 && !(odd == seen) || n == -3]"]
    shut -> open [label="force [n != 0 && lucky()] / noise = random()"]
    open -> shut [label="push [n > 1 || n <= -2]"]
    open -> shut [label="slam [else] / n = 0"]
}"""


@pytest.fixture
def safe(tmp_path):
    (tmp_path / "safe.dot").write_text(SAFE)
    with pytest.warns(match="cannot"):
        return ew.read_machine(tmp_path / "safe.dot")


def test_a_machines_page_agrees_with_the_stepper(opened, safe):
    machine, page, chooser = unwrapped(safe), opened(safe), random.Random(1)
    stepper = Stepper(machine, also=["big", "odd", "seen"])
    stepper.ranges = dict.fromkeys(stepper.kept, (-math.inf, math.inf))
    stepper.effects = [stepper.effect(rule.actions) for rule in machine.rules]
    node, values, history, taken = machine.start, stepper.first_values(), [], set()
    for _ in range(80):
        history.append(active(page))
        for name, value in zip(stepper.kept, values):
            text = str(bool(value)).lower() if name in machine.flags else value
            assert f"{name} = {text}" in history[-1]
        enabled, leaving = dict(stepper.enabled(node, values)), machine.leaving[node]
        kinds = [{None: "blocked", False: "unsure", True: ""}[enabled.get(n)] for n in leaving]
        assert page.locator("#moves button").evaluate_all("b => b.map(x => x.className)") == kinds
        if "blocked" in kinds:
            page.keyboard.press(str(kinds.index("blocked") + 1))
        taken.add(number := chooser.choice(list(enabled)))
        page.keyboard.press(str(leaving.index(number) + 1))
        node, values = machine.rules[number].target, stepper.after(number, values)
    assert (len(taken), "noise = unknown" in active(page)) == (6, True)
    assert "2 of 2 nodes, 6 of 6 transitions" in page.text_content("#visited")
    for before in reversed(history):
        page.keyboard.press("u")
        assert active(page) == before
    assert page.locator(".edge.visited").count() == 0
    assert "needs [n >= 2 &&" in page.locator("button.blocked").first.text_content()


def test_a_machines_verdict_plays(opened, safe):
    page = opened(ew.shortest_walk(safe, "open", where="n == 3"))
    page.keyboard.press("w")
    page.wait_for_selector("#follow[aria-pressed=false]")
    assert page.text_content("#status").startswith("Step 4 of 4, at open: pull")
    assert "n = 3" in active(page)


def test_several_walks_each_begin_at_the_start(opened, safe, tmp_path):
    page = opened(safe)
    (tmp_path / "page.html").write_text(machine_page(unwrapped(safe), [[0, 0], [1]]), "utf-8")
    page.reload()
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    assert ("n = -1" in active(page), page.get_attribute("#next", "aria-disabled")) == (
        True,
        "true",
    )
    assert "2 of 6 transitions" in page.text_content("#visited")
    page.select_option("#walks", index=0)
    page.click("#next")
    assert page.text_content("#status").startswith("Step 1 of 2, at shut: turn")
    page.keyboard.press("r")
    assert "0 of 6 transitions" in page.text_content("#visited")


def test_a_machines_text_stays_text(opened, tmp_path):
    name = "x</script><img src=x onerror=alert(1)>$data"
    graph = nx.DiGraph([("a", name, {"label": name, "guard": name})])
    nx.write_graphml(graph, tmp_path / "machine.graphml")
    with pytest.warns(match="cannot"):
        page = opened(ew.read_machine(tmp_path / "machine.graphml"))
    assert f"cannot tell [{name}]" in page.text_content("#moves button")
    page.keyboard.press("1")
    assert (name in page.text_content("#status"), page.locator("img").count()) == (True, 0)


def test_a_directed_verdict_plays_and_marks_what_it_visited(opened):
    session = ew.read(EXAMPLES / "session.dot")
    page = opened(ew.shortest_walk(session, "home", has=["admin"], lacks=["token"], start="start"))
    for _ in range(7):
        page.keyboard.press("ArrowRight")
    assert (active(page), page.locator(".edge.visited").count()) == (["admin"], 7)
    assert page.text_content("#visited") == "Visited: 7 of 8 nodes, 7 of 11 arcs"
    assert page.is_hidden("#to-ask")


def test_the_legend_explains_a_barrier_and_what_no_walk_takes(opened, tmp_path):
    session = ew.read(EXAMPLES / "session.dot")
    page = opened(ew.check(session, "console", lacks=["token"], start="start"))
    assert "the barrier: every way in" in page.text_content("#legend")
    page = opened(ew.cover(machine_from('digraph { a -> b; b -> a [label="x [1 > 2]"] }')))
    assert "no walk can take it" in page.text_content("#legend")


def is_in_view(page, node):
    frame, box = (page.locator(each).bounding_box() for each in ("#picture", f"#node-{node}"))
    sides = (("x", "width"), ("y", "height"))
    return all(0 <= box[at] + box[size] / 2 - frame[at] <= frame[size] for at, size in sides)


def test_on_a_phone_labels_can_be_read_and_the_view_follows(opened):
    page = opened(ew.generate("cycle", 30, seed=1))
    page.set_viewport_size({"width": 360, "height": 700})
    page.reload()
    assert page.locator("#node-0 text").first.bounding_box()["height"] >= 11
    assert not is_in_view(page, 15)
    for node in range(1, 16):
        page.tap(f"#node-{node}")
    assert (is_in_view(page, 15), is_in_view(page, 0)) == (True, False)
    page.tap("#fit")
    assert all(is_in_view(page, node) for node in range(30))


def test_a_large_graph_pans_and_zooms_and_names_its_marks(opened):
    page = opened(ew.generate("grid", 30, seed=1))

    def spot(node):
        box = page.locator(f"#node-{node}").bounding_box()
        return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    middle, apart = spot(465), abs(spot(466) - spot(465))
    assert page.locator(".names text").count() == 0
    page.mouse.move(middle.real, middle.imag)
    for _ in range(4):
        page.mouse.wheel(0, -200)
    page.wait_for_selector(".names text")
    assert abs(spot(465) - middle) < 6
    assert abs(spot(466) - spot(465)) > 3 * apart
    page.mouse.down()
    page.mouse.move(middle.real + 60, middle.imag - 40, steps=2)
    page.mouse.up()
    assert abs(spot(465) - middle - (60 - 40j)) < 8
    assert page.is_hidden("#ask-here")
    page.keyboard.press("f")
    page.mouse.click(spot(1).real + 9, spot(1).imag)
    assert page.text_content("#status").startswith("Step 1, at 1:")
