"""What holds for every method. The inputs are drawn from the declarations."""

import copy
import re
import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import geoprop as gp
from geoprop.editions import EDITIONS
from geoprop.engine.declaration import REQUIRED
from geoprop.marks import is_marks
from geoprop.methods import METHODS
from geoprop.parameters.kinds import Choice, Quantity
from tests.conftest import SAMPLES
from tests.depth import rounds, some

pytestmark = pytest.mark.usefixtures("generated_maps")

# A list of contacts has no value for each place. tests/methods/links/test_schedule.py holds it to
# the same properties.
BY_PLACE = [name for name in METHODS if name != "passes"]

LINKS = ("link_availability", "link_budget", "smallest_antenna", "throughput")
NETWORKS = ("added_site_outage", "best_sites", "network_outage")
# What a declaration cannot tell: which of several optional parameters to give.
EXTRA = {
    "conditional_rain_scaling": ["threshold"],
    "fade_slope": ["slope"],
    "optical_scintillation": ["aperture_diameter"],
    "yearly_variability": ["yearly_exceedance"],
    "look_angles": ["satellite_longitude"],
    "horizon": ["satellite_longitude"],
    "non_gso_availability": ["margin"],
    "non_gso_service": ["receiver_temperature", "required_c_ni"],
    **dict.fromkeys(LINKS, ("range", "receiver_temperature")),
    "end_to_end_availability": ["range", "receiver_temperature", "gateway_elevation"],
    **dict.fromkeys(NETWORKS, ("margin",)),
    "point_ahead_angle": ["satellite_velocity", "wavelength"],
    "sky_background_power": ["receiver_area", "wavelength"],
}
WITHOUT = {
    "attenuation_series": "2023",  # the generated maps lack its levels
    "gas_inclined_attenuation": "2023",
    "monthly_rain_rate": "2015",
}
OF_ANOTHER_PERIOD = ("monthly_rain_rate", "optical_scintillation", "yearly_variability")
SECONDS = {"start": "2026-01-01", "periods": 20, "step": "1s"}
FIXED = {"gateway": (41.9, 12.5), "partner": (41.9, 12.5), "altitude": 8000, "inclination": 60}
# Hills all over the globe. They are so coarse that they draw a warning, and so wide that they show.
FIXED["terrain"] = xr.DataArray(
    4000 + 4000 * np.outer(np.sin(np.arange(181)), np.cos(np.arange(361))),
    {"lat": np.arange(-90, 91), "lon": np.arange(-180, 181)},
)
FIXED["terrain"].loc[45, 12] = np.nan  # a void, for the tests that need bounds
# A network needs its own columns, since what is given for each added site cannot hold for it.
OWN_PATH = {"frequency": 20, "margin": 6, "elevation": 30, "polarization_tilt": 45}
OWN_PATH |= {"station_height": 0.1, "rain_rate_001": 40, "rain_height": 3}
FIXED |= {"network": {"lat": 41.9, "lon": 12.5, **OWN_PATH}, "count": 1, "spares": 0}
USUAL = ("frequency", "exceedance", "elevation", "antenna_diameter", "day_of_year")
REPLACES_A_MAP = (
    "station_height",
    "temperature",
    "pressure",
    "relative_humidity",
    "rain_rate_001",
    "rain_height",
)
PLAUSIBLE = {"temperature": (200, 320), "pressure": (450, 1080), "station_height": (-0.4, 6)}
MAY_BE_NEGATIVE = {
    "degree",
    "km",
    "km-1",
    "1",
    "rad",
    "degree km-1",
    "dBW",
    "dBW m-2",
    "dB K-1",
    "dBi",
    "dB Hz",
}

