"""The functions that `import hankui` offers: each model's commands, and those that run many of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hankui.runner.commands import *  # noqa: F403
from hankui.runner.declaring import Data, Settings, announced, data_files, options_from, typed, with_options
from hankui.runner.shown import ShownRun, json_key
from hankui.runner.sources import Source
from hankui.store import runs
from hankui.store.runs import Run as Run


class SweepRun(ShownRun):
    """A sweep. `to_frame()` gives its table."""

    points: list[dict[str, Any]] = json_key("points")
    """Each point's `settings`, `status`, reported `values`, `error` and `warnings`."""


@with_options
def sweep(
    name: Source,
    *,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> SweepRun:
    """Run a command over a grid or a list of settings.

    Args:
        name: The sweep: a shipped name such as `extension_length`, a YAML file or a dict. A dict may
            hold other dicts in place of its config, shock, scenario and policies.
        data: For a command that reads data, a file or a pandas table, or a list of them.
        columns: The column that holds a series, where its name does not say.
        fill: Whether to interpolate gaps in the data.
        settings: Values for every point, by dotted key.

    Returns:
        The run, with its `points`. A point that fails is recorded as failed, and the others are kept.

    Raises:
        InputError: The sweep is not valid, or none of its points is.
    """
    from hankui.experiments.sweep.planning import plan_sweep
    from hankui.experiments.sweep.run import run_sweep

    if isinstance(name, Mapping) and "data" in name and not data_files(data, None, False).paths:
        data, name = name["data"], {key: value for key, value in name.items() if key != "data"}
    chosen = options_from(options)
    plan = plan_sweep(name, settings or {}, data_files(data, columns, fill), chosen.progress)
    return announced(typed(run_sweep(plan, chosen), SweepRun))


class ReplicateRun(ShownRun):
    """Published numbers beside ours."""

    parts: dict[str, dict[str, Any]] = json_key("parts")
    """Each part's checks."""
    scorecard: dict[str, int] = json_key("scorecard")
    """How many checks there are of each status."""

    @property
    def passed(self) -> bool:
        """Whether no check was missed."""
        return self.result.passed


@with_options
def replicate(
    *names: str | Sequence[str], sources: str | Path | None = None, settings: Settings = None, **options: Any
) -> ReplicateRun:
    """Set published numbers beside ours.

    Args:
        names: The papers or parts to check, as `hankui replicate --list` names them. The default is all.
        sources: The folder with the `data/` and `reference/` files that some parts need.
        settings: Values that override those of every run, by dotted key.

    Returns:
        The run. A missed number raises nothing, but makes `passed` false.

    Raises:
        InputError: There is no such paper or part, or a setting is not valid.
    """
    from hankui.experiments.replicate.papers import choose_parts
    from hankui.experiments.replicate.run import replicate as check_parts

    folder = Path(sources) if sources else None
    wanted = [each for name in names for each in ([name] if isinstance(name, str) else name)]
    run = check_parts(choose_parts(wanted), options_from(options), sources=folder, settings=settings)
    return announced(typed(run, ReplicateRun))


def load_run(name: str | Path) -> ShownRun:
    """Read a stored run.

    Args:
        name: The run's directory, its name under the runs folder, or `latest`.

    Returns:
        The run, as the function of its command would have returned it.

    Raises:
        InputError: There is no such run, or it is damaged.
    """
    run = runs.load_run(name)
    kinds: dict[str, type[ShownRun]] = {"sweep": SweepRun, "replicate": ReplicateRun}
    return typed(run, kinds.get(run.command))
