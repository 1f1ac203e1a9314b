"""Figures from other implementations, where ITU has no example.

The peers are crc-covlib (Communications Research Centre Canada), ITU-Rpy 0.4.0, pycraf 2.1.0 and
ERFA (pyerfa 2.0.1.5). Their figures are rounded to eight or nine digits.
"""

import numpy as np
import pytest
import xarray as xr
from scipy import optimize

import geoprop as gp


def assert_close(actual, expected, rel=1e-6):
    """Without pytest.approx's absolute tolerance, which would hide the thin air aloft."""
    np.testing.assert_allclose(np.squeeze(actual), expected, rtol=rel)


# crc-covlib, itur_p618.HydrometeorCrossPolDiscrimination: both sides of each break in frequency
@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
@pytest.mark.parametrize(
    ("frequency", "elevation", "exceedance", "tilt", "expected"),
    [
        (6, 5, 0.001, 45, 0.554990257),
        (8.9, 30, 1, 45, 11.5485998),
        (9, 60, 0.01, 0, 36.9371585),
        (20, 30, 0.1, 45, 18.1333988),
        (35.9, 30, 0.01, 0, 39.9949021),
        (36, 30, 0.01, 45, 25.8306908),
        (39.9, 60, 0.1, 45, 34.1449138),
        (40, 5, 1, 0, 34.6902738),
        (55, 60, 0.01, 45, 40.2179579),
    ],
)
def test_cross_polarization(frequency, elevation, exceedance, tilt, expected):
    result = gp.cross_polarization(
        frequency=frequency,
        elevation=elevation,
        exceedance=exceedance,
        polarization_tilt=tilt,
        rain_attenuation=8,
    )
    assert_close(result.cross_polarization, expected)


def test_sky_noise():
    """crc-covlib, itur_p618.SkyNoiseTemperature."""
    with pytest.warns(gp.ValidityWarning, match="If it is that of rain"):
        result = gp.sky_noise_temperature(attenuation=[0.1, 5], temperature=[250, 300])
    noise = result.sky_noise_temperature.transpose("attenuation", "temperature")
    assert_close(noise, [[8.09796542, 9.01985797], [164.849748, 192.542523]])


def test_spreading_loss():
    """crc-covlib, itur_p619.BeamSpreadingLoss."""
    result = gp.refraction_spreading_loss(elevation=[0, 5], station_height=[0, 2.9])
    loss = result.refraction_spreading_loss.transpose("elevation", "station_height")
    assert_close(loss, [[0.868292179, 0.643248717], [0.140091913, 0.099949527]])


# crc-covlib, itur_p835: height, pressure, temperature and vapour density, in each layer
ATMOSPHERES = {
    "global": [
        (5, 540.482809, 255.675543, 0.61563749),
        (14.9, 123.03525, 216.65, 0.00436081209),
        (25, 25.4926522, 221.552065, 4.9868709e-05),
        (40, 2.87151685, 250.349646, 4.9711091e-06),
        (49, 0.903402882, 270.65, 1.44664625e-06),
        (60, 0.219595799, 247.020885, 3.8528248e-07),
        (75, 0.0238828069, 208.399131, 4.96681943e-08),
        (95, 0.000759665532, 188.418276, 1.74738379e-09),
    ],
    "low_latitude": [
        (5, 557.6516, 268.80285, 1.39843472),
        (12, 212.293946, 225.030184, 0.00751569526),
        (25, 31.4051488, 214.264, 0),
        (49, 0.922167735, 270, 0),
        (60, 0.183044105, 245.4288, 0),
        (82, 0.00602385327, 184, 0),
    ],
    "mid_latitude_summer": [
        (5, 551.6491, 267.12705, 1.13930404),
        (14.9, 138.054865, 215.15, 0.00495111847),
        (25, 31.2791324, 229.604775, 0),
        (49, 0.918467444, 275, 0),
        (60, 0.182309622, 264.560769, 0),
        (82, 0.00599968195, 175, 0),
    ],
    "mid_latitude_winter": [
        (8, 333.6643, 232.4929, 0.050339815),
        (12, 193.010737, 218, 0),
        (40, 3.14793228, 241.4997, 0),
        (49, 0.83840485, 265, 0),
        (60, 0.166417734, 250.741, 0),
        (82, 0.00605267969, 210, 0),
    ],
    "high_latitude_summer": [
        (5, 540.3008, 259.4299, 1.00951029),
        (12, 203.769727, 225, 0.00184175263),
        (40, 4.04301445, 259.171344, 0),
        (49, 1.14681733, 277, 0),
        (60, 0.245855962, 248.4617, 0),
        (82, 0.00879994828, 171, 0),
    ],
    "high_latitude_winter": [
        (5, 513.5273, 241.06525, 0.219009032),
        (9.9, 247.03345, 217.5, 0.00263449408),
        (40, 2.96430522, 238.75, 0),
        (52.5, 0.471961756, 260, 0),
        (82, 0.00599183648, 213.324, 0),
    ],
}


