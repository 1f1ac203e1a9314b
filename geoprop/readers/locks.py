"""The lock around the netCDF and HDF5 libraries, which are not thread-safe."""

from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

NETCDF_LOCK = NETCDF4_PYTHON_LOCK  # xarray's own, so that its calls and ours queue together
