"""Forecasts in GRIB, in the layouts of NCEP's models. Their contents are made up here."""

import functools
import os
import zipfile

import cfgrib.messages
import eccodes
import numpy as np
import pyproj
import pytest
import xarray as xr

import geoprop as gp

SITE = gp.sites(49.3, 3.1, station_height=0.2)
SQUARE = {
    "Ni": 2,
    "Nj": 2,
    "latitudeOfFirstGridPointInDegrees": 50,
    "longitudeOfFirstGridPointInDegrees": 2,
    "latitudeOfLastGridPointInDegrees": 46,
    "longitudeOfLastGridPointInDegrees": 6,
    "iDirectionIncrementInDegrees": 4,
    "jDirectionIncrementInDegrees": 4,
}
# GRIB 2's category and number of each variable, and its codes for the kinds of level
CODES = {"gh": (3, 5), "t": (0, 0), "r": (1, 1), "q": (1, 0), "dpt": (0, 6), "pres": (3, 0)}
CODES |= {"u": (2, 2), "tcc": (6, 1), "prmsl": (3, 1), "clwmr": (1, 22)}
GROUND, FREEZING, FASTEST, TROPOPAUSE, ISOBARIC, SEA = 1, 4, 6, 7, 100, 101
ALTITUDE, ABOVE_GROUND, SIGMA, HYBRID, LAYER, VORTICITY, COLUMN = 102, 103, 104, 105, 108, 109, 200
# The 41 levels of the GFS [hPa], from the top as its files have them
LEVELS = [0.01, 0.02, 0.04, 0.07, 0.1, 0.2, 0.4, 0.7, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 70]
LEVELS += [*range(100, 901, 50), 925, 950, 975, 1000]


def write(file, keys, values, sample="GRIB2"):
    file.write(encoded(tuple(keys.items()), tuple(np.ravel(values).astype(float)), sample))


@functools.cache  # most forecasts share most of their messages
def encoded(keys, values, sample):
    message = eccodes.codes_grib_new_from_samples(sample)
    for key, value in ({"centre": 7} | dict(keys) | {"bitsPerValue": 24}).items():
        eccodes.codes_set(message, key, value)
    eccodes.codes_set_values(message, np.array(values))
    content = eccodes.codes_get_message(message)
    eccodes.codes_release(message)
    return content


def forecast(path, records, hours=(0,)):
    """Write records of a name, a kind of level, a level and a value that is the same everywhere."""
    with path.open("wb") as file:
        for hour, (name, kind, level, value) in ((h, r) for h in hours for r in records):
            scale = 0 if level == int(level) else 9 if level < 1e-3 else 4
            keys = dict(zip(("parameterCategory", "parameterNumber"), CODES[name], strict=True))
            keys |= {
                "dataDate": 20250701,
                "dataTime": 0,
                "forecastTime": hour,
                "typeOfFirstFixedSurface": kind,
                "scaleFactorOfFirstFixedSurface": scale,
                "scaledValueOfFirstFixedSurface": round(level * 10**scale),
            }
            write(file, SQUARE | keys, [value + hour * (name == "t")] * 4)
    return path


def air(pressure):
    """Return plausible air at a pressure in hPa, with humidities that do not agree."""
    height = 7400 * np.log(1013 / pressure)
    kelvin = max(288 - 0.0065 * height, 217)
    wet = (pressure / 1000) ** 4
    return {
        "gh": height,
        "t": kelvin,
        "r": 60 * wet,
        "q": 3e-6 + 7e-3 * wet * (pressure >= 100),
        "dpt": kelvin - 5 - 40 * (1 - wet),
        "pres": 100 * pressure,
        "u": 10,
        "tcc": 0,
    }


def isobaric(**levels):
    return [
        (name, ISOBARIC, round(100 * pressure), air(pressure)[name])
        for pressure in sorted({one for own in levels.values() for one in own})
        for name in levels
        if pressure in levels[name]
    ]


