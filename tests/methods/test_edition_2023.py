"""The editions in force, on generated maps that have a closed form, and on typed figures."""

import numpy as np
import pytest
import xarray as xr

import geoprop as gp
from geoprop.climate import atlas
from geoprop.itu.p676 import lines, tabulated
from geoprop.methods import METHODS
from tests import itu_archives as itu
from tests.conftest import LINK, total
from tests.methods.test_properties import compute, ordinary_calls

IN_FORCE = {"edition": "2023"}
PLACE, HEIGHT = (48.13, 11.58), 1.5
RISE = HEIGHT - 0.970767
PATH = {"frequency": 30, "elevation": 30, "station_height": HEIGHT, **IN_FORCE}
AIR = {"pressure": 850, "temperature": 285, "vapour_density": 7}
NEED_MAPS = {
    *("attenuation_series", "fade_duration", "yearly_variability"),
    *("availability", "non_gso_availability", "sky_noise_temperature", "total_attenuation"),
    *("cloud_attenuation", "cloud_liquid", "surface_pressure", "surface_temperature"),
    *("vapour_content", "vapour_density", "gas_attenuation", "gas_equivalent_height"),
    *(
        "non_gso_service",
        "link_budget",
        "link_availability",
        "throughput",
        "smallest_antenna",
        "end_to_end_availability",
    ),
    *("gas_specific_attenuation", "gas_terrestrial_attenuation"),
}


@pytest.fixture
def site(generated_maps):
    return gp.sites(*PLACE)


def mapped(name):
    """P.2145's scaling, with the generated maps' scale heights and gradient."""
    value = float(itu.generated(name, *PLACE))
    if name.startswith("T"):
        return value - 6 * RISE * (name != "T_std")
    return value * np.exp(-RISE / (8 if name.startswith("P") else 2))


def state(level):
    return dict(
        zip(AIR, (mapped(f"{symbol}_{level}") for symbol in ("P", "T", "RHO")), strict=True)
    )


def by_hand(absorbing, ranked, content):
    """Dry and vapour attenuation at 30 GHz and 30 degrees, from the generated coefficients."""
    pressure, temperature, density = absorbing.values()
    dry = gp.gas_specific_attenuation(frequency=30, **absorbing).dry_specific_attenuation.item()
    height = np.dot(
        itu.OXYGEN, [1, *(ranked[k] for k in ("temperature", "pressure", "vapour_density"))]
    )
    absorption = np.dot(itu.VAPOUR, [1, density, temperature, pressure])
    return pytest.approx([2 * dry * height, 2 * absorption * content], rel=1e-6)


def parts(result):
    return [result[f"{part}_attenuation"].values.item() for part in ("dry", "vapour")]


def test_formulas_meet_an_example_of_itu():
    """38.5 GHz at 45 degrees, with that frequency's row of ITU's Part 1."""
    row = np.array([[38.5, -2.540595, 2.858191e-2, -6.404764e-4, -1.265134e-3]])
    f, air = np.array(38.5), (1007.4, 295.15, 13.9981033583)
    assert tabulated.dry_height(row, f, *air) == pytest.approx(5.23243033465, rel=1e-9)
    assert tabulated.vapour_height(f) == pytest.approx(1.84733856197, rel=1e-9)
    row = np.array([[39.5, 1.830468e-2, 8.056528e-5, -6.450121e-5, 8.437036e-6]])
    absorption = tabulated.mass_absorption(row, f + 1, 1012.08948746, 298.88248952, 19.6326935803)
    assert absorption * 63.9400293035 / np.sin(np.radians(88.8217848245)) == pytest.approx(
        0.584992509114
    )


def test_clouds_meet_examples_of_itu_with_no_map():
    path = {"frequency": 15, "elevation": 45, **IN_FORCE}
    loss = gp.cloud_attenuation(cloud_liquid=0.221336837465, **path)
    assert [loss.cloud_attenuation, loss.mass_absorption] == pytest.approx(
        [0.0595088161566, 0.190113349078]
    )
    fit = {"log_mean": -3.129, "log_deviation": 0.782, "cloud_probability": 88.491}
    loss = gp.cloud_attenuation(model="lognormal", exceedance=[1.5, 90], **fit, **path)
    assert loss.cloud_attenuation.values == pytest.approx([0.0618061218307, 0])


