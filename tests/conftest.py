from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and published curves that lies beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("../shared, with the real data and the published curves, is absent")
    return SHARED


@pytest.fixture(autouse=True)
def scratch_runs(tmp_path, monkeypatch):
    """Keep every test's runs and cache out of the checkout."""
    monkeypatch.setenv("HANKUI_RUNS", str(tmp_path / "runs"))
    monkeypatch.delenv("HANKUI_CACHE", raising=False)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A current folder with toy.yaml, boom.yaml (a shock) and slump.yaml (a scenario) of the toy model."""
    from hankui.runner.registry import MODELS
    from tests.toy_model import ENTRY

    monkeypatch.setitem(MODELS, "toy", ENTRY)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "toy.yaml").write_text("model: toy\nflows:\n  separation: 0.02\n  finding: 0.38\n")
    (tmp_path / "boom.yaml").write_text("shock:\n  paths:\n    flows.finding: {size: 0.1, months: 3}\n")
    (tmp_path / "slump.yaml").write_text("scenario:\n  start: 2008-05\n  announcements: [{size: 1}]\n")
    return tmp_path


@pytest.fixture
def cli():
    """Run `hankui` in this process; gives exit_code, stdout and stderr. A traceback fails the test."""
    from typer.testing import CliRunner

    from hankui.cli.main import app

    def invoke(*words, typed=None):
        return CliRunner().invoke(app, [str(word) for word in words], input=typed, catch_exceptions=False)

    return invoke