def gfs(**levels):
    """Return records in the order of a GFS file, with other air on its other kinds of level."""
    usual = dict.fromkeys(("gh", "t", "r", "q", "u"), LEVELS) | {"tcc": LEVELS[18:]}

    def at(kind, level, names):
        return [(name, kind, level, air(600)[name]) for name in names.split()]

    return [
        ("prmsl", SEA, 0, 101300),
        ("clwmr", HYBRID, 1, 0),
        *isobaric(**usual | levels),
        *at(GROUND, 0, "pres gh t"),
        *at(ABOVE_GROUND, 2, "t q dpt r"),
        *at(ABOVE_GROUND, 10, "u"),
        *at(COLUMN, 0, "r"),
        *at(TROPOPAUSE, 0, "pres gh t u"),
        *at(FASTEST, 0, "pres gh u t"),
        *at(ABOVE_GROUND, 80, "t q pres u"),
        *at(ABOVE_GROUND, 100, "t u"),
        *(record for level in (1829, 2743, 3658) for record in at(ALTITUDE, level, "t u")),
        *at(FREEZING, 0, "gh r"),
        *at(LAYER, 3000, "t r q u"),
        *at(SIGMA, 0.995, "t r u"),
        *at(VORTICITY, 2e-6, "u t gh pres"),
    ]


def typed(levels, humidity="q", warmer=0):
    """Return the same air as a Dataset of one column."""
    units = {"gh": "gpm", "t": "K", "r": "%", "q": "1", "dpt": "K"}
    columns = {name: np.array([air(p)[name] for p in levels]) for name in ("gh", "t", humidity)}
    columns["t"] = columns["t"] + warmer
    variables = {name: ("p", values, {"units": units[name]}) for name, values in columns.items()}
    return xr.Dataset(variables, {"p": ("p", levels, {"units": "hPa"})})


def traced(profile, where=SITE):
    """Return the attenuation in a line of vapour, and in one of oxygen that the top levels set."""
    result = gp.gas_profile_attenuation(where, frequency=[22.235, 118.750334], profile=profile)
    return result.gas_profile_attenuation.values.ravel()


def same(profile):
    return pytest.approx(traced(profile), rel=1e-5)


@pytest.mark.floors
def test_a_whole_forecast_is_its_pressure_levels(tmp_path):
    path = forecast(tmp_path / "gfs.t00z.pgrb2.0p25.f000", gfs())
    assert traced(path) == same(typed(LEVELS))
    assert traced(path) != same(typed(LEVELS[8:]))  # the levels in Pa count
    assert gp.open_field(path, "tropopause/t").values == pytest.approx(air(600)["t"])
    assert list(tmp_path.iterdir()) == [path]


def test_the_order_of_messages_and_a_zip_change_nothing(tmp_path):
    records = gfs()
    path = forecast(
        tmp_path / "a.grib2", [records[n] for n in np.argsort(np.sin(range(len(records))))]
    )
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, "a.grib2")
    assert traced(tmp_path / "a.zip") == same(typed(LEVELS))


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("q", LEVELS[20:]),
        ("q", LEVELS[::2]),
        ("q", LEVELS[7:]),  # one level in Pa
        ("gh", LEVELS[:30] + LEVELS[31:]),
        ("t", LEVELS[8:]),
    ],
)
def test_levels_that_a_variable_lacks_are_left_out_with_a_remark(tmp_path, name, kept):
    path = forecast(tmp_path / "a.grib2", gfs(r=[], **{name: kept}))
    with pytest.warns(gp.ValidityWarning, match=f"lacks values at {41 - len(kept)} of"):
        assert traced(path) == same(typed(kept))


@pytest.mark.parametrize("humidity", ["r", "dpt"])
def test_the_humidity_with_the_most_levels_is_used(tmp_path, humidity):
    low = LEVELS[20:]
    levels = {"gh": low, "t": low, "q": low[-5:], "r": [], humidity: low}  # the wind goes higher
    assert traced(forecast(tmp_path / "a.grib2", gfs(**levels))) == same(typed(low, humidity))


