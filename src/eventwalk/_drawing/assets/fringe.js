// The paper's fringe search on an undirected graph, as a list of stages to show.
// `wanted` maps the rank of each constrained item to "insert" or "delete".

function fringeSearch({ ops, ranks, neighbors }, at, wanted) {
  const concerns = (node) => ["insert", "delete"].includes(ops[node]) && wanted.has(ranks[node]);
  const colorOf = (node) => (!concerns(node) ? "" : wanted.get(ranks[node]) === ops[node] ? "blue" : "red");
  // The stage at which each node is first seen, and enters the region, and each item is met.
  const [seen, entered, met, parents] = [new Map([[at, 0]]), new Map(), new Map(), new Map()];
  const [stages, queue, waiting] = [[], [], new Map()];
  const isBarred = (node, stage = Infinity) => colorOf(node) === "red" && !(met.get(ranks[node]) < stage);

  if (isBarred(at)) stages.push({ kind: "contradiction", node: at, waiters: [] });
  else queue.push(at);
  for (const node of queue) {
    entered.set(node, stages.length);
    if (colorOf(node) === "blue" && !met.has(ranks[node])) {
      const freed = waiting.get(ranks[node]) ?? [];
      met.set(ranks[node], stages.length);
      stages.push({ kind: "meeting", node, freed, waiters: [] });
      for (const each of freed) queue.push(each);
    } else {
      stages.push({ kind: "growth", node, waiters: [] });
    }
    if (met.size === wanted.size) break;
    for (const other of neighbors[node].filter((each) => !seen.has(each))) {
      seen.set(other, stages.length - 1);
      parents.set(other, node);
      if (!isBarred(other)) queue.push(other);
      else {
        waiting.set(ranks[other], [...(waiting.get(ranks[other]) ?? []), other]);
        stages.at(-1).waiters.push(other);
      }
    }
  }

  // The fewest steps from one node to another, the first node left out, as they were open at a stage.
  function route(from, to, stage) {
    const before = new Map([[from, null]]);
    for (const node of before.keys()) {
      if (before.has(to)) break;
      for (const other of neighbors[node]) if (!before.has(other) && !isBarred(other, stage)) before.set(other, node);
    }
    const nodes = [];
    for (let node = to; node !== from; node = before.get(node)) nodes.push(node);
    return nodes.reverse();
  }

  // Backwards, the walk meets the items in the search's order. Its start's event does not count.
  function walk() {
    const backwards = [at];
    for (const stage of met.values()) backwards.push(...route(backwards.at(-1), stages[stage].node, stage));
    if (backwards.length === 1 && wanted.size) backwards.push(neighbors[at][0]);
    return [...backwards, ...route(backwards.at(-1), at, Infinity)].reverse();
  }

  const possible = met.size === wanted.size;
  const barrier = possible ? [] : [...seen.keys()].filter((node) => !entered.has(node));
  return { stages, seen, entered, met, parents, colorOf, possible, barrier, walk };
}
