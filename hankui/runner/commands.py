"""The commands that a model can offer. Each is declared once, as the Python function of its name.

`@command` records its defaults and the class that types its results. From that follow `hankui.NAME`, the
command's place in a sweep, and the search for each model's experiment of that name.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hankui.config.yaml_text import parse_yaml
from hankui.runner.declaring import COMMANDS as COMMANDS
from hankui.runner.declaring import Data, Settings, command, run_command
from hankui.runner.shown import ShownRun, json_key
from hankui.runner.sources import Episodes, Policies, Source

Numbers = dict[str, float]
Paths = dict[str, list[float]]


class SteadyRun(ShownRun):
    """A steady state. What a model does not report is None."""

    moments: dict[str, Any] = json_key("moments")
    """Each moment by name. Rates are fractions, so 5% is 0.05."""
    unemployment_rate: float = json_key(
        "moments.unemployment_rate", "global.unemployment_rate", "first_order.unemployment_rate"
    )
    prices: Numbers = json_key("prices")
    accuracy: dict[str, Numbers] | None = json_key("accuracy")
    """With a check of accuracy, each headline number's `value` and its `finer` value."""
    limit: Numbers | None = json_key("limit")
    """The bargaining model has no `moments`. It has this solution, and the three that follow."""
    insured: Numbers | None = json_key("insured")
    first_order: Numbers | None = json_key("first_order")
    global_solution: Numbers | None = json_key("global")


@command(results=SteadyRun)
def steady(config: Source = "baseline", *, settings: Settings = None, **options: Any) -> SteadyRun:
    """Solve a model's steady state.

    Args:
        config: The calibration: a shipped name, a YAML file, a stored run's directory or a dict.
        settings: Values that override it, by dotted key, such as `{"ui.duration": 9}`.

    Returns:
        The run, with the steady state's `moments` and `prices`.

    Raises:
        InputError: A file or a setting is not valid.
        NoSolutionError: No steady state was found.
    """
    return run_command("steady", options, settings, config=config)


class IrfRun(ShownRun):
    """The response to a shock. What does not apply to it, or was not asked for, is None."""

    output_multiplier: float | None = json_key("summary.output_multiplier")
    """The change in output for each dollar spent, over the months in which the policy runs."""
    cumulative_multiplier: float | None = json_key("summary.cumulative_multiplier")
    """The same, counting the output of the months after the policy too."""
    mean_unemployment_pp: float | None = json_key("summary.mean_unemployment_pp")
    mean_real_rate_pp: float | None = json_key("summary.mean_real_rate_pp")
    peak_unemployment_pp: float | None = json_key("summary.peak_unemployment_pp")
    series: Paths = json_key("series")
    """Each series' distance from the path without the shock, in the unit that ends its name."""
    fiscal: dict[str, float | None] | None = json_key("fiscal")
    """The policy's costs and jobs."""
    channels: Paths | None = json_key("channels")
    """With `analysis.decompose`, the response of consumption by channel."""
    welfare: Numbers | None = json_key("welfare")
    """With `analysis.welfare`, each group's gain as a percentage of its consumption."""
    full_foresight: dict[str, Any] | None = json_key("full_foresight")
    """Under sticky expectations, the `summary` and `series` if households foresaw the whole path."""
    bands: dict[str, Any] | None = json_key("bands")
    """With a `posterior`, each result's `lower`, `median`, `upper` and `share_positive` over the draws."""
    accuracy: dict[str, Numbers] | None = json_key("accuracy")


