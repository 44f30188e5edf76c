"use strict";

// An event graph, as page.js asks for it.
function modelOf(graph) {
  const active = new Set(graph.startActive);
  const ascending = (ranks) => [...ranks].sort((a, b) => a - b);
  const queried = ascending(new Set(graph.ranks.filter((_, node) => graph.ops[node] === "query")));

  function answerTo(rank) {
    let found = rank;
    while (found < graph.items.length && !active.has(found)) found += 1;
    return graph.items[found] ?? "none";
  }

  function eventOf(node) {
    return graph.ops[node] ? `${graph.ops[node]} ${graph.items[graph.ranks[node]]}` : "no event";
  }

  function moves(from) {
    return graph.neighbors[from].map((node, index) => ({
      number: node,
      target: node,
      text: graph.names[node] + (graph.ops[node] ? `: ${eventOf(node)}` : ""),
      kind: graph.ops[node],
      weight: graph.weights[from][index],
    }));
  }

  function take({ target }) {
    const [op, rank] = [graph.ops[target], graph.ranks[target]];
    const flips = op === (active.has(rank) ? "delete" : "insert");
    const flip = () => flips && (active.delete(rank) || active.add(rank));
    let effect = eventOf(target);
    if (op === "query") effect += graph.ordered ? ` → ${answerTo(rank)}` : "";
    else if (op && !flips) effect += " (no change)";
    flip();
    return { effect, undo: flip };
  }

  return {
    moves,
    take,
    headings: { moves: "Step to", state: "Active set" },
    hint: "Click a neighbor to step.",
    state: () => ascending(active).map((rank) => graph.items[rank]),
    answers: () => (graph.ordered ? queried.map((rank) => `${graph.items[rank]} → ${answerTo(rank)}`) : []),
  };
}
