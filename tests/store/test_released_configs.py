"""Resolved configs as runs of format 1 store them. Later versions must run them unedited.

The numbers are those that release 0.1.0 gave. In each test the solver imposes the first; the others
would move if the model or the meaning of a setting changed.
"""

from pathlib import Path

import pytest

import hankui

CONFIGS = Path(__file__).with_name("format_1_configs")


def test_a_stored_shock_gives_the_response_that_it_gave():
    summary = hankui.irf(CONFIGS / "hank_irf.yaml", plots=False).summary
    found = summary["series"]
    assert found["unemployment_pp"][0] == pytest.approx(0.05, abs=1e-6)
    assert summary["shock_sizes"]["labor.separation_rate"] == pytest.approx(0.00169918, rel=1e-4)
    in_month_6 = {"unemployment_pp": 0.0202509, "output_pct": -0.0272148, "price_level_pct": 0.0555489}
    assert {name: found[name][6] for name in in_month_6} == pytest.approx(in_month_6, rel=1e-3)


def test_a_stored_recession_gives_the_paths_that_it_gave():
    found = hankui.recession(config=CONFIGS / "hank_recession.yaml", plots=False).summary["scenarios"]
    assert found["baseline"]["unemployment_pp"] == pytest.approx([0.4, 0.6, 0.8], abs=1e-6)
    at_the_end = {"output_pct": -0.669408, "nominal_rate_pp": -0.957113, "discount_shock": 0.000298595}
    assert {name: found["baseline"][name][-1] for name in at_the_end} == pytest.approx(at_the_end, rel=1e-3)
    assert found["no_extensions"]["unemployment_pp"][-1] - 0.8 == pytest.approx(0.0211935, rel=1e-3)
