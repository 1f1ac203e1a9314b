"""What an optical link loses to scattering and to turbulence."""

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, check, stated, steady, with_comment
from geoprop.itu import p1621, p1622
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.optics.turbulence import LOWEST_ELEVATION, OWN_PROFILE, STATION, STILL, layers
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.parameters.kinds import Values

WEAK_TURBULENCE = 0.8  # Np2; the theory fails as the variance nears 1
LAYERS = len(p1621.LAYER_EDGES)


def _optical_attenuation(x: Link) -> Results:
    return {"mie_attenuation": p1622.mie_attenuation(x.wavelength, x.station_height, x.elevation)}


@method(
    _optical_attenuation,
    outputs=[
        Output(
            "mie_attenuation",
            "dB",
            "attenuation by Mie scattering",
            "The fit is for stations up to 5 km, and falls to 0 a little higher. NaN where it "
            "fails beyond 2 um.",
        )
    ],
    references=["P.1622"],
    ranges=[
        stated("wavelength", 0.8, 2),
        stated("elevation", 45, 90),
        stated("station_height", 0, 5),
    ],
    lowest_elevation=LOWEST_ELEVATION,
)
def optical_attenuation(
    *, wavelength: Values, pointing: groups.ZenithByDefault, station: groups.Station
) -> xr.Dataset:
    """Attenuation of an optical path by Mie scattering, in a sky with no cloud.

    It leaves out absorption, so it holds only between the lines of the atmosphere's gases.

    Examples
    --------
    >>> loss = gp.optical_attenuation(wavelength=0.85, station_height=[0, 2.4])
    >>> loss["mie_attenuation"].values.round(2)
    array([0.75, 0.14])

    See Also
    --------
    optical_scintillation : The fading by turbulence.
    """


def moments(x: Link, *powers: float) -> list[Array]:
    heights, strengths = layers(x)
    sums = ((strengths * heights**power).sum(axis=-1) for power in powers)
    return [np.where(moment > 0, moment, np.nan) for moment in sums]


def strong_turbulence(x: Link) -> str | None:
    variance = p1622.log_irradiance_variance(x.wavelength, x.elevation, *moments(x, 5 / 6))
    if x.example(variance > WEAK_TURBULENCE) is None:
        return None
    return (
        f"log_irradiance_variance passes {WEAK_TURBULENCE:g}, but optical_scintillation (ITU-R "
        "P.1622) is for weak turbulence, and does not hold as that nears 1."
    )


def _optical_scintillation(x: Link) -> Results:
    plain, weighted, second = moments(x, 0, 5 / 6, 2)
    path = (x.wavelength, x.elevation)
    received = at_a_point = p1622.log_irradiance_variance(*path, weighted)
    results = {"log_irradiance_variance": at_a_point}
    if x.has("aperture_diameter"):
        averaging = p1622.aperture_averaging(*path, x.aperture_diameter, weighted, second)
        received = at_a_point * averaging
        results |= {
            "aperture_averaging": averaging,
            "beam_wander": p1622.beam_wander(x.elevation, x.aperture_diameter, plain),
            "arrival_angle": p1622.arrival_angle(x.elevation, x.aperture_diameter, plain),
        }
    if x.has("exceedance"):
        results["fade_depth"] = p1622.fade_depth(received, x.exceedance)
        results["uplink_fade_depth"] = p1622.fade_depth(at_a_point, x.exceedance)
    return results | {"optical_scintillation": p1622.DECIBELS_PER_NEPER * np.sqrt(received)}


@method(
    _optical_scintillation,
    outputs=[
        *steady(
            Output("optical_scintillation", "dB", "rms scintillation on the downlink", STILL),
            Output("log_irradiance_variance", "1", "variance of ln irradiance at a point", STILL),
            *with_comment(
                f"Only with `aperture_diameter`. {STILL}",
                Output("aperture_averaging", "1", "share of that variance that the telescope sees"),
                Output("beam_wander", "rad", "rms wander of the uplink's beam"),
                Output("arrival_angle", "rad", "rms angle of arrival on the downlink"),
            ),
        ),
        *with_comment(
            f"Only with `exceedance`. {STILL}",
            Output("fade_depth", "dB", "fade by scintillation on the downlink"),
            Output("uplink_fade_depth", "dB", "fade by scintillation on the uplink"),
        ),
    ],
    references=["P.1622"],
    parameters=[STATION, OWN_PROFILE],
    lowest_elevation=LOWEST_ELEVATION,
    weight=LAYERS,
    checks=[check(strong_turbulence, weight=LAYERS)],
)
def optical_scintillation(
    *,
    wavelength: Values,
    pointing: groups.ZenithByDefault,
    aperture_diameter: Values | None = None,
    exceedance: Values | None = None,
    turbulence: groups.Turbulence,
) -> xr.Dataset:
    """Scintillation, beam wander and angle of arrival on an optical path, in weak turbulence.

    A telescope averages the downlink's scintillation, and with no `aperture_diameter` the receiver
    is a point. The uplink has a point's variance. Its fade leaves out the loss from beam wander.

    Examples
    --------
    >>> link = gp.optical_scintillation(wavelength=1.55, elevation=60, aperture_diameter=0.4)
    >>> link["optical_scintillation"].round(2).item()
    0.27

    See Also
    --------
    optical_turbulence : The coherence length and other scales of the same profile.
    optical_attenuation : The steady loss.
    """