@pytest.mark.parametrize(
    ("levels", "lack"), [({"q": [], "r": []}, "humidity"), ({"gh": []}, "height")]
)
def test_the_air_near_the_ground_is_no_stand_in(tmp_path, levels, lack):
    with pytest.raises(gp.InputError, match=f"has no {lack}"):
        traced(forecast(tmp_path / "a.grib2", gfs(**levels)))


def test_steps_are_interpolated_to_a_sites_time(tmp_path):
    path = forecast(tmp_path / "a.grib2", gfs(), hours=(0, 6))
    site = gp.sites(49.3, 3.1, station_height=0.2, time=["2025-07-01T02:00"])
    assert traced(path, site) == same(typed(LEVELS, warmer=2))


@pytest.mark.parametrize(("names", "used"), [("pres gh t q", LEVELS), ("t q", LEVELS[20::2])])
def test_model_levels_are_used_if_they_are_complete(tmp_path, names, used):
    native = [
        (name, HYBRID, number, air(pressure)[name])
        for number, pressure in enumerate(LEVELS[::-1], 1)
        for name in names.split()
    ]
    few = isobaric(**dict.fromkeys(("gh", "t", "q"), LEVELS[20::2]))
    assert traced(forecast(tmp_path / "a.grib2", native + few)) == same(typed(used))


def test_an_ensembles_members_stay_apart(tmp_path, monkeypatch):
    """The control is another type of data than the perturbed members."""
    members = []
    for number in range(3):
        keys = {"productDefinitionTemplateNumber": 1, "typeOfProcessedData": 4 if number else 3}
        monkeypatch.setitem(globals(), "SQUARE", SQUARE | keys | {"number": number})
        records = isobaric(gh=LEVELS, t=LEVELS, q=LEVELS)
        records = [(*record[:3], record[3] + number * (record[0] == "t")) for record in records]
        members.append(forecast(tmp_path / "a.grib2", records).read_bytes())
    (tmp_path / "a.grib2").write_bytes(b"".join(members))
    result = gp.gas_profile_attenuation(SITE, frequency=22.235, profile=tmp_path / "a.grib2")
    expected = [traced(typed(LEVELS, warmer=number))[0] for number in range(3)]
    assert result.gas_profile_attenuation.values.ravel() == pytest.approx(expected, rel=1e-5)


def test_an_unknown_kind_of_level_refuses_nothing(tmp_path):
    path = forecast(tmp_path / "a.grib2", [("gh", 191, 0, 900), *gfs()])
    assert traced(path) == same(typed(LEVELS))


def test_a_file_is_not_read_again_for_each_variable(tmp_path, monkeypatch):
    path, passes, items = (
        forecast(tmp_path / "a.grib2", gfs()),
        [],
        cfgrib.messages.FileStream.items,
    )
    monkeypatch.setattr(cfgrib.messages.FileStream, "items", lambda s: passes.append(s) or items(s))
    gp.open_field(path, "prmsl")
    assert len(passes) <= 2


def test_a_file_dated_in_the_future_is_read_quietly(tmp_path, caplog):
    path = forecast(tmp_path / "a.grib2", isobaric(t=[500]))
    os.utime(path, (2**33, 2**33))
    assert gp.open_field(path).values == pytest.approx(air(500)["t"])
    assert not caplog.records


