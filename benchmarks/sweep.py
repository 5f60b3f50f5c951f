"""What a sweep costs against the same points run as separate commands."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from hankui.experiments.threads import thread_count

HANKUI = [sys.executable, "-c", "from hankui.cli.main import main; main()"]
KEY = "parameters.price_stickiness"
VALUES = [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85]


def seconds(*words: str) -> float:
    with TemporaryDirectory() as out:
        start = time.perf_counter()
        command = [*HANKUI, *words, "--no-cache", "--no-plots", "--json", "--out", out]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start


def main() -> None:
    irf = ["irf", "--config", "involuntary", "--shock", "monetary"]
    seconds(*irf)  # Warms the file system's cache.
    separate = sum(seconds(*irf, "--set", f"{KEY}={value}") for value in VALUES)
    print(f"{len(VALUES)} separate commands: {separate:.1f} s")
    with TemporaryDirectory() as folder:
        sweep = Path(folder, "sweep.yaml")
        sweep.write_text(f"command: irf\nconfig: involuntary\nshock: monetary\ngrid: {{{KEY}: {VALUES}}}\n")
        for workers in sorted({1, thread_count(len(VALUES))}):
            taken = seconds("sweep", str(sweep), "--workers", str(workers))
            print(f"One sweep, --workers {workers}: {taken:.1f} s, {taken / separate:.2f} of that")


if __name__ == "__main__":
    main()