@pytest.mark.parametrize("profile", ATMOSPHERES)
def test_reference_atmosphere(profile):
    height, *expected = np.transpose(ATMOSPHERES[profile])
    air = gp.reference_atmosphere(height=height, profile=profile)
    assert_close([air.pressure, air.temperature, air.vapour_density], expected)


def test_reference_atmosphere_of_edition_2015():
    """pycraf, atm.profile_standard."""
    air = gp.reference_atmosphere(height=[5, 15, 25, 40, 49, 60, 80], edition="2015")
    assert_close(air.temperature, [255.65, 216.65, 221.65, 251.05, 270.65, 245.45, 196.65])
    assert_close(
        air.pressure,
        [540.20106, 120.44717, 25.110763, 2.7753089, 0.86165779, 0.20315247, 0.0088633835],
    )


# crc-covlib, itur_p676.SlantPathGaseousAttenuation
@pytest.mark.parametrize(
    ("profile", "frequency", "elevation", "expected"),
    [
        ("low_latitude", 22.2, 1, 50.1209406),
        ("mid_latitude_summer", 22.2, 1, 35.7342986),
        ("mid_latitude_winter", 50, 10, 8.73156901),
        ("high_latitude_summer", 50, 10, 9.12096766),
        ("high_latitude_winter", 22.2, 1, 7.14100942),
    ],
)
def test_ray_through_a_seasonal_atmosphere(profile, frequency, elevation, expected):
    result = gp.gas_profile_attenuation(
        frequency=frequency, apparent_elevation=elevation, profile=profile
    )
    assert_close(result.gas_profile_attenuation, expected)


def test_a_descending_ray_differs_from_the_peer_by_its_layers_alone():
    """At 30 GHz and -1 degree from 3 km, crc-covlib gives 11.9051851 dB, which is 1.7 % less.

    It numbers the layers from sea level, so they are 18 m thick where the ray is level. The same
    sum gives its figure with those layers, and geoprop's with layers 200 times thinner.
    """

    def reach(height):
        refractivity = float(gp.reference_atmosphere(height=height).refractivity)
        return (6371 + height) * (1 + 1e-6 * refractivity)

    invariant = reach(3) * np.cos(np.radians(1))
    lowest = optimize.brentq(lambda height: reach(height) - invariant, 0, 3, xtol=1e-7)

    def leg(top, split):
        first, last = 100 * np.log1p(1e4 * np.expm1(0.01) * np.array([lowest, top]))
        count = np.ceil(last) - np.floor(first)
        shares = np.expm1(np.arange(count * split + 1) / split / 100) / np.expm1(count / 100)
        edges = lowest + (top - lowest) * shares
        air = gp.reference_atmosphere(
            height=xr.DataArray((edges[1:] + edges[:-1]) / 2, dims="layer")
        )
        specific = gp.gas_specific_attenuation(frequency=30, **air.drop_vars("refractivity"))
        radius, index = 6371 + edges, 1 + 1e-6 * air.refractivity.values
        nearest = radius[0] * (index[0] / index)  # of each straight piece to the Earth's centre
        length = np.sqrt(radius[1:] ** 2 - nearest**2) - np.sqrt(radius[:-1] ** 2 - nearest**2)
        return length @ specific.gas_specific_attenuation.values

    assert_close(leg(3, 1) + leg(100, 1), 11.9051851, rel=1e-5)  # it finds `lowest` to 6 mm
    ours = gp.gas_profile_attenuation(frequency=30, apparent_elevation=-1, station_height=3)
    assert_close(ours.gas_profile_attenuation, leg(3, 200) + leg(100, 200), rel=1e-3)


