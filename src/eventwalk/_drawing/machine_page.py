"""What the page is told of a machine. A move's number is its rule's."""

from collections.abc import Collection, Iterable, Sequence

from eventwalk._drawing.diagrams import diagram, spelt, with_open_loops
from eventwalk._drawing.page import page
from eventwalk._machines import Action, Expression, Machine
from eventwalk._model.items import Item
from eventwalk._model.spelling import plain
from eventwalk._unfolding import Finding


def finding_page(finding: Finding) -> str:
    walks = [finding.rules()] if finding else []
    return machine_page(
        finding.machine, walks, str(finding), finding.blockers, finding.inquiry.nodes
    )


def machine_page(
    machine: Machine,
    walks: Sequence[Sequence[int]] = (),
    caption: str = "",
    blockers: Sequence[int] = (),
    asked: Collection[int] = (),
    blocking: str = "blocker",
) -> str:
    """Each walk is a list of rules, from the start. The legend calls blockers `blocking`."""
    scene, flags = diagram(machine), set(machine.flags)
    for position, node in enumerate(scene.nodes):
        kind = "none" if node["label"] else "dot"
        node |= {"id": f"node-{position}", "class": kind + " asked" * (position in asked)}
    for number, (*_, style) in enumerate(scene.edges):
        style["class"] = f"arrow-{number}"
    for number in blockers:
        scene.edges[number][2]["class"] += " barrier"
    slots = {name: slot for slot, name in enumerate(machine.assignments)}
    data: dict[str, object] = {
        "summary": machine.description().capitalize(),
        "verdict": caption,
        "names": machine.captions,
        "legend": ["blocked", *["asked"] * bool(asked), *[blocking] * bool(blockers)],
        "start": machine.start,
        "walks": [list(map(int, walk)) for walk in walks],
        "variables": [{"name": plain(name), "isFlag": name in flags} for name in slots],
        "setup": _assignments(machine.setup, slots),
        "leaving": machine.leaving,
        "weightsAreChances": machine.weights_are_chances,
        "rules": [
            {
                "name": rule.shown.name,
                "target": rule.target,
                "guard": rule.guard and _tree(rule.guard, slots),
                "guardText": rule.shown.guard,
                "assignments": _assignments(rule.actions, slots),
                "actionsText": spelt(rule.actions),
                "weight": rule.weight,
            }
            for rule in machine.rules
        ],
    }
    return page(with_open_loops(scene), "A walk on a state machine", ["machine.js"], data)


def _assignments(actions: Iterable[Action], slots: dict[Item, int]) -> list[object]:
    return [[slots[name], _tree(value, slots)] for name, value, _ in actions if value is not None]


def _tree(expression: Expression, slots: dict[Item, int]) -> list[object]:
    """The op, then its operands. A constant travels as text, as JavaScript would round it."""
    op, parts, value = expression
    if op in ("constant", "variable"):
        return [op, str(value) if op == "constant" else slots[value]]
    return [op, *(_tree(part, slots) for part in parts)]
