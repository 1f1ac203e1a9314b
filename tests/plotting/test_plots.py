import json
import zipfile

import cartopy.crs as ccrs
import numpy as np
import pytest
from matplotlib import colors, image

import geoprop as gp
from geoprop.plotting.backdrop import LAND, SEA
from geoprop.plotting.colours import FAILS, MEETS, NO_VALUE
from tests.conftest import total


@pytest.fixture
def draw(tmp_path):
    return lambda data, name="plot.png", **options: gp.plot(
        data, path=tmp_path / name, dpi=50, **options
    )


def colour_at(figure, lat, lon):
    axes = figure.axes[0]
    [picture] = axes.images
    x, y = axes.projection.transform_point(lon, lat, ccrs.PlateCarree())
    (left, right, bottom, top), pixels = picture.get_extent(), picture.get_array()
    row, column = (
        (y - bottom) / (top - bottom) * pixels.shape[0],
        (x - left) / (right - left) * pixels.shape[1],
    )
    return np.asarray(pixels[int(row), int(column), :3]) / 255


def words(figure):
    return " ".join(text.get_text() for text in figure.texts)


@pytest.mark.floors
def test_a_map_says_what_it_shows(draw, europe, tmp_path):
    figure = draw(total(europe, frequency=[20, 30]).total_attenuation)
    assert [axes.get_title() for axes in figure.axes[:2]] == ["20 GHz", "30 GHz"]
    assert figure.axes[-1].get_xlabel() == "Total attenuation (dB)"
    assert "exceeded 0.1 % of the time, elevation 30°" in words(figure)
    assert "P.618-13" in words(figure)
    assert image.imread(tmp_path / "plot.png").std() > 0.1


@pytest.mark.parametrize(
    ("where", "projection"),
    [
        ({"spacing": 5}, ccrs.EqualEarth),
        ({"region": "Fiji", "spacing": 0.1}, ccrs.LambertAzimuthalEqualArea),
        ({"region": "Antarctica", "spacing": 2}, ccrs.LambertAzimuthalEqualArea),
        ({"bbox": (-180, -20, 180, 20), "spacing": 5}, ccrs.PlateCarree),
    ],
)
def test_the_projection_suits_the_extent(draw, where, projection):
    assert isinstance(draw(gp.rain_height(gp.grid(**where))).axes[0].projection, projection)


def test_values_land_in_their_places_and_nan_is_grey(draw):
    grid = gp.grid((160, -30, -160, 10), 1)
    figure = draw((grid.lon + 0 * grid.lat).where(grid.lat < 0), threshold=180, contours=[170])
    for place, colour in (((-20, 175), MEETS), ((-20, -175), FAILS), ((5, 175), NO_VALUE)):
        assert colour_at(figure, *place) == pytest.approx(colors.to_rgb(colour), abs=0.01)
    assert "170" in [text.get_text() for text in figure.axes[0].texts]


def test_an_outlier_does_not_wash_out_the_scale(draw, europe):
    values = europe.lat + 0 * europe.lon
    values[0, 0] = 1e6
    assert draw(values).axes[-1].get_xlim() == pytest.approx((35.5, 59.5))


@pytest.mark.parametrize("value", [0, 5, np.nan])
@pytest.mark.parametrize("scale", [None, "log"])
def test_a_map_of_one_value(draw, europe, value, scale):
    assert draw(value + 0 * (europe.lat + europe.lon), scale=scale, contours=True).axes[0].images


def test_a_large_grid_is_thinned_before_it_is_loaded(draw, monkeypatch):
    from geoprop.results import preview

    sizes, load = [], preview.load
    monkeypatch.setattr(preview, "load", lambda data: sizes.append(data.size) or load(data))
    draw(gp.rain_height(gp.grid(spacing=0.05)))
    assert sizes[0] < 750**2


@pytest.mark.parametrize(
    ("dim", "values", "scale"),
    [
        ("exceedance", [1, 0.01, 0.1], "log"),
        ("frequency", [10, 20], "linear"),
        ("elevation", [10, 50], "linear"),
    ],
)
def test_curves_for_sites(draw, cities, dim, values, scale):
    result = total(cities, **{dim: values}).total_attenuation
    [axes] = draw(result).axes
    assert axes.get_xscale() == scale
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [
        "London",
        "Rome",
        "Kuala Lumpur",
    ]
    np.testing.assert_array_equal(axes.lines[1].get_ydata(), result.sel(site="Rome").sortby(dim))


@pytest.mark.parametrize("changes", [{}, {"frequency": [20, 30]}])
def test_names_stay_text(draw, tmp_path, changes):
    names = [r"$\oops_1$", "_hidden"]
    draw(total(gp.sites([50, 45], [0, 5], names), **changes), "names.svg")
    assert all(f">{name}<" in (tmp_path / "names.svg").read_text() for name in names)


def test_rings_and_pdf(draw, tmp_path):
    result = total(gp.grid(spacing=5), elevation=None, satellite_longitude=9)
    assert "30°" in [
        text.get_text() for text in draw(result, "map.pdf", elevation_rings=True).axes[0].texts
    ]
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")


def test_a_single_value_is_named_on_the_colour_bar(draw, london):
    figure = draw(gp.rain_height(london))
    assert [label.get_text() for label in figure.axes[-1].get_xticklabels()] == ["2.452733"]


def test_availability_curves_are_spread_by_their_nines(draw, london):
    result = gp.availability(london, margin=[1, 5, 20], frequency=20, elevation=30, model="rain")
    assert 99.9 in draw(result).axes[0].get_yticks().round(6)


def test_too_many_panels(draw, europe):
    with pytest.raises(gp.InputError, match="select"):
        draw(gp.tropospheric_delay(europe, day_of_year=range(1, 100)))


def pixel_at(figure, lat, lon):
    """The colour of a map's image at a place."""
    axes = figure.axes[0]
    [picture] = axes.images
    left, right, bottom, top = picture.get_extent()
    x, y = axes.projection.transform_point(lon, lat, ccrs.PlateCarree())
    cells = picture.get_array()
    row, column = (y - bottom) / (top - bottom), (x - left) / (right - left)
    return colors.to_hex(cells[int(row * len(cells)), int(column * cells.shape[1])] / 255)


def test_sea_differs_from_land_beyond_the_region_and_both_from_a_gap(here):
    height = gp.rain_height(gp.grid(region="Kenya", spacing=0.25)).rain_height
    figure = gp.plot(height.where(height.lat < 3), "a.png")
    places = [(-4, 41), (-4, 35), (3.5, 36.5)]
    assert [pixel_at(figure, *place) for place in places] == [SEA, LAND, NO_VALUE]


def test_the_users_boundaries_are_drawn_on_any_map(here):
    line = {"type": "LineString", "coordinates": [[35, -1], [39, 2]]}
    (here / "b.geojson").write_text(json.dumps(line))
    grid = gp.rain_height(gp.grid(region="Kenya", spacing=1))
    for data in (grid, gp.summarize(grid, "Kenya"), gp.rain_height(gp.sites([-2, 3], [34, 40]))):
        axes = gp.plot(data, "a.png", boundaries="b.geojson").axes[0]
        drawn = ccrs.PlateCarree().transform_points(axes.projection, *axes.lines[0].get_data())
        drawn = drawn[np.isfinite(drawn[:, 0]), :2]
        np.testing.assert_allclose(drawn[[0, -1]], line["coordinates"], atol=1e-6)
    kml = zipfile.ZipFile(gp.write(grid, "a.kmz", boundaries="b.geojson")).read("doc.kml")
    assert b"<coordinates>35,-1 " in kml
