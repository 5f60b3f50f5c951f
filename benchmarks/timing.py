"""Clocks and tables for the benchmarks."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    peak_mib: float


def seconds(work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(runs: str, words: str, flags: str = "--no-cache --no-plots", **environment: str) -> Usage:
    """Time and peak memory of `hankui WORDS FLAGS` as a process of its own."""
    program = [str(Path(sys.executable).with_name("hankui")), *words.split(), *flags.split()]
    start = time.perf_counter()
    process = subprocess.Popen(
        program,
        env=os.environ | {"HANKUI_RUNS": runs} | environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    errors = process.stderr.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"hankui {words} failed:\n{errors}")
    return Usage(
        time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    )


def print_rows(columns, rows) -> None:
    """A Markdown table, ready for docs/performance.md."""

    def cell(value) -> str:
        return value if isinstance(value, str) else f"{value:.0f}" if value >= 100 else f"{value:.3g}"

    print(f"\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)
