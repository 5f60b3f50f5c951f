"""The moments of the four calibrations."""

from hankui.experiments.replicate.checks import Check, Findings, Kind
from hankui.experiments.replicate.kekre.published import to_last_digit
from hankui.experiments.replicate.replication import Replication

CALIBRATIONS = ("baseline", "equal_separation", "high_disincentive", "liquid_wealth")
# One column for each calibration; a dot is a moment that was not published, or is in Table A.8.
_MOMENTS = {
    "real_rate": "0.020 0.020 0.020 0.020",
    "unemployment_rate": "0.050 0.050 0.050 0.050",
    "wealth_to_income": "65.5 66.0 65.7 4.1",
    "wealth_gap": "-47.6 . -42.0 -2.9",
    "share_negative_wealth": "0.05 0.05 0.05 0.29",
    "mpc_low_income": "0.21 0.21 0.21 0.22",
    "share_receiving_ui": "0.42 0.43 0.44 0.42",
    "cap_to_wage": "0.60 0.59 0.58 0.58",
    "income_with_ui": "0.75 0.73 0.74 0.74",
    "income_without_ui": "0.56 0.56 0.55 0.55",
    "share_long_term": "0.17 0.17 0.19 0.17",
    "job_loss_on_log_wage": "-0.012 . -0.007 -0.011",
    "duration_elasticity": "0.09 0.14 0.36 0.09",
    "vacancies_per_unemployed": "0.634 0.634 0.634 0.634",
    "hiring_cost": "0.108 0.108 0.108 0.108",
    "mpc_employed": "0.16 0.17 0.16 .",
    "mpc_short_term": "0.36 0.27 0.34 .",
    "mpc_medium_term": "0.47 0.35 0.45 .",
    "mpc_long_term": "0.59 0.43 0.57 .",
    "mpc": "0.17 . . .",
    "mpc_unemployed": "0.42 . . .",
    "annual_mpc_gap": "0.27 . . .",
    "job_loss_on_wealth": "-0.0001 . . .",
    "spending_with_ui": "0.85 . . .",
    "spending_after_ui": "0.77 . . .",
    "spending_drop_at_exhaustion": "0.27 . . .",
}
_WEALTH_TOLERANCE = 0.3
# The author calibrated to the rows above the first MPC by group.
_TARGETS = list(_MOMENTS)[: list(_MOMENTS).index("mpc_employed")]
_TARGET_NOTE = (
    "The author chose parameters to hit this moment. We take those parameters, and do not recalibrate."
)


def column(calibration: str, replication: Replication) -> Findings:
    ours, checks = replication.run("steady", calibration)["moments"], []
    for name, row in _MOMENTS.items():
        printed = row.split()[CALIBRATIONS.index(calibration)]
        kind: Kind = "target" if name in _TARGETS else "result"
        note = _TARGET_NOTE if name in _TARGETS else ""
        if printed != "." and name.startswith("wealth"):
            checks.append(Check(name, ours[name], float(printed), _WEALTH_TOLERANCE, note, kind))
        elif printed != ".":
            checks.append(to_last_digit(name, ours[name], printed, note, kind))
    return Findings(checks)


def baseline(replication: Replication) -> Findings:
    run, checks = replication.run("steady", "baseline"), list(column("baseline", replication).checks)
    quintiles = {
        "mpc": ((0.39, 0.24, 0.17, 0.05, 0.01), 0.01),
        "consumption_share": ((0.077, 0.112, 0.211, 0.266, 0.335), 0.003),
    }
    for name, (published, tolerance) in quintiles.items():
        pairs = zip(run["moments"][f"{name}_by_wealth_quintile"], published, strict=True)
        checks += [Check(f"{name}, wealth quintile {n}", *pair, tolerance) for n, pair in enumerate(pairs, 1)]
    note = (
        "From an independent solver of the same equations. The author's code, which stops at a looser"
        " tolerance, gives 0.998336, 0.04382 and 0.9621."
    )
    prices = {"bond_price": "0.998334", "tax": "0.04381", "tightness": "0.9623"}
    return Findings(
        checks
        + [to_last_digit(name, run["prices"][name], prices[name], note, "unpublished") for name in prices]
    )
