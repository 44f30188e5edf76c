// A value is a BigInt, or null if it cannot be known. Guards are trees of data, and never code.
const truth = (holds) => (holds ? 1n : 0n);
const OPERATORS = {
  "==": ([a, b]) => truth(a === b),
  "!=": ([a, b]) => truth(a !== b),
  "<": ([a, b]) => truth(a < b),
  "<=": ([a, b]) => truth(a <= b),
  ">": ([a, b]) => truth(a > b),
  ">=": ([a, b]) => truth(a >= b),
  not: ([a]) => truth(!a),
  "-": ([a]) => -a,
  "+": (terms) => terms.reduce((a, b) => a + b),
  "*": (factors) => factors.reduce((a, b) => a * b),
  "%": ([a, b]) => a % b,
  "&": (masks) => masks.reduce((a, b) => a & b),
  "|": (masks) => masks.reduce((a, b) => a | b),
  and: () => 1n,
  or: () => 0n,
  unknown: () => null,
};

function valueOf([op, ...operands], values) {
  if (op === "constant") return BigInt(operands[0]);
  if (op === "variable") return values[operands[0]];
  const parts = operands.map((part) => valueOf(part, values));
  // One part can settle these, whatever the unknown ones are.
  if (op === "and" && parts.includes(0n)) return 0n;
  if (op === "or" && parts.some(Boolean)) return 1n;
  return parts.includes(null) ? null : OPERATORS[op](parts);
}

function assigned(assignments, before) {
  const values = [...before];
  for (const [slot, tree] of assignments) {
    const value = valueOf(tree, values);
    values[slot] = value !== null && BigInt.asIntN(64, value) === value ? value : null;
  }
  return values;
}

// A machine, as walk.js asks for it.
const model = ((machine) => {
  let values = assigned(machine.setup, machine.variables.map(() => 0n));

  function move(number) {
    const { name, target, guard, guardText, weight } = machine.rules[number];
    const holds = guard ? valueOf(guard, values) : 1n;
    const [kind, word] = holds === null ? ["unsure", "cannot tell"] : holds ? [] : ["blocked", "needs"];
    const text = `${name} → ${machine.names[target]}`.trim();
    return { number, target, arrow: number, text, kind, weight, note: kind && `${word} [${guardText}]` };
  }

  function moves(from) {
    const all = machine.leaving[from].map(move);
    const enabled = all.filter(({ kind }) => kind !== "blocked");
    const unweighted = enabled.filter(({ weight }) => weight === null);
    const rest = Math.max(0, enabled.reduce((left, { weight }) => left - weight, 1));
    for (const each of unweighted) each.weight = machine.weightsAreChances ? rest / unweighted.length : 1;
    return all;
  }

  function take({ number, note }) {
    const [before, { name, assignments, actionsText }] = [values, machine.rules[number]];
    values = assigned(assignments, before);
    const label = name === actionsText ? name : [name, actionsText].filter(Boolean).join(" / ");
    return { effect: note ? `${label} (${note})`.trim() : label, undo: () => (values = before) };
  }

  function spelt({ name, isFlag }, slot) {
    const value = values[slot];
    return `${name} = ${value === null ? "unknown" : isFlag ? Boolean(value) : value}`;
  }

  return {
    moves,
    take,
    headings: { moves: "Transitions", state: machine.variables.length ? "Variables" : "" },
    hint: "Choose a transition.",
    state: () => machine.variables.map(spelt),
    answers: () => [],
    arrows: counted(machine.rules.length, "transition"),
  };
})(data);
