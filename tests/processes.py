"""Code and clusters in processes of their own."""

import contextlib
import multiprocessing
import os
import subprocess
import sys
import tempfile
from multiprocessing import forkserver
from pathlib import Path

import dask

from geoprop.cluster import local_cluster

ROOT = Path(__file__).parent.parent
SECONDS = 200
# Importing these takes longer than most of the work that tests give a process.
IMPORTED = [
    *(f"geoprop.{name}" for name in ("methods", "recipe.running", "cli.compute", "writers.images")),
    *("distributed", "rioxarray", "zarr"),
]


def python(code, **options):
    """Run code in a new interpreter, which has imported nothing and has its own seed for hashes."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, capture_output=True, text=True, env=environment, timeout=SECONDS, **options
    )


def start_fork_server():
    forkserver.set_forkserver_preload(IMPORTED)
    forkserver.ensure_running()


def run_with_output(code, cwd, environment, paths):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(cwd)
    for stream, path in zip((sys.stdout, sys.stderr), paths, strict=True):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), stream.fileno())
    exec(code, vars(sys.modules["__main__"]))


def forked(code, cwd="."):
    """As `python`, but in a fork of a process that has imported geoprop and done nothing else."""
    start_fork_server()
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("stdout", "stderr")]
        arguments = (code, Path(cwd).resolve(), dict(os.environ), paths)
        process = multiprocessing.get_context("forkserver").Process(
            None, run_with_output, args=arguments
        )
        process.start()
        process.join(SECONDS)
        if process.is_alive():
            process.kill()
            raise subprocess.TimeoutExpired(code, SECONDS)
        return subprocess.CompletedProcess(code, process.exitcode, *map(Path.read_text, paths))


@contextlib.contextmanager
def forked_cluster(workers):
    """geoprop's own kind of cluster, with workers that start as `forked` processes do."""
    start_fork_server()
    with (
        dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"}),
        local_cluster(workers) as cluster,
    ):
        yield cluster
