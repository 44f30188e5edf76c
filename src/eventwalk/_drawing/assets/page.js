// What all parts of the page share: the data, the mode, the keys, the legend and the timer.
// Users' text reaches the page through textContent only.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const counted = (count, word) => `${count.toLocaleString("en")} ${word}${count === 1 ? "" : "s"}`;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Unlike disabled, aria-disabled lets a button keep the keyboard's focus.
const enable = (id, on) => byId(id).setAttribute("aria-disabled", !on);

const LEGEND = {
  insert: ["▲", "insert"],
  delete: ["▼", "delete"],
  query: ["●", "query"],
  none: ["■", "no event"],
  here: ["", "the walker"],
  neighbor: ["", "one step away"],
  visited: ["━", "visited"],
  blocked: ["┅", "its guard does not hold"],
  asked: ["", "the node asked about"],
  ending: ["", "where the walk ends"],
  barrier: ["", "the barrier: every way in passes one of these, and it spoils the state"],
  blocker: ["━", "blocks the way"],
  never: ["━", "no walk can take it"],
  blue: ["", "blue: agrees with the question"],
  red: ["", "red: contradicts it"],
  waiting: ["", "red, and waiting for its item"],
  region: ["", "the region"],
};

// A mode has its `keys` (the ids of buttons), `legend()`, `show()` and `pick(node)`.
const modes = {};
let mode = null;
let playing = null;

function show() {
  mode.show();
  const entries = mode.legend().map((name) => {
    const entry = element("li", LEGEND[name][1]);
    entry.prepend(element("span", LEGEND[name][0], `key-${name}`));
    return entry;
  });
  byId("legend").replaceChildren(...entries);
}

function enter(name) {
  stop();
  mode = modes[name];
  byId("picture").classList.toggle("asking", name === "ask");
  for (const each of ["walk", "ask"]) {
    byId(each).hidden = each !== name;
    byId(`to-${each}`).setAttribute("aria-pressed", each === name);
  }
  show();
}

function stop() {
  clearTimeout(playing?.timer);
  if (playing) byId(playing.id).setAttribute("aria-pressed", false);
  for (const status of document.querySelectorAll(".status")) status.setAttribute("aria-live", "polite");
  playing = null;
}

// The button with this id starts and stops calls of `advance`, which says whether it could.
function togglePlay(id, advance, pause) {
  const wasPlaying = playing?.id === id;
  const tick = () => {
    if (advance()) playing.timer = setTimeout(tick, pause());
    else stop();
    show();
  };
  stop();
  if (wasPlaying) return show();
  playing = { id };
  byId(id).setAttribute("aria-pressed", true);
  for (const status of document.querySelectorAll(".status")) status.setAttribute("aria-live", "off");
  tick();
}

// Anything that the user does by hand stops the playing.
function byHand(action) {
  return () => {
    stop();
    view.resumeFollowing();
    action();
    show();
  };
}

function onClicks(actions) {
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
}

const VIEW_KEYS = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "fit", f: "find" };
const PANS = { arrowleft: [1, 0], arrowright: [-1, 0], arrowup: [0, 1], arrowdown: [0, -1] };

document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  // Typing, and the arrows among radio buttons, belong to the field.
  const isFields = event.target.matches("#filter, #at") || (event.target.matches("input") && key in PANS);
  if (event.ctrlKey || event.metaKey || event.altKey || isFields) return;
  if (event.shiftKey && key in PANS) {
    view.pan(...PANS[key].map((way) => 80 * way));
    return event.preventDefault();
  }
  const button = mode.buttonFor?.(key) ?? byId(mode.keys[key] ?? VIEW_KEYS[key]);
  if (!button || button.closest("[hidden]")) return;
  event.preventDefault();
  button.click();
});

byId("summary").textContent = data.summary;
Object.assign(byId("verdict"), { textContent: data.verdict ?? "", hidden: !data.verdict });
