"use strict";

// Users' text reaches the page through textContent only.
// The script before this one gives modelOf. A model lists the moves from a node, takes one and says
// how to undo it, and puts its state into words. One that counts its transitions has them marked.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const model = modelOf(data);
const shapes = data.names.map((_, node) => byId(`node-${node}`));
// An arrow may be drawn in several pieces.
const piecesOf = (_, number) => [...document.getElementsByClassName(`move${number}`)];
const arrows = Array.from({ length: model.transitions ?? 0 }, piecesOf);
const PLAY_INTERVAL_MS = 400;
const LOG_LENGTH = 6;

const steps = [];
// How often each node and move was met. The counts outlast a change of walk, until a reset.
const visits = shapes.map(() => 0);
const uses = arrows.map(() => 0);
let playing = null;
let marked = [];

const here = () => steps.at(-1)?.target ?? data.start;
const isOpen = (move) => move.kind !== "blocked";
const openMoves = () => model.moves(here()).filter(isOpen);
const walk = () => data.walks[byId("walks").selectedIndex];
const onWalk = () => Boolean(walk()) && (steps.at(-1)?.onWalk ?? true);
const walkGoesOn = () => onWalk() && steps.length < walk().length;
const hasNextWalk = () => byId("walks").selectedIndex + 1 < data.walks.length;

function count({ target, number }, change) {
  visits[target] += change;
  if (arrows.length) uses[number] += change;
}

function step(move) {
  if (!move) return false;
  const { number, target } = move;
  steps.push({ number, target, onWalk: onWalk() && walk()[steps.length] === number, ...model.take(move) });
  count(move, 1);
  return true;
}

function stepBy(number) {
  return step(openMoves().find((move) => move.number === number));
}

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
  visits.fill(0);
  uses.fill(0);
}

// At the end of one walk, this goes back to the start for the next.
function followWalk() {
  if (walkGoesOn()) return stepBy(walk()[steps.length]);
  if (!onWalk() || !hasNextWalk()) return false;
  byId("walks").selectedIndex += 1;
  rewind();
  return true;
}

function stepAtRandom() {
  const moves = openMoves();
  let point = Math.random() * moves.reduce((sum, move) => sum + move.weight, 0);
  return step(moves.find((move) => (point -= move.weight) < 0));
}

function stop() {
  clearInterval(playing?.timer);
  playing = null;
}

function togglePlay(id, advance) {
  const wasPlaying = playing?.id === id;
  stop();
  const tick = () => {
    if (!advance()) stop();
    show();
  };
  if (!wasPlaying) playing = { id, timer: setInterval(tick, PLAY_INTERVAL_MS) };
  show();
}

function playWalk() {
  if (!walk()) return;
  if (playing?.id !== "follow" && !walkGoesOn() && !(onWalk() && hasNextWalk())) rewind();
  togglePlay("follow", followWalk);
}

// Anything that the user does by hand stops the playing.
function byHand(action) {
  return () => {
    stop();
    action();
    show();
  };
}

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function showList(id, texts) {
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
  if (hadFocus) (buttons[moves.findIndex(isOpen)] ?? byId("undo")).focus();
}

function showPicture(moves) {
  for (const [shape, mark] of marked) shape.classList.remove(mark);
  marked = [[shapes[here()], "here"], ...moves.filter(isOpen).map((move) => [shapes[move.target], "neighbor"])];
  if (arrows.length) {
    const nodes = shapes.filter((_, node) => visits[node] || node === data.start);
    const taken = arrows.filter((_, number) => uses[number]);
    marked.push(...[...nodes, ...taken.flat()].map((shape) => [shape, "visited"]));
    for (const move of moves) {
      marked.push(...arrows[move.number].map((piece) => [piece, isOpen(move) ? "open" : "blocked"]));
    }
    byId("visited").textContent =
      `Visited, in green: ${nodes.length} of ${shapes.length} nodes, ${taken.length} of ${arrows.length} transitions`;
  }
  for (const [shape, mark] of marked) shape.classList.add(mark);
  keepInView(shapes[here()]);
}

// Only the picture scrolls, so that the buttons stay under the hand.
function keepInView(shape) {
  const [frame, box] = [byId("picture"), shape].map((each) => each.getBoundingClientRect());
  const shift = (low, high) =>
    box[low] < frame[low] || box[high] > frame[high] ? (box[low] + box[high] - frame[low] - frame[high]) / 2 : 0;
  byId("picture").scrollBy(shift("left", "right"), shift("top", "bottom"));
}

function describe(number) {
  const { target, effect, onWalk } = steps[number - 1];
  const total = onWalk ? ` of ${walk().length}` : "";
  return `Step ${number}${total}, at ${data.names[target]}${effect && `: ${effect}`}`;
}

function show() {
  const moves = model.moves(here());
  showPicture(moves);
  showMoves(moves);
  byId("status").textContent = steps.length ? describe(steps.length) : `At ${data.names[data.start]}. ${model.hint}`;
  showList("active", model.state());
  showList("answers", model.answers());
  const latest = steps.slice(-LOG_LENGTH).map((_, back) => describe(steps.length - back));
  byId("log").replaceChildren(...latest.map((text) => element("li", text)));

  // Unlike disabled, aria-disabled lets a button keep the keyboard's focus.
  byId("next").setAttribute("aria-disabled", !(walkGoesOn() || (onWalk() && hasNextWalk())));
  byId("undo").setAttribute("aria-disabled", !steps.length);
  byId("reset").setAttribute("aria-disabled", !visits.some(Boolean));
  for (const id of ["play", "follow"]) byId(id).setAttribute("aria-pressed", playing?.id === id);
  byId("status").setAttribute("aria-live", playing ? "off" : "polite");
}

byId("summary").textContent = data.summary;
Object.assign(byId("verdict"), { textContent: data.verdict ?? "", hidden: !data.verdict });
for (const [name, text] of Object.entries(model.headings)) {
  byId(`${name}-heading`).textContent = text;
  byId(`${name}-heading`).parentElement.hidden = !text;
}
data.walks.forEach(({ length }, index) => {
  const size = `${length} step${length === 1 ? "" : "s"}`;
  byId("walks").append(element("option", `Walk ${index + 1} of ${data.walks.length}: ${size}`));
});
byId("walks").hidden = data.walks.length < 2;
byId("given").hidden = !data.walks.length;
byId("queries").hidden = !model.answers().length;

// A diagram has small print, so it scrolls rather than shrink too far, and never grows too large.
if (arrows.length) {
  byId("picture").classList.add("diagram");
  byId("picture").style.setProperty("--width", byId("picture").querySelector("svg").getAttribute("width"));
}

byId("walks").addEventListener("change", byHand(rewind));
arrows.forEach((pieces, number) => {
  for (const piece of pieces) piece.addEventListener("click", byHand(() => stepBy(number)));
});
shapes.forEach((shape, node) =>
  shape.addEventListener("click", byHand(() => step(openMoves().find((move) => move.target === node)))),
);

const actions = {
  next: byHand(followWalk),
  follow: playWalk,
  undo: byHand(undo),
  reset: byHand(reset),
  play: () => togglePlay("play", stepAtRandom),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

const KEYS = { arrowright: "next", arrowleft: "undo", u: "undo", r: "reset", p: "play", w: "follow" };
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const button = /^[1-9]$/.test(event.key)
    ? byId("moves").children[event.key - 1]
    : byId(KEYS[event.key.toLowerCase()]);
  if (!button) return;
  event.preventDefault();
  button.click();
});

show();