@pytest.mark.parametrize(
    ("method", "symbol"),
    [
        ("surface_pressure", "P"),
        ("surface_temperature", "T"),
        ("vapour_density", "RHO"),
        ("vapour_content", "V"),
    ],
)
def test_surface_maps_are_scaled_to_the_station(site, method, symbol):
    def sampled(**arguments):
        return getattr(gp, method)(site, station_height=HEIGHT, **IN_FORCE, **arguments)[
            method
        ].values

    between = (mapped(f"{symbol}_10") + mapped(f"{symbol}_20")) / 2
    assert sampled(exceedance=[5, 200**0.5]).ravel() == pytest.approx(
        [mapped(f"{symbol}_5"), between]
    )
    assert sampled(statistic="mean") == pytest.approx(mapped(f"{symbol}_mean"))
    if symbol in "PT":
        assert sampled() == pytest.approx(mapped(f"{symbol}_mean"))
        assert sampled(statistic="standard_deviation") == pytest.approx(mapped(f"{symbol}_std"))
    with pytest.raises(gp.InputError, match='edition="2023"'):
        getattr(gp, method)(site, statistic="mean")


def test_a_temperature_of_zero_is_missing(generated_maps):
    south = gp.sites([-80, -75.1, -70], [90, 90, 90])
    cold = gp.surface_temperature(south, exceedance=99, **IN_FORCE).surface_temperature
    assert cold.isnull().values.tolist() == [True, True, False]
    assert gp.open_climate("temperature", **IN_FORCE).temperature.sel(exceedance=99).min() > 200


def test_the_maps_open_as_datasets(generated_maps):
    air = gp.open_climate("surface_climate", **IN_FORCE)
    node = air.sel(lat=10, lon=-20)
    assert node.pressure.sel(exceedance=10).values == pytest.approx(itu.generated("P_10", 10, -20))
    assert node.mean_vapour_density.values == pytest.approx(itu.generated("RHO_mean", 10, -20))
    assert all(values.attrs["units"] for values in air.variables.values())
    assert set(gp.open_climate("pressure", **IN_FORCE)) < set(air)
    assert gp.open_climate("cloud_liquid", **IN_FORCE).exceedance.values.tolist() == [
        5,
        10,
        20,
        30,
        50,
    ]


def test_each_form_of_gas_attenuation(site):
    def gas(**arguments):
        return parts(gp.gas_attenuation(site, **PATH, **arguments))

    means = state("mean")
    assert gas(exceedance=10) == by_hand(means, state(10), mapped("V_10"))
    assert gas() == by_hand(means, state(50), mapped("V_50"))
    assert gas(vapour_content=12, **AIR) == by_hand(AIR, AIR, 12)
    assert gas(vapour_content=12) == by_hand(means, means, 12)
    assert gas(vapour_content=12, exceedance=50, **AIR) == by_hand(means, AIR, 12)
    own = {f"mean_{name}": value for name, value in AIR.items()}
    assert gas(exceedance=5, **own) == by_hand(AIR, state(5), mapped("V_5"))
    content = mapped("lambdaV") * np.log(100) ** (1 / 3)
    assert gas(exceedance=1, model="weibull") == by_hand(means, means, content)
    wet = gp.gas_specific_attenuation(frequency=30, **AIR).vapour_specific_attenuation.item()
    assert gas(**AIR)[1] == pytest.approx(
        2 * wet * (0.0016976 + 1.8348 + 0.042573 + 0.000285), rel=1e-5
    )


def test_a_blank_temperature_takes_the_maps_value(site):
    both = total(gp.sites([PLACE[0]] * 2, [PLACE[1]] * 2, temperature=[290, np.nan]), **IN_FORCE)
    each = [
        total(site, **own, **IN_FORCE).total_attenuation.values[0]
        for own in ({"temperature": 290}, {})
    ]
    assert both.total_attenuation.values == pytest.approx(each)