# ITU-Rpy, itu676.zenit_water_vapour_attenuation
@pytest.mark.parametrize(
    ("frequency", "content", "height", "expected"),
    [
        (5, 60, 1, 0.0117151673),
        (19, 10, 3.5, 0.0881448246),
        (20, 10, 3.5, 0.134786977),
        (22.2, 1, 1, 0.02954539),
        (94, 60, 3.5, 2.47966654),
        (183, 10, 3.5, 61.4658436),
        (325, 60, 1, 363.4448),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(absorption line|hPa is usual)")
def test_zenith_attenuation_by_vapour(frequency, content, height, expected):
    air = {"temperature": 288.15, "pressure": 1013.25, "vapour_density": 7.5}  # for the dry term
    result = gp.gas_attenuation(
        frequency=frequency, elevation=90, vapour_content=content, station_height=height, **air
    )
    assert_close(result.vapour_attenuation, expected)


@pytest.mark.filterwarnings("ignore:.*absorption line")
def test_slant_path_from_surface_values():
    """ITU-Rpy, slant_inclined_path_equivalent_height and gaseous_attenuation_slant_path."""
    frequency, *expected = np.transpose(
        [
            (10, 3.4738382, 2.4311712, 0.029743662),
            (22.235, 3.4559222, 3.1599296, 0.39119181),
            (55, 4.6508582, 2.4253538, 22.888283),
            (60, 9.1518546, 2.4251411, 213.40497),
            (118.75, 24.12632, 2.4254747, 79.01558),
            (183.31, 3.8337489, 3.3498709, 69.464335),
            (325.15, 3.7875552, 3.1413571, 75.834557),
            (350, 3.7850403, 2.4294258, 7.1018833),
        ]
    )
    air = {"dry_pressure": 600, "temperature": 263.15, "vapour_density": 1.5}
    heights = gp.gas_equivalent_height(frequency=frequency, **air)
    path = gp.gas_attenuation(frequency=frequency, elevation=30, **air).gas_attenuation
    assert_close([heights.dry_equivalent_height, heights.vapour_equivalent_height, path], expected)


def test_lines_in_thin_air():
    """ITU-Rpy, gamma0_exact and gammaw_exact. At 1 hPa, Zeeman and Doppler broadening count."""
    frequency, *expected = np.transpose(
        [
            (22.235, 2.3141954e-08, 0.020337964),
            (118.75, 1.4084499, 1.1219197e-07),
            (183.31, 4.7879093e-08, 4.2771642),
            (425, 0.00036445345, 3.8888772e-06),
            (752, 2.8652944e-07, 22.970863),
            (988, 3.1802781e-07, 3.6187996),
        ]
    )
    result = gp.gas_specific_attenuation(
        frequency=frequency, dry_pressure=1, temperature=250, vapour_density=1e-3
    )
    assert_close([result.dry_specific_attenuation, result.vapour_specific_attenuation], expected)


def test_fitted_specific_attenuation_away_from_standard_air():
    """ITU-Rpy, gamma0_approx and gammaw_approx of P.676-10. It takes -10 degC as 263 K."""
    frequency, *expected = np.transpose(
        [
            (54, 1.3841958, 0.020411525),
            (55, 2.8861989, 0.021101064),
            (61, 13.099023, 0.025569033),
            (65, 2.5329246, 0.028855754),
            (67, 0.58993775, 0.030590512),
            (120, 0.87159361, 0.10126431),
            (321, 0.0170284, 3.1457086),
            (350, 0.020166357, 1.6540864),
        ]
    )
    air = {"pressure": 700, "temperature": 263.15, "vapour_density": 1.5}
    result = gp.gas_specific_attenuation(
        frequency=frequency, model="approximate", edition="2015", **air
    )
    assert_close([result.dry_specific_attenuation, result.vapour_specific_attenuation], expected)


@pytest.mark.parametrize(
    ("elevation", "expected"), [(0, 19.255313), (2, 5.5104584), (30, 0.42425493)]
)
def test_inclined_path(elevation, expected):
    """ITU-Rpy, gaseous_attenuation_inclined_path of P.676-10. It takes 0 degC as 273 K."""
    air = {"pressure": 1013, "temperature": 288.15, "vapour_density": 4}
    result = gp.gas_inclined_attenuation(
        frequency=22.235, elevation=elevation, station_height=1, top_height=4, edition="2015", **air
    )
    assert_close(result.gas_inclined_attenuation, expected, rel=2e-4)


# ITU-Rpy, itu618.rain_attenuation
@pytest.mark.parametrize(
    ("frequency", "elevation", "exceedance", "latitude", "rain_height", "expected"),
    [
        (10, 0.5, 0.001, 3, 4.96666667, 111.987086),
        (10, 2, 0.01, 50, 3.78355556, 31.630186),
        (30, 0.5, 1, 3, 4.96666667, 47.5851246),
        (30, 4.9, 0.001, 50, 3.78355556, 186.985238),
        (50, 0.5, 0.01, 3, 4.96666667, 495.21515),
        (50, 4.9, 1, 50, 3.78355556, 29.5929829),
    ],
)
def test_rain_below_5_degrees(frequency, elevation, exceedance, latitude, rain_height, expected):
    site = {"latitude": latitude, "rain_height": rain_height, "station_height": 0.1}
    result = gp.rain_attenuation(
        frequency=frequency, elevation=elevation, exceedance=exceedance, rain_rate_001=50, **site
    )
    assert_close(result.rain_attenuation, expected)


# ITU-Rpy, itu838.rain_specific_attenuation_coefficients: k and alpha, horizontal then vertical
@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        (2, [8.4686876e-05, 1.0664189, 9.9766062e-05, 0.94896086]),
        (5, [0.00021615031, 1.6969267, 0.00024276375, 1.5317316]),
        (7, [0.0019149876, 1.4810276, 0.0014247707, 1.4744899]),
        (40, [0.44305724, 0.86730633, 0.42737533, 0.84205265]),
        (400, [1.5860242, 0.62622198, 1.5820232, 0.62559073]),
    ],
)
def test_rain_coefficients(frequency, expected):
    result = gp.rain_specific_attenuation(
        frequency=frequency, elevation=0, polarization_tilt=[0, 90], rain_rate=10
    )
    assert_close(np.column_stack([result.k, result.alpha]).ravel(), expected)


