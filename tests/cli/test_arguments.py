"""No flag is dropped in silence, and advice can be followed."""

import pytest

from eventwalk._cli.arguments import parser
from support import FAULTS


@pytest.mark.parametrize(
    ("command", "flag", "one", "other", "status"),
    [
        ("check plant.dot --at dock --has heater", "--lacks", "pump", "vent", 1),
        ("check plant.dot --at dock --lacks pump", "--has", "heater", "vent", 1),
        ("check plant.dot --at dock", "--active", "heater", "pump", 0),
        ("limit plant.dot", "--has", "heater", "pump", 0),
        ("run plant.dot --steps 0 --seed 1", "--start-active", "vent", "pump", 0),
    ],
)
def test_list_flags_add_up(cli, command, flag, one, other, status):
    twice = cli(f"{command} {flag} {one} {flag} {other} --json", status)
    assert twice == cli(f"{command} {flag} {one},{other} --json", status)


def flags_with_one_value():
    commands = next(action.choices for action in parser()._actions if action.dest == "command")
    for name, command in commands.items():
        for action in command._actions:
            if action.option_strings and action.nargs is None and "Append" not in repr(action):
                yield name, action.option_strings[-1], list(action.choices or ["1", "2"])[:2]


@pytest.mark.parametrize(("command", "flag", "values"), list(flags_with_one_value()))
def test_any_other_flag_takes_one_value(cli, command, flag, values):
    assert (
        f"{flag} is given twice" in cli(f"{command} g {flag} {values[0]} {flag} {values[1]}", 2)[1]
    )


def test_a_flag_may_repeat_itself(cli):
    assert cli("run plant.dot --steps 1e3 --steps 1000 --json")["steps"] == 1000


@pytest.mark.parametrize("other", ["buy=delete", "BUY=delete"])
def test_a_word_has_one_meaning(cli, other):
    assert "two" in cli(f"replay orders.csv --map buy=insert --map {other}", 2)[1]


def test_item_columns_add_up(cli):
    log = "op,vol,lba\nadd,a,1\nadd,b,1\ndel,a,1"
    assert len(cli("replay - --item-column vol --item-column lba --json", stdin=log)["active"]) == 1


@pytest.mark.parametrize(
    ("command", "said", "unsaid"),
    [
        ("check plant.dot --at zzzzzz --has pump", "--at: there is no node", "nearest"),
        ("check plant.dot --at dock --has heater pump", "--has heater,pump", "nearest"),
        ("check plant.dot --at dock --has heater, pump", "--has heater,pump", "nearest"),
        ("check plant.dot --at dock --has 'heater pump'", "commas: heater,pump", "nearest"),
        ("run plant.dot --steps 1 --start-active zzz", "--start-active:", "start_active"),
        (f"replay {FAULTS}/logs/map_hint.csv --item-column lbn", "--map 28=OP", "=insert"),
        ("info ladder.csv", "--shape cycle", "shape="),
        ("decorate m.dot --sink-only --output x.svg", "Gephi", "only the sink"),
        ("decorate m.dot --output x.svg", "Gephi", "only the sink"),
    ],
)
def test_advice_is_true(cli, command, said, unsaid):
    cli("generate mirror --size 7 --output m.dot")
    message = cli(command, 2)[1]
    assert (said in message, unsaid in message) == (True, False), message
