"""Reading the files that users bring, and replacing files safely."""

from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

# The netCDF and HDF5 libraries are not thread-safe, so our calls queue with xarray's.
NETCDF_LOCK = NETCDF4_PYTHON_LOCK
