"""Make the small synthetic inputs in data/samples. None of them is a measurement."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from scipy import ndimage

import geoprop as gp
from geoprop.geometry.frames import LAT_ATTRS, LON_ATTRS
from geoprop.geometry.regions import read_regions
from geoprop.itu import p453

SAMPLES = Path(__file__).parent / "samples"
TOWNS = {  # latitude, longitude, and an invented number of terminals
    "Nairobi": (-1.29, 36.82, 50_000),
    "Mombasa": (-4.04, 39.67, 15_000),
    "Kisumu": (-0.09, 34.77, 20_000),
    "Garissa": (-0.45, 39.65, 2_000),
    "Lodwar": (3.12, 35.60, 1_000),
}


CANDIDATES = {
    "Aberdeen": (57.15, -2.09), "Athens": (37.98, 23.73), "Bari": (41.12, 16.87),
    "Berlin": (52.52, 13.40), "Bordeaux": (44.84, -0.58), "Bucharest": (44.43, 26.10),
    "Cork": (51.90, -8.47), "Geneva": (46.20, 6.14), "Gothenburg": (57.71, 11.97),
    "Lisbon": (38.72, -9.14), "Marseille": (43.30, 5.37), "Munich": (48.14, 11.58),
    "Palermo": (38.12, 13.36), "Paris": (48.86, 2.35), "Rome": (41.90, 12.50),
    "Seville": (37.39, -5.98), "Utrecht": (52.09, 5.12), "Vienna": (48.21, 16.37),
    "Warsaw": (52.23, 21.01), "Zaragoza": (41.65, -0.89),
}  # fmt: skip


def europe_candidates() -> None:
    """Twenty towns, of which one is taken to have a station already."""
    rows = [
        (name, *place, "yes" if name == "Paris" else "no") for name, place in CANDIDATES.items()
    ]
    table = pd.DataFrame(rows, columns=["name", "lat", "lon", "required"])
    table.to_csv(SAMPLES / "europe-candidates.csv", index=False)


def cloud_cover() -> None:
    """A year of random cloud systems, which are commoner in the north-west and in winter."""
    times = pd.date_range("2025-01-01", "2025-12-31 18:00", freq="6h")
    axes = {"valid_time": times, "latitude": np.arange(60.0, 35, -3)}
    axes["longitude"] = np.arange(-12.0, 28, 3)
    noise = np.random.default_rng(3).normal(size=[len(axis) for axis in axes.values()])
    systems = xr.DataArray(ndimage.gaussian_filter(noise, (2, 0.8, 1.1), mode="wrap"), axes)
    winter = np.cos(2 * np.pi * systems.valid_time.dt.dayofyear / 365)
    usual = 0.045 * (systems.latitude - 45) - 0.006 * systems.longitude + 0.25 * winter
    eighths = (4 + 5 * (systems / systems.std() + usual)).clip(0, 8).round()
    cover = (eighths / 8).assign_attrs(units="(0 - 1)", long_name="Synthetic total cloud cover")
    cover.encoding = {"dtype": "int8", "scale_factor": 0.125, "_FillValue": -1, "zlib": True}
    data = xr.Dataset({"tcc": cover}, attrs={"title": "Synthetic weather, in ERA5's layout"})
    data.to_netcdf(SAMPLES / "synthetic-cloud.nc")


def kenya() -> None:
    grid = gp.grid(bbox=(33, -5.5, 43, 6), spacing=0.125)

    def distance_squared(lat: float, lon: float) -> xr.DataArray:
        return (grid.lat - lat) ** 2 + (grid.lon - lon) ** 2

    margin = (15 - 0.28 * distance_squared(-0.5, 37.5)).round(2)
    gp.write(
        margin.drop_attrs(deep=False).assign_attrs(units="dB").rename("margin"),
        SAMPLES / "kenya-footprint.tif",
        style=False,
    )
    spread: list[Any] = [
        count / 50 * np.exp(-distance_squared(*place) / 0.25) for *place, count in TOWNS.values()
    ]
    users = (1 + xr.concat(spread, "town").sum("town")).round().drop_attrs(deep=False)
    gp.write(users.rename("terminals"), SAMPLES / "kenya-terminals.tif", style=False)
    towns = pd.DataFrame(
        [(name, *row[:2]) for name, row in TOWNS.items()], columns=["name", "lat", "lon"]
    )
    towns.to_csv(SAMPLES / "kenya-towns.csv", index=False)


def kenya_districts() -> None:
    """Invented districts, which are smaller where the invented people are, and those people."""
    random, [kenya] = np.random.default_rng(7), read_regions("Kenya")
    grid = gp.grid(region="Kenya", spacing=0.05)
    seeds = np.concatenate(
        [random.uniform((34, -4.5), (42, 5), (42, 2))]
        + [
            random.normal((lon, lat), 0.55, (3 + count // 5000, 2))
            for lat, lon, count in TOWNS.values()
        ]
    )
    seeds = seeds[kenya.contains(seeds[:, 1], seeds[:, 0])]
    seeds = seeds[np.argsort(-seeds[:, 1])]
    cells = shapely.voronoi_polygons(shapely.multipoints(seeds), extend_to=kenya.area, ordered=True)
    areas = shapely.set_precision(shapely.intersection(shapely.get_parts(cells), kenya.area), 1e-5)
    features = [
        {
            "type": "Feature",
            "properties": {"name": f"District {number}", "code": f"SYN{number:03}"},
            "geometry": shapely.geometry.mapping(area),
        }
        for number, area in enumerate(areas, 1)
    ]
    collection = {"type": "FeatureCollection", "name": "synthetic districts", "features": features}
    (SAMPLES / "kenya-districts.geojson").write_text(json.dumps(collection, separators=(",", ":")))
    people: Any = 40 + sum(
        count / 2.5 * np.exp(-np.hypot(grid.lat - lat, grid.lon - lon) / 0.4)
        for lat, lon, count in TOWNS.values()
    )
    people = (
        people.round().where(kenya.mask(grid.lat.values, grid.lon.values)).drop_attrs(deep=False)
    )
    gp.write(people.rename("people"), SAMPLES / "kenya-people.tif", style=False)


def kenya_beam() -> None:
    """An elliptical spot beam, in the layout of a filing."""
    lines = [
        "[FormatInfo]",
        "format_ver=1",
        "[GeoMain]",
        "sat_name=SYNTHETIC 9E",
        "long_nom=9.00",
        "n_diag=1",
    ]
    gains, turn = (-1, -2, -4, -6, -10), np.radians(np.arange(0, 361, 10))
    lines += [
        "[COHeader]",
        "beam_id=KEN",
        "emi_rcp=E",
        "polar_disc=C",
        "n_bore=1",
        f"n_cont={len(gains)}",
    ]
    lines += ["[B1]", "gain=0.00", "p=37.3000;-0.6000"]
    for number, gain in enumerate(gains, 1):
        long, short = 2.6 * (-gain) ** 0.5 * np.cos(turn), 2.2 * (-gain) ** 0.5 * np.sin(turn)
        points = zip(37.3 - 0.6 * long + 0.8 * short, -0.6 + 0.8 * long + 0.6 * short, strict=True)
        lines += [f"[C{number}]", f"gain={gain:.2f}", f"n_point={turn.size}"]
        lines += [f"p{n}={lon:.4f};{lat:.4f}" for n, (lon, lat) in enumerate(points, 1)]
    (SAMPLES / "kenya-beam.gxt").write_text("\n".join([*lines, ""]))


def flight() -> None:
    """From London to Nairobi, with a climb, a step up and a descent."""
    ends = gp.track(
        [51.47, -1.32], [-0.46, 36.93], ["2026-07-01T09:00", "2026-07-01T17:30"], step="1min"
    )
    minutes = [0, 8, 25, 240, 244, 478, 498, 510]
    heights = [25, 4000, 10_670, 10_670, 11_280, 11_280, 4500, 1625]
    points = "".join(
        f'<trkpt lat="{point.lat:.4f}" lon="{point.lon:.4f}"><ele>{height}</ele>'
        f"<time>{np.datetime_as_string(point.time, 's')}Z</time></trkpt>\n"
        for point, height in zip((ends.isel(time=n) for n in minutes), heights, strict=True)
    )
    (SAMPLES / "flight.gpx").write_text(
        '<gpx version="1.1" creator="geoprop" xmlns="http://www.topografix.com/GPX/1/1">\n'
        f"<trk><name>Synthetic flight</name><trkseg>\n{points}</trkseg></trk></gpx>\n"
    )


def satellite() -> None:
    """An invented one, in a polar orbit of about 550 km, as OMM, and a fleet of four like it."""
    elements = {"OBJECT_NAME": "SYNTHETIC 1", "EPOCH": "2026-07-01T00:00:00", "MEAN_MOTION": 15.05}
    elements |= {
        "ECCENTRICITY": 0.001,
        "INCLINATION": 97.6,
        "RA_OF_ASC_NODE": 300,
        "ARG_OF_PERICENTER": 0,
    }
    elements |= {"MEAN_ANOMALY": 0, "BSTAR": 0}
    pd.DataFrame([elements]).to_csv(SAMPLES / "low-orbit.csv", index=False)
    others = [(2, 300, 180), (3, 20, 60), (4, 100, 250)]  # number, node and anomaly of a fleet
    keys = ("OBJECT_NAME", "RA_OF_ASC_NODE", "MEAN_ANOMALY")
    fleet = [dict(zip(keys, (f"SYNTHETIC {n}", *angles), strict=True)) for n, *angles in others]
    rows = [elements | own for own in ({}, *fleet)]
    pd.DataFrame(rows).to_csv(SAMPLES / "fleet.csv", index=False)


def valley() -> None:
    """A winding valley with side valleys, in cells of about 50 m, and two stations in it."""
    grid = gp.grid(bbox=(8.86, 46.72, 9.14, 46.88), spacing=0.0005)
    east, north = 76.3 * (grid.lon - 9), 111.2 * (grid.lat - 46.8)  # km
    across = north - 0.7 * np.sin(east / 1.9) - 0.12 * east
    spurs = abs(np.sin(east / 0.8 + 0.7 * np.sin(north / 0.9) + 0.4 * north))
    flanks = 1 - np.exp(-((across / 1.9) ** 2))
    gullies = 45 * np.sin(3.9 * east - 2.3 * north) * np.sin(1.7 * east + 3.1 * north)
    height = 900 + 14 * east + flanks * (1750 - 480 * spurs + gullies + 150 * np.cos(north / 0.8))
    height = height.round().transpose("lat", "lon").drop_attrs(deep=False)
    height.attrs = {"units": "m", "long_name": "synthetic terrain"}
    gp.write(height.rename("synthetic_terrain"), SAMPLES / "valley-terrain.tif")
    stations = {"name": ["Village", "Farm"], "lat": [46.8, 46.817], "lon": [9.0, 9.03]}
    pd.DataFrame(stations).to_csv(SAMPLES / "valley-stations.csv", index=False)


def era5_grid(hours: int, step: float) -> xr.Dataset:
    """Western Europe as ERA5 has it: latitude descending, longitudes between 0 and 360."""
    east, north = {"units": "degrees_east"}, {"units": "degrees_north"}
    return xr.Dataset(
        coords={
            "valid_time": pd.date_range("2025-07-01", periods=hours, freq="h"),
            "latitude": ("latitude", np.arange(54, 38 - step / 2, -step), north),
            "longitude": ("longitude", np.sort(np.arange(-6, 14 + step / 2, step) % 360), east),
            "number": 0,
        },
        attrs={"comment": "Synthetic weather in the layout of an ERA5 download."},
    )


def save_packed(data: xr.Dataset, units: dict[str, str], name: str) -> None:
    for key, values in data.items():
        low, high = float(values.min()), float(values.max())
        values.attrs = {"units": units[str(key)]}
        values.encoding = {
            "dtype": "int16",
            "scale_factor": (high - low) / 65_000,
            "add_offset": (high + low) / 2,
            "_FillValue": -32767,
            "zlib": True,
        }
    data.valid_time.encoding = {"units": "seconds since 1970-01-01", "dtype": "int64"}
    data.transpose("valid_time", ..., "latitude", "longitude").to_netcdf(SAMPLES / name)


def surface_weather() -> None:
    """Three days of daily warming, and a moist front that crosses from the west."""
    data = era5_grid(72, 2.0)
    hour = (data.valid_time - data.valid_time[0]) / np.timedelta64(1, "h")
    lat, lon = data.latitude, (data.longitude + 180) % 360 - 180
    terrain = gp.station_height(data)["station_height"].drop_attrs().compute()
    front = np.exp(-(((lon + 16 - 0.55 * hour) / 5) ** 2)) * (0.4 + 0.04 * (lat - 38))
    daily = np.cos(2 * np.pi * (hour + lon / 15 - 15) / 24)
    data["t2m"] = 299 - 0.5 * (lat - 38) + 5 * daily * (1 - 0.7 * front) - 6.5 * terrain
    data["d2m"] = data.t2m - (9 + 4 * daily) * (1 - 0.85 * front)
    at_sea_level = 101_400 - 1500 * front + 40 * np.cos(4 * np.pi * hour / 24)
    data["sp"] = at_sea_level * np.exp(-terrain / 8.4)
    data["tcwv"] = (26 - 0.5 * (lat - 38) + 22 * front + daily) * np.exp(-terrain / 2)
    data["z"] = 9806.65 * terrain + 0 * hour
    units = {"t2m": "K", "d2m": "K", "sp": "Pa", "tcwv": "kg m**-2", "z": "m**2 s**-2"}
    save_packed(data, units, "era5-surface.nc")


def with_levels(data: xr.Dataset) -> xr.Dataset:
    """Return a grid with all 37 of ERA5's levels, from the top down."""
    levels = [1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 250, 25), *range(250, 750, 50)]
    levels += range(750, 1001, 25)
    pressure = ("pressure_level", np.array(levels, float), {"units": "hPa"})
    return data.assign_coords(pressure_level=pressure)


