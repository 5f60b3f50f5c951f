"""Time and memory of `backtest`, beside one `score`. Give data files, or only two episodes are replayed."""

import sys
import tempfile

from timing import command, print_rows


def main() -> None:
    one_rule = " ".join(["backtest three_tiers", *(f"--data {file}" for file in sys.argv[1:])])
    with tempfile.TemporaryDirectory() as runs:
        command(runs, "score check --draft")  # compiles
        found = {
            "score": command(runs, "score"),
            "One rule, with nothing stored": command(runs, one_rule, flags="--no-plots"),
            "One rule, with the fits stored": command(runs, one_rule, flags="--no-plots"),
        }
    print_rows(
        ("hankui", "Seconds", "Over score", "Peak MiB of one process"),
        [
            (name, usage.seconds, usage.seconds / found["score"].seconds, usage.peak_mib)
            for name, usage in found.items()
        ],
    )


if __name__ == "__main__":
    main()
