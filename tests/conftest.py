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
