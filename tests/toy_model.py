"""A two-state labour market for testing all that surrounds a model. Run it to get `hankui` with it added.

With TOY_GATE set, a recession stops after month 3, touches `$TOY_GATE.waiting` and waits for `$TOY_GATE`.
"""

import os
import time
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import Field, model_validator

from hankui.config.base import ModelSettings, Section
from hankui.errors import NoSolutionError
from hankui.results import Array, Curve, Figure, Panel, Result, Table
from hankui.runner.job import Model
from hankui.runner.registry import MODELS, Entry

ENTRY = Entry("tests.toy_model", "MODEL", "baseline")


class Flows(Section):
    separation: float = Field(0.02, gt=0, lt=1)
    finding: float = Field(0.38, gt=0, lt=1)

    @model_validator(mode="after")
    def _most_people_work(self):
        if self.separation > self.finding:
            raise ValueError("separation must not exceed finding")
        return self


class Step(Section):
    size: float
    months: int = 1


class Shock(Section):
    paths: dict[str, Step]


class Scenario(Section):
    start: str = Field(pattern=r"^\d{4}-\d\d$")
    months: int = 6
    announcements: tuple[Step, ...] = ()
    counterfactuals: tuple[str, ...] = ("no_extensions",)
    data_bytes: int = 0


class Analysis(Section):
    linear: bool = False


class Settings(ModelSettings):
    flows: Flows = Flows()
    regime: Literal["flexible", "sticky"] = "sticky"
    horizon: int = 12
    tolerance: float = 1e-8
    seed: int = 7
    analysis: Analysis = Analysis()
    shock: Shock | None = None
    scenario: Scenario | None = None


def _rate(flows):
    return flows.separation / (flows.separation + flows.finding)


def steady(job):
    print("A chatty library writes to standard output.")
    if job.settings.tolerance == 0:
        raise NoSolutionError("The flows do not balance to a tolerance of 0.")
    rate = _rate(job.settings.flows)
    return Result("Steady state", f"Unemployment is {rate:.1%}.", {"moments": {"unemployment_rate": rate}})


def irf(job):
    flows, months = job.settings.flows, np.arange(job.settings.horizon)

    def jacobian():
        return {"finding": np.tril((1 - flows.separation - flows.finding) ** abs(months[:, None] - months))}

    matrix = job.cache("jacobian", {"flows": flows.model_dump(), "months": len(months)}, jacobian)["finding"]
    step = job.settings.shock.paths["flows.finding"]
    path = -100 * _rate(flows) * matrix @ (step.size * (months < step.months))
    return Result(
        "Response",
        "Unemployment moves against job finding.",
        {"series": {"unemployment_pp": path}, "threads": job.threads},
        highlights={"Impact (pp)": path[0]},
        tables=[Table("Impact", ["Series", "Value"], [["Unemployment", path[0]]])],
        figures=[
            Figure("response", "Response", [Panel("Unemployment", "Month", "pp", [Curve("u", months, path)])])
        ],
        series={"month": months, "unemployment_pp": path},
        arrays={"jacobians/unemployment/finding": Array(matrix, ("month", "shock_month"), "share")},
        warnings=["The path has not settled."] if abs(path[-1]) > 0.01 else [],
    )


def recession(job):
    saved = job.checkpoints.load("fit")
    path = list(saved["path"]) if saved else [0.1]
    first = len(path)
    for month in range(first, job.settings.scenario.months):
        job.progress("Fitting", month, job.settings.scenario.months)
        path.append(path[-1] + (_rate(job.settings.flows) - path[-1]) * job.settings.flows.finding)
        job.checkpoints.save("fit", {"path": np.array(path)})
        if month == 3 and "TOY_GATE" in os.environ:
            _wait_at(Path(os.environ["TOY_GATE"]))
    resolved = {"scenario.data_bytes": job.data.paths[0].stat().st_size} if job.data.paths else {}
    return Result("Recovery", "Unemployment falls.", {"path": path, "first_month": first}, resolved=resolved)


def _wait_at(gate):
    gate.with_suffix(".waiting").touch()
    deadline = time.monotonic() + 120
    while not gate.exists() and time.monotonic() < deadline:
        time.sleep(0.02)


MODEL = Model(Settings, {"steady": steady, "irf": irf, "recession": recession})

if __name__ == "__main__":
    from hankui.cli.main import main

    MODELS["toy"] = ENTRY._replace(module="__main__")
    main()