# A link on which no method has a reason to give NaN
ORDINARY = FIXED | {
    "frequency": 20, "target_frequency": 30, "exceedance": 0.1, "elevation": 30,
    "apparent_elevation": 30, "satellite_longitude": 90, "antenna_diameter": 1.2, "margin": 6,
    "day_of_year": 100, "gradient_probability": 10, "rain_rate": 30, "rain_attenuation": 5,
    "threshold": 10, "cross_polarization": 30, "distance": 10, "separation": 10,
    "baseline_angle": 45, "height": 2, "top_height": 8, "height_above_ground": 100,
    "refractivity": 315, "refractivity_gradient": -300, "layer_thickness": 50,
    "wavelength": 1.06, "field_of_view": 1e-4, "bandwidth": 0.001, "receiver_area": 1,
    "satellite_velocity": 7500, "eirp": 58, "symbol_rate": 100, "range": 38_000,
    "receiver_temperature": 120, "required_c_ni": 2, "uplink_frequency": 30, "uplink_c_n": 25,
    "duration": 60, "slope": 0.1, "aperture_diameter": 0.4, "yearly_exceedance": 0.12,
    "zenith_delay": 2.4, "time": SECONDS, "gateway_diameter": 2.4, "gateway_elevation": 30,
}  # fmt: skip
ORDINARY_FOR = {
    "beam_spreading_loss": {"elevation": 3},
    "cross_polarization_probability": {"rain_attenuation": 5},
    "fade_duration": {"exceedance": None},
    "ionospheric_effects": {"frequency": 0.5},
    "low_angle_fading": {"elevation": 3},
    "precipitable_water": {"pressure": 960},
    "refraction_spreading_loss": {"elevation": 3},
    "sky_background_power": {"antenna_diameter": None},
    "surface_pressure": {"exceedance": None},
    "surface_temperature": {"exceedance": None},
}
OTHER_OUTPUTS = {
    "fade_duration": [{"exceedance": 0.1, "antenna_diameter": None}],
    "yearly_variability": [{"risk": 5, name: None} for name in ("exceedance", "yearly_exceedance")],
    "tropospheric_delay": [{"model": "refined"}],
    "cloud_attenuation": [{"edition": "2023", "model": "lognormal"}],
    "conditional_rain_scaling": [{"threshold": None, "risk": 10}],
    "look_angles": [
        {
            "satellite_longitude": None,
            "tle": SAMPLES / "low-orbit.csv",
            "time": "2026-07-01",
            "highest": True,
            "horizon": -90,
        }
    ],
    "link_budget": [
        {"c_i": 20, "dual_polarization": True, "scan_exponent": 1.2},
        {
            "direction": "uplink",
            "figure_of_merit": 9,
            "receiver_temperature": None,
            "power_control_range": 3,
        },
    ],
    "gas_attenuation": [{"edition": "2023", "model": "weibull"}],
    "gas_profile_attenuation": [{"edition": "2023"}],
    "gas_specific_attenuation": [{"edition": "2023"}],
}


def holds_in(limit, edition):
    return limit.holds({**limit.when, **EDITIONS[edition].versions, "edition": edition})


def number(method, name, edition):
    """A value that is possible, and within every range that is stated for it."""
    possible = method.parameters[name].possible
    low, high = PLAUSIBLE.get(name, (possible.low, possible.high))
    low = max(low, high / 1e6) if possible.open_low else low
    for limit in method.scope.ranges:
        if limit.name == name and holds_in(limit, edition):
            low, high = max(low, limit.stated.low), min(high, limit.stated.high)
    if name.endswith("elevation") and method.scope.lowest_elevation is not None:
        low = max(low, method.scope.lowest_elevation)
    if possible.whole:
        return st.integers(low, high)
    return st.floats(low, high, allow_subnormal=False).map(
        lambda value: value if abs(value) > 1e-20 else 0.0
    )


