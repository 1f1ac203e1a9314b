"""The Recommendations' formulas: arrays in, arrays out, with no maps and no xarray.

Units unless stated: frequency in GHz, heights in km above mean sea level, angles in degrees,
pressures in hPa, temperatures in K, vapour density in g m-3, percentages of time in %,
attenuations in dB. Numbers in brackets are the Recommendation's equations.
"""

ZERO_CELSIUS = 273.15  # K
STANDARD_PRESSURE = 1013.25  # hPa
SPEED_OF_LIGHT = 299_792_458.0  # m s-1
