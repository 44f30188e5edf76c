from collections import defaultdict
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk._machines import NoExpression, parse, split_node, split_transition
from eventwalk._unfolding.replay import value_of
from eventwalk._unfolding.stepping import formula
from support import labelled, randoms, refuses


def values(text, **memory):
    """By both of our evaluators."""
    expression, slots = parse(text), {name: slot for slot, name in enumerate(memory)}
    return {formula(expression, slots)([*memory.values()]), value_of(expression, memory)}


def random_sum(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "2", "-3", "-x"])
    one, other = random_sum(rng, depth - 1), random_sum(rng, rng.randrange(depth))
    if rng.random() < 0.2:
        return f"(({one}) {rng.choice('&|')} ({other}) {rng.choice('&|')} 5)"
    return rng.choice([f"{one} + {other}", f"{one}-{other}", f"{one} * {other}", f"({one})"])


def random_truth(rng, depth):
    if not depth:
        signs = rng.choices(["<", "<=", ">", ">="], k=rng.randint(1, 2))
        terms = [f"{random_sum(rng, 2)} {sign} " for sign in rng.choice([signs, ["=="], ["!="]])]
        return "".join(terms) + random_sum(rng, 1)
    one, other = random_truth(rng, depth - 1), random_truth(rng, rng.randrange(depth))
    return rng.choice([f"{one} and {other}", f"{one} or {other}", f"not {one}", f"({one})"])


@given(randoms)
def test_expressions_mean_what_they_do_in_python(rng):
    memory = {"x": rng.randint(-3, 3), "y": rng.randint(-3, 3)}
    for text in (random_sum(rng, 4), random_truth(rng, 3)):
        assert values(text, **memory) == {eval(text, dict(memory))}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("!x == 0", True),
        ("x = 2 && x === 2 && x <> 3 && x ≥ 2", True),
        ("TRUE AND NOT false", True),
        ("x * 7 % 4 * 2", 4),
        ("-7 % 3", -1),
        ("x & 1", 0),
        ("x & 0x0E | 0b100", 6),
        ("x & ~2", 0),
        ("(x & 6) == 2 && 1 | 4", True),
        ("x > 1 & x", True),
        ("x > 2 | 1 < x & !0", True),
        ("ok() || x", True),
        ("ok(1, f(2)).b && !x", False),
        ("!ok()", None),
        ("x / 2 > 0", None),
        ("x > 0.5", None),
        ("a[x] == 'on'", None),
    ],
)
def test_other_spellings_and_unknowns(text, value):
    assert values(text, x=2) == {value}


@pytest.mark.parametrize("text", ["x & 4 == 4", "x & 1 != 0", "!x & 4", "x == 2 | 4", "~x"])
def test_what_languages_read_apart_is_refused(text):
    with pytest.raises(NoExpression, match=r"parentheses|for a flag"):
        parse(text)


def test_bit_masks_are_followed():
    machine = labelled(
        "a -> a: arm / mode |= 0x4",
        "a -> a: open / mode |= 2",
        "a -> b: fire [mode & 4] / mode &= ~4",
        "b -> c: jam [mode & 1]",
    )
    found = {
        (node, mode)
        for node in "abc"
        for mode in range(8)
        if ew.check(machine, node, where=f"mode == {mode}")
    }
    assert found == {("a", 0), ("a", 2), ("a", 4), ("a", 6), ("b", 0), ("b", 2)}


def test_flags_joined_by_an_ampersand_are_not_enumerated():
    machine = labelled(*(f"a -> a: / f{number} = true" for number in range(40)))
    assert ew.check(machine, where=" & ".join(machine.variables)).possible is True


@given(st.lists(st.sampled_from([*"x1()[]!-*%/&|~<='\".²", "&&", " not ", " ", "f("]), max_size=12))
def test_any_text_is_an_expression_or_says_why_not(tokens):
    with suppress(NoExpression):
        assert value_of(parse("".join(tokens)), defaultdict(int)) != ""


@pytest.mark.parametrize("text", ["(" * 5000, "!" * 5000 + "x", "x" + " % 2" * 5000, "not " * 5000])
def test_depth_is_bounded(text):
    with pytest.raises(NoExpression, match="nested"):
        parse(text)


@pytest.mark.parametrize(
    ("label", "parts"),
    [
        ("go [a && (b || c)] / x++; insert(t)", ("go", "a && (b || c)", "x++; insert(t)")),
        ("delete(token)", ("delete(token)", "", "delete(token)")),
        ("login\ninsert(token)", ("login", "", "insert(token)")),
        ("coin / beep; n += 1", ("coin / beep", "", "n += 1")),
        ("GET /cart [token] / n++", ("GET /cart", "token", "n++")),
        ("[x/2 > 1] / y = a/2, z = f(1, 2)", ("", "x/2 > 1", "y = a/2; z = f(1, 2)")),
        ("e / n++ [g]", ("e", "g", "n++")),
        ("e [a] [b || c]", ("e", "(a) && (b || c)", "")),
        ("e [g] / log [R-7]", ("e / log [R-7]", "g", "")),
        ("0/1 [g]", ("0/1", "g", "")),
        ("sad :( [x] / y++", ("sad :(", "x", "y++")),
        *(
            (name, (name, "", ""))
            for name in ("a/b", "[a-z]", "see [3]", "insert coin", "i1", "C++")
        ),
    ],
)
def test_labels_of_transitions(label, parts):
    assert split_transition(label) == parts