@st.composite
def calls(draw, method):
    edition = draw(st.sampled_from([name for name in EDITIONS if name != WITHOUT.get(method.name)]))
    arguments = {"edition": edition}
    for name, parameter in method.parameters.items():
        default = method.defaults[name]
        needed = default is REQUIRED or name in (*USUAL, *EXTRA.get(method.name, ()))
        if name in FIXED:
            arguments[name] = FIXED[name]
        elif name == "azimuth":  # satellite_longitude replaces it
            continue
        elif name == "time" and default is REQUIRED:
            arguments[name] = SECONDS
        elif isinstance(parameter, Choice) and name not in ("period", "direction"):
            if default is not None and not (
                edition == "2023" and "approximate" in parameter.options
            ):
                arguments[name] = draw(st.sampled_from(parameter.options))
        elif isinstance(parameter, Quantity) and (
            needed or ((default is not None or name in REPLACES_A_MAP) and draw(st.booleans()))
        ):
            arguments[name] = draw(number(method, name, edition))
    if edition == "2023" and "exceedance" in arguments and "time" not in method.parameters:
        arguments["exceedance"] = draw(st.floats(5, 50))  # the generated maps have no other level
    elif method.name.startswith("surface_") and method.name != "surface_weather_delay":
        del arguments["exceedance"]
    if "elevation" in arguments and method.defaults.get("apparent_elevation") is not REQUIRED:
        arguments.pop("apparent_elevation", None)
    if method.name == "sky_background_power":
        del arguments["antenna_diameter"]
    for first, second in method.ordered:
        if arguments.get(first, -np.inf) >= arguments.get(second, np.inf):
            arguments[second] = (
                method.parameters[second].possible.high if first != "frequency" else 55
            )
            arguments[first] = min(arguments[first], 9)
    return arguments


def compute(name, where, arguments):
    """The declared outputs, without the marks of their bounds."""
    result = getattr(gp, name)(where, **arguments).compute(scheduler="synchronous")
    return result.drop_vars([key for key in result if is_marks(result[key])])


def assert_same(first, second, rtol):
    for name, values in first.items():
        scale = float(np.nan_to_num(abs(values)).max())
        np.testing.assert_allclose(
            second[name].values.ravel(),
            values.values.ravel(),
            rtol=rtol,
            atol=rtol * scale,
            err_msg=name,
        )


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
@pytest.mark.parametrize("name", BY_PLACE)
@settings(max_examples=rounds(8))
@given(data=st.data(), south=st.integers(-90, 69), west=st.integers(-180, 180))
def test_every_method(name, data, south, west):
    method = METHODS[name]
    arguments = data.draw(calls(method))
    box = (west, south, west + 28, south + 21)
    grid = gp.grid(box, 7)
    result = compute(name, grid, arguments)

    declared = {output.name: output for output in method.outputs}
    for key, values in result.items():
        output = declared[key]
        assert values.attrs["units"] == output.units
        assert values.dtype == np.float64
        assert not np.isinf(values).any(), key
        assert "NaN" in output.comment or values.notnull().all(), key
        assert not output.flags or set(np.unique(values.fillna(0))) <= set(range(len(output.flags)))
        is_enhanced = name == "attenuation_series" and key in (name, "scintillation")
        is_measured = name == "precipitable_water" and key in (name, "wet_delay")
        if (
            not (is_enhanced or is_measured)
            and output.units not in MAY_BE_NEGATIVE
            and not key.endswith(
                ("undulation", "c_ni", "c_n", "margin", "polarization", "polarization_scaling")
            )
        ):
            assert not (values < 0).any(), key

    lat, lon = (axis.ravel() for axis in np.meshgrid(grid.lat, grid.lon, indexing="ij"))
    assert_same(result, compute(name, gp.sites(lat, lon), arguments), 1e-12)
    assert_same(
        result, compute(name, gp.grid(box, 7, chunks={"lat": 2, "lon": 3}), arguments), 1e-12
    )
    assert_same(
        result,
        compute(name, gp.sites(lat, lon + data.draw(st.sampled_from([-360, 360]))), arguments),
        1e-8,
    )


