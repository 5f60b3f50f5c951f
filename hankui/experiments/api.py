"""The functions that `import hankui` offers. A command's flags are settings here, as in config.yaml."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

from hankui.progress import Progress
from hankui.runner.job import DataFiles
from hankui.runner.request import Request
from hankui.runner.run import Options, run
from hankui.store.runs import Run, load_run

__all__ = ["Run", "calibrate", "estimate", "irf", "load_run", "recession", "replicate", "steady", "sweep"]

Name = str | Path
Settings = Mapping[str, Any] | None


class How(TypedDict, total=False):
    """The keywords that every function takes. None of them changes the numbers."""

    out: Name | None
    cache: bool
    plots: bool
    threads: int | None
    resume: bool
    progress: Progress


def _options(how: How) -> Options:
    out = how.get("out")
    keywords: dict[str, Any] = {**how, "out": Path(out) if out else None}
    return Options(**keywords)


def _data_files(data: Name | Sequence[Name], columns: Mapping[str, str] | None, fill: bool) -> DataFiles:
    paths = [data] if isinstance(data, str | Path) else data
    return DataFiles(tuple(Path(path).expanduser() for path in paths), columns or {}, fill)


def steady(config: Name = "baseline", *, settings: Settings = None, **how: Unpack[How]) -> Run:
    """Solve a model's steady state. `settings` maps dotted keys to values, like `--set`."""
    return run(Request("steady", config, settings=settings or {}), _options(how))


def irf(
    shock: Name | None = None, *, config: Name | None = None, settings: Settings = None, **how: Unpack[How]
) -> Run:
    """Compute the response to `shock`, or to the shock that `config` or `settings` holds."""
    return run(Request("irf", config, shock=shock, settings=settings or {}), _options(how))


def recession(
    scenario: Name | None = None,
    *,
    config: Name | None = None,
    data: Name | Sequence[Name] = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **how: Unpack[How],
) -> Run:
    """Fit a run of surprises to unemployment, and replay it under the scenario's counterfactuals."""
    files = _data_files(data, columns, fill)
    request = Request("recession", config, scenario=scenario, settings=settings or {}, data=files)
    return run(request, _options(how))


def calibrate(
    config: Name = "baseline",
    *,
    targets: Mapping[str, float] | None = None,
    free: Sequence[str] = (),
    settings: Settings = None,
    **how: Unpack[How],
) -> Run:
    """Move the `free` settings until the model's moments hit `targets`."""
    given = {
        key: value for key, value in (("calibration.targets", targets), ("calibration.free", free)) if value
    }
    return run(Request("calibrate", config, settings={**(settings or {}), **given}), _options(how))


def estimate(
    config: Name,
    *,
    scenario: Name | None = None,
    data: Name | Sequence[Name] = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **how: Unpack[How],
) -> Run:
    """Find the posterior mode and draws; for the HANK model, the wage rigidity that best fits prices."""
    files = _data_files(data, columns, fill)
    return run(
        Request("estimate", config, scenario=scenario, settings=settings or {}, data=files), _options(how)
    )


def sweep(
    name: Name,
    *,
    data: Name | Sequence[Name] = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **how: Unpack[How],
) -> Run:
    """Run a command over a grid of settings, in processes on this machine."""
    from hankui.experiments.sweep.planning import plan_sweep
    from hankui.experiments.sweep.run import run_sweep

    options = _options(how)
    return run_sweep(
        plan_sweep(name, settings or {}, _data_files(data, columns, fill), options.progress), options
    )


def replicate(*names: str, sources: Name | None = None, settings: Settings = None, **how: Unpack[How]) -> Run:
    """Set published numbers beside ours, for the papers or parts named or for all. See `result.passed`."""
    from hankui.experiments.replicate.papers import choose_parts
    from hankui.experiments.replicate.run import replicate as check_parts

    folder = Path(sources) if sources else None
    return check_parts(choose_parts(names), _options(how), sources=folder, settings=settings)
