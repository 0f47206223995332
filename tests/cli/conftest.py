import json

import pytest

from desktopapp.cli import main


@pytest.fixture
def bombeio(capsys):
    """Runs the command in this process, and gives its exit status and what it printed."""

    def run(*words):
        status = main([str(word) for word in words])
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in words else printed.out + printed.err

    return run
