import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import hankui

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
    ],
)
def test_only_intel_macs_are_held_to_an_older_numba(system, machine, has_wheel):
    platform = {"sys_platform": system, "platform_machine": machine}
    bounds = [
        requirement.specifier
        for requirement in map(Requirement, PROJECT["dependencies"])
        if requirement.name == "numba" and (not requirement.marker or requirement.marker.evaluate(platform))
    ]
    assert all("0.62.1" in bound for bound in bounds)
    assert all("0.63.0" in bound for bound in bounds) == has_wheel


def test_ci_pins_every_library_at_its_lowest_version():
    script = ROOT / ".ci" / "lowest_versions.py"
    pins = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    declared = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["cluster"]]
    for pin, wanted in zip(map(Requirement, pins.splitlines()), map(Requirement, declared), strict=True):
        (lowest,) = (bound.version for bound in wanted.specifier if bound.operator == ">=")
        assert (pin.name, str(pin.specifier), pin.marker) == (wanted.name, f"=={lowest}", wanted.marker)


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert (citation["version"], citation["license"]) == (hankui.__version__, PROJECT["license"])
