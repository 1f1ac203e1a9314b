"""Footprints in each format, against beams whose level has a closed form."""

import json

import contourpy
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
import xarray as xr

import geoprop as gp
from tests.readers import test_published_files as published

GAINS = (-2, -4, -6, -10, -20)
LINK = {
    "frequency": 12,
    "symbol_rate": 30,
    "antenna_diameter": 1,
    "receiver_temperature": 90,
    "exceedance": 1,
}


class Beam:
    """Parabolic in dB, in the angles at the satellite."""

    def __init__(self, lat=46, lon=12, satellite=9, width=1.3):
        self.centre, self.satellite, self.width = (lat, lon), satellite, width

    def direction(self, lat, lon):
        lat, lon = np.radians(lat), np.radians(np.subtract(lon, self.satellite))
        way = np.array([6.6107 - np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        return np.moveaxis(way / np.linalg.norm(way, axis=0), 0, -1), np.cos(lat) * np.cos(
            lon
        ) < 0.1513

    def __call__(self, lat, lon):
        way, hidden = self.direction(lat, lon)
        angle = np.degrees(np.linalg.norm(way - self.direction(*self.centre)[0], axis=-1))
        return np.where(hidden, np.nan, -3 * (angle / self.width) ** 2)

    def generator(self):
        steps = np.linspace(-60, 60, 401) * self.width
        lon, lat = np.meshgrid(self.centre[1] + steps, np.clip(self.centre[0] + steps, -90, 90))
        return contourpy.contour_generator(lon, lat, self(lat, lon), fill_type="OuterOffset")

    def lines(self):
        generator = self.generator()
        lines = [(gain, line) for gain in GAINS for line in generator.lines(gain)]
        return [
            (gain, np.column_stack([(xy[:, 0] + 180) % 360 - 180, xy[:, 1]])) for gain, xy in lines
        ]

    def diagram(self, name="A", direction="E", polar="C"):
        rows = [
            "[COHeader]",
            f"beam_id={name}",
            f"emi_rcp={direction}",
            f"polar_disc={polar}",
            "n_bore=1",
        ]
        rows += [
            f"n_cont={len(self.lines())}",
            "",
            "[B1]",
            "gain=0.00",
            "p={1:+};{0:+}".format(*self.centre),
        ]
        for number, (gain, line) in enumerate(self.lines(), 1):
            rows += [f"[C{number}]", f"gain= {gain:.2f} ", f"n_point={len(line)}"]
            rows += sorted(f"P{n}={lon:.4f};{lat:.4f}" for n, (lon, lat) in enumerate(line, 1))
        return rows

    def probes(self, lowest=-10):
        chance = np.random.default_rng(0)
        lat, lon = (middle + chance.uniform(-9, 9, 300) * self.width for middle in self.centre)
        inside = self(lat, lon) > lowest
        return lat[inside], lon[inside]


def gxt(path, *diagrams, satellite=9):
    rows = [
        "[FormatInfo]",
        "format_ver=1",
        "[GeoMain]",
        f"long_nom={satellite}",
        f"n_diag={len(diagrams)}",
    ]
    path.write_text(
        "\n".join(rows + [row for diagram in diagrams for row in diagram]), newline="\r\n"
    )
    return path


def geojson(path, shapes):
    features = [
        {"type": "Feature", "properties": own, "geometry": shape.__geo_interface__}
        for own, shape in shapes
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def at(field, lat, lon, satellite=9):
    return gp.link_budget(
        gp.sites(lat, lon), eirp=field, satellite_longitude=satellite, **LINK
    ).eirp.values


@pytest.mark.parametrize(
    ("beam", "tolerance"),
    # If the horizon cuts even the highest contour, the part that is nearest may be missing.
    [
        (Beam(), 0.1),
        (Beam(-20, 179, 172), 0.1),
        (Beam(5, 20, width=0.15), 0.1),
        (Beam(52, 12, width=1.6), 0.2),
    ],
    ids=["Europe", "antimeridian", "spot", "open"],
)
def test_a_gxt_gives_the_beam_behind_it(beam, tolerance, tmp_path):
    field = gp.open_footprint(
        gxt(tmp_path / "a.txt", beam.diagram(), satellite=beam.satellite), peak=58
    )
    assert field.chunks
    lat, lon = beam.probes()
    np.testing.assert_allclose(
        at(field, lat, lon, beam.satellite), 58 + beam(lat, lon), atol=tolerance
    )


def test_beyond_the_last_contour_and_the_best_server(tmp_path):
    west, east = Beam(46, 2), Beam(44, 20)
    path = gxt(
        tmp_path / "a.gxt", west.diagram("W"), east.diagram("E"), ["[SAHeader]", "[SR1]", "p1=0;0"]
    )
    lat, lon = np.array([46, 45, 44, 0.0]), np.array([3, 11, 19, 9.0])
    best = np.maximum(58 + west(lat, lon), 55 + east(lat, lon))[:3]
    for floor in (None, 30):
        levels = at(gp.open_footprint(path, peak={"W": 58, "E": 55}, floor=floor), lat, lon)
        np.testing.assert_allclose(levels, [*best, floor or np.nan], atol=0.1)
    assert at(gp.open_footprint(path, peak=55, beam="E"), 45, 11) == pytest.approx(
        55 + east(45, 11), abs=0.1
    )


def test_cross_polar_and_receiving_diagrams_are_told_apart(tmp_path):
    path = gxt(
        tmp_path / "a.gxt",
        Beam().diagram(),
        Beam(30, 9).diagram("X", polar="X"),
        Beam(0, 9).diagram("UP", "R"),
    )
    with pytest.warns(gp.ValidityWarning, match="X, UP"):
        assert at(gp.open_footprint(path, peak=58), 46, 12) == pytest.approx(58)
    link = LINK | {
        "receiver_temperature": None,
        "direction": "uplink",
        "eirp": 60,
        "satellite_longitude": 9,
    }
    up = gp.link_budget(
        gp.sites(0, 9), figure_of_merit={"file": path, "peak": -2, "beam": "UP"}, **link
    )
    assert up.figure_of_merit.values == pytest.approx(-2)


def as_lines(path, beam):
    return geojson(
        path / "a.geojson",
        [({"id": 7, "gain": gain}, shapely.LineString(xy)) for gain, xy in beam.lines()],
    )


def as_bands(path, beam):
    bands = []
    for low, high in zip(GAINS, (1, *GAINS), strict=False):
        for points, starts in zip(*beam.generator().filled(low, high), strict=True):
            shell, *holes = np.split(points, starts[1:-1])
            bands.append(({"EIRP_dBW": 58 + low}, shapely.Polygon(shell, holes)))
    return geojson(path / "a.geojson", bands)


def as_kml(path, beam):
    line = "<LineString><coordinates>{}</coordinates></LineString>"
    marks = (
        (
            f"Beam 3: {58 + gain} dBW",
            line.format(" ".join(f"{x},{y}" for x, y in xy)),
        )
        for gain, xy in beam.lines()
    )
    (path / "a.kml").write_text(published.kml(*marks))
    return path / "a.kml"


def as_shapefile(path, beam):
    gains, lines = zip(*beam.lines(), strict=True)
    shapes = shapely.to_wkb([shapely.LineString(xy) for xy in lines])
    pyogrio.raw.write(
        path / "a.shp",
        shapes,
        [np.array(gains)],
        ["LEVEL"],
        crs="EPSG:4326",
        geometry_type="LineString",
    )
    return path / "a.shp"


def as_points(path, beam):
    lat, lon = (axis.ravel() for axis in np.meshgrid(np.arange(25, 70.0), np.arange(-10, 35.0)))
    pd.DataFrame({"Latitude": lat, "Longitude": lon, "EIRP (dBm)": 88 + beam(lat, lon)}).to_csv(
        path / "a.csv", index=False
    )
    return path / "a.csv"


def as_raster(path, beam):
    grid = gp.grid((-10, 25, 35, 70), 0.5)
    gain = xr.apply_ufunc(beam, *xr.broadcast(grid.lat, grid.lon), keep_attrs=False)
    return gp.write(gain.rename("gain").assign_attrs(units="dB"), path / "a.tif")


@pytest.mark.parametrize("write", [as_lines, as_bands, as_kml, as_shapefile, as_points, as_raster])
def test_every_format_gives_the_same_beam(write, tmp_path):
    beam = Beam()
    path, (lat, lon) = write(tmp_path, beam), beam.probes()
    field = gp.open_footprint(
        path, peak=58, **{} if write is as_raster else {"satellite_longitude": 9}
    )
    np.testing.assert_allclose(at(field, lat, lon), 58 + beam(lat, lon), atol=0.1)
    np.testing.assert_allclose(
        at({"file": path, "peak": 58}, lat, lon), 58 + beam(lat, lon), atol=0.15
    )


def test_holes_side_lobes_and_an_unknown_peak(tmp_path):
    def ring(level, lon, radius):
        return {"eirp": level}, shapely.Point(lon, 0).buffer(radius).exterior

    rings = [ring(50, 9, 2), ring(46, 9, 8), ring(46, 14, 1), ring(46, 25, 1)]
    levels = at(
        gp.open_footprint(geojson(tmp_path / "a.json", rings), satellite_longitude=9),
        [0] * 5,
        [9, 4, 14, 20, 25],
    )
    np.testing.assert_allclose(levels[:4], [50, 48, np.nan, np.nan], atol=0.02)
    assert 46 <= levels[4] < 46.5


def test_a_footprint_is_never_a_margin_and_names_its_satellite(tmp_path, london):
    path = gxt(tmp_path / "a.gxt", Beam().diagram())
    field = gp.open_footprint(path, peak=58)
    raster = gp.write(field.sel(lat=slice(50, 53), lon=slice(-2, 2)), tmp_path / "a.tif")
    for margin in (field, path, {"file": path, "peak": 58}, raster):
        with pytest.raises(gp.InputError, match="link_availability as eirp"):
            gp.availability(london, margin=margin, frequency=12, elevation=30, antenna_diameter=1)
    assert at(raster, 51.5, 0) == pytest.approx(at(field, 51.5, 0))
    with pytest.warns(gp.ValidityWarning, match="satellite at 9 degrees east"):
        at(field, 51.5, 0, satellite=13)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (str, {}, "relative to the beam's peak"),
        (str, {"peak": 58, "beam": "B"}, "no beam 'B'"),
        (str, {"peak": 5, "units": "dB/K"}, "in dBW, and not in"),
        (lambda text: text.replace("gain= -2.00", "gain=52"), {"peak": 5}, "absolute levels"),
        (lambda text: text[: text.rindex("P9")], {"peak": 58}, r"\[C5\]: n_point is .* cut off"),
        (lambda text: text[: text.index("[C5]")], {"peak": 58}, "n_cont is 5"),
        (lambda text: text.replace(";", " "), {"peak": 58}, "not a number"),
    ],
)
def test_a_faulty_footprint_is_refused(tmp_path, change, options, message):
    path = gxt(tmp_path / "a.gxt", Beam().diagram())
    path.write_text(change(path.read_text()))
    with pytest.raises(gp.InputError, match=message):
        gp.open_footprint(path, **options)


def test_a_command_takes_a_footprint_and_can_be_rerun(command, here):
    gxt(here / "a.gxt", Beam().diagram())
    options = " ".join(f"--{name} {value}" for name, value in LINK.items())
    command(
        f"compute link_budget --at 46,12 --satellite-longitude 9 --eirp a.gxt:58 {options} -o a.nc"
    )
    command("run a.nc --out-dir again")
    assert gp.open_result("again/a.nc").eirp.values == pytest.approx(58)


def rings(path, *entries):
    return geojson(
        path / "a.json",
        [(own, shapely.Point(lon, 0).buffer(radius).exterior) for own, lon, radius in entries],
    )


def test_overlapping_beams_with_no_names_are_joined(tmp_path):
    path = rings(
        tmp_path,
        *(({"eirp": level}, lon, size) for lon in (8, 10) for level, size in ((50, 1.5), (44, 3))),
    )
    with pytest.warns(gp.ValidityWarning, match="cross, and are joined"):
        field = gp.open_footprint(path, satellite_longitude=9)
    np.testing.assert_allclose(at(field, [0, 0, 40], [9, 12.25, 0]), [50, 47, np.nan], atol=0.05)


@pytest.mark.parametrize(
    ("labels", "options", "level"),
    [
        (("52-54 dBW", "50-52 dBW"), {}, 51),
        (("Gain 52", "Gain 50"), {}, 51),
        (("Beam 3 - 52 dBW", "Beam 3 - 50 dBW"), {}, 51),
        (("- 5 dB/K", "- 7 dB/K"), {}, -6),
        (("-5 dB/K", "-7 dB/K"), {"peak": -4}, -4 - (0.5 + 3**0.5 / 2) ** 2),
    ],
)
def test_levels_in_labels(tmp_path, labels, options, level):
    counted = [{"level": number} if "dB" in label else {} for number, label in enumerate(labels)]
    path = rings(
        tmp_path, ({"name": labels[0]} | counted[0], 9, 2), ({"name": labels[1]} | counted[1], 9, 4)
    )
    assert gp.open_footprint(path, **options).sel(lat=0, lon=12).values == pytest.approx(
        level, abs=0.02
    )


def test_gains_in_dbi_are_no_eirp(tmp_path):
    with pytest.raises(gp.InputError, match="antenna's gains"):
        gp.open_footprint(rings(tmp_path, ({"Gain (dBi)": 46}, 9, 2)), peak=52)
