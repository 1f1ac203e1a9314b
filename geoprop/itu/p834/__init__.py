"""ITU-R P.834: tropospheric refraction. Equation numbers are those of P.834-5."""

EARTH_RADIUS = 6370.0  # km