def weather_on_levels() -> None:
    """With both of ERA5's humidities."""
    data = with_levels(era5_grid(2, 4.0))
    everywhere = xr.ones_like(data.valid_time, dtype=float) * xr.ones_like(data.longitude)
    height = 7400 * np.log(1013 / data.pressure_level) * (1 - 0.002 * (data.latitude - 38))
    data["z"] = 9.80665 * height * everywhere
    troposphere = np.maximum(297 - 0.5 * (data.latitude - 38) - 0.0065 * height, 217)
    data["t"] = (troposphere + 0.0015 * np.maximum(height - 20_000, 0)) * everywhere
    data["q"] = np.maximum(0.009 * np.exp(-height / 2500 - (height / 9000) ** 2), 3e-6) * everywhere
    vapour = xr.apply_ufunc(p453.specific_to_vapour_pressure, data.q, data.pressure_level)
    saturated = xr.apply_ufunc(p453.mixed_saturation_pressure, data.t, data.pressure_level)
    data["r"] = 100 * vapour / saturated
    save_packed(data, {"z": "m**2 s**-2", "t": "K", "q": "kg kg**-1", "r": "%"}, "era5-levels.nc")


def radar_scene() -> None:
    """An ascending pass over the Alps, with invented mountains."""
    along, across = np.meshgrid(
        np.linspace(-85, 85, 150), np.linspace(-125, 125, 220), indexing="ij"
    )
    heading, dims = np.radians(-12), ("azimuth", "range")
    lat = 45.6 + (along * np.cos(heading) - across * np.sin(heading)) / 111.2
    east = along * np.sin(heading) + across * np.cos(heading)
    lon = 7.6 + east / (111.2 * np.cos(np.radians(lat)))
    scene = xr.Dataset(coords={"lat": (dims, lat, LAT_ATTRS), "lon": (dims, lon, LON_ATTRS)})

    noise = np.random.default_rng(0).normal(size=lat.shape)
    relief = sum(size**1.6 * ndimage.gaussian_filter(noise, size) for size in (2, 4, 8))
    ridges = np.tanh(np.abs(relief) / np.std(relief))
    chain = np.exp(-(((np.hypot(across - 70, along + 90) - 135) / 50) ** 2))
    scene["height"] = (dims, 150 + chain * (700 + 2800 * ridges), {"units": "m"})
    scene["incidence"] = (dims, 38 + 0.064 * across, {"units": "degree"})
    scene.attrs["comment"] = "A synthetic radar scene."
    steps = {"lat": 1e-4, "lon": 1e-4, "height": 1.0, "incidence": 0.01}
    packing = {"dtype": "int32", "_FillValue": -(2**31), "zlib": True}
    encoding = {name: packing | {"scale_factor": step} for name, step in steps.items()}
    scene.to_netcdf(SAMPLES / "radar-scene.nc", encoding=encoding)