def middling(method, name):
    """A value for a parameter that ORDINARY lacks, so that a new one needs no entry there."""
    if (typical := method.typical_arguments.get(name)) is not None:
        return typical
    stated = [limit.stated for limit in method.scope.ranges if limit.name == name]
    span = [*stated, method.parameters[name].possible][0]
    return (span.low + min(span.high, span.low + 100)) / 2


def ordinary_calls(method):
    """Calls that between them give every output, for an ordinary link in each edition."""
    needed = (*USUAL, *EXTRA.get(method.name, ()))
    values = ORDINARY | ORDINARY_FOR.get(method.name, {})
    arguments = {
        name: values[name] if name in values else middling(method, name)
        for name, default in method.defaults.items()
        if name in method.parameters
        and (default is REQUIRED or (default is None and (name in needed or name in FIXED)))
    } | ORDINARY_FOR.get(method.name, {})
    for changes in OTHER_OUTPUTS.get(method.name, []):
        yield arguments | changes
    for edition in ("2019", "2015"):
        yield arguments | {"edition": "2019" if edition == WITHOUT.get(method.name) else edition}


@pytest.mark.parametrize("name", BY_PLACE)
@pytest.mark.filterwarnings("ignore:where has no effect", "ignore:The terrain's cells")
def test_every_output_has_a_value_on_an_ordinary_link(name):
    """`test_every_method` must let an output be NaN if its comment says that it can be."""
    seen = set()
    for arguments in ordinary_calls(METHODS[name]):
        for key, values in compute(name, gp.sites([48.1, -33.9], [11.6, 151.2]), arguments).items():
            assert np.isfinite(values).all(), (key, arguments)
            seen.add(key)
    assert seen == {output.name for output in METHODS[name].outputs if not output.role}


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
@pytest.mark.parametrize("name", some(BY_PLACE, "fields"))
@settings(max_examples=2)
@given(data=st.data())
def test_fields_act_as_numbers_do_and_are_never_modified(name, data):
    arguments = data.draw(calls(METHODS[name]))
    where = gp.sites([-90, -29.5, 31.5, 88.875], [0, -70.75, 35.5, 180])
    fields = {
        key: xr.DataArray(np.full(4, value), dims="site") if isinstance(value, float) else value
        for key, value in arguments.items()
    }
    before = copy.deepcopy((where, fields))
    assert_same(compute(name, where, arguments), compute(name, where, fields), 1e-9)
    assert where.identical(before[0])
    assert all(
        value.identical(before[1][key])
        for key, value in fields.items()
        if isinstance(value, xr.DataArray)
    )


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_declarations_are_complete(method):
    assert getattr(gp, method.name).__doc__.startswith(method.summary)
    assert {limit.name for limit in method.scope.ranges} <= set(method.parameters)
    if "elevation" in method.parameters:
        assert "satellite_longitude" in method.parameters
    if "exceedance" in method.parameters and method.name not in OF_ANOTHER_PERIOD:
        assert "period" in method.parameters


SLIPS = [
    {},
    {"frequency": 900},
    {"frequency": 20000},
    {"exceedance": 98},
    {"elevation": 0.5},
    {"temperature": 15},
    {"temperature": 290, "relative_humidity": 0.6},
    {"temperature": 290, "relative_humidity": 100.4},
    {"temperature": 270, "dew_point": 290},
    {"station_height": 3, "pressure": 1013},
    {"wavelength": 30},
    {"rain_rate_001": -1e-7},
]


