import pytest

from benchmarks.harness import Contender, race


def test_a_race_stops_at_a_wrong_answer():
    right, wrong = Contender(lambda _: 4), Contender(lambda _: 5)
    assert list(race({"one": right, "other": right})) == ["one", "other"]
    with pytest.raises(AssertionError, match="other disagrees with one"):
        race({"one": right, "other": wrong})
