"""What a model's experiment is given, and how a model offers its experiments."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from hankui.config.base import ModelSettings
from hankui.progress import Progress, silent
from hankui.results import Result

Arrays = dict[str, np.ndarray]
SettingsT = TypeVar("SettingsT", bound=ModelSettings)


class Cache(Protocol):
    def __call__(self, kind: str, depends_on: Mapping[str, Any], compute: Callable[[], Arrays], /) -> Arrays:
        """The arrays stored for `depends_on` (JSON values) and this code version, else `compute()`."""


def no_cache(kind: str, depends_on: Mapping[str, Any], compute: Callable[[], Arrays], /) -> Arrays:
    return compute()


class Checkpoints:
    """Named states of an unfinished job, for `--resume`. This base class keeps none."""

    def load(self, name: str) -> Arrays | None:
        """What an interrupted run of the same job last saved under `name`."""
        return None

    def save(self, name: str, state: Arrays) -> None:
        """Replace the state under `name`, whole or not at all."""


@dataclass(frozen=True)
class DataFiles:
    """The `--data` files, with the options that say how to read them."""

    paths: tuple[Path, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    fill: bool = False


@dataclass(frozen=True)
class Job(Generic[SettingsT]):
    settings: SettingsT
    data: DataFiles = field(default_factory=DataFiles)
    cache: Cache = no_cache
    checkpoints: Checkpoints = field(default_factory=Checkpoints)
    progress: Progress = silent
    threads: int = 1


@dataclass(frozen=True)
class Model:
    """A model's settings class, and its experiment for each command that it supports."""

    settings: type[ModelSettings]
    commands: Mapping[str, Callable[[Job[Any]], Result]]
