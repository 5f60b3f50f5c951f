import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hankui.experiments.replicate import papers
from hankui.experiments.replicate.checks import Check, Findings, Known, Part, Skipped, Status, statement
from hankui.experiments.replicate.replication import Replication
from hankui.experiments.replicate.verdicts import PartOutcome, replication_result
from hankui.results import Curve, Figure, Panel
from hankui.runner.options import Options
from hankui.store.runs import run_directories

ROOT = Path(__file__).resolve().parents[3]
ANOTHER_SAMPLE = Known(0.05, 0.0002, "Another sample.", explained=True)


def rate(replication):
    ours = replication.run("steady", "toy.yaml")["moments"]["unemployment_rate"]
    figure = Figure("rate", "Rate", [Panel("Rate", "", "", [Curve("ours", [0], [ours])])])
    checks = [Check("Rate", ours, 0.05, 0.001), Check("Rate | 2009", ours, 0.09, 0.001, known=ANOTHER_SAMPLE)]
    return Findings(checks, figures=[figure])


def curve(replication):
    file = replication.source("reference/curve.csv")
    if file is None:
        return Findings(skipped=[Skipped("The curve needs reference/curve.csv", 3)])
    return Findings([Check("Curve", 1.0, float(file.read_text()), 0.1)])


def unsolved(replication):
    return replication.run("steady", "toy.yaml", settings={"tolerance": 0})


@pytest.fixture(autouse=True)
def two_papers(toy, monkeypatch):
    parts = {
        "first": {"first/rate": Part("The rate", rate), "first/curve": Part("The curve", curve)},
        "second": {"second/unsolved": Part("No solution", unsolved)},
    }
    monkeypatch.setattr(papers, "PAPERS", tuple(parts))
    monkeypatch.setattr(papers, "parts_of", parts.get)


@pytest.fixture
def sources(tmp_path):
    (tmp_path / "sources/reference").mkdir(parents=True)
    (tmp_path / "sources/reference/curve.csv").write_text("1.05")
    return tmp_path / "sources"


def test_a_pass_gives_the_table_its_markdown_copy_and_the_figures(cli, sources):
    outcome = cli("replicate", "first", "--sources", sources, "--out", "checked")
    assert outcome.exit_code == 0
    assert "Published numbers reproduced: 2." in " ".join(outcome.stdout.split())
    markdown = Path("checked/replication.md").read_text()
    assert "| Rate | 0.05 | 0.05 | 0.001 | reproduced |" in markdown
    assert r"| Rate \| 2009 | 0.05 | 0.09 | 0.001 | differs, explained (1) |" in markdown
    assert "(1) Another sample." in markdown
    assert Path("checked/first_rate.png").is_file()


def test_a_miss_exits_with_1_and_keeps_the_run(cli):
    outcome = cli("replicate", "rate", "--set", "flows.separation=0.03", "--json", "--no-plots")
    summary = json.loads(outcome.stdout)
    assert outcome.exit_code == 1
    assert summary["parts"]["first/rate"]["checks"][0]["verdict"] == "miss"
    assert "MISS" in Path(summary["run"], "series.csv").read_text()


def test_a_fine_tolerance_gets_the_digits_that_show_the_miss():
    findings = Findings([Check("m", 0.9983341, 0.998336, 1e-6)])
    markdown = replication_result({"a/b": PartOutcome("Prices", findings)}).files["replication.md"].decode()
    assert "|---|---:|---:|---:|---|\n| m | 0.9983341 | 0.998336 | 1.00e-06 | NEW MISS |" in markdown


@pytest.mark.parametrize(
    ("check", "status"),
    [
        (Check("x", 1.05, 1, 0.1), Status.REPRODUCED),
        (Check("x", 1.05, 1, 0.1, kind="target"), Status.CALIBRATION_TARGET),
        (Check("x", 1.05, 1, 0.1, kind="unpublished"), Status.NOT_PUBLISHED),
        (statement("x", True), Status.NOT_PUBLISHED),
        (Check("x", 2, 1, 0.1, known=Known(2, 0.1, "", explained=True)), Status.DIFFERS_EXPLAINED),
        (Check("x", 2, 1, 0.1, known=Known(2, 0.1, "", explained=False)), Status.DIFFERS_UNEXPLAINED),
        (Check("x", 2, 1, 0.1, kind="target"), Status.NEW_MISS),
        (statement("x", False), Status.NEW_MISS),
        (Check("x", 1.5, 1, 0.1, known=Known(2, 0.1, "", explained=True)), Status.NEW_MISS),
        (Check("x", 1, 1, 0.1, known=Known(2, 0.1, "", explained=True)), Status.NEW_MISS),
        (Check("x", math.nan, 1, 1e9), Status.NEW_MISS),
        (Check("x", math.nan, 1, 0.1, known=Known(2, 1e9, "", explained=True)), Status.NEW_MISS),
    ],
)
def test_each_check_has_one_status(check, status):
    assert check.status is status


