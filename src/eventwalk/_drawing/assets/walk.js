// Walking, by hand, at random or along a given walk.
// A model lists the moves from a node, takes one and says how to undo it, and puts its state into words.

const walker = (() => {
  const [LOG_LENGTH, MOST_LISTED] = [6, 300];
  const steps = [];
  // How often each node and arrow was met. The counts outlast a change of walk, until a reset.
  const [visits, uses] = [new Map(), new Map()];
  let { start, walks } = data;
  let [hint, stray] = [model.hint, null];

  const here = () => steps.at(-1)?.target ?? start;
  const isOpen = (move) => move.kind !== "blocked";
  const openMoves = () => model.moves(here()).filter(isOpen);
  const walk = () => walks[byId("walks").selectedIndex];
  const onWalk = () => Boolean(walk()) && (steps.at(-1)?.onWalk ?? true);
  const walkGoesOn = () => onWalk() && steps.length < walk().length;
  const hasNextWalk = () => onWalk() && byId("walks").selectedIndex + 1 < walks.length;

  function count({ target, arrow }, change) {
    for (const [counts, key] of [[visits, target], [uses, arrow]]) {
      if (!counts.set(key, (counts.get(key) ?? 0) + change).get(key)) counts.delete(key);
    }
  }

  function step(move) {
    if (!move) return false;
    steps.push({ ...move, onWalk: onWalk() && walk()[steps.length] === move.number, ...model.take(move) });
    count(move, 1);
    return true;
  }

  const stepBy = (number) => step(openMoves().find((move) => move.number === number));

  function undo() {
    if (!steps.length) return;
    count(steps.at(-1), -1);
    steps.pop().undo();
  }

  function rewind() {
    while (steps.length) steps.pop().undo();
  }

  function reset() {
    rewind();
    visits.clear();
    uses.clear();
  }

  // At the end of one walk, this goes back to the start for the next.
  function followWalk() {
    if (walkGoesOn()) return stepBy(walk()[steps.length]);
    if (!hasNextWalk()) return false;
    byId("walks").selectedIndex += 1;
    rewind();
    return true;
  }

  function stepAtRandom() {
    const moves = openMoves();
    let point = Math.random() * moves.reduce((sum, move) => sum + move.weight, 0);
    return step(moves.find((move) => (point -= move.weight) < 0));
  }

  // The first pause shows the start, and a long walk goes faster.
  function playWalk() {
    if (playing?.id !== "follow" && !walkGoesOn() && !hasNextWalk()) rewind();
    let begun = steps.length > 0;
    const advance = () => (begun ? followWalk() : (begun = true));
    togglePlay("follow", advance, () => (steps.length ? Math.max(30, Math.min(600, 20000 / walk().length)) : 1500));
  }

  function showList(id, all) {
    const texts = all.length > MOST_LISTED ? [...all.slice(0, MOST_LISTED), `and ${all.length - MOST_LISTED} more`] : all;
    const before = new Set([...byId(id).children].map((item) => item.textContent));
    const isNew = (text) => steps.length > 0 && !before.has(text);
    byId(id).replaceChildren(...texts.map((text) => element("li", text, isNew(text) ? "changed" : "")));
  }

  function showMoves(moves) {
    const hadFocus = byId("moves").contains(document.activeElement);
    const buttons = moves.map((move, index) => {
      const button = element("button", `${move.text} `, move.kind);
      if (index < 9) button.append(element("kbd", index + 1));
      if (move.note) button.append(element("small", move.note));
      button.setAttribute("aria-disabled", !isOpen(move));
      button.addEventListener("click", byHand(() => stepBy(move.number)));
      return button;
    });
    byId("moves").replaceChildren(...buttons);
    if (hadFocus) (buttons[moves.findIndex(isOpen)] ?? byId("undo")).focus({ preventScroll: true });
  }

  function showPicture(moves) {
    const nodes = [...new Set([start, ...visits.keys()])];
    const marked = (arrow, name) => view.pieces(arrow).map((piece) => [piece, name]);
    view.mark([
      [view.shapes[here()], "here"],
      ...nodes.map((node) => [view.shapes[node], "visited"]),
      ...[...uses.keys()].flatMap((arrow) => marked(arrow, "visited")),
      ...moves.filter(isOpen).map((move) => [view.shapes[move.target], "neighbor"]),
      ...moves.flatMap((move) => marked(move.arrow, isOpen(move) ? "open" : "blocked")),
    ]);
    view.follow(here(), moves.map((move) => move.target));
    byId("visited").textContent =
      `Visited: ${nodes.length} of ${counted(data.names.length, "node")}, ${uses.size} of ${model.arrows}`;
  }

  function describe(number) {
    const { target, effect, onWalk } = steps[number - 1];
    const total = onWalk ? ` of ${walk().length}` : "";
    return `Step ${number}${total}, at ${data.names[target]}${effect && `: ${effect}`}`;
  }

  function showWalk() {
    const moves = model.moves(here());
    showPicture(moves);
    showMoves(moves);
    byId("status").textContent = steps.length ? describe(steps.length) : `At ${data.names[start]}. ${hint}`;
    showList("active", model.state());
    showList("answers", model.answers());
    const latest = steps.slice(-LOG_LENGTH).map((_, back) => describe(steps.length - back));
    byId("log").replaceChildren(...latest.map((text) => element("li", text)));
    enable("next", walkGoesOn() || hasNextWalk());
    enable("undo", steps.length);
    enable("reset", visits.size);
    byId("ask-here").hidden = true;
  }

  function listWalks() {
    const option = ({ length }, index) => element("option", `Walk ${index + 1} of ${walks.length}: ${counted(length, "step")}`);
    byId("walks").replaceChildren(...walks.map(option));
    byId("walks").hidden = walks.length < 2;
    byId("given").hidden = !walks.length;
  }

  function pick(nodes, group) {
    const moves = openMoves();
    const byNode = nodes.map((node) => moves.find((move) => move.target === node)).find(Boolean);
    const byArrow = moves.find((move) => view.pieces(move.arrow).includes(group));
    if (byNode ?? byArrow) return byHand(() => step(byNode ?? byArrow))();
    if (!nodes.length || !modes.ask) return;
    [stray] = nodes;
    Object.assign(byId("ask-here"), { textContent: `Ask about ${model.caption(stray)}`, hidden: false });
  }

  for (const [name, text] of Object.entries(model.headings)) {
    byId(`${name}-heading`).textContent = text;
    byId(`${name}-heading`).parentElement.hidden = !text;
  }
  byId("queries").hidden = !model.answers().length;
  byId("walks").addEventListener("change", byHand(rewind));
  onClicks({
    next: byHand(followWalk),
    follow: playWalk,
    undo: byHand(undo),
    reset: byHand(reset),
    play: () => togglePlay("play", stepAtRandom, () => 400),
    "ask-here": () => (enter("ask"), mode.pick([stray])),
  });
  // These belong to the verdict that the page was drawn with.
  const VERDICT = ["asked", "ending", "barrier"];
  let legend = ["here", "neighbor", "visited", ...data.legend];
  modes.walk = {
    keys: { arrowright: "next", arrowleft: "undo", u: "undo", r: "reset", p: "play", w: "follow", a: "to-ask" },
    buttonFor: (key) => (/^[1-9]$/.test(key) ? byId("moves").children[key - 1] : null),
    legend: () => legend,
    show: showWalk,
    pick,
  };
  listWalks();
  view.begin();
  enter("walk");

  // Another walk takes the place of the given ones. `prepare` sets the model's state at its start.
  function play([first, ...rest], prepare, words) {
    reset();
    prepare();
    [start, walks, hint, legend] = [first, [rest], words, legend.filter((name) => !VERDICT.includes(name))];
    for (const shape of view.shapes) shape.classList.remove(...VERDICT);
    listWalks();
    enter("walk");
    playWalk();
  }
  return { play };
})();