@command(results=IrfRun)
def irf(
    shock: Source | None = None,
    *,
    config: Source | None = None,
    posterior: str | Path | None = None,
    settings: Settings = None,
    **options: Any,
) -> IrfRun:
    """Compute the economy's response to a shock or a change of policy.

    Args:
        shock: A shipped name such as `ui_extension`, a YAML file or a dict. It may be left out if the
            config or the settings hold one.
        config: The calibration, given in the same ways. The default is `baseline`.
        posterior: A stored run of `estimate("hank_bayesian")`, whose draws give 90% `bands`.
        settings: Values that override both, by dotted key, such as `{"regime": "taylor"}`.

    Returns:
        The run, with the response's `series` and, for a policy that costs money, its `output_multiplier`.

    Raises:
        InputError: A file or a setting is not valid.
        NoSolutionError: No equilibrium was found, or there are many.
    """
    settings = {**(settings or {}), "posterior.run": str(posterior)} if posterior else settings
    return run_command("irf", options, settings, config=config, shock=shock)


class RecessionRun(ShownRun):
    """A fitted recession and its counterfactuals."""

    months: list[str] = json_key("months")
    """The months, as YYYY-MM."""
    scenarios: dict[str, Paths] = json_key("scenarios")
    """The series of the fitted economy, `baseline`, and of each counterfactual."""
    peak_unemployment_pp: float = json_key("summary.peak_unemployment_pp")
    multipliers: Numbers = json_key("multipliers")
    """With `analysis.multipliers`, each announcement's output multiplier, by month."""
    data: dict[str, list[float | None]] = json_key("data")
    """The observed series, in the units of the model's."""
    accounts: dict[str, dict[str, Any]] = json_key("accounts")
    """The costs and jobs of the extensions and of each replayed policy."""
    fiscal: dict[str, float | None] | None = json_key("fiscal")
    welfare: Numbers | None = json_key("welfare")
    accuracy: dict[str, Numbers] | None = json_key("accuracy")


