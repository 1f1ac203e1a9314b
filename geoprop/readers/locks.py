"""Locks on files and around the netCDF library, and what a forked child must not inherit."""

import errno
import os
import sys
import threading
from typing import Any

from geoprop.compat import XARRAY_NETCDF_LOCK, forget_thread_pools


class NetcdfLock:
    """xarray's own lock, made re-entrant. Those libraries are not thread-safe.

    xarray takes its lock only around values, and not while it opens or defines a file. So we hold
    this one around the whole call, and give it to xarray as the lock to take inside.
    """

    def __init__(self) -> None:
        self.held = threading.local()

    def __reduce__(self) -> str:
        return "NETCDF_LOCK"

    def acquire(self, blocking: bool = True) -> bool:
        depth = getattr(self.held, "depth", 0)
        if not depth and not blocking and XARRAY_NETCDF_LOCK.locked():
            return False
        if not depth:
            XARRAY_NETCDF_LOCK.acquire()
        self.held.depth = depth + 1
        return True

    def release(self) -> None:
        self.held.depth -= 1
        if not self.held.depth:
            XARRAY_NETCDF_LOCK.release()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *_: object) -> None:
        self.release()


NETCDF_LOCK: Any = NetcdfLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_thread_pools)
    # Nor may the library be in the middle of another thread's call.
    os.register_at_fork(
        before=NETCDF_LOCK.acquire,
        after_in_parent=NETCDF_LOCK.release,
        after_in_child=NETCDF_LOCK.release,
    )


def try_lock(descriptor: int) -> bool:
    """The system frees it when the file is closed or its process ends, however that happens."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # some network disks have no locks
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
