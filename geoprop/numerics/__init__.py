"""Vectorised numerical tools that belong to no Recommendation."""

from geoprop.numerics.arrays import Array as Array
from geoprop.numerics.arrays import Index as Index
from geoprop.numerics.arrays import Mask as Mask
from geoprop.numerics.arrays import Real as Real
from geoprop.numerics.arrays import collapse as collapse
from geoprop.numerics.arrays import cos_degrees as cos_degrees
from geoprop.numerics.arrays import power as power
from geoprop.numerics.arrays import sin_degrees as sin_degrees
from geoprop.numerics.arrays import sparing_zeros as sparing_zeros
