"""How the time and memory of `hankui irf` grow with the size of the model."""

import tempfile

from timing import command, print_rows

IRF = "irf --shock ui_extension"
SIZES = {
    "Baseline": "",
    "10 × wealth points": "--set grid.points=1510",
    "10 × worker types, by patience": "--set preferences.types=30",
    "10 × worker types, by draw": "--set income.transitory_states=30",
    "4 × horizon": "--set solver.horizon=960",
}


def main() -> None:
    with tempfile.TemporaryDirectory() as runs:
        base = min(command(runs, IRF) for _ in range(3))
        found = {name: command(runs, f"{IRF} {flags}") if flags else base for name, flags in SIZES.items()}
    print_rows(
        ("Size", "Seconds", "Ratio", "Peak MiB", "Ratio"),
        [
            (name, time, time / base.seconds, peak, peak / base.peak_mib)
            for name, (time, peak) in found.items()
        ],
    )


if __name__ == "__main__":
    main()
