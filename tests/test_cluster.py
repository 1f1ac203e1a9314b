"""Against a real scheduler and worker processes, on loopback."""

import os
import socket

import numpy as np
import pytest
import rasterio
import xarray as xr
from distributed import Client

import geoprop as gp
from geoprop.results import streaming
from geoprop.writers import zarr_store
from tests.conftest import LINK_OPTIONS, total
from tests.processes import forked, forked_cluster, python

COMMAND = f"compute total_attenuation {LINK_OPTIONS} --spacing 0.25"


def result(**changes):
    return total(gp.grid(spacing=2, chunks=30), **{"frequency": [20, 30]} | changes)


def contents(path):
    if path.suffix == ".tif":
        with rasterio.open(path) as file:
            return file.read()
    with gp.open_result(path) as stored:
        return stored.to_array().values


@pytest.fixture(scope="module")
def cluster():
    with forked_cluster(2) as started:
        yield started.scheduler_address


@pytest.mark.parametrize("suffix", [".nc", ".tif", ".zarr"])
@pytest.mark.floors
def test_output_is_identical_to_the_threaded_run(cluster, suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "geoprop.results.streaming.IN_FLIGHT_BYTES", 1
    )  # so that there are many batches
    threaded = gp.write(result(), tmp_path / f"threads{suffix}")
    with Client(cluster) as client:
        client.run(lambda dask_worker: setattr(dask_worker.state, "executed_count", 0))
        clustered = gp.write(result(), tmp_path / f"cluster{suffix}")
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 18
    np.testing.assert_array_equal(contents(clustered), contents(threaded))


def test_the_cluster_is_bound_to_loopback(cluster):
    import psutil

    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    listening = {c.laddr.ip for p in processes for c in p.net_connections() if c.status == "LISTEN"}
    assert listening == {"127.0.0.1"}


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_a_worker_may_be_killed_part_way(cluster, suffix, tmp_path):
    evidence, expected = tmp_path / "killed", result().total_attenuation

    def die_once(block, block_id):
        if block_id == (0, 1, 3) and not evidence.exists():
            evidence.touch()
            os.kill(os.getpid(), 9)
        return block

    risky = expected.copy(data=expected.data.map_blocks(die_once, meta=expected.data._meta))
    with Client(cluster):
        path = gp.write(risky, tmp_path / f"map{suffix}")
    assert evidence.exists()
    np.testing.assert_array_equal(contents(path)[0], expected.astype(np.float32))


def test_workers_are_never_told_where_netcdf_and_geotiff_go(cluster, tmp_path, monkeypatch):
    import cloudpickle

    sent, submit = [], streaming.from_cluster

    def watched(client, graph, *rest):
        sent.append(cloudpickle.dumps(graph))
        return submit(client, graph, *rest)

    monkeypatch.setattr(streaming, "from_cluster", watched)
    with Client(cluster):
        for name in ("map.nc", "map.tif"):
            gp.write(result(), tmp_path / name)
    assert sent
    assert not any(tmp_path.name.encode() in graph for graph in sent)


def test_every_kind_of_input_reaches_the_workers(cluster):
    grid = gp.grid(region="Kenya", spacing=1)
    margin = (10 + 0 * (gp.grid(spacing=5).lat + gp.grid(spacing=5).lon)).chunk(10)
    lazy = gp.non_gso_availability(
        grid, frequency=20, margin=margin, model="rain", altitude=8000, inclination=0
    )
    threaded = lazy.compute(scheduler="threads")
    with Client(cluster):
        xr.testing.assert_equal(lazy.compute(), threaded)


def test_the_command_starts_or_joins_a_cluster(cluster, command, here):
    line = COMMAND.replace("0.25", "0.5")
    command(f"{line} -o threads.nc")
    command(f"{line} -o joined.nc --scheduler {cluster}")
    done = python(
        f"from geoprop.cli import main; raise SystemExit(main('{line} -o own.nc --workers "
        "2'.split()))",
        cwd=here,
    )
    assert (done.returncode, done.stderr) == (0, "")
    for name in ("joined.nc", "own.nc"):
        np.testing.assert_array_equal(contents(here / name), contents(here / "threads.nc"))


def test_a_scheduler_that_is_not_there(command, monkeypatch):
    monkeypatch.setattr("geoprop.cluster.CONNECT_SECONDS", 1)
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert f"No dask scheduler answered at {address}" in command(
            f"{COMMAND} -o map.nc --scheduler {address}", status=1
        )


def test_a_killed_run_resumes(command, here, monkeypatch):
    killed = forked(
        f"""
import itertools, os
from geoprop.cli import main
from geoprop.writers import zarr_store
store, count = zarr_store.store_block, itertools.count()
def store_and_die(*arguments, block_info):
    if next(count) == 12:
        os.kill(os.getpid(), 9)
    return store(*arguments, block_info=block_info)
zarr_store.store_block = store_and_die
main("{COMMAND} -o map.zarr".split())
""",
        cwd=here,
    )
    assert killed.returncode == -9, killed.stderr
    assert not (here / "map.zarr").exists()
    assert "changed" in command(f"{COMMAND} -o map.zarr --resume --polarization-tilt 0", status=2)

    stored, store = [], zarr_store.store_block
    monkeypatch.setattr(
        zarr_store,
        "store_block",
        lambda *a, block_info: stored.append(1) or store(*a, block_info=block_info),
    )
    command(f"{COMMAND} -o map.zarr --resume")
    resumed = len(stored)
    command(f"{COMMAND} -o unbroken.zarr")
    assert 0 < resumed <= len(stored) - resumed - 11
    np.testing.assert_array_equal(contents(here / "map.zarr"), contents(here / "unbroken.zarr"))
    assert sorted(path.name for path in here.iterdir()) == ["map.zarr", "unbroken.zarr"]


def test_a_worker_that_lacks_the_maps_says_so(cluster, generated_maps, tmp_path):
    def use(folder):
        os.environ["GEOPROP_CLIMATE_DIR"] = str(folder)

    loss = total(gp.grid(spacing=10), edition="2023")
    with Client(cluster) as client:
        client.run(use, tmp_path)
        with pytest.raises(gp.ClimateError, match=r"worker of the cluster.*climate install"):
            gp.write(total(gp.grid(spacing=20), edition="2023"), tmp_path / "a.nc")
        client.run(use, generated_maps)
        clustered = loss.compute()
    xr.testing.assert_identical(clustered, loss.compute())