def test_means_are_carried_to_the_station_or_doubted(site):
    means = {"mean_pressure": 1013, "mean_temperature": 288, "mean_vapour_density": 7.5}
    carried = {
        "pressure": 1013 * (278.25 / 288) ** 5.25588,
        "temperature": 278.25,
        "vapour_density": 7.5 * np.exp(-0.75),
    }
    result = gp.gas_attenuation(site, exceedance=5, weather_height=0, **means, **PATH)
    assert parts(result) == by_hand(carried, state(5), mapped("V_5"))
    with pytest.warns(gp.ValidityWarning, match=r"mean_pressure is 1013 hPa at a height of 1\.5"):
        gp.gas_attenuation(site, exceedance=5, **means, **PATH)


def test_remarks_follow_the_weather_that_is_used(site):
    gp.gas_attenuation(site, relative_humidity=70, **PATH)  # its temperature is the station's
    with pytest.warns(gp.ValidityWarning, match="no effect on this form"):
        gp.gas_attenuation(site, model="weibull", temperature=300, **PATH)


def test_availability_in_antarctica_is_bounded_by_the_last_level(real_maps):
    link = {"frequency": 50, "elevation": 10, "antenna_diameter": 1, **IN_FORCE}
    result = gp.availability(gp.sites([-80, 0], [80, 80]), margin=0.5, **link)
    assert result.availability.values.tolist() == [5, 0]
    assert result.availability_flag.values.tolist() == [2, 2]


def test_a_humidity_that_the_statistical_form_ignores_is_remarked_on(site):
    with pytest.warns(gp.ValidityWarning, match="Give vapour_content"):
        total(site, vapour_density=20, **IN_FORCE)


@pytest.mark.parametrize("more", [{}, {"exceedance": 50}])
def test_a_rerun_keeps_the_form(site, here, more):
    first = gp.gas_attenuation(site, vapour_content=12, **PATH, **AIR, **more)
    [again] = gp.run_recipe(gp.write(first, "a.nc"), "again")
    assert parts(gp.open_result(again)) == pytest.approx(parts(first))


def test_the_fit_gives_no_cloud_beside_a_node_that_has_none(generated_maps):
    south = gp.sites([-80, -75.1, -74.9], [0, 0, 0])
    loss = gp.cloud_attenuation(
        south, frequency=30, elevation=90, exceedance=20, model="lognormal", **IN_FORCE
    )
    assert loss.cloud_attenuation.values == pytest.approx([0, 0, 0.707853958387 * np.exp(-3)])


@pytest.mark.parametrize("exceedance", [0.01, 1, 5, 7, 50])
def test_the_total_holds_gas_and_cloud_at_5_percent_and_is_inverted(site, exceedance):
    result = total(site, exceedance=exceedance, **IN_FORCE).compute()
    path = {"frequency": 20, "elevation": 30, **IN_FORCE}
    for name in ("gas_attenuation", "cloud_attenuation"):
        alone = getattr(gp, name)(site, exceedance=max(exceedance, 5), **path)[name]
        assert result[name].values == pytest.approx(alone.values)
    margin = result.total_attenuation
    outage = gp.availability(site, margin=margin, antenna_diameter=1.2, **path).outage
    assert outage.values == pytest.approx(exceedance)
    noisy = gp.sky_noise_temperature(site, exceedance=exceedance, **path).attenuation
    terms = result.gas_attenuation + result.cloud_attenuation + result.rain_attenuation
    assert noisy.values == pytest.approx(terms.values)


def test_an_availability_that_the_maps_cannot_follow_is_a_bound(site):
    link = {"frequency": 20, "elevation": 30, "antenna_diameter": 1.2, **IN_FORCE}
    result = gp.availability(site, margin=0.01, **link)
    assert (result.availability.values, result.availability_flag.values) == (50, 2)