@command(scenario="great_recession", reads_data=True, results=RecessionRun)
def recession(
    scenario: Source | None = None,
    *,
    config: Source | None = None,
    policies: Policies = (),
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> RecessionRun:
    """Find the shocks that match unemployment month by month, and replay them under other policies.

    Args:
        scenario: The recession's months and UI announcements: a shipped name, a YAML file or a dict. The
            default is the config's own, or else `great_recession`.
        config: The calibration, given in the same ways. The default is `baseline`.
        policies: Policies under which to replay the fitted shocks: shipped names, files or dicts.
        data: A file or a pandas table of dated series, or a list of them. By default, the scenario's own
            unemployment figures are used.
        columns: The column that holds a series, where its name does not say: `{"UNRATE": "jobless"}`.
        fill: Whether to interpolate gaps in the data.
        settings: Values that override the config and the scenario, by dotted key.

    Returns:
        The run, with its `months` and the series of each of its `scenarios`.

    Raises:
        InputError: A file, a setting or the data are not valid.
        NoSolutionError: No equilibrium was found for some month.
    """
    return run_command(
        "recession",
        options,
        settings,
        data,
        columns,
        fill,
        config=config,
        scenario=scenario,
        policies=policies,
    )


class ScoreRun(ShownRun):
    """Policies side by side."""

    scores: dict[str, dict[str, dict[str, Any]]] = json_key("scores")
    """By state, `normal` or `recession`, then by policy: its `cost_billions`, `multiplier` and so on."""
    ranking: dict[str, list[str]] = json_key("ranking")
    """By state, the policies from the most output per dollar to the least."""
    recession: dict[str, Any] = json_key("recession")
    """The economy in the month in which the policies are announced."""
    dollars_year: int = json_key("dollars_year")
    bands: dict[str, Any] | None = json_key("bands")
    """With a `posterior`, each score's `lower`, `median`, `upper` and `share_positive` over the draws."""
    accuracy: dict[str, Numbers] | None = json_key("accuracy")


@command(
    config="refined",
    scenario="slump",
    scenario_with_data="latest",
    policies=("longer_ui", "ui_supplement", "wider_eligibility", "check", "payroll_tax_cut", "purchases"),
    reads_data=True,
    results=ScoreRun,
)
def score(
    policies: Policies = (),
    *,
    scenario: Source | None = None,
    month: str | None = None,
    config: Source | None = None,
    budget: float | None = None,
    robust: bool = False,
    posterior: str | Path | None = None,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> ScoreRun:
    """Rank policies by output, jobs and welfare per dollar, in normal times and in a recession.

    Args:
        policies: Shipped names, paths or dicts; or a dict of them by name. Without any, six shipped policies.
        scenario: The recession: `slump` by default, or `latest` if `data` are given.
        month: When the policies are announced, as YYYY-MM. By default, in the scenario's last month.
        config: The calibration: `refined` by default.
        budget: Size each policy to cost this many billions of dollars.
        robust: Repeat the scores in the shipped calibrations, at wage rigidities of 0.88 to 1.
        posterior: A stored run of `estimate("hank_bayesian")`, whose draws give 90% `bands`.
        data: Files or DataFrames with the unemployment rate.
        columns: Which column holds which series, such as {"UNRATE": "jobless"}.
        fill: Interpolate months that are missing from the data.
        settings: Overrides by dotted key, as with `--set`.

    Returns:
        The run, with its `scores` by state (`normal`, `recession`) and policy.

    Raises:
        InputError: A policy, a setting or the data are not valid.
        NoSolutionError: No equilibrium was found for the recession.
    """
    given = {"scenario.end": month, "score.budget": budget, "score.robust": robust or None}
    given["posterior.run"] = str(posterior) if posterior else None
    settings = {**(settings or {}), **{key: value for key, value in given.items() if value is not None}}
    return run_command(
        "score", options, settings, data, columns, fill, config=config, scenario=scenario, policies=policies
    )


class BacktestRun(ShownRun):
    """Rules replayed through past recessions."""

    rules: dict[str, dict[str, Any]] = json_key("rules")
    """By rule, its outcome in each of the `episodes` and their `total`."""
    history: dict[str, Any] = json_key("history")
    """The same for the extensions that were actually made."""
    best: dict[str, Any] | None = json_key("best")
    """With `optimize`, the best rule as a `shock`, its outcomes, and those out of sample."""
    failed: dict[str, str] = json_key("failed")
    """The episodes that could not be fitted, with the reason."""
    dollars_year: int = json_key("dollars_year")
    accuracy: dict[str, Numbers] | None = json_key("accuracy")


@command(
    results=BacktestRun,
    config="refined",
    policies=("extended_benefits", "one_tier", "three_tiers", "four_tiers", "sahm_payments"),
    episodes=(
        "recession_1973",
        "recession_1980",
        "recession_1990",
        "recession_2001",
        "great_recession",
        "calm",
    ),
    reads_data=True,
)
def backtest(
    policies: Policies = (),
    *,
    episodes: Episodes = (),
    config: Source | None = None,
    optimize: bool = False,
    objective: str | None = None,
    budget: float | None = None,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> BacktestRun:
    """Replay automatic triggers through past recessions, and search for the best.

    Args:
        policies: Shipped names, paths or dicts; or a dict of them by name. Without any, five shipped rules.
        episodes: Scenarios, given in the same ways. Without any, the five recessions before 2020, and 2015
            to 2019.
        config: The calibration: `refined` by default.
        optimize: Also search for the best rule within the budget.
        objective: What the search makes largest: `welfare`, the default, or `jobs`.
        budget: Billions of dollars over all episodes. By default, what the actual extensions cost.
        data: Files or DataFrames with the unemployment rate, for the episodes that carry no figures.
        columns: Which column holds which series, such as {"UNRATE": "jobless"}.
        fill: Interpolate months that are missing from the data.
        settings: Overrides by dotted key, as with `--set`.

    Returns:
        The run, with each rule's results in `rules`, and with `optimize` the `best`.

    Raises:
        InputError: A policy, an episode, a setting or the data are not valid.
        NoSolutionError: No episode could be fitted, or no rule replayed.
    """
    given = {
        "backtest.optimize": optimize or None,
        "backtest.objective": objective,
        "backtest.budget": budget,
    }
    settings = {**(settings or {}), **{key: value for key, value in given.items() if value is not None}}
    return run_command(
        "backtest",
        options,
        settings,
        data,
        columns,
        fill,
        config=config,
        policies=policies,
        episodes=episodes,
    )


class CalibrateRun(ShownRun):
    """A calibration."""

    parameters: Numbers = json_key("parameters")
    """The values of the free parameters, by dotted key."""
    adapted: Numbers = json_key("adapted")
    """Other settings that had to change for a steady state to exist."""
    targets: Numbers = json_key("targets")
    moments: dict[str, Any] = json_key("moments")
    missed: list[str] = json_key("missed")
    """The targets that were not hit."""
    prices: Numbers = json_key("prices")
    accuracy: dict[str, Numbers] | None = json_key("accuracy")

    @property
    def calibrated(self) -> dict[str, Any]:
        """The new calibration, to pass as the `config` of another command."""
        name = self.result.summary["config"]
        return parse_yaml(self.result.files[name].decode(), name)


@command(results=CalibrateRun)
def calibrate(
    config: Source = "baseline",
    *,
    targets: Mapping[str, float] | None = None,
    free: Sequence[str] = (),
    settings: Settings = None,
    **options: Any,
) -> CalibrateRun:
    """Move parameters until the steady state's moments hit their targets.

    Args:
        config: The calibration to start from: a shipped name, a YAML file or a dict.
        targets: The moments to hit, such as `{"unemployment_rate": 0.06}`. The default is the config's
            `data_targets`.
        free: The dotted keys of the parameters that may move. The default is the one that is paired with
            each target.
        settings: Values that override the config, by dotted key.

    Returns:
        The run, with the new `parameters`, any `missed` targets, and the whole `calibrated` config.

    Raises:
        InputError: A file, a setting or a target is not valid.
        NoSolutionError: No steady state was found.
    """
    given = {
        "calibration.targets": None if targets is None else dict(targets),
        "calibration.free": [free] if isinstance(free, str) else list(free),
    }
    settings = {**(settings or {}), **{key: value for key, value in given.items() if value}}
    return run_command("calibrate", options, settings, config=config)


class EstimateRun(ShownRun):
    """An estimation."""

    mode: Numbers = json_key("mode")
    """The estimated parameters at the posterior's highest point."""
    log_posterior: float = json_key("log_posterior")
    log_likelihood: float | None = json_key("log_likelihood")
    log_marginal_likelihood: Numbers | None = json_key("log_marginal_likelihood")
    posterior: dict[str, Numbers] | None = json_key("posterior")
    """With draws, each parameter's `mean`, `sd`, `lower` and `upper` 95% bounds, `rhat` and `ess`."""


# The HANK model's wage rigidity is estimated by fitting a recession again and again.
@command(scenario="great_recession", reads_data=True, results=EstimateRun)
def estimate(
    config: Source,
    *,
    scenario: Source | None = None,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> EstimateRun:
    """Find the posterior mode and draws; for `baseline`, the wage rigidity that best fits prices.

    Args:
        config: The model and its priors: a shipped name, a YAML file or a dict.
        scenario: For the HANK model, the recession over which prices are fitted.
        data: A file or a pandas table of dated series, or a list of them.
        columns: The column that holds a series, where its name does not say.
        fill: Whether to interpolate gaps in the data.
        settings: Values that override the config, such as `{"estimation.draws": 0}` for the mode alone.

    Returns:
        The run, with its `mode` and, if there are draws, the `posterior`.

    Raises:
        InputError: A file, a setting or the data are not valid.
        NoSolutionError: The model has no solution at any starting point.
    """
    return run_command("estimate", options, settings, data, columns, fill, config=config, scenario=scenario)
