"""The page's own fringe search, against `check`."""

import random
import re

import networkx as nx
import pytest

import eventwalk as ew
from support import EXAMPLES, graph_of, random_constraints, random_model

PLANT = ew.read(EXAMPLES / "plant.dot")
# Through the page's controls, but in one call: the verdict, the barrier and the walk that it plays.
ASK = """([at, choices]) => {
    const click = (selector) => document.querySelector(selector).click();
    click("#to-ask");
    click("#all-either");
    byId("at").selectedIndex = at;
    byId("at").dispatchEvent(new Event("change"));
    for (const [item, word] of choices) click(`[aria-label="${item}"] [value=${word}]`);
    click("#finish");
    const ids = (name) => [...document.querySelectorAll(name)].map(({ id }) => Number(id.slice(5)));
    const [story, barrier, walk] = [byId("story").textContent, ids(".wall"), []];
    if (byId("play-proof").hidden) return [story, barrier, walk];
    click("#play-proof");
    walk.push(...ids(".here"));
    while (byId("next").ariaDisabled !== "true") {
        click("#next");
        walk.push(...ids(".here"));
    }
    return [story, barrier, walk];
}"""


def want(page, item, word):
    page.get_by_role("radiogroup", name=item, exact=True).get_by_label(word, exact=True).check()


def names(page, kind):
    return {node.text_content().split()[0] for node in page.locator(f".node.{kind}").all()}


def test_verdicts_barriers_and_walks_agree_with_check(opened):
    rng, seen = random.Random(1), set()
    graphs = [graph_of(random_model(rng, shape)) for shape in ["any"] * 8 + ["path", "cycle"]]
    graphs += [ew.generate("tree", 40, seed=1), ew.generate("path", 120, items=20, seed=1)]
    for graph in graphs:
        page = opened(graph)
        for _ in range(25):
            at, (has, lacks) = rng.choice(graph.nodes), random_constraints(rng, graph.items)
            choices = [(x, "active") for x in has] + [(x, "inactive") for x in lacks]
            story, barrier, walk = page.evaluate(ASK, [at, choices])
            verdict = ew.check(graph, at, has=has, lacks=lacks, start=None if choices else at)
            assert story.startswith("Yes." if verdict else "No.")
            assert set(barrier) == (verdict.barrier or set())
            assert bool(walk) == bool(verdict and choices)
            if walk:
                end, active = ew.lift(graph, walk, lacks)[-1]
                assert (walk[0], end, active & {*has, *lacks}) == (at, at, set(has))
            seen.add(" ".join(story.split()[:2]))
    assert seen == {"Yes. Every", "Yes. Nothing", "No. Arriving", "No. No", "No. The"}


def test_red_nodes_wait_until_their_item_is_met(opened):
    page = opened(PLANT)
    page.keyboard.press("a")
    page.click("#node-0")
    want(page, "heater", "active")
    want(page, "vent", "inactive")
    assert (names(page, "blue"), names(page, "red")) == ({"boiler", "stairs"}, {"cutoff", "roof"})
    page.click("#onward")
    assert (names(page, "region"), names(page, "waiting")) == ({"dock"}, {"cutoff"})
    assert "cutoff is red, and waits until heater is met" in page.text_content("#story")
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    assert (names(page, "freed"), names(page, "waiting")) == ({"cutoff"}, {"roof"})
    assert page.text_content("#story").endswith("That frees cutoff.")
    page.keyboard.press("ArrowLeft")
    assert names(page, "waiting") == {"cutoff", "roof"}


def test_the_search_plays_to_a_walk_that_plays_to_the_state(opened):
    page = opened(PLANT)
    page.clock.install()
    page.keyboard.press("a")
    want(page, "heater", "active")
    want(page, "vent", "inactive")
    page.keyboard.press("s")
    assert page.is_hidden("#play-proof")
    page.clock.run_for(60_000)
    page.keyboard.press("w")
    assert page.locator("#active li").all_text_contents() == ["vent"]
    page.clock.run_for(60_000)
    assert re.match(r"Step (\d+) of \1, at dock", page.text_content("#status"))
    assert {*page.locator("#active li").all_text_contents()} - {"pump"} == {"heater"}


def test_a_no_opens_on_its_barrier(opened):
    page = opened(ew.check(PLANT, "dock", has=["heater"], lacks=["pump"]))
    assert names(page, "wall") == {"intake", "cutoff"}
    assert names(page, "beyond") == {"boiler", "roof", "drain"}
    assert page.is_visible("#story.no")


def test_any_of_many_items_can_be_found(opened):
    page = opened(ew.generate("cycle", 600, seed=1))
    page.click("#to-ask")
    page.fill("#filter", "177")
    want(page, "177", "active")
    page.fill("#filter", "")
    assert page.locator("#items span").first.text_content() == "177"


@pytest.mark.parametrize(("node", "said"), [(0, "Yes. .* never changes 2"), (4, "No walk can")])
def test_a_graph_of_several_parts(opened, node, said):
    source = nx.Graph([("i1", "d1"), ("i2", "d2")])
    source.add_node("alone")
    story = opened(ew.from_networkx(source)).evaluate(ASK, [node, [(1, "active"), (2, "active")]])
    assert re.match(said, story[0])


def test_names_stay_text(opened):
    name = "</script><img src=x onerror=alert(1)>$data"
    source = nx.Graph([("a", name)])
    source.nodes[name].update(op="insert", item=name)
    page = opened(ew.from_networkx(source))
    page.keyboard.press("a")
    want(page, name, "inactive")
    page.click("#finish")
    assert (name in page.text_content("#story"), page.locator("img").count()) == (True, 0)
