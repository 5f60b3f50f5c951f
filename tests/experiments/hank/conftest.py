import pytest


@pytest.fixture
def one_cache(tmp_path_factory, monkeypatch):
    """Steady states and Jacobians are kept from one test to the next."""
    monkeypatch.setenv("HANKUI_CACHE", str(tmp_path_factory.getbasetemp() / "hank-cache"))
