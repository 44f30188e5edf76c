// Asking whether a state recurs, and showing the search that decides it.

(() => {
  const { ops, ranks, items, names, neighbors } = data;
  const CHOICES = { active: "insert", inactive: "delete", either: undefined };
  const [MOST_ROWS, MOST_TOLD, TICKS] = [50, 40, 150];
  const isUpdate = (node) => ops[node] === "insert" || ops[node] === "delete";
  const updated = [...new Set(ranks.filter((_, node) => isUpdate(node)))].sort((a, b) => a - b);
  const wanted = new Map(data.question?.wanted);
  let at = data.question?.at ?? data.start;
  // The stage is -1 before the search, and one past its last at the answer.
  let [search, relevant, isWhole, stage] = [null, null, true, -1];

  const isOver = () => stage === search.stages.length;
  const nameOf = (node) => (/^-?\d+$/.test(names[node]) ? `node ${names[node]}` : names[node]);
  const effectOf = (node) => `${ops[node]}s ${items[ranks[node]]}`;
  const plural = (some, one, many) => (some.length === 1 ? one : many);

  function listed(some, spell) {
    const words = some.length > 4 ? [...some.slice(0, 3).map(spell), `${some.length - 3} more`] : some.map(spell);
    return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words[0];
  }

  // In a graph of several parts, a walk stays in its own, and can change only the items there.
  function rethink() {
    const part = new Set([at]);
    for (const node of part) for (const other of neighbors[node]) part.add(other);
    const present = new Set([...part].filter(isUpdate).map((node) => ranks[node]));
    isWhole = part.size === names.length;
    relevant = new Map([...wanted].filter(([rank]) => present.has(rank) && neighbors[at].length));
    [search, stage] = [fringeSearch(data, at, relevant), -1];
    byId("at").selectedIndex = at;
  }

  function opening() {
    if (!wanted.size) return "Click a node, and set some items to active or inactive.";
    return (
      "The last insert or delete of an item decides it. So read a walk backwards from its end: " +
      "it must meet a blue node of each item before any red one. The search finds where it can go."
    );
  }

  function told({ kind, node, freed, waiters }) {
    const [name, item] = [nameOf(node), items[ranks[node]]];
    if (kind === "contradiction") return `But ${name} is red itself: arriving there ${effectOf(node)}.`;
    const parts = [node === at ? `The region starts at ${name}.` : `The region grows to ${name}.`];
    if (kind === "meeting") {
      parts.push(`It is blue: it ${effectOf(node)}, as asked. So ${item} is met, and what was done to it earlier cannot matter.`);
      if (freed.length) parts.push(`That frees ${listed(freed, nameOf)}.`);
    } else if (search.colorOf(node) === "red") {
      parts.push(`It ${effectOf(node)}, but a later step undoes that.`);
    }
    if (waiters.length) {
      const needs = [...new Set(waiters.map((each) => items[ranks[each]]))];
      parts.push(
        `Next to it, ${listed(waiters, nameOf)} ${plural(waiters, "is red, and waits", "are red, and wait")} ` +
          `until ${listed(needs, String)} ${plural(needs, "is", "are")} met.`,
      );
    }
    return parts.join(" ");
  }

  function answer() {
    if (!neighbors[at].length) return `No walk can reach or leave ${nameOf(at)}.`;
    if (search.possible && !relevant.size) return `Yes. Nothing is asked of the items, and a walk keeps returning to ${nameOf(at)}.`;
    if (search.possible) {
      return (
        "Yes. Every item is met. A walk that passes those blue nodes in the opposite order ends " +
        `at ${nameOf(at)} in this state, whatever was active before.`
      );
    }
    if (search.barrier.includes(at)) return `No. Arriving at ${nameOf(at)} ${effectOf(at)}.`;
    const unmet = [...relevant.keys()].filter((rank) => !search.met.has(rank));
    const isBlue = (node) => search.colorOf(node) === "blue";
    const hopeless = unmet.find((rank) => !ranks.some((each, node) => each === rank && isBlue(node)));
    if (hopeless !== undefined) return `No. No node ${relevant.get(hopeless)}s ${items[hopeless]}.`;
    return (
      `No. The region cannot grow, and ${listed(unmet, (rank) => items[rank])} ${plural(unmet, "is", "are")} not met. ` +
      `Every way in passes ${plural(search.barrier, "", "one of ")}${listed(search.barrier, (node) => `${nameOf(node)} (${effectOf(node)})`)}, ` +
      "and nothing inside undoes that. This is a barrier."
    );
  }

  function caveat() {
    if (isWhole || !neighbors[at].length) return "";
    const others = [...wanted.keys()].filter((rank) => !relevant.has(rank));
    const ignored = others.length ? `, which never changes ${listed(others, (rank) => items[rank])}` : "";
    return ` (The graph is not connected. This is about the part that holds ${nameOf(at)}${ignored}.)`;
  }

  function showPicture() {
    const { seen, entered, met, parents } = search;
    const marks = [[view.shapes[at], "target"]];
    const [latest, isNo] = [search.stages[stage], isOver() && !search.possible];
    view.shapes.forEach((shape, node) => {
      const [color, inside, near] = [search.colorOf(node), entered.get(node) <= stage, seen.get(node) <= stage];
      const freed = color === "red" && met.get(ranks[node]) <= stage;
      const names = [color, inside && "region", freed && "freed", latest?.node === node && "latest"];
      if (color === "red" && near && !freed) names.push(isNo ? "wall" : "waiting");
      if (isNo && !near) names.push("beyond");
      marks.push(...names.filter(Boolean).map((name) => [shape, name]));
      if (!inside || node === at) return;
      const pieces = [`${parents.get(node)}-${node}`, `${node}-${parents.get(node)}`].flatMap(view.pieces);
      marks.push(...[...new Set(pieces)].map((piece) => [piece, "region"]));
    });
    view.mark(marks);
    view.follow(latest && search.stages.length <= MOST_TOLD ? latest.node : at);
  }

  function showAsking() {
    showPicture();
    const story = stage < 0 ? opening() : isOver() ? answer() + caveat() : told(search.stages[stage]);
    const hurried = playing && !isOver() && search.stages.length > MOST_TOLD;
    const met = [...search.met.values()].filter((when) => when <= stage).length;
    byId("story").textContent = hurried ? `The region has ${counted(stage + 1, "node")}, and ${met} of ${counted(relevant.size, "item")} met.` : story;
    byId("story").className = `status ${!isOver() ? "" : search.possible && neighbors[at].length ? "yes" : "no"}`;
    byId("play-proof").hidden = !(isOver() && search.possible && relevant.size);
    for (const row of byId("items").querySelectorAll("[data-rank]")) {
      row.classList.toggle("met", search.met.get(Number(row.dataset.rank)) <= stage);
    }
    enable("back", stage >= 0);
    for (const id of ["onward", "finish"]) enable(id, !isOver());
  }

  function rowFor(rank) {
    const row = Object.assign(element("div", ""), { role: "radiogroup", ariaLabel: items[rank] });
    row.dataset.rank = rank;
    row.append(element("span", items[rank]));
    for (const [word, op] of Object.entries(CHOICES)) {
      const input = Object.assign(element("input", ""), { type: "radio", name: `item-${rank}`, value: word });
      input.checked = wanted.get(rank) === op;
      input.addEventListener("change", byHand(() => (op ? wanted.set(rank, op) : wanted.delete(rank), rethink())));
      row.appendChild(element("label", word)).prepend(input);
    }
    return row;
  }

  // Of many items, an exact match comes first, and then those that are asked about.
  function listItems() {
    const text = byId("filter").value.trim().toLowerCase();
    const found = updated.filter((rank) => items[rank].toLowerCase().includes(text));
    const urge = (rank) => 2 * (items[rank].toLowerCase() === text) + wanted.has(rank);
    if (found.length > MOST_ROWS || text) found.sort((a, b) => urge(b) - urge(a));
    byId("items").replaceChildren(...found.slice(0, MOST_ROWS).map(rowFor));
    if (found.length > MOST_ROWS) byId("items").append(element("p", `and ${found.length - MOST_ROWS} more: type to find them`));
    if (!found.length) byId("items").append(element("p", "No such item is inserted or deleted."));
  }

  // A short search pauses for its story to be read. A long one takes a fixed time.
  function play() {
    if (isOver() && !playing) stage = -1;
    const { length } = search.stages;
    const advance = () => !isOver() && (stage = Math.min(length, stage + Math.ceil(length / TICKS))) < length;
    togglePlay("search", advance, () => (length > MOST_TOLD ? 80 : 300 + 28 * told(search.stages[stage]).length));
  }

  function playProof() {
    const opposite = [...relevant].filter(([, op]) => op === "delete").map(([rank]) => rank);
    byId("verdict").hidden = true;
    walker.play(search.walk(), () => model.activate(opposite), "Each item starts as the opposite of what you asked.");
  }

  const setAll = (change) => byHand(() => (updated.forEach(change), rethink(), listItems()));
  onClicks({
    "to-walk": () => enter("walk"),
    "to-ask": () => enter("ask"),
    search: play,
    back: byHand(() => (stage = Math.max(-1, stage - 1))),
    onward: byHand(() => (stage += !isOver())),
    finish: byHand(() => (stage = search.stages.length)),
    "all-either": setAll((rank) => wanted.delete(rank)),
    "rest-inactive": setAll((rank) => wanted.has(rank) || wanted.set(rank, "delete")),
    "play-proof": playProof,
  });
  const moveTo = (node) => byHand(() => ((at = node), rethink()))();
  byId("at").append(...names.map((_, node) => element("option", model.caption(node))));
  byId("at").addEventListener("change", () => moveTo(byId("at").selectedIndex));
  byId("filter").addEventListener("input", () => (listItems(), show()));
  byId("filter").hidden = updated.length <= 8;
  byId("modes").hidden = false;
  modes.ask = {
    keys: { arrowright: "onward", arrowleft: "back", s: "search", e: "finish", w: "play-proof", g: "to-walk" },
    legend: () => ["asked", "blue", "red", "region", isOver() && search.barrier.length ? "barrier" : "waiting"],
    show: showAsking,
    pick: ([node]) => node === undefined || moveTo(node),
  };
  rethink();
  listItems();
  if (data.question && !data.walks.length) {
    stage = search.stages.length;
    enter("ask");
  }
})();
