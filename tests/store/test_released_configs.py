"""Resolved configs as runs of format 1 store them. Later versions must run them unedited."""

from pathlib import Path

import pytest

import hankui

CONFIGS = Path(__file__).with_name("format_1_configs")


def test_a_stored_shock_still_meets_its_target():
    found = hankui.irf(CONFIGS / "hank_irf.yaml", plots=False).summary["series"]
    assert found["unemployment_pp"][0] == pytest.approx(0.05, abs=1e-6)


def test_a_stored_recession_still_fits_its_data():
    found = hankui.recession(config=CONFIGS / "hank_recession.yaml", plots=False).summary["scenarios"]
    assert found["baseline"]["unemployment_pp"] == pytest.approx([0.4, 0.6, 0.8], abs=1e-6)