def test_a_first_site_opens_only_the_layers_that_it_needs(site, monkeypatch):
    opened, read = [], atlas.read_arrays
    monkeypatch.setattr(
        atlas, "read_arrays", lambda path, **k: opened.append(path) or read(path, **k)
    )
    atlas.kept_atlas.cache_clear()
    total(site, **IN_FORCE).compute()
    own = sorted(path.stem for path in opened if path.parent.name in ("P.2145-0", "P.840-9"))
    assert " ".join(own) == "L_5 PSCH P_5 P_mean RHO_5 RHO_mean TSCH T_5 T_mean VSCH V_5 Z_ground"


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
@pytest.mark.parametrize("name", sorted(METHODS.keys() - {"gas_inclined_attenuation", "passes"}))
def test_only_gases_and_clouds_need_the_maps_or_change(name):
    *_, arguments = ordinary_calls(METHODS[name])
    where = gp.sites(*PLACE)
    if name in NEED_MAPS:
        with pytest.raises(gp.ClimateError, match="geoprop climate install"):
            getattr(gp, name)(where, **arguments | IN_FORCE)
        return
    before, now = (compute(name, where, arguments | {"edition": e}) for e in ("2019", "2023"))
    if name == "beam_spreading_loss":
        before = gp.refraction_spreading_loss(where, elevation=3).rename(
            refraction_spreading_loss=name
        )
        assert now.attrs["references"].startswith("ITU-R P.834-9")
    xr.testing.assert_allclose(now[list(before)], before, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "arguments", "advice"),
    [
        (
            "gas_inclined_attenuation",
            {"frequency": 20, "elevation": 9, "top_height": 3},
            "gas_profile",
        ),
        ("gas_specific_attenuation", {"frequency": 20, "model": "approximate"}, "line_by_line"),
        ("beam_spreading_loss", {"elevation": 2, "period": "worst_month"}, 'period="year"'),
    ],
)
def test_what_was_dropped_names_its_successor(london, name, arguments, advice):
    with pytest.raises(gp.InputError, match=f"2023 has dropped.*{advice}"):
        getattr(gp, name)(london, **arguments, **IN_FORCE)


@pytest.mark.parametrize(("name", "model"), [("gas", "weibull"), ("cloud", "lognormal")])
def test_the_fitted_forms_need_the_edition(london, name, model):
    with pytest.raises(gp.InputError, match='edition="2023"'):
        getattr(gp, f"{name}_attenuation")(
            london, frequency=20, elevation=30, exceedance=1, model=model
        )


def test_a_column_named_like_a_new_parameter_still_reads(london):
    listed = gp.sites(51.5, -0.14, mean_temperature=[11.0], mean_pressure=[101325.0])
    assert total(listed).total_attenuation.values == total(london).total_attenuation.values


def test_seasonal_profiles_blend_in_latitude():
    """The values are those of the p835 package."""
    air = gp.reference_atmosphere(height=5, latitude=[30, -52], profile="winter", **IN_FORCE)
    assert air.pressure.values == pytest.approx([537.9024, 515.994446667])
    assert air.temperature.values == pytest.approx([259.510475, 245.94677])
    assert air.vapour_density.values == pytest.approx([0.892970493719, 0.308874222883])
    high = gp.reference_atmosphere(height=79.9999, profile="mid_latitude_summer", **IN_FORCE)
    assert high.temperature == pytest.approx(175, abs=0.01)  # it now meets the layer above


def test_dispersion_and_brightness_meet_a_peer():
    """crc-covlib's values, in the global atmosphere."""
    air = {"dry_pressure": 1013.25, "temperature": 288.15, "vapour_density": 7.5}
    specific = gp.gas_specific_attenuation(frequency=[10, 63, 300], **air, **IN_FORCE)
    assert specific.phase_dispersion.values == pytest.approx(
        [0.71519590673, 75.2227530888, -582.580208369]
    )
    ray = gp.gas_profile_attenuation(frequency=[10, 30], **IN_FORCE)
    assert ray.downwelling_temperature.values == pytest.approx([5.54347093575, 15.8076489406], 1e-5)
    assert ray.upwelling_temperature.values == pytest.approx([275.411792769, 275.240752191], 1e-5)


