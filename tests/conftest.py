import os

import pytest

from desktopapp.presentation import language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def private_user(tmp_path_factory, monkeypatch):
    """Each test is an English-speaking user with no settings, mappings or autosaves."""
    monkeypatch.setenv("BOMBEIO_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("BOMBEIO_LANGUAGE", "en")
    language.set_language(language.ENGLISH)


@pytest.fixture
def portuguese(private_user, monkeypatch):
    monkeypatch.setenv("BOMBEIO_LANGUAGE", "pt_BR")
    language.set_language(language.PORTUGUESE)
