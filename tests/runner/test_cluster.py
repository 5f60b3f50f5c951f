"""A real dask scheduler with two worker processes, and a stand-in for SLURM, all on loopback."""

import json
import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from hankui.errors import HankuiError, InputError
from hankui.runner.cluster import SchedulerWorkers, SlurmWorkers
from tests.runner.chores import meet, square

dask = pytest.importorskip("dask", reason="the extra `cluster` is not installed")
distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
pytest.importorskip("dask_jobqueue", reason="the extra `cluster` is not installed")
ROOT = Path(__file__).resolve().parents[3]
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def address():
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1}),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **LOOPBACK) as cluster,
    ):
        yield cluster.scheduler_address


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    """Put an `sbatch` with the given body, and a `scancel` that ends its job, on the path."""

    def install(sbatch):
        for name, body in {"sbatch": sbatch, "scancel": 'kill "$1"'}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)

    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    worker = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with dask.config.set(
        {"jobqueue.slurm.scheduler-options": LOOPBACK, "jobqueue.slurm.worker-extra-args": worker}
    ):
        yield install


def test_both_workers_are_used_at_once(address, tmp_path):
    assert len({value[0] for _, value in SchedulerWorkers(address).map(meet, [tmp_path] * 2)}) == 2


def test_a_sweep_on_a_scheduler_records_a_failure_and_goes_on(address, toy, cli):
    Path("sweep.yaml").write_text(
        "command: steady\nconfig: toy.yaml\ngrid: {flows.finding: [0.18, 0.48], tolerance: [1, 0]}"
    )
    points = json.loads(cli("sweep", "sweep.yaml", "--scheduler", address, "--json", "--no-plots").stdout)[
        "points"
    ]
    rates = [point["values"]["moments.unemployment_rate"] for point in points]
    assert rates == pytest.approx([0.1, None, 0.04, None])


def test_a_worker_with_other_code_is_refused(address, monkeypatch):
    monkeypatch.setattr("hankui.runner.fingerprints.source_hash", lambda: "edited")
    with pytest.raises(InputError, match="other hankui code"):
        dict(SchedulerWorkers(address).map(square, [2]))


def test_a_killed_worker_loses_nothing(address, tmp_path):
    values = dict(SchedulerWorkers(address).map(square, [2, tmp_path / "died", 3, "always", 4]))
    assert values == {0: 4, 1: "survived", 2: 9, 3: None, 4: 16}


def test_a_scheduler_that_does_not_answer_is_named():
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no dask scheduler answers"):
            dict(SchedulerWorkers(f"tcp://127.0.0.1:{silent.getsockname()[1]}").map(square, [2]))


def test_the_job_script_asks_for_what_the_options_say(cli):
    words = [
        "--slurm=4",
        "--threads=3",
        "--memory=8GiB",
        "--walltime=02:00:00",
        "--queue=short",
        "--account=macro",
    ]
    with dask.config.set({"jobqueue.slurm.job-script-prologue": ["module load python"]}):
        script = cli("sweep", "extension_length", *words, "--job-script").stdout
    lines = script.splitlines()
    for directive in ("-p short", "-A macro", "--cpus-per-task=3", "--mem=8G", "-t 02:00:00"):
        assert f"#SBATCH {directive}" in lines
    assert {"module load python", "export NUMBA_NUM_THREADS=3", "export OMP_NUM_THREADS=3"} <= set(lines)
    assert "distributed.cli.dask_worker tcp://SCHEDULER:PORT" in script
    assert "--nthreads 3" in script
    assert subprocess.run([shutil.which("bash"), "-n"], input=script, text=True).returncode == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--slurm=1", "--job-script", "--queue", "short\necho"], "--queue"),
        (["--slurm=1", "--job-script", "--memory", "lots"], "like --memory 4GB"),
        (["--memory", "4GB"], "need --slurm"),
        (["--slurm=1", "--workers=2"], "Choose one"),
    ],
)
def test_bad_options_are_refused(cli, words, message):
    outcome = cli("sweep", "extension_length", *words)
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_the_job_script_starts_a_worker_that_does_the_work(slurm, tmp_path):
    slurm(f'cd {tmp_path}; cp "$1" job.sh; bash job.sh >log 2>&1 & echo "Submitted batch job $!"')
    assert dict(SlurmWorkers(1).map(square, [2, 3])) == {0: 4, 1: 9}


def test_a_job_that_slurm_refuses_is_reported(slurm):
    slurm("echo 'sbatch: error: invalid partition' >&2; exit 1")
    with pytest.raises(HankuiError, match="invalid partition"):
        dict(SlurmWorkers(1).map(square, [2]))