STEP, SHAPE = 20_000, (12, 15)
STEPS = {"DxInMetres": STEP, "DyInMetres": STEP}
MERCATOR = {"gridType": "mercator", "LaDInDegrees": 20, "DiInMetres": STEP, "DjInMetres": STEP}
POLAR = {"gridType": "polar_stereographic", "orientationOfTheGridInDegrees": 10, **STEPS}
CONE = dict.fromkeys(("LaDInDegrees", "Latin1InDegrees", "Latin2InDegrees"), 25)
DEGREES = {"iDirectionIncrementInDegrees": 0.2, "jDirectionIncrementInDegrees": 0.2}
PLAIN = "+proj=eqc +R=5729577.951308232"  # 100 km to a degree
# The projection, the first point and the keys of each grid
GRIDS = {
    "mercator": ("+proj=merc +lat_ts=20", (292, 17), MERCATOR),
    "mercator at 180": ("+proj=merc +lat_ts=20 +lon_0=180", (179, -18), MERCATOR),
    "mercator at 0": ("+proj=merc +lat_ts=20", (359, 1), MERCATOR),
    "lambert": (
        "+proj=lcc +lat_1=25 +lat_0=25 +lon_0=265",
        (250, 40),
        {"gridType": "lambert", "LoVInDegrees": 265, **CONE, **STEPS},
    ),
    "albers": (
        "+proj=aea +lat_1=25 +lat_2=45 +lat_0=25 +lon_0=265",
        (250, 40),
        {"gridType": "albers", "LoVInDegrees": 265, **CONE, **STEPS, "Latin2InDegrees": 45},
    ),
    "north polar": (
        "+proj=stere +lat_0=90 +lat_ts=60 +lon_0=10",
        (30, 65),
        POLAR | {"LaDInDegrees": 60},
    ),
    "south polar": (
        "+proj=stere +lat_0=-90 +lat_ts=-60 +lon_0=10",
        (30, -65),
        POLAR | {"LaDInDegrees": -60, "projectionCentreFlag": 128},
    ),
    "equal area": (
        "+proj=laea +lat_0=50 +lon_0=10",
        (3, 45),
        {
            "gridType": "lambert_azimuthal_equal_area",
            "standardParallelInDegrees": 50,
            "centralLongitudeInDegrees": 10,
            **{f"{axis}DirectionGridLengthInMillimetres": 1000 * STEP for axis in "xy"},
        },
    ),
    "regular": (PLAIN, (8, 45), DEGREES),
    "regular at 0": (PLAIN, (1, 45), DEGREES),
    "rotated": (
        "+proj=ob_tran +o_proj=eqc +o_lat_p=40 +lon_0=10 +R=5729577.951308232",
        (8, 5),
        {
            "gridType": "rotated_ll",
            "latitudeOfSouthernPoleInDegrees": -40,
            "longitudeOfSouthernPoleInDegrees": 10,
            **DEGREES,
        },
    ),
}
WESTWARD, NORTHWARD, BY_COLUMN, TURNING = 128, 64, 32, 16


def slope(lat, lon):
    """Return a field that changes by about 1 from node to node, and differently along each axis."""
    return 400 + 4 * lat + 200 * np.sin(np.radians(lon + 30))


def gridded(path, grid, scanning, levels=(50,), sample="GRIB2"):
    """Write `slope` plus each level, and return the places of some points between the nodes."""
    projection, first, keys = GRIDS[grid]
    project = pyproj.Proj(projection if "+R" in projection else f"{projection} +R=6367470")
    # A rotated grid states its corners in its own degrees.
    stated = pyproj.Proj(PLAIN) if grid == "rotated" else project

    def places(row, column, project=project):
        x, y = stated(*first)
        x = x + STEP * column * (-1 if scanning & WESTWARD else 1)
        return project(x, y + STEP * row * (1 if scanning & NORTHWARD else -1), inverse=True)[::-1]

    values = slope(*places(*np.indices(SHAPE)))
    values = values.T if scanning & BY_COLUMN else values
    if scanning & TURNING:
        values[1::2] = values[1::2, ::-1]
    keys = keys | {"Nx": SHAPE[1], "Ny": SHAPE[0], "scanningMode": scanning}
    if sample == "GRIB1":  # it has no choice of the latitude at which a step is true
        keys = {
            key: value for key, value in keys.items() if key != "LaDInDegrees" or grid == "mercator"
        }
    corners = {"First": first[::-1], "Last": places(SHAPE[0] - 1, SHAPE[1] - 1, stated)}
    for name in list(corners)[: 2 if grid.startswith(("merc", "r")) else 1]:
        keys[f"latitudeOf{name}GridPointInDegrees"] = corners[name][0]
        keys[f"longitudeOf{name}GridPointInDegrees"] = corners[name][1] % 360
    with path.open("wb") as file:
        for level in levels:
            write(
                file,
                keys | {"typeOfLevel": "isobaricInhPa", "level": level},
                values + level,
                sample,
            )
    return places(*np.random.default_rng(0).uniform(0, np.subtract(SHAPE, 1), (40, 2)).T)