def test_a_known_difference_that_moves_exits_with_1(cli):
    outcome = cli("replicate", "rate", "--set", "flows.separation=0.0202", "--json", "--no-plots")
    within, moved = json.loads(outcome.stdout)["parts"]["first/rate"]["checks"]
    assert outcome.exit_code == 1
    assert (within["status"], moved["status"]) == ("reproduced", "new_miss")
    assert "from our known value of 0.05" in moved["note"]


def test_source_files_are_not_looked_for_unasked(cli, sources, monkeypatch):
    sources.rename(sources.with_name("shared"))
    sources.mkdir()
    monkeypatch.chdir(sources)
    assert cli("replicate", "curve", "--sources", "../shared").exit_code == 0
    assert cli("replicate", "curve").exit_code == 2


def test_what_is_skipped_is_not_passed(cli):
    summary = json.loads(cli("replicate", "first", "--json", "--no-plots").stdout)
    assert summary["counts"] == {
        "pass": 1,
        "miss": 0,
        "differs": 1,
        "not_judged": 0,
        "skipped": 3,
        "failed": 0,
    }
    counted = {key: count for key, count in summary["scorecard"].items() if count}
    assert counted == {"reproduced": 1, "differs_explained": 1, "skipped": 3}
    assert summary["papers"]["first"] == summary["scorecard"]
    assert summary["parts"]["first/curve"]["verdict"] == "skipped"
    assert summary["complete"] is False


def test_a_part_with_no_solution_fails_and_the_others_go_on(cli):
    outcome = cli("replicate", "second", "first/rate", "--json", "--no-plots")
    parts = json.loads(outcome.stdout)["parts"]
    assert outcome.exit_code == 1
    assert "do not balance" in parts["second/unsolved"]["error"]
    assert parts["first/rate"]["verdict"] == "differs"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["rat"], "Did you mean `rate`?"),
        (["curve"], "needs reference/curve.csv"),
        (["rate", "--sources", "nowhere"], "no data/ or reference/"),
        (["rate", "--data", "toy.yaml"], "goes with --build-sources"),
        (["--build-sources", "here"], "needs --data"),
        (["rate", "--set", "flows.findng=1"], "first/rate: --set"),
    ],
)
def test_bad_input_is_named(cli, words, message):
    outcome = cli("replicate", *words)
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_the_list_runs_nothing(cli):
    assert list(json.loads(cli("replicate", "first", "--list", "--json").stdout)["parts"]) == [
        "first/rate",
        "first/curve",
    ]
    assert "second/unsolved" in cli("replicate", "--list").stdout
    assert run_directories() == []


def test_resume_returns_a_finished_run_only_while_the_sources_are_the_same(cli, sources):
    words = ["replicate", "curve", "--sources", sources, "--out", "checked", "--resume"]
    assert [cli(*words).exit_code, cli(*words).exit_code] == [0, 0]
    (sources / "reference/curve.csv").write_text("7")
    assert "already exists" in cli(*words).stderr


def computes(options=None, **request):
    replication = Replication(options or Options())
    replication.run("recession", "toy.yaml", scenario="slump.yaml", **request)
    return bool(replication.computed)


def test_a_stored_run_is_reused_until_its_settings_data_or_code_change(monkeypatch):
    data = Path("data.csv")
    data.write_text("1")
    assert computes(data=[data])
    assert not computes(data=[data])
    assert not computes(data=[data], settings={"flows.finding": 0.38})
    assert computes(data=[data], settings={"flows.finding": 0.4})
    assert computes(Options(cache=False), data=[data])
    data.write_text("2")
    assert computes(data=[data])
    monkeypatch.setattr("hankui.runner.fingerprints.source_hash", lambda: "edited")
    assert computes(data=[data])


def test_a_users_own_run_is_reused_unless_it_is_damaged(cli):
    cli("recession", "--config", "toy.yaml", "--scenario", "slump.yaml")
    assert not computes()
    (run_directories()[0] / "summary.json").write_text("{")
    assert computes()


def start_recession(gate):
    script = (
        "from hankui.runner.registry import MODELS; from tests.toy_model import ENTRY\n"
        "from hankui.experiments.replicate.replication import Options, Replication\n"
        "MODELS['toy'] = ENTRY; print('ready', flush=True)\n"
        "summary = Replication(Options()).run('recession', 'toy.yaml', scenario='slump.yaml')\n"
        "print(summary['first_month'])"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT), "TOY_GATE": str(gate)}
    process = subprocess.Popen(
        [sys.executable, "-c", script], env=environment, stdout=subprocess.PIPE, text=True
    )
    assert process.stdout.readline() == "ready\n"
    return process


@pytest.mark.parametrize(("killed", "first_month"), [(False, 1), (True, 4)])
def test_a_second_process_waits_for_the_first_and_takes_over_if_it_is_killed(tmp_path, killed, first_month):
    gate = tmp_path / "gate"
    with start_recession(gate) as first:
        while not gate.with_suffix(".waiting").exists() and first.poll() is None:
            time.sleep(0.02)
        with start_recession(gate) as second:
            time.sleep(0.5)
            if killed:
                first.kill()
            gate.touch()
            assert int(second.stdout.read()) == first_month
    assert len(run_directories()) == 1
