"""The tables of horizons: on real terrain, with voids, and in closed form."""

from pathlib import Path

import numpy as np
import pyproj
import xarray as xr

import geoprop as gp
from tests.validation import FOLDER, Comparison, check

DENSE = 0.15  # degrees from dense sampling
GEOD = pyproj.Geod(ellps="WGS84")


def tujunga(kind="utm"):
    return Path(FOLDER, "coverage", f"big-tujunga-{kind}.tif")


def search(table, terrain, inputs="azimuth"):
    names = {"height_above_ground": "antenna_height_m", "search_radius": "radius_km"}
    own = {name: table[column] for name, column in (names | {"k_factor": "k"}).items()}
    return table.run("horizon", inputs, terrain=terrain, **own)


def raster(epsg, cell, lat, lon, radius_km, height):
    """Terrain around a place. `height` is a function of the latitude and the longitude."""
    crs = pyproj.CRS.from_epsg(epsg)
    forward = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    around = np.arange(0.0, 360, 10)
    east, north, _ = GEOD.fwd(
        0 * around + lon, 0 * around + lat, around, 0 * around + radius_km * 1020
    )
    x, y = forward.transform(lon + (east - lon + 180) % 360 - 180, north)
    x, y = (np.arange(own.min() - 2 * cell, own.max() + 2 * cell, cell) for own in (x, y))
    east, north = forward.transform(*np.meshgrid(x, y[::-1]), direction="INVERSE")
    coords = {"y": y[::-1], "x": x, "spatial_ref": ((), 0, crs.to_cf())}
    return xr.DataArray(height(north, east), coords, ("y", "x"))


def mesa(lat, lon, azimuth, centre_km, height_m, top_radius_km, foot_radius_km):
    """The height of a flat-topped hill, as a function for `raster`."""
    x, y, _ = GEOD.fwd(lon, lat, azimuth, 1000 * centre_km)

    def height(north, east):
        distance = GEOD.inv(0 * east + x, 0 * east + y, east, north)[2] / 1000
        return np.interp(distance, [top_radius_km, foot_radius_km], [height_m, 0])

    return height


@check("coverage/horizon")
def _(table):
    for kind, column in (("utm", "horizon"), ("lonlat", "horizon_lonlat")):
        yield search(table, tujunga(kind)).against("horizon", column, DENSE, absolute=True)


@check("coverage/clearance")
def _(table):
    run = search(table, tujunga(), "satellite_longitude")
    return [run.against(name, tolerance=DENSE, absolute=True) for name in ("horizon", "clearance")]


@check("coverage/horizon-closed-form")
def _(table):
    found = {"mesa": [], "sea": []}
    for number, row in table.rows.iterrows():
        hill = mesa(row.lat, row.lon, *row["azimuth":"foot_radius_km"])
        terrain = raster(row.epsg, row.cell, row.lat, row.lon, row.radius_km, hill)
        run = search(table.part(table.rows.loc[[number]]), terrain)
        found[row["shape"]].append(run.result["horizon"].item())
    for shape, tolerance in (("mesa", 0.1), ("sea", 0.002)):
        expected = table.rows["horizon"][table.rows["shape"] == shape].to_numpy()
        yield Comparison("horizon", "2019", np.array(found[shape]), expected, tolerance, True)


@check("coverage/horizon-voids")
def _(table):
    whole = gp.open_field(tujunga()).load()
    yield search(table, whole).against("horizon", "horizon_without_void", DENSE, absolute=True)
    for number, row in table.rows.iterrows():
        top, bottom, left, right = row["first_void_row":"last_void_column"].astype(int)
        terrain = whole.copy()
        terrain[top : bottom + 1, left : right + 1] = np.nan
        run = search(table.part(table.rows.loc[[number]]), terrain)
        assert run.result["horizon_flag"].all()
        yield run.against(tolerance=DENSE, absolute=True)