def radar_weather() -> None:
    """The scene's two passes: dry air at the first, and moist air from the south at the second."""
    passes = pd.to_datetime(["2025-07-01T17:00", "2025-07-13T17:00"])
    data = with_levels(era5_grid(2, 0.5).assign_coords(valid_time=passes))
    data = data.sel(latitude=slice(47, 44), longitude=slice(5.5, 10))
    later = xr.DataArray([0, 1], dims="valid_time")
    moist = later / (1 + np.exp(2 * (data.latitude - 45.9) - 0.6 * (data.longitude - 7.6)))
    surface, ratio = 293 + 4 * moist, data.pressure_level / (1018 - 6 * moist)
    data["t"] = np.maximum(surface * ratio**0.1903, 217)
    above_tropopause = np.maximum(np.log((217 / surface) ** (1 / 0.1903) / ratio), 0)
    height = (surface - data.t) / 0.0065 + 6352 * above_tropopause
    data["z"] = 9.80665 * height
    data["q"] = np.maximum((0.007 + 0.006 * moist) * ratio**3.2 * (height < 11_000), 3e-6)
    units = {"z": "m**2 s**-2", "t": "K", "q": "kg kg**-1"}
    save_packed(data, units, "radar-weather.nc")


if __name__ == "__main__":
    kenya()
    kenya_districts()
    kenya_beam()
    flight()
    satellite()
    valley()
    surface_weather()
    weather_on_levels()
    radar_scene()
    radar_weather()
    europe_candidates()
    cloud_cover()
