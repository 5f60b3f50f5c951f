import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from hankui.runner import fingerprints
from hankui.runner.cache import DiskCache
from hankui.runner.checkpoints import DiskCheckpoints

ARRAYS = {"policy/savings": np.arange(6.0).reshape(2, 3), "passes": np.array(4)}


class Counted:
    calls = 0

    def __call__(self):
        self.calls += 1
        return ARRAYS


def test_an_entry_serves_only_the_same_inputs_and_code(tmp_path, monkeypatch):
    compute = Counted()
    DiskCache(tmp_path)("steady", {"rate": 0.1}, compute)
    np.testing.assert_equal(DiskCache(tmp_path)("steady", {"rate": 0.1}, compute), ARRAYS)
    assert compute.calls == 1
    DiskCache(tmp_path)("steady", {"rate": np.nextafter(0.1, 1)}, compute)
    DiskCache(tmp_path)("jacobians", {"rate": 0.1}, compute)
    monkeypatch.setattr(fingerprints, "source_hash", lambda: "edited")
    DiskCache(tmp_path)("steady", {"rate": 0.1}, compute)
    assert compute.calls == 4


def test_a_whole_number_is_the_same_however_it_is_written():
    assert fingerprints.fingerprint({"spending": [0, 3]}) == fingerprints.fingerprint(
        {"spending": [0.0, 3.0]}
    )


def test_an_upgraded_library_retires_an_entry(tmp_path, monkeypatch):
    compute = Counted()
    DiskCache(tmp_path)("steady", {}, compute)
    monkeypatch.setattr(fingerprints.metadata, "version", lambda name: "99" if name == "numba" else "1")
    monkeypatch.setattr(fingerprints, "environment", fingerprints.environment.__wrapped__)
    DiskCache(tmp_path)("steady", {}, compute)
    assert compute.calls == 2


def test_an_edit_retires_entries_and_a_process_that_predates_it_stores_none(tmp_path):
    for folder in ("hankui", "configs"):
        source = Path(fingerprints.__file__).parents[2] / folder
        shutil.copytree(source, tmp_path / folder, ignore=shutil.ignore_patterns("*.nb?"))
    script = """
import json, sys, hankui.runner.cache as module
if len(sys.argv) > 1:
    with open("hankui/models/hank/economy/firms.py", "a") as file:
        file.write("# edited")
cache = module.DiskCache(module.Path("cache"))
cache("steady", {}, lambda: {"one": module.np.ones(1)})
print(json.dumps([len(cache.hits), len(cache.warnings), len(list(cache.folder.iterdir()))]))
"""

    def hits_warnings_entries(*words):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-c", script, *words]
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment))

    assert hits_warnings_entries() == [0, 0, 1]
    assert hits_warnings_entries() == [1, 0, 1]
    assert hits_warnings_entries("edit") == [0, 1, 1]
    assert hits_warnings_entries() == [0, 0, 2]


@pytest.mark.parametrize("check", [lambda arrays: False, lambda arrays: arrays["absent"]])
def test_an_entry_that_fails_its_check_is_replaced(tmp_path, check):
    cache = DiskCache(tmp_path)
    cache("steady", {}, lambda: {"value": np.array(1)})
    assert cache("steady", {}, lambda: {"value": np.array(2)}, check=check)["value"] == 2
    assert cache.hits == []
    assert cache("steady", {}, dict, check=lambda arrays: True)["value"] == 2


def test_no_damage_to_an_entry_gives_wrong_arrays(tmp_path):
    cache = DiskCache(tmp_path)
    cache("steady", {}, Counted())
    (entry,) = tmp_path.iterdir()
    whole = entry.read_bytes()
    for position in range(0, len(whole), 3):
        flipped = whole[:position] + bytes([whole[position] ^ 0x41]) + whole[position + 1 :]
        for damaged in (flipped, whole[:position]):
            entry.write_bytes(damaged)
            np.testing.assert_equal(cache("steady", {}, Counted()), ARRAYS)


def test_a_cache_that_cannot_be_written_only_warns(tmp_path):
    (tmp_path / "file").touch()
    cache = DiskCache(tmp_path / "file" / "cache")
    assert cache("steady", {}, Counted()) is ARRAYS
    assert "Could not write to the cache" in cache.warnings[0]


def test_a_full_cache_drops_the_entry_unused_for_longest(tmp_path):
    cache = DiskCache(tmp_path)
    for age, kind in enumerate(["oldest", "old"]):
        cache(kind, {}, Counted())
        os.utime(next(tmp_path.glob(f"{kind}-*")), (age, age))
    cache.max_bytes = sum(path.stat().st_size for path in tmp_path.iterdir())
    (tmp_path / "mine.npz").write_bytes(bytes(10_000))
    cache("oldest", {}, Counted())
    cache("new", {}, Counted())
    assert sorted(path.name.split("-")[0] for path in tmp_path.iterdir()) == ["mine.npz", "new", "oldest"]


@pytest.mark.parametrize("resume", [True, False])
def test_checkpoints_are_read_only_when_resuming(tmp_path, resume):
    DiskCheckpoints(tmp_path, resume=False).save("chain/1", ARRAYS)
    np.testing.assert_equal(DiskCheckpoints(tmp_path, resume).load("chain/1"), ARRAYS if resume else None)
