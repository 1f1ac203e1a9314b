"""Each short cut that is taken for speed, against the long way, over its whole domain."""

import runpy

import numpy as np
import pytest
from scipy import optimize

import geoprop as gp
from geoprop.engine import dry_run
from geoprop.itu import p835
from geoprop.itu.p676 import absorption, lines, ray_trace, slant
from geoprop.numerics.columns import Segments
from geoprop.numerics.solve import polish_root
from geoprop.plotting.basemap import NAMED, Basemap
from tests.conftest import LINK, ROOT, total
from tests.depth import some

# The windows, and the centres and wings of lines, where the high air counts
SPECTRUM = np.array(
    [1, 10, 22.23508, 22.3, 40, 51.503, 54, 60, 60.306056, 68, 94, 118.750334, 118.8, 140,
     183.310087, 183.4, 230, 325.152888, 424.76302, 556.935985, 850, 1000]
)  # fmt: skip


def worst(fast, exact):
    assert np.array_equal(np.isnan(fast), np.isnan(exact))
    return np.nanmax(np.abs(fast - exact) / np.maximum(np.abs(exact), 1e-30))


def test_the_gas_at_the_surface():
    """The air goes well beyond the fits' boxes, to where the formulas themselves take over."""
    random = np.random.default_rng(0)
    dry, kelvin, vapour = random.uniform([300, 200, 0], [1100, 330, 60], (2000, 3)).T
    content = np.exp(random.uniform(np.log(0.01), np.log(200), 2000))
    for f in np.append(np.arange(1, 351, 7.0), [22.235, 52, 55, 58, 60, 63, 118.75, 183.31])[
        :, None
    ]:
        state = (f, dry, vapour, kelvin, 12)
        fitted = lines.dry_attenuation(*state, lines.surface_oxygen_sums)
        many = np.full(dry.shape, f)  # with so many frequencies, nothing is fitted
        assert (
            worst(
                fitted * slant.dry_height_12(f, dry, kelvin),
                lines.dry_attenuation(*state) * slant.dry_height_12(many, dry, kelvin),
            )
            < 1e-6
        ), f
        for version in 10, 12:
            exact = content * slant.content_coefficient(version, f, np.log(content))
            assert worst(slant.vapour_from_content(f, content, version), exact) < 1e-6, f


def both_ways(atmosphere, gases, frequency, start, top, elevation, version=12):
    with np.errstate(all="ignore"):
        fast, exact = (
            ray_trace.Path.follow(atmosphere, frequency, start, top, elevation, version, way).ray()
            for way in (gases, absorption.line_by_line)
        )
    return max(worst(*parts) for parts in zip(fast[:2], exact[:2], strict=True))


REFERENCES = {
    "P.835-5": (p835.GLOBAL_5, p835.GLOBAL_5.corners, 10),
    "P.835-6": (p835.GLOBAL_6, p835.GLOBAL_6.corners, 12),
    **{name: (one, p835.SEASONAL_CORNERS, 12) for name, one in p835.SEASONAL.items()},
    "blended": (p835.blended_by_latitude(np.array([50.0]), "summer"), p835.SEASONAL_CORNERS, 13),
}


@pytest.mark.parametrize("name", some(REFERENCES))
def test_rays_through_a_reference_atmosphere(name):
    atmosphere, corners, version = REFERENCES[name]
    start, top = np.array(
        [[-0.6, 0, 0, 2.9, 9.5, 14, 30, 30], [100, 100, 0.02, 3.1, 100, 16, 31, 100]]
    )
    elevation = np.array([-1, 0, 3, 90.0])[:, None, None]
    gases = absorption.of_reference(atmosphere, corners)
    assert both_ways(atmosphere, gases, SPECTRUM[:, None], start, top, elevation, version) < 1e-6


@pytest.mark.parametrize(
    "levels", some([slice(None), slice(0, 23), slice(None, None, 4), [0, 12], [8, 36]])
)
@pytest.mark.parametrize("dry_layers", [False, True])
def test_rays_through_measured_levels(levels, dry_layers):
    """From the pole to the equator, with a humidity that jumps at random from level to level."""
    weather = runpy.run_path(str(ROOT / "benchmarks" / "waits.py"))["weather"](10)
    weather = weather.isel(latitude=slice(0, 10, 3), longitude=[0, 1], pressure_level=levels)
    z, t, q, p = (
        weather[n].values.reshape(len(weather.z), -1).T for n in ("z", "t", "q", "pressure")
    )
    vapour = p * q / 0.622 * (np.arange(p.shape[1]) % 3 != 1 if dry_layers else 1)
    heights = z / 9806.65
    atmosphere = ray_trace.measured_atmosphere(heights, p835.Air(p, t, vapour), p835.GLOBAL_6)
    gases = absorption.of_measured(atmosphere, heights, p835.GLOBAL_6.corners)
    start, top = np.array(
        [[0, 0.3, -0.4, 2, 0, 0.1, 12, 0], [100, 100, 100, 100, 100, 1, 100, 100]]
    )
    elevation = np.array([-0.3, 0, 1, 5, 90.0])[:, None, None]
    assert both_ways(atmosphere, gases, SPECTRUM[:, None], start, top, elevation) < 1e-4


