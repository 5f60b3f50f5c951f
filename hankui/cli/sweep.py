"""hankui sweep"""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from hankui.cli import options
from hankui.cli.computing import Common, compute, parse_columns, print_json
from hankui.errors import InputError

if TYPE_CHECKING:
    from hankui.runner.run import Options
    from hankui.runner.workers import Workers
    from hankui.store.runs import Run


def sweep(
    name: Annotated[str, Argument(metavar="SWEEP", help="A YAML file or a shipped name: extension_length.")],
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    processes: Annotated[
        int | None, Option("--workers", metavar="N", min=1, help="Local processes. [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None, Option("--scheduler", metavar="ADDRESS", help="Use the workers of this dask scheduler.")
    ] = None,
    jobs: Annotated[
        int | None, Option("--slurm", metavar="JOBS", min=1, help="Start SLURM jobs of --threads cores each.")
    ] = None,
    memory: Annotated[
        str | None, Option(metavar="SIZE", help="Memory of a SLURM job. [default: 4GB]")
    ] = None,
    walltime: Annotated[str | None, Option(metavar="HH:MM:SS", help="Time limit of a SLURM job.")] = None,
    queue: Annotated[str | None, Option(metavar="NAME", help="The SLURM partition.")] = None,
    account: Annotated[str | None, Option(metavar="NAME", help="The SLURM account to charge.")] = None,
    job_script: Annotated[bool, Option("--job-script", help="Print the SLURM script, and stop.")] = False,
    resume: options.Resume = False,
    assignments: options.Set = None,
    out: options.Out = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    no_plots: options.NoPlots = False,
    threads: options.Threads = None,
) -> None:
    """Run a command over a grid or a list of settings, into one table and figure."""
    from hankui.runner.cluster import SchedulerWorkers, SlurmWorkers
    from hankui.runner.workers import LocalWorkers

    if sum(choice is not None for choice in (processes, scheduler, jobs)) > 1:
        raise InputError("Choose one of --workers, --scheduler and --slurm.")
    workers: Workers
    if jobs is not None:
        workers = SlurmWorkers(jobs, threads, memory, walltime, queue, account)
        if job_script:
            script = workers.job_script()
            return print_json({"job_script": script}) if as_json else typer.echo(script)
    elif memory or walltime or queue or account or job_script:
        raise InputError("--memory, --walltime, --queue, --account and --job-script need --slurm JOBS.")
    elif scheduler is not None:
        workers = SchedulerWorkers(scheduler, threads)
    else:
        workers = LocalWorkers(processes, threads)

    def work(run_options: "Options") -> "Run":
        from hankui.config.document import parse_assignments
        from hankui.experiments.sweep.planning import plan_sweep
        from hankui.experiments.sweep.run import run_sweep
        from hankui.runner.job import DataFiles

        files = DataFiles(tuple(path.expanduser() for path in data or ()), parse_columns(columns), fill)
        plan = plan_sweep(name, parse_assignments(assignments or ()), files, run_options.progress)
        return run_sweep(plan, run_options, workers)

    return compute(work, Common(out, as_json, no_cache, no_plots, threads, resume))
