import csv
import io
import json
import os
from pathlib import Path

import pytest

import hankui
from hankui.config.shipped import SHIPPED


@pytest.fixture
def run(toy):
    return hankui.irf(
        "boom", config="toy", settings={"description": "=SUM(A1) [red]", "horizon": 2}, plots=False
    )


def test_list_shows_whole_runs_and_names_those_it_cannot_read(cli, run):
    Path("runs/notes").mkdir()
    Path("runs/future").mkdir()
    Path("runs/future/provenance.json").write_text('{"format_version": 2}')
    done = cli("runs", "list", "--json")
    assert [entry["run"] for entry in json.loads(done.stdout)["runs"]] == [str(run.path)]
    assert "format version 2" in done.stderr
    assert run.path.name in cli("runs", "list").stdout


def test_show_prints_the_run_again(cli, run):
    assert json.loads(cli("runs", "show", run.path.name, "--json").stdout) == run.summary
    assert run.result.answer in cli("runs", "show", "latest").stdout
    missing = cli("runs", "show", run.path.name[:-1])
    assert missing.exit_code == 2
    assert f"Did you mean `{run.path.name}`" in missing.stderr


def test_export_keeps_text_as_text_and_never_overwrites(cli, run):
    assert cli("runs", "export", "latest", "--out", "all.csv").exit_code == 0
    with Path("all.csv").open(newline="") as file:
        values = {(row["part"], row["name"], row["index"]): row["value"] for row in csv.DictReader(file)}
    assert values["setting", "description", ""] == "'=SUM(A1) [red]"
    assert float(values["series", "unemployment_pp", "1"]) == run.summary["series"]["unemployment_pp"][1]
    assert cli("runs", "export", "latest", "--out", "toy.yaml").exit_code == 2
    assert Path("toy.yaml").read_text().startswith("model: toy")


def test_export_of_an_array_has_a_column_for_each_dimension(cli, run):
    done = cli("runs", "export", "latest", "--array", "jacobians/unemployment/finding")
    header, *rows = csv.reader(io.StringIO(done.stdout))
    assert header == ["month", "shock_month", "value (share)"]
    assert rows[2] == ["1", "0", "0.6"]
    assert cli("runs", "export", "latest", "--array", "jacobian").exit_code == 2


def files_left():
    return sorted(path.as_posix() for path in Path("runs").rglob("*") if path.is_file())


@pytest.mark.parametrize("typed", ["n\n", "\n", ""])
def test_clean_removes_nothing_without_a_yes(cli, run, typed):
    before = files_left()
    assert cli("runs", "clean", typed=typed).exit_code == 1
    assert files_left() == before


def test_clean_removes_only_what_hankui_wrote(cli, run, toy):
    elsewhere = hankui.steady("toy", out="elsewhere").path
    Path("runs/link").symlink_to(elsewhere)
    mine = [
        f"runs/{run.path.name}/notes.txt",
        "runs/.cache/mine.npz",
        "runs/other/provenance.json",
        "runs/a.csv",
    ]
    for path in map(Path, mine):
        path.parent.mkdir(exist_ok=True)
        path.write_text("{}")
    record = run.provenance | {"files": [*run.provenance["files"], "../a.csv"]}
    (run.path / "provenance.json").write_text(json.dumps(record))
    done = cli("runs", "clean", typed="y\n")
    assert "holds files that hankui did not write" in done.stdout
    assert files_left() == sorted(mine)
    assert hankui.load_run(elsewhere).command == "steady"


def test_clean_can_pick_by_name_age_or_cache(cli, run):
    named, old = hankui.steady("toy").path, hankui.steady("toy").path
    for path in old.iterdir():
        os.utime(path, (0, 0))
    cli("runs", "clean", named.name, "--yes")
    assert (named.exists(), old.exists()) == (False, True)
    cli("runs", "clean", "--older-than", "30", "--yes")
    assert not old.exists()
    assert list(Path("runs/.cache").iterdir())
    cli("runs", "clean", "--cache", "--yes")
    assert files_left() == [f"runs/{run.path.name}/{name}" for name in run.provenance["files"]]


def test_init_copies_every_config_and_keeps_edits(cli, toy):
    assert cli("init", "my configs").exit_code == 0
    copies = toy / "my configs"
    assert {path.relative_to(copies) for path in copies.rglob("*.yaml")} == {
        path.relative_to(SHIPPED) for path in SHIPPED.rglob("*.yaml")
    }
    (copies / "baseline.yaml").write_text("edited")
    assert "Copied 0 files" in cli("init", "my configs").stdout
    assert (copies / "baseline.yaml").read_text() == "edited"
