"""Running on dask.distributed."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any

import dask

from geoprop.errors import ClusterError, InputError, import_extra

CONNECT_SECONDS = 5
# By default dask's workers hand every freed array back to the system, which halves their speed.
KEEP_FREED_MEMORY = {"MALLOC_TRIM_THRESHOLD_": 2**28, "MALLOC_MMAP_THRESHOLD_": 2**25}


def distributed() -> ModuleType:
    return import_extra("distributed", "cluster", "Running on a cluster")


def local_cluster(workers: int) -> Any:
    if not 1 <= workers <= 1024:
        raise InputError(f"--workers is {workers}, but must be from 1 to 1024.")
    module = distributed()
    key = "distributed.nanny.pre-spawn-environ"
    with dask.config.set({key: dask.config.get(key) | KEEP_FREED_MEMORY}):
        return module.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",  # the scheduler serves HTTP even with no dashboard
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )


@contextmanager
def connected(workers: int | None, scheduler: str | None) -> Iterator[Any]:
    """A client of a new local cluster or of an existing scheduler; None if neither is asked for."""
    if workers is None and scheduler is None:
        yield None
        return
    with ExitStack() as stack:
        target = scheduler if workers is None else stack.enter_context(local_cluster(workers))
        try:
            client = stack.enter_context(distributed().Client(target, timeout=CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise ClusterError(
                f"No dask scheduler answered at {scheduler} within {CONNECT_SECONDS} s. "
                f"Check the address, and that `dask scheduler` is running there. ({error})"
            ) from None
        yield client
