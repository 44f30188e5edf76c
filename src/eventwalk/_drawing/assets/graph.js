// An event graph, as walk.js asks for it.

const model = (() => {
  const { ops, ranks, items, names, neighbors } = data;
  let active = new Set(data.startActive);
  const ascending = (some) => [...some].sort((a, b) => a - b);
  const queried = ascending(new Set(ranks.filter((_, node) => ops[node] === "query")));
  const eventOf = (node) => (ops[node] ? `${ops[node]} ${items[ranks[node]]}` : "no event");
  const caption = (node) => names[node] + (ops[node] ? `: ${eventOf(node)}` : "");

  function answerTo(rank) {
    let found = rank;
    while (found < items.length && !active.has(found)) found += 1;
    return items[found] ?? "none";
  }

  function moves(from) {
    return neighbors[from].map((node, index) => ({
      number: node,
      target: node,
      arrow: `${from}-${node}`,
      text: caption(node),
      kind: ops[node],
      weight: data.weights[from][index],
    }));
  }

  function take({ target }) {
    const [op, rank] = [ops[target], ranks[target]];
    const flips = op === (active.has(rank) ? "delete" : "insert");
    const flip = () => flips && (active.delete(rank) || active.add(rank));
    let effect = eventOf(target);
    if (op === "query") effect += data.ordered ? ` → ${answerTo(rank)}` : "";
    else if (op && !flips) effect += " (no change)";
    flip();
    return { effect, undo: flip };
  }

  return {
    moves,
    take,
    caption,
    headings: { moves: "Step to", state: "Active set" },
    hint: "Click a neighbor to step.",
    arrows: counted(neighbors.flat().length, "arc"),
    state: () => ascending(active).map((rank) => items[rank]),
    answers: () => (data.ordered ? queried.map((rank) => `${items[rank]} → ${answerTo(rank)}`) : []),
    activate: (some) => (active = new Set(some)),
  };
})();
