import numpy as np
import pytest

from hankui.models.hank.analysis import welfare
from hankui.models.hank.analysis.channels import consumption_channels, unemployment_channels
from hankui.models.hank.analysis.cost import mechanical_cost, output_multiplier
from hankui.models.hank.analysis.groups import group_responses
from hankui.models.hank.analysis.series import effects
from hankui.models.hank.path.jacobian import INPUTS, OUTPUTS
from tests.hank_support import ODD, jacobians_for, only, response_to, settings_of, solved_for
from tests.models.hank.plain_household import PlainHousehold


def whole(shock, changes=None):
    return response_to(shock, changes).with_whole_base()


@pytest.mark.parametrize("shock", ["ui_replacement", "spending", "separation", "borrowing_limit"])
@pytest.mark.parametrize(
    ("channels", "name"),
    [(consumption_channels, "consumption_pct"), (unemployment_channels, "unemployment_pp")],
)
def test_channels_add_up_and_their_interaction_vanishes_with_the_shock(shock, channels, name):
    shares = []
    for scale in (1, 0.01):
        response = whole(shock, {"shock.scale": scale, "wages.rigidity": 0.9})
        parts, total = channels(response), effects(response)[name]
        np.testing.assert_allclose(sum(parts.values()), total, atol=1e-12)
        shares.append(np.abs(parts["interaction"]).max() / np.abs(total).max())
    assert shares[1] < min(shares[0] / 10, 5e-3)


def test_an_extension_is_all_precaution_until_it_pays_anyone():
    parts = consumption_channels(whole("ui_extension", {"shock.changes.ui.duration.start": 4}))
    assert np.abs(parts["transfer"][:4]).max() < 1e-10
    assert parts["precaution"][:4].min() > 0 and parts["transfer"][4:16].min() > 0
    assert not parts["wages"].any()


def test_the_jacobians_give_the_same_channels_for_a_small_shock():
    # On a coarse grid, gains and losses on equity have different slopes, and the Jacobian is their mean.
    fine = {"grid.points": 151}
    response = whole("ui_replacement", {"shock.scale": 0.01, "regime": "taylor", **fine})
    steady = solved_for(settings_of(fine)).state
    parts, jacobians = consumption_channels(response), jacobians_for(steady, 72)
    shocked, base, at_rest = response.shocked.prices, response.base.prices, steady.aggregates
    for channel, name in (
        ("taxes", "tax"),
        ("job_finding", "log_tightness"),
        ("real_rate", "bond_price"),
        ("revaluation", None),
    ):
        gain, move = 0, {"tax": 0, "bond_price": 0}
        if name is None:
            gain = response.shocked.unknowns.equity[0] - steady.equity
            change = dict(zip(OUTPUTS, jacobians.by_equity * gain, strict=True))
        else:
            move[name] = getattr(shocked, name) - getattr(base, name)
            change = dict(zip(OUTPUTS, jacobians.by_month[:, INPUTS.index(name)] @ move[name], strict=True))
        # Households' budget, to first order.
        income = (
            change["wage_bill"]
            + change["benefits"]
            - base.tax * change["employment"]
            - at_rest.employment * move["tax"]
        )
        saved = base.bond_price * change["savings"] + at_rest.savings * move["bond_price"]
        expected = 100 * (income + np.append(gain, change["savings"][:-1]) - saved) / steady.output
        np.testing.assert_allclose(
            parts[channel], expected, atol=0.01 * np.abs(expected).max(), err_msg=channel
        )


@pytest.mark.parametrize("changes", [{}, ODD, {"analysis.linear": True}])
def test_groups_add_up_to_the_aggregate(changes):
    response = whole("ui_extension", changes)
    found, total = group_responses(response, 30), effects(response)
    assert list(found) == ["employment", "wealth", "income", "patience"]
    for members in found.values():
        assert sum(group["share"] for group in members.values()) == pytest.approx(1)
        for name in ("consumption_pct", "unemployment_pp"):
            np.testing.assert_allclose(
                sum(group[f"part_of_{name}"] for group in members.values()), total[name][:30], atol=1e-7
            )
    assert [group["share"] for group in found["wealth"].values()] == pytest.approx([0.2] * 5)


def test_a_sized_shock_has_the_welfare_of_the_same_shock_written_out():
    sized = whole("separation", {"shock.target.unemployment_pp": 0.2})
    size = float(sized.changes["labor.separation_rate"][0])
    written = whole("separation", only("labor.separation_rate", kind="ar1", size=size, persistence=0.95))
    assert welfare.response_gains(sized).mean_pct == pytest.approx(
        welfare.response_gains(written).mean_pct, abs=1e-6
    )


def test_a_zero_shock_brings_no_gain():
    gains = welfare.response_gains(whole("ui_extension", {"shock.scale": 0}))
    assert max(map(abs, gains.mean_pct.values())) < 1e-8
    assert gains.share_who_gain["all"] == 0


def summed_utility(path, patience):
    """Discounted utility along the path from the plain household, and the steady state's values after it."""
    plain = PlainHousehold(path.economy, path.prices, path.problem.start.grid, patience, longest=10)
    last_value, last_marginal = (plain.values_from(each) for each in path.problem.end.values[patience])
    sums, final = plain.simulate(
        plain.solve(last_value, last_marginal)[1], plain.mass_from(path.distribution[patience])
    )
    discount = path.economy.discount[0, patience] ** np.arange(path.economy.months + 1)
    return sums["utility"] @ discount[:-1] + discount[-1] * sum(
        (final[state] * last_value[state]).sum() for state in final
    )


@pytest.mark.parametrize("changes", [{}, {**ODD, "labor.search_smoothing": 0.8}])
def test_welfare_matches_utility_summed_along_the_path(changes):
    response = whole("ui_extension", {**changes, "solver.horizon": 30})
    paths, start = (response.shocked, response.base), response.base.problem.start.distribution
    new, usual = (welfare.lifetime(welfare.Outlook(path.problem, path.unknowns)) for path in paths)
    for patience in (0, -1):
        direct = summed_utility(paths[0], patience) - summed_utility(paths[1], patience)
        assert (start * (new.utility - usual.utility))[patience].sum() == pytest.approx(direct, rel=1e-6)


@pytest.mark.parametrize("risk_aversion", [1, 0.5, 3])
def test_the_equivalent_of_three_percent_more_consumption_is_three_percent(risk_aversion):
    consumption, discount, search_cost = (
        np.random.default_rng(0).uniform(0.5, 2, 400),
        0.95 ** np.arange(400),
        0.7,
    )

    def lifetime(spent):
        flow = (
            np.log(spent) if risk_aversion == 1 else (spent ** (1 - risk_aversion) - 1) / (1 - risk_aversion)
        )
        return welfare.Lifetime(discount @ flow - search_cost, discount @ spent ** (1 - risk_aversion))

    assert welfare.equivalent(
        lifetime(1.03 * consumption), lifetime(consumption), risk_aversion
    ) == pytest.approx(0.03)


def test_the_long_term_unemployed_gain_most_from_an_extension():
    gains = welfare.response_gains(whole("ui_extension")).mean_pct
    assert gains["long_term_unemployed"] > gains["short_term_unemployed"] > gains["all"] > gains["employed"]


def test_a_cut_has_a_multiplier_and_a_shock_with_no_cost_has_none():
    cut = response_to("ui_extension", only("ui.duration", kind="step", size=-2, months=6))
    assert mechanical_cost(cut).net.max() <= 0 < output_multiplier(cut)
    assert mechanical_cost(response_to("policy_rate")).window is None
