"use strict";

// Users' text reaches the page through textContent only.

const byId = (id) => document.getElementById(id);
const graph = JSON.parse(byId("data").textContent);
const shapes = graph.names.map((_, node) => byId(`node-${node}`));
const queried = [...new Set(graph.ranks.filter((_, node) => graph.ops[node] === "query"))].sort(
  (a, b) => a - b,
);
const PLAY_INTERVAL_MS = 400;
const LOG_LENGTH = 6;

// The walk so far. Each step remembers whether it flipped an item, which is all that undo needs.
const steps = [];
const active = new Set(graph.startActive);
let timer = null;
let marked = [];

const here = () => (steps.length ? steps.at(-1).node : graph.start);
const onProof = () => Boolean(graph.walk) && (steps.at(-1)?.onProof ?? true);
const proofGoesOn = () => onProof() && steps.length + 1 < graph.walk.length;

function flip(rank) {
  if (!active.delete(rank)) active.add(rank);
}

function answerTo(rank) {
  let found = rank;
  while (found < graph.items.length && !active.has(found)) found += 1;
  return graph.items[found] ?? "none";
}

function eventOf(node) {
  return graph.ops[node] ? `${graph.ops[node]} ${graph.items[graph.ranks[node]]}` : "no event";
}

function step(node) {
  if (!graph.neighbors[here()].includes(node)) return;
  const [op, rank] = [graph.ops[node], graph.ranks[node]];
  const flips = op === (active.has(rank) ? "delete" : "insert");
  let effect = eventOf(node);
  if (flips) flip(rank);
  else if (op === "query") effect += graph.ordered ? ` → ${answerTo(rank)}` : "";
  else if (op) effect += " (no change)";
  steps.push({ node, flips, effect, onProof: onProof() && graph.walk[steps.length + 1] === node });
}

function undo() {
  const last = steps.pop();
  if (last?.flips) flip(graph.ranks[last.node]);
}

function reset() {
  while (steps.length) undo();
}

function followProof() {
  if (proofGoesOn()) step(graph.walk[steps.length + 1]);
}

function stop() {
  clearInterval(timer);
  timer = null;
}

function stepAtRandom() {
  const weights = graph.weights[here()];
  let point = Math.random() * weights.reduce((sum, weight) => sum + weight, 0);
  const choice = weights.findIndex((weight) => (point -= weight) < 0);
  if (choice < 0) stop();
  else step(graph.neighbors[here()][choice]);
  show();
}

function togglePlay() {
  if (timer) stop();
  else timer = setInterval(stepAtRandom, PLAY_INTERVAL_MS);
  show();
}

// Anything that the user does by hand stops the random walk.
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

function showNeighbors() {
  const hadFocus = byId("neighbors").contains(document.activeElement);
  const buttons = graph.neighbors[here()].map((node, index) => {
    const event = graph.ops[node] ? `: ${eventOf(node)}` : "";
    const button = element("button", `${graph.names[node]}${event} `, graph.ops[node]);
    if (index < 9) button.append(element("kbd", index + 1));
    button.addEventListener("click", byHand(() => step(node)));
    return button;
  });
  byId("neighbors").replaceChildren(...buttons);
  if (hadFocus) (buttons[0] ?? byId("undo")).focus();
}

function describe(count) {
  const { node, effect } = steps[count - 1];
  const total = steps[count - 1].onProof ? ` of ${graph.walk.length - 1}` : "";
  return `Step ${count}${total}, at ${graph.names[node]}: ${effect}`;
}

function show() {
  for (const node of marked) shapes[node].classList.remove("here", "neighbor");
  marked = [here(), ...graph.neighbors[here()]];
  marked.forEach((node, index) => shapes[node].classList.add(index ? "neighbor" : "here"));

  const start = `At ${graph.names[graph.start]}. Click a neighbor to step.`;
  byId("status").textContent = steps.length ? describe(steps.length) : start;
  showNeighbors();
  showList("active", [...active].sort((a, b) => a - b).map((rank) => graph.items[rank]));
  showList("answers", queried.map((rank) => `${graph.items[rank]} → ${answerTo(rank)}`));
  const latest = steps.slice(-LOG_LENGTH).map((_, back) => describe(steps.length - back));
  byId("log").replaceChildren(...latest.map((text) => element("li", text)));

  // Unlike disabled, aria-disabled lets a button keep the keyboard's focus.
  byId("next").setAttribute("aria-disabled", !proofGoesOn());
  for (const id of ["undo", "reset"]) byId(id).setAttribute("aria-disabled", !steps.length);
  byId("play").setAttribute("aria-pressed", timer !== null);
  byId("status").setAttribute("aria-live", timer ? "off" : "polite");
}

byId("summary").textContent = graph.summary;
Object.assign(byId("verdict"), { textContent: graph.verdict ?? "", hidden: !graph.verdict });
byId("next").hidden = !graph.walk;
byId("queries").hidden = !graph.ordered || !queried.length;
for (const node of graph.barrier ?? []) shapes[node].classList.add("barrier");
shapes.forEach((shape, node) => shape.addEventListener("click", byHand(() => step(node))));

const actions = { next: byHand(followProof), undo: byHand(undo), reset: byHand(reset), play: togglePlay };
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

const KEYS = { arrowright: "next", arrowleft: "undo", u: "undo", r: "reset", p: "play" };
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const button = /^[1-9]$/.test(event.key)
    ? byId("neighbors").children[event.key - 1]
    : byId(KEYS[event.key.toLowerCase()]);
  if (!button) return;
  event.preventDefault();
  button.click();
});

show();
