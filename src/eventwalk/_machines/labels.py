"""Taking labels apart: ``name [guard] / action; action``."""

import re

from eventwalk._machines.actions import is_action, is_event, statements_in

_MARKS = re.compile(r""""[^"\n]*"|[()\[\]/]""").finditer
# A class of characters, a number or a range belongs to the name.
_is_no_guard = re.compile(
    r"\^.*|(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)+\w?|[\d\s.,:*-]*", re.S
).fullmatch
_MOMENT = re.compile(r"(?:on\s?)?(entry|enter|exit|do)\s*[/:]\s*(.*)", re.I | re.S).fullmatch


def split_transition(label: str) -> tuple[str, str, str]:
    """The name, the guard and the actions. A label that is only actions is also the name."""
    head, guards, tail = _cut(label)
    names, actions = _sorted(head, before_slash=True)
    outputs, later = _sorted(tail, before_slash=False)
    name = " ".join(names) or "; ".join(actions)
    if outputs and not actions + later:
        name = f"{head}/{tail}"
    elif outputs:
        name = f"{name} / {'; '.join(outputs)}"
    guard = " && ".join(f"({each})" if guards[1:] else each for each in guards)
    return " ".join(name.split()), guard, "; ".join(actions + later)


def _cut(label: str) -> tuple[str, list[str], str]:
    """What stands before the slash, without the guards; the guards; and what follows it."""
    head, guards, start, opened, depth = "", list[str](), 0, 0, 0
    slashes: list[tuple[str, int, int]] = []
    last_closing = label.rfind(")")
    for mark in _MARKS(label):
        if mark[0] == "/" and not depth:
            slashes.append((head + label[start : mark.start()], len(guards), mark.end()))
            # A path or a Mealy output may come before the guard: GET /cart [token] / n++
            if (
                guards
                or len(slashes) > 20
                or any(map(is_action, _up_to_slash(label[mark.end() :])))
            ):
                break
        elif mark[0] in "([" and (depth or mark[0] == "[" or mark.end() <= last_closing):
            opened, depth = opened if depth else mark.start(), depth + 1
        elif mark[0] in ")]" and depth:
            depth -= 1
            inside = label[opened + 1 : mark.start()].strip()
            is_index = slashes and re.match(r"\w", label[opened - 1])
            if not depth and label[opened] == "[" and not _is_no_guard(inside) and not is_index:
                head, start = f"{head}{label[start:opened]} ", mark.end()
                guards.append(" ".join(inside.split()))
    else:
        if not slashes:
            return head + label[start:], guards, ""
        if slashes[-1][1] < len(guards):
            name, _, tail = _cut(head + label[start:])
            return name, guards, tail
    return slashes[-1][0], guards, label[slashes[-1][2] :]


def _up_to_slash(text: str) -> list[str]:
    return statements_in(text.partition("/")[0]) + statements_in(text)[:1]


def _sorted(text: str, before_slash: bool) -> tuple[list[str], list[str]]:
    """Words, and actions. Before a slash, ``insert coin`` and ``x = 1`` are words."""
    words: list[str] = []
    actions: list[str] = []
    for statement in statements_in(text):
        acts = _is_plainly_action(statement) if before_slash else is_action(statement)
        (actions if acts else words).append(statement)
    return (words if actions or not before_slash else [text.strip()] * bool(words)), actions


def _is_plainly_action(statement: str) -> bool:
    if is_event(statement):
        return bool(re.search(r"\(| -?[\d.]+$", statement))
    return is_action(statement) and statement != "C++" and not re.match(r"[^=:+*-]*=", statement)


def split_node(label: str) -> tuple[str, str, str]:
    """The name, the actions on entry, and those on exit."""
    words: list[str] = []
    actions: dict[bool, list[str]] = {False: [], True: []}
    leaving = False
    for statement in statements_in(label):
        name, slash, rest = statement.partition("/")
        if moment := _MOMENT(statement):
            leaving, name, rest = moment[1].lower() == "exit", "", moment[2]
        elif is_action(statement) or not slash:
            name, rest = "", statement
        if is_action(rest := rest.strip()) and rest != "C++":
            actions[leaving].append(rest)
            words += [name.strip()] * bool(name.strip())
        else:
            words.append(statement)
    return " ".join(" ".join(words).split()), "; ".join(actions[False]), "; ".join(actions[True])
