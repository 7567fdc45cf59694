"""Fixtures that several folders of tests share."""

import pytest

from sage_nearsep._command.main import main


@pytest.fixture
def run(capsys):
    """Call the command, and return its exit code, its output and its messages."""

    def call(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return call
