"""The parameters of fades in time, and of the variation between years."""

from geoprop.parameters.kinds import Interval, Quantity, above

DYNAMICS = (
    Quantity(
        "duration",
        "s",
        "The time that a fade must outlast.",
        Interval(1, 1e8),
        caption="longer than {}",
        is_chosen=True,
        typical=60,
    ),
    Quantity(
        "slope",
        "dB s-1",
        "Rate of change of the attenuation, positive as a fade deepens.",
        Interval(-100, 100),
    ),
    Quantity(
        "filter_cutoff",
        "Hz",
        "Cut-off of the low-pass filter that removes scintillation from the signal.",
        above(0, 1e4),
    ),
    Quantity("slope_interval", "s", "The time over which the slope is taken.", above(0, 1e5)),
    Quantity(
        "slope_climate",
        "1",
        "P.1623's parameter s, to which the slopes are proportional. Its default is a mean for "
        "Europe and the United States.",
        above(0, 1),
    ),
    Quantity(
        "yearly_exceedance",
        "%",
        "Percentage of a single year for which that level may be exceeded: the target.",
        above(0, 50),
        is_chosen=True,
    ),
    Quantity(
        "climatic_ratio",
        "1",
        "The climate's part in the relative variation between years. The default is from P.678's "
        "map.",
        Interval(0, 10),
    ),
    Quantity(
        "month",
        "1",
        "Month of the year, from 1 for January.",
        Interval(1, 12, whole=True),
        is_chosen=True,
    ),
    Quantity(
        "seed",
        "1",
        "Picks one of the random series, which is never drawn afresh. A list gives independent "
        "ones.",
        Interval(0, 2**53 - 1, whole=True),
        is_chosen=True,
    ),
)