def outcome(name, where, arguments):
    """The values or the error, and everything that was said."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            result = compute(name, where, arguments)
        except gp.InputError as error:
            return str(error), []
    sentences = sorted(re.split(r"(?<=\.) ", " ".join(str(one.message) for one in said)))
    return result.to_array().transpose("variable", ...).values.reshape(len(result), -1, 3)[
        :, 0
    ], sentences


def forms(value):
    """As a list, a field, a field on another grid, and lazy fields in several chunkings."""
    listed = xr.DataArray(np.full(3, float(value)), dims="site")
    gridded = xr.DataArray(
        np.full((4, 4), float(value)), {"lat": [40, 45, 50, 55], "lon": [0, 5, 10, 15]}
    )
    return [[value], listed, gridded, listed.chunk(1), gridded.chunk(3)]


@pytest.mark.parametrize("name", BY_PLACE)
def test_the_form_of_a_value_changes_neither_the_result_nor_the_remarks(name):
    method, places = METHODS[name], ([48.1, 45.2, 52.0], [11.6, 9.0, 4.4])
    ordinary = list(ordinary_calls(method))[-2]
    numbers = [
        key
        for key, value in ordinary.items()
        if value is not None and isinstance(method.parameters.get(key), Quantity)
    ]
    for slip in (slip for slip in SLIPS if set(slip) <= set(method.parameters)):
        if "elevation" in slip and "satellite_longitude" in ordinary:
            continue
        arguments = ordinary | slip
        key = list(slip)[-1] if slip else next(iter(numbers), None)
        expected, remarks = outcome(name, gp.sites(*places), arguments)
        if key is None or any("no effect" in sentence for sentence in remarks):
            continue
        others = {other: value for other, value in arguments.items() if other != key}
        calls = [(gp.sites(*places), others | {key: form}) for form in forms(arguments[key])]
        calls.append((gp.sites(*places, **{key: arguments[key]}), others))
        for where, given_now in some(calls, f"{name} {slip}"):
            if key in {output.name for output in method.outputs} and isinstance(
                given_now.get(key), list
            ):
                continue  # the output of that name becomes a dimension
            values, said = outcome(name, where, given_now)
            if "no effect" in "".join(said) and isinstance(expected, str):
                continue  # a lazy field that is not needed is never read
            assert said == remarks, (slip, given_now.get(key))
            if isinstance(expected, str):
                assert values == expected
            else:
                np.testing.assert_allclose(values, expected, rtol=1e-9)


@pytest.mark.parametrize("name", some(BY_PLACE, "blank"))
@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
def test_a_sites_blank_is_as_if_the_column_were_absent(name):
    """Lhasa is high, so that the maps' values differ from those at sea level."""
    method, lat, lon = METHODS[name], [29.65, 48.1], [91.1, 11.6]
    *_, arguments, _ = ordinary_calls(method)
    absent = compute(name, gp.sites(lat, lon), arguments)
    given = {"temperature": 280, "rain_rate_001": 30, "rain_probability": 5}
    for column in set(method.inputs.FILLABLE) & set(method.parameters) - set(arguments):
        if method.defaults[column] is None:
            places = gp.sites(lat, lon, **{column: [np.nan, given.get(column, 3)]})
            for key, values in compute(name, places, arguments).items():
                if name in NETWORKS[1:] and key != "site_outage":
                    continue  # the other site bears on it
                first = (one.isel(site=0, missing_dims="ignore") for one in (values, absent[key]))
                np.testing.assert_allclose(*first, rtol=1e-4, err_msg=f"{column}: {key}")


@pytest.mark.parametrize("name", some(BY_PLACE, "one place"))
@pytest.mark.filterwarnings("ignore:where has no effect|The terrain's cells")
@settings(max_examples=2)
@given(lat=st.floats(-60, 60), lon=st.floats(20, 160))
def test_one_place_is_one_site(name, lat, lon):
    *_, arguments, _ = ordinary_calls(METHODS[name])
    if "frequency" in arguments:
        arguments |= {"frequency": [arguments["frequency"], 1.1 * arguments["frequency"]]}
    place = getattr(gp, name)((lat, lon), **arguments)
    assert not place.chunks and "site" not in place.dims
    site = getattr(gp, name)(gp.sites(lat, lon), **arguments).compute(scheduler="synchronous")
    xr.testing.assert_allclose(place, site.squeeze("site"), rtol=1e-12)
    assert list(place) == list(site)
    assert {key: one.attrs.get("parameters") for key, one in place.items()} == {
        key: one.attrs.get("parameters") for key, one in site.items()
    }
