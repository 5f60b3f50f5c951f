"""How far each command's draft is from a converged solve, in its headline numbers. It fails beyond 2%."""

import tempfile

from timing import print_rows, solved

CONVERGED = "--config refined --set grid.points=200"
ALLOWED_PERCENT = 2
SHOCKS = (
    *("ui_extension", "ui_extension_deficit", "ui_extension_take_up", "ui_replacement"),
    *("spending_deficit", "discount_factor", "policy_rate", "productivity", "separation"),
)


def of_steady(found: dict) -> dict[str, float]:
    keys = ("unemployment_rate", "real_rate", "mpc", "mpc_employed", "mpc_unemployed")
    return {key: found["moments"][key] for key in keys}


def of_irf(found: dict) -> dict[str, float]:
    keys = ("output_multiplier", "cumulative_multiplier", "peak_unemployment_pp")
    summary = {key: found["summary"][key] for key in keys if found["summary"].get(key) is not None}
    return summary | found["shock_sizes"]  # some are sized to a target for unemployment


def of_score(found: dict) -> dict[str, float]:
    return {
        f"{key} of {name}, {state}": score[key]
        for state, scores in found["scores"].items()
        for name, score in scores.items()
        for key in ("cost_billions", "multiplier", "job_years")
    }


def of_recession(found: dict) -> dict[str, float]:
    effect, account = found["summary"]["no_extensions"], found["fiscal"]
    return {key: effect[key] for key in ("largest_gap_pp", "mean_gap_pp")} | {
        key: account[key] for key in ("mechanical_cost_billions", "gross_ui_billions", "job_years")
    }


def of_backtest(found: dict) -> dict[str, float]:
    total = found["rules"]["three_tiers"]["total"]
    return {key: total[key] for key in ("cost_billions", "job_years", "welfare_pct")}


# For each command, its headline numbers and what else its converged solve needs.
JOBS = {
    "steady": (of_steady, "--set grid.points=600"),
    **{f"irf --shock {shock}": (of_irf, "") for shock in SHOCKS},
    "score": (of_score, ""),
    "recession": (of_recession, "--set solver.tolerance=1e-3"),
    "backtest three_tiers --episode great_recession": (of_backtest, ""),
}


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as runs:
        for words, (headline, more) in JOBS.items():
            flags = f"{CONVERGED} {more}".replace("--config ", "" if words == "steady" else "--config ")
            converged = headline(solved(runs, f"{words} {flags}")[1])
            draft = headline(solved(runs, f"{words} --draft")[1])
            misses = {key: 100 * abs(draft[key] / value - 1) for key, value in converged.items()}
            worst = max(misses, key=misses.__getitem__)
            rows.append((f"`{words}`", f"`{worst}`", draft[worst], converged[worst], misses[worst]))
    print_rows(("hankui", "Furthest number", "Draft", "Converged", "Gap, %"), rows)
    if not max(row[-1] for row in rows) <= ALLOWED_PERCENT:
        raise SystemExit(f"A draft is more than {ALLOWED_PERCENT}% from its converged solve.")


if __name__ == "__main__":
    main()