@pytest.mark.filterwarnings("ignore:.*ionospher")
@pytest.mark.parametrize("edition", ["2015", "2019"])
@pytest.mark.parametrize(("frequency", "elevation"), [(4, 90), (12, 5), (22.2, 30), (50, 10)])
def test_the_outage_is_the_percentage_that_gives_its_margin(edition, frequency, elevation):
    globe, link = gp.grid(spacing=9), {"frequency": frequency, "elevation": elevation}
    link |= {"antenna_diameter": 1, "edition": edition}
    exceedance = [0.01, 0.13, 0.9, 1.1, 2.5, 4.9, 7, 14, 26, 30.1, 41, 49.9]
    margin = gp.total_attenuation(globe, exceedance=exceedance, **link).total_attenuation.compute()
    outage = gp.availability(globe, margin=margin.rename(exceedance="case"), **link).outage.values
    falling = margin > margin.shift(exceedance=-1, fill_value=0)  # else a later crossing counts
    falling = falling.all("exceedance").values
    assert falling.mean() > 0.9
    assert worst(outage[:, falling], np.tile(exceedance, (falling.sum(), 1)).T) < 1e-6


def test_a_poor_guess_still_leads_to_the_root():
    steepness = np.array([0.1, 1, 30, 1000])

    def function(x, cells):
        return -np.arctan(steepness[cells] * (x**3 - 0.2))

    with np.errstate(all="ignore"):
        roots = polish_root(function, np.full(4, 0.95), -np.ones(4), np.zeros(1), np.ones(1))
    np.testing.assert_allclose(roots, optimize.brentq(lambda x: x**3 - 0.2, 0, 1), rtol=1e-8)


def whole_globe(projection):
    return Basemap(projection, (*projection.x_limits, *projection.y_limits), True, np.zeros(1))


def azimuthal(west, south, east, north):
    lon, lat = np.meshgrid(np.linspace(west, east, 30), np.linspace(south, north, 30))
    return Basemap.around(lon.ravel(), lat.ravel(), "azimuthal")


BASEMAPS = {name: whole_globe(kind(central_longitude=130)) for name, kind in NAMED.items()} | {
    "a valley": azimuthal(9, 46, 9.02, 46.02),
    "Fiji": azimuthal(170, -25, 190, -10),
    "Africa": azimuthal(-20, -35, 52, 38),
    "beside a pole": azimuthal(-75, 59, -10, 86),
    "around a pole": azimuthal(-180, 60, 180, 90),
    "to the rim": azimuthal(-140, -80, 140, 80),
}


@pytest.mark.parametrize("basemap", BASEMAPS.values(), ids=BASEMAPS)
def test_the_place_under_each_pixel(basemap):
    x, y, lon, lat = basemap.pixels(300)
    inside = np.isfinite(lon)
    assert inside.mean() > 0.8
    back = basemap.project(lon[inside], lat[inside])
    assert np.abs(back - np.dstack(np.meshgrid(x, y))[inside]).max() < 0.01 * (x[1] - x[0])


def test_a_repeated_call_still_judges_its_own_values(london):
    total(london)
    assert any(key[0][0].name == "total_attenuation" for key in dry_run._plans)
    with pytest.warns(gp.ValidityWarning, match="frequency is 90"):
        high = total(london, frequency=90)
    with pytest.raises(gp.InputError, match="from 5 degrees up"):
        total(london, elevation=2)
    assert high.total_attenuation.data.name != total(london).total_attenuation.data.name
    assert total(london).attrs["parameters"].startswith(f"frequency = {LINK['frequency']} GHz")


@pytest.mark.parametrize("count", [2, 3, 8, 9, 37])
@pytest.mark.parametrize("points", [5, 300, -300])
def test_every_way_of_finding_segments_agrees_with_numpy(count, points):
    """Whole numbers make many ties, and a negative count of points runs downwards."""
    random = np.random.default_rng(count)
    levels = np.sort(random.integers(0, 30, (4, count))).astype(float)
    at = np.sort(random.integers(-3, 34, (4, abs(points))))[:, :: np.sign(points)].astype(float)
    levels[3] = at[3] = np.nan
    with np.errstate(all="ignore"):
        found = Segments(levels, at)
    expected = [np.searchsorted(own[1:-1], row) for own, row in zip(levels, at, strict=True)]
    assert np.array_equal(found.index[:3], expected[:3]) and np.isnan(found.fraction[3]).all()