def sampled(path, lat, lon):
    field = {"file": path, "units": "dB"}
    return gp.sky_noise_temperature(gp.sites(lat, lon), attenuation=field).attenuation


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize(
    "scanning",
    [NORTHWARD, 0, WESTWARD | NORTHWARD, NORTHWARD | TURNING, NORTHWARD | BY_COLUMN, TURNING],
)
def test_a_grid_is_interpolated_in_whatever_order_it_is_stored(tmp_path, grid, scanning):
    """Linear interpolation errs by an eighth of the second difference, which is under 0.02."""
    lat, lon = gridded(path := tmp_path / "a.grib2", grid, scanning)
    np.testing.assert_allclose(sampled(path, lat, lon), slope(lat, lon) + 50, rtol=0, atol=5e-3)


@pytest.mark.floors
@pytest.mark.parametrize("sample", ["GRIB1", "GRIB2"])
def test_a_mercator_grid_keeps_its_levels_and_its_edges(tmp_path, sample):
    lat, lon = gridded(path := tmp_path / "a.grib", "mercator", NORTHWARD, (50, 85), sample)
    found = sampled(path, lat, lon)
    for level in (50, 85):
        expected = slope(lat, lon) + level
        np.testing.assert_allclose(found.sel(isobaricInhPa=level), expected, rtol=0, atol=5e-3)
    with pytest.raises(gp.InputError, match="does not cover"):
        sampled(path, 16, -67)
    assert gp.rain_height(gp.open_field(path)).rain_height.shape == SHAPE


@pytest.mark.parametrize("grid", ["lambert", "north polar", "south polar"])
@pytest.mark.parametrize("scanning", [NORTHWARD, 0])
def test_projections_in_edition_1(tmp_path, grid, scanning):
    lat, lon = gridded(path := tmp_path / "a.grib", grid, scanning, sample="GRIB1")
    np.testing.assert_allclose(sampled(path, lat, lon), slope(lat, lon) + 50, rtol=0, atol=5e-3)


def test_a_satellites_view_ends_at_the_earths_edge(tmp_path):
    """The value is the column's number, which follows from the angle that the satellite scans."""
    distance, width = 6.6107, 96  # in the Earth's radii, and the Earth's width in columns
    keys = {"gridType": "space_view", "Nx": 100, "Ny": 100, "dx": width, "dy": width}
    keys |= {"XpInGridLengths": 50, "YpInGridLengths": 50, "Nr": 6610700, "Xo": 0, "Yo": 0}
    keys |= {"latitudeOfSubSatellitePoint": 0, "longitudeOfSubSatellitePoint": 0}
    with (path := tmp_path / "a.grib2").open("wb") as file:
        write(file, keys | {"scanningMode": NORTHWARD}, np.indices((100, 100))[1])
    lon = np.array([-0.1, 0.1, 30])
    scan = np.arctan(np.sin(np.radians(lon)) / (distance - np.cos(np.radians(lon))))
    expected = 50 + width * scan / (2 * np.arcsin(1 / distance))
    np.testing.assert_allclose(sampled(path, 0 * lon, lon), expected, rtol=0, atol=0.01)
    with pytest.raises(gp.InputError, match="does not cover"):
        sampled(path, 0, 120)


def test_a_profile_on_a_mercator_grid(tmp_path, monkeypatch):
    corner = {"latitudeOfFirstGridPointInDegrees": 49.2, "longitudeOfFirstGridPointInDegrees": 3}
    square = MERCATOR | {"Ni": 2, "Nj": 2, "scanningMode": NORTHWARD} | corner
    monkeypatch.setitem(globals(), "SQUARE", square)
    assert traced(forecast(tmp_path / "a.grib2", gfs())) == same(typed(LEVELS))
