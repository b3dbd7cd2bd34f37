import shutil

import pytest

import claimdb
from tests.claimdb.ledgers import STORY, Cli


@pytest.fixture(scope="session", autouse=True)
def _quick_workers(loaded_checker):
    pass


@pytest.fixture
def ledger(tmp_path):
    return claimdb.Ledger(tmp_path / "ledger.sqlite")


@pytest.fixture(scope="session")
def _story_file(tmp_path_factory):
    ledger = claimdb.Ledger(tmp_path_factory.mktemp("story") / "ledger.sqlite")
    ledger.check(*STORY, jobs=1)
    return ledger.path


@pytest.fixture
def story(ledger, _story_file):
    """The ledger, holding the two checked papers of `story/`."""
    shutil.copy(_story_file, ledger.path)
    return ledger


@pytest.fixture
def cli(ledger, monkeypatch, capsys):
    return Cli(ledger, monkeypatch, capsys)