def test_rain_in_freezing_and_in_very_wet_months():
    """ITU-Rpy, itu837. Fairbanks freezes; at 56.5 N five months reach the cap of 70 %."""
    places = gp.sites([64.8, 56.5], [-147.7, -134.5])
    assert_close(gp.rain_probability(places).rain_probability, [1.9448596, 47.269646])
    rate = gp.rain_rate(places, exceedance=0.1).rain_rate
    assert_close(rate, [5.0399974, 19.064836], rel=1e-5)  # where the peer stops iterating


def test_diversity_between_distant_sites():
    """ITU-Rpy, site_diversity_rain_outage_probability. At 520 km the slow terms of (27) count."""
    link = {"frequency": 20, "elevation": 40, "margin": 5, "fit": "printed"}
    result = gp.site_diversity_outage(
        gp.sites(25.768, -80.205),
        partner=(30.3, -81.7),
        station_height=0,
        partner_station_height=0,
        **link,
    )
    assert_close(result.site_diversity_outage, 0.0087304828)


def test_diversity_in_a_wet_climate():
    """ITU-Rpy again. It rains in Bergen for over 10 % of the time, so the fit takes that in too."""
    link = {"frequency": 20, "elevation": 20, "margin": 5, "fit": "printed"}
    result = gp.site_diversity_outage(
        gp.sites(60.4, 5.3), partner=(60.6, 5.6), station_height=0, partner_station_height=0, **link
    )
    assert_close(result.site_diversity_outage, 0.0046902658)


def test_cloud_coefficient():
    """ITU-Rpy, itu840.specific_attenuation_coefficients at 0 degC."""
    result = gp.cloud_attenuation(frequency=[10, 50, 100, 200], elevation=90, cloud_liquid=1)
    assert_close(result.cloud_attenuation, [0.092550382, 1.8707778, 4.8880084, 9.8211745])


@pytest.mark.parametrize(
    ("temperature", "pressure", "saturation"), [(253.15, 600, 1.2593341), (313.15, 1013, 74.186651)]
)
def test_saturation_pressure(temperature, pressure, saturation):
    """ITU-Rpy, itu453.saturation_vapour_pressure."""
    result = gp.wet_refractivity(temperature=temperature, pressure=pressure, relative_humidity=100)
    assert_close(result.wet_refractivity, saturation * (72 / temperature + 3.75e5 / temperature**2))


@pytest.mark.parametrize(
    ("wavelength", "temperature", "pressure", "expected"),
    [(0.5, 243.15, 700, 2.2843903e-4), (1.55, 303.15, 1000, 2.5636895e-4)],
)
def test_optical_refractive_index(wavelength, temperature, pressure, expected):
    """n - 1 from ERFA's refco for dry air, which follows a later formula than P.1621's."""
    result = gp.optical_refraction(
        wavelength=wavelength, temperature=temperature, pressure=pressure
    )
    assert_close(result.refractive_index - 1, expected, rel=4e-4)
