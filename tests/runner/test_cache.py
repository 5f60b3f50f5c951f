import os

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


def test_editing_any_source_file_changes_the_hash(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprints, "_PACKAGE", tmp_path)
    (tmp_path / "models").mkdir()
    hashes = set()
    for text in ("x = 1", "x = 2"):
        (tmp_path / "models" / "firms.py").write_text(text)
        hashes.add(fingerprints.source_hash.__wrapped__())
    assert len(hashes) == 2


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