@pytest.mark.parametrize("elevation", [90, 5, -1])
def test_the_brightness_of_isothermal_air_has_a_closed_form(elevation):
    height = np.linspace(0, 100, 51)
    pressure = 1013 * np.exp(-height / 7.3)
    profile = {
        "height": height,
        "pressure": pressure,
        "temperature": 250 + 0 * height,
        "vapour_pressure": 4e-6 * pressure,
    }
    path = {
        "frequency": 50,
        "apparent_elevation": elevation,
        "station_height": 3,
        "profile": profile,
        **IN_FORCE,
    }
    whole, part = (
        gp.gas_profile_attenuation(top_height=top, emissivity=0.5, **path) for top in (100, 6)
    )
    air, space = (2.4 / np.expm1(2.4 / temperature) for temperature in (250, 2.73))
    sky = air + (space - air) * 10 ** (-whole.gas_profile_attenuation.item() / 10)
    assert [whole.downwelling_temperature, part.downwelling_temperature] == pytest.approx([sky] * 2)
    seen = air + (sky - air) / 2 * 10 ** (-part.gas_profile_attenuation.item() / 10)
    assert part.upwelling_temperature.item() == pytest.approx(
        seen if elevation > 0 else np.nan, nan_ok=True
    )


def test_the_dispersion_of_a_path_is_the_integral_of_the_specific():
    height = np.linspace(0, 10, 2001)
    air = gp.reference_atmosphere(height=height, **IN_FORCE)
    vapour = (air.vapour_density * air.temperature / 216.7).values
    specific = lines.phase_dispersion(
        np.array(30.0), air.pressure.values - vapour, vapour, air.temperature.values
    )
    ray = gp.gas_profile_attenuation(frequency=30, top_height=10, **IN_FORCE)
    assert ray.path_phase_dispersion == pytest.approx(np.trapezoid(specific, height), rel=1e-4)


def test_a_global_total_on_the_real_maps_is_whole_and_lower(real_maps):
    """The median is that of an independent implementation, to the two decimals that it gives."""
    globe, link = gp.grid(spacing=0.5), {"antenna_efficiency": 0.65}
    now, before = (
        total(globe, edition=e, **link).total_attenuation.compute() for e in ("2023", "2019")
    )
    assert now.notnull().all()
    median = (now - before).weighted(np.cos(np.radians(globe.lat))).quantile(0.5)
    assert median == pytest.approx(-1.38, abs=0.02)


def recipe(here, *tables):
    text = "[where]\nlat = [48]\nlon = [11]\n" + "".join(f"[[compute]]\n{t}\n" for t in tables)
    (here / "r.toml").write_text(text + '[[output]]\npath = "a.nc"')
    return gp.open_result(gp.run_recipe("r.toml")[0])


def test_a_recipe_subtracts_an_earlier_table(generated_maps, here):
    link = 'method = "total_attenuation"\n' + "".join(f"{k} = {v}\n" for k, v in LINK.items())
    result = recipe(here, link + 'name = "old"', link + 'edition = "2023"\nsubtract = "old"')
    now, before = (total(gp.sites(48, 11), edition=e) for e in ("2023", "2019"))
    for name in now:
        assert result[name].values == pytest.approx((now[name] - before[name]).values)
    assert result.total_attenuation.attrs["edition"] == "2019; 2023"
    assert result.old.values == pytest.approx(before.total_attenuation.values)


def test_a_bound_is_not_subtracted(here):
    link = 'method = "availability"\nelevation = 30\nantenna_diameter = 1\nmargin = [5, 500]\n'
    result = recipe(
        here,
        link + "frequency = 20",
        link + 'frequency = 30\nname = "d"\nsubtract = "availability"',
    )
    assert result.d.sel(margin=5) < 0
    assert result.d.sel(margin=500).isnull()
    assert "d_availability_flag" not in result


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ('method = "rain_rate"\nsubtract = "b"', "names no earlier table"),
        ('method = "rain_rate"\nsubtract = "a"\nexceedance = [1, 3]', "other values of exceedance"),
        ('method = "rain_height"\nsubtract = "a"', "same units"),
    ],
)
def test_what_cannot_be_subtracted(here, second, message):
    with pytest.raises(gp.InputError, match=message):
        recipe(here, 'method = "rain_rate"\nname = "a"\nexceedance = [1, 2]', second)
