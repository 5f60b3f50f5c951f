"""Time and peak memory of the HANK commands as processes, compiled but with nothing stored."""

import tempfile

from timing import Usage, command, print_rows

IRF = "irf --shock ui_extension"
ROUNDS = 3


def main() -> None:
    with tempfile.TemporaryDirectory() as runs, tempfile.TemporaryDirectory() as uncompiled:
        command(runs, f"{IRF} --decompose --welfare")  # compiles
        jobs = {
            "--help": {"flags": ""},
            "steady": {},
            IRF: {},
            f"{IRF} --decompose --welfare": {},
            f"{IRF} --threads 1": {},
            f"{IRF} --draft": {},
        }
        rounds = [[command(runs, words, **options) for words, options in jobs.items()] for _ in range(ROUNDS)]
        found = dict(zip(jobs, map(min, zip(*rounds, strict=True)), strict=True))
        found[f"{IRF}, with figures and a stored steady state"] = min(
            command(runs, IRF, flags="") for _ in range(ROUNDS)
        )
        found["score, with figures and nothing stored"] = command(runs, "score", flags="--no-cache")
        found[f"{IRF}, compiling first"] = command(runs, IRF, NUMBA_CACHE_DIR=uncompiled)
        recovery = f"calibrate high_disincentive --targets-from {runs}/target"
        command(runs, f"steady --out {runs}/target")
        found["calibrate high_disincentive, to the baseline"] = command(runs, recovery)
        for words in ("recession", "backtest three_tiers --episode great_recession"):
            found[words] = command(runs, words)
    plain: Usage = found[IRF]
    print_rows(
        ("hankui", "Seconds", "Over the plain irf", "Peak MiB"),
        [
            (words, usage.seconds, usage.seconds / plain.seconds, usage.peak_mib)
            for words, usage in found.items()
        ],
    )


if __name__ == "__main__":
    main()
