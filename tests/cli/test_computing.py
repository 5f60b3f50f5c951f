import hashlib
import json
from pathlib import Path

import pytest

import hankui

pytestmark = pytest.mark.usefixtures("toy")

IRF = ("irf", "--config", "toy.yaml", "--shock", "boom.yaml", "--no-plots")
RECESSION = ("recession", "--config", "toy.yaml", "--scenario", "slump.yaml")


@pytest.fixture
def stored(cli):
    def run(*words):
        done = cli(*words, "--json")
        assert done.exit_code == 0, done.stderr
        return hankui.load_run(json.loads(done.stdout)["run"])

    return run


def test_json_is_all_that_standard_output_holds(cli):
    done = cli("steady", "toy.yaml", "--json")
    printed = json.loads(done.stdout)
    assert printed["moments"] == {"unemployment_rate": pytest.approx(0.05)}
    assert printed == json.loads(Path(printed["run"], "summary.json").read_text())
    assert "chatty" in done.stderr


def test_a_run_is_printed_drawn_and_recorded(cli):
    done = cli(*IRF[:-1], "--out", "mine", "--set", "horizon=3")
    assert "Unemployment moves against job finding." in done.stdout
    assert done.stderr == "Warning: The path has not settled.\n"
    run = hankui.load_run("mine")
    assert run.summary["warnings"] == ["The path has not settled."]
    assert run.provenance["files"] == sorted(path.name for path in run.path.iterdir())
    assert "response.png" in run.provenance["files"]
    shock = {"path": "boom.yaml", "sha256": hashlib.sha256(Path("boom.yaml").read_bytes()).hexdigest()}
    assert shock in run.provenance["inputs"]
    assert (run.provenance["seed"], run.provenance["version"]) == (7, hankui.__version__)


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (("steady", "toy.yaml", "--set", "horizn=3"), 2, "Did you mean `horizon`"),
        (("steady", "absent.yaml"), 2, "absent.yaml"),
        (("steady", "toy.yaml", "--threads", "0"), 2, "--threads"),
        (("steady", "toy.yaml", "--out", "toy.yaml"), 2, "already exists"),
        (("steady", "toy.yaml", "--out", "toy.yaml/run"), 2, "Cannot write"),
        (("steady", "toy.yaml", "--set", "tolerance=0"), 3, "do not balance"),
        ((*IRF, "--welfare"), 2, "--welfare: `analysis.welfare`: the toy model has no such setting"),
        ((*IRF, "--regime", "odd"), 2, "--regime: `regime`"),
        ((*RECESSION, "--data", "absent.csv"), 2, "absent.csv"),
        ((*RECESSION, "--column", "UNRATE"), 2, "SERIES=NAME"),
        ((*RECESSION, "--counterfactual", "none", "--counterfactual", "no_bound"), 2, "combined"),
    ],
)
def test_failures_have_a_message_and_an_exit_code_and_store_nothing(cli, words, code, message):
    done = cli(*words, "--json")
    assert (done.exit_code, done.stdout) == (code, "")
    assert message in done.stderr
    assert not list(Path().rglob("summary.json"))


@pytest.mark.parametrize("role", ["--config", "--shock"])
def test_a_runs_config_repeats_it(stored, role):
    first = stored(*IRF, "--regime", "flexible", "--linear", "--set", "flows.finding=0.3")
    again = stored("irf", role, first.path / "config.yaml", "--no-cache", "--no-plots")
    assert (first.config["regime"], first.config["analysis"]["linear"]) == ("flexible", True)
    assert (again.config, again.summary["series"]) == (first.config, first.summary["series"])


@pytest.mark.parametrize("role", ["--config", "--scenario"])
def test_a_recessions_config_holds_what_was_read_from_data(stored, role):
    Path("data.csv").write_text("12345")
    first = stored(*RECESSION, "--data", "data.csv", "--counterfactual", "none")
    assert (first.config["scenario"]["data_bytes"], first.config["scenario"]["counterfactuals"]) == (5, [])
    assert stored("recession", role, first.path).config == first.config


def test_a_whole_config_as_shock_says_that_it_hides_the_calibration(stored):
    first = stored(*IRF)
    again = stored("irf", "--config", "toy.yaml", "--shock", first.path, "--no-plots")
    assert "has no effect" in again.result.warnings[0]


def test_the_cache_is_used_unless_refused(stored):
    hits = [stored(*IRF, *extra).provenance["from_cache"] for extra in ([], [], ["--no-cache"])]
    assert hits == [[], ["jacobian"], []]


@pytest.mark.parametrize("inside", [False, True])
def test_out_may_be_an_empty_directory_but_not_a_used_one(cli, toy, monkeypatch, inside):
    (toy / "out").mkdir()
    if inside:
        monkeypatch.chdir("out")
    out = Path("." if inside else "out")
    assert cli("steady", toy / "toy.yaml", "--out", out).exit_code == 0
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    assert "summary.json" in before
    refused = cli("steady", toy / "toy.yaml", "--out", out, "--json")
    assert refused.exit_code == 2
    assert "chatty" not in refused.stderr
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_out_may_hold_the_runs_own_cache(stored, toy, monkeypatch):
    (toy / "empty").mkdir()
    monkeypatch.chdir("empty")
    monkeypatch.delenv("HANKUI_RUNS")
    run = stored("irf", "--config", "../toy.yaml", "--shock", "../boom.yaml", "--no-plots", "--out", ".")
    assert run.path == toy / "empty"
    assert list(Path("runs/.cache").iterdir())


def test_ctrl_c_inside_a_kernel_is_still_an_interruption(cli, monkeypatch):
    def kernel(flows):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr("tests.toy_model._rate", kernel)
    done = cli(*IRF)
    assert (done.exit_code, done.stderr) == (130, "Interrupted.\n")


def test_resume_returns_a_finished_run_only_of_the_same_job(stored, cli):
    Path("data.csv").write_text("1")
    words = (*RECESSION, "--data", "data.csv", "--resume")
    first = stored(*words)
    assert stored(*words).path == stored(*words, "--out", first.path).path == first.path
    assert stored(*words, "--set", "seed=1").path != first.path
    Path("data.csv").write_text("2")
    assert stored(*words).path != first.path
    assert cli(*words, "--out", first.path).exit_code == 2


def test_python_gives_what_the_command_gives(stored):
    command = stored(*IRF, "--set", "horizon=4")
    run = hankui.irf("boom.yaml", config=Path("toy.yaml"), settings={"horizon": 4}, out="mine", plots=False)
    assert (run.path.name, run.summary["series"]) == ("mine", command.summary["series"])
    stages = []
    run = hankui.recession("slump", config="toy", data="toy.yaml", progress=lambda *at: stages.append(at))
    assert stages[0] == ("Fitting", 1, 6)
    assert run.config["scenario"]["data_bytes"] == Path("toy.yaml").stat().st_size
    with pytest.raises(hankui.NoSolutionError):
        hankui.steady("toy", settings={"tolerance": 0})
