"""The fully insured economy against conditions written afresh, and against the expansion."""

import math

import pytest

from hankui.models.bargaining import economy
from hankui.models.bargaining.settings import BargainingSettings
from hankui.models.bargaining.solutions import HEADLINE, Solutions


def test_it_meets_the_textbook_bargain_and_euler_equation(solved):
    s, found = solved.settings, solved.insured
    period, discount = s.period_length, math.exp(-s.discount_rate * s.period_length)
    product = (1 - s.capital_share) * found.output / (1 - found.unemployment_rate)
    to_firm = (product - found.wage) / (1 - discount * (1 - s.separation))
    to_worker = (
        (1 - s.replacement_rate) * found.wage / (1 - discount * (1 - s.separation - found.job_finding))
    )
    assert s.vacancy_cost == pytest.approx(discount * found.job_filling * to_firm)
    assert to_worker == pytest.approx(economy.worker_weight(s, found.job_finding) * to_firm)
    relief = s.barrier_weight * (found.capital - s.borrowing_limit) ** (-s.barrier_curvature - 1)
    patience = discount * (1 + period * found.net_return)
    assert patience + period * relief * found.consumption**s.risk_aversion == pytest.approx(1, abs=1e-12)


def test_a_short_period_moves_it_as_discounting_moves_the_expansion(solved):
    short = Solutions(solved.settings.changed({"period_length": 0.01}))
    for name in HEADLINE:
        slope = (getattr(short.insured, name) - getattr(short.outcome("limit"), name)) / 0.01
        assert slope == pytest.approx(getattr(short.expansion.effects["discounting"], name), rel=1e-3)


def test_at_rocas_calibration_unemployment_is_7_083_percent():
    assert Solutions(BargainingSettings()).insured.unemployment_rate == pytest.approx(0.07083, abs=5e-6)
