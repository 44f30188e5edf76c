import io
import json
import shlex
import shutil
import sys

import pytest
from hypothesis import HealthCheck, settings

from eventwalk._cli.main import main
from support import EXAMPLES

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile("seeded")


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command among copies of the examples. Gives its JSON, or else (output, errors)."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def call(command, status=0, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        returned, (out, err) = main(shlex.split(command)), capsys.readouterr()
        assert returned == status, err
        return (
            json.loads(out, parse_constant=pytest.fail)
            if "--json" in command and out
            else (out, err)
        )

    return call
