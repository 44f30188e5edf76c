import shutil

import pytest

from benchmarks import machines


@pytest.mark.parametrize("tool", [machines.by_eventwalk, machines.by_search, machines.by_spin])
def test_each_tool_gives_the_verdicts_that_the_questions_promise(tool):
    if tool is machines.by_spin and not shutil.which("spin"):
        pytest.skip("SPIN is not installed")
    questions = machines.questions(4, nodes=20, transitions=80)
    assert [tool(instance) for instance in questions.values()] == [True, False, False]


def test_the_no_needs_both_flags():
    both = machines.questions(machines.OTHER_FLAGS)[machines.NO_OF_TWO]
    assert all(machines.by_search(both._replace(wanted={flag: True})) for flag in both.wanted)
