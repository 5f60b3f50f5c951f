"""The functions that `import hankui` offers: each model's commands, and those that run many of them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hankui.runner.commands import *  # noqa: F403
from hankui.runner.declaring import Data, Settings, data_files, options_from
from hankui.store.runs import Run
from hankui.store.runs import load_run as load_run


def sweep(
    name: str | Path,
    *,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> Run:
    """Run a command over a grid of settings, in processes on this machine."""
    from hankui.experiments.sweep.planning import plan_sweep
    from hankui.experiments.sweep.run import run_sweep

    chosen = options_from(options)
    return run_sweep(
        plan_sweep(name, settings or {}, data_files(data, columns, fill), chosen.progress), chosen
    )


def replicate(
    *names: str, sources: str | Path | None = None, settings: Settings = None, **options: Any
) -> Run:
    """Set published numbers beside ours, for the papers or parts named or for all. See `result.passed`."""
    from hankui.experiments.replicate.papers import choose_parts
    from hankui.experiments.replicate.run import replicate as check_parts

    folder = Path(sources) if sources else None
    return check_parts(choose_parts(names), options_from(options), sources=folder, settings=settings)