def test_labels_of_nodes():
    assert split_node("Signed in\ninsert(token); n = 0") == (
        "Signed in",
        "insert(token); n = 0",
        "",
    )
    assert split_node("On\nentry / x = 1; y = 2\nexit / x = 0") == ("On", "x = 1; y = 2", "x = 0")
    assert split_node("I/O\nSet (optional)") == ("I/O Set (optional)", "", "")


@pytest.mark.parametrize(
    ("actions", "condition"),
    [
        ("var x = 3; x -= 1; x *= 2 + 1; --x", "x == 5"),
        ("x := 1, y = x + 1", "y == 2"),
        ("x = y = 4", "x + y == 8"),
        ("insert(x); y = !x; delete(x)", "!x && !y"),
    ],
)
def test_actions_run_in_order(actions, condition):
    assert ew.check(labelled(f"a -> b: / {actions}"), "b", where=condition)


def test_else_holds_when_its_siblings_do_not():
    machine = labelled("a -> a: / n = 2", "a -> b: go [n > 1]", "a -> c: go [else]", "a -> d: [!n]")
    assert [ew.check(machine, "c", where=w).possible for w in ("n == 0", "n == 2")] == [True, False]


@pytest.mark.parametrize(
    "action",
    [
        "n = size()",
        "if (y) n = 2",
        "m = 0.5; n = m",
        "n = 'a'",
        "n /= 2",
        "n ^= 1",
        "n <<= 1",
        "n **= 2",
    ],
)
def test_an_action_that_cannot_be_followed_is_never_dropped_in_silence(action):
    with refuses("m.dot, line 3, the transition 'go' from 'b' to 'a': cannot follow the action"):
        labelled("a -> b: [n < 3]", f"b -> a: go / {action}")
    with pytest.warns(ew.EventGraphWarning, match="line 3, .*'go'.* cannot follow the action"):
        machine = labelled("a -> b", f"b -> a: go / {action}")
    assert ew.run(machine, 4).steps == 4
    with refuses("cannot follow the action"):
        ew.check(machine, where="n > 0")


@pytest.mark.parametrize(
    ("edge", "warning"),
    [
        ("b -> a: [tokn]", "nothing sets tokn, so it stays false or 0; the nearest is 'token'"),
        ("b -> a: [token < MAX]", "cannot tell the guard"),
        ("b -> a: token = false", "is read as a name and does nothing"),
        ("b -> a: out / delte(token)", "is read as a name and does nothing"),
        ("b -> a: out / n = 1; token <- false", "is read as a name and does nothing"),
        ("b -> a: out {token = false}", "is read as a name and does nothing"),
        ("b -> a: out / reset(token)", "is read as a name and does nothing"),
        ("b -> a: token = 1 / n = 1", "is read as a name and does nothing"),
        ("b -> a: token == 1", "is read as a name and blocks nothing"),
        ("b -> a: out (0 < token) / n = 1", "is read as a name and blocks nothing"),
        ("b -> a: out if token", "is read as a name and blocks nothing"),
        ("b -> a: !token", "is read as a name and blocks nothing"),
        ("b -> a: out [token", "is read as a name and blocks nothing"),
        ("b -> a: / seen[1] = true", "cannot follow the action .* changes nothing"),
    ],
)
def test_likely_slips_earn_a_warning(edge, warning):
    with pytest.warns(ew.EventGraphWarning, match=f"line 3.*{warning}"):
        labelled("a -> b: / token = true", edge)


@pytest.mark.parametrize(
    "label",
    ["send token", "ask / send(token)", "x > 1", "delete(token)", "insert(a); delete(token)"],
)
def test_a_name_may_mention_a_variable(label):
    assert labelled("a -> b: / token = true", f"b -> a: {label}").transitions[1].name == label


def test_text_is_never_executed(tmp_path):
    call = f"__import__('pathlib').Path('{tmp_path}/x').touch()"
    machine = labelled(f"a -> b: [{call}] / y = {call}", quiet=True)
    assert ew.check(machine, "b").verify()
    assert not list(tmp_path.iterdir())


@given(
    st.lists(
        st.sampled_from([*"x/[]();,=+ !1", "\\n", "insert(", "++", "if ", "else"]), max_size=14
    )
)
def test_any_label_gives_a_machine_or_our_error(tokens):
    with suppress(ew.EventGraphError):
        label = "".join(tokens)
        machine = labelled(f"a -> b: {label}", f"b: {label}", quiet=True)
        assert ew.check(machine, "b").verify()
