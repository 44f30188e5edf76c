import shutil

import networkx as nx
import pytest

import eventwalk as ew
from support import EXAMPLES


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def opened(browser, tmp_path):
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request))

    def open_page(subject):
        ew.draw(subject, tmp_path / "page.html")
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_page
    page.close()
    assert not trouble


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
