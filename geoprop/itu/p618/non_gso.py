"""P.618 section 8: paths whose elevation changes with time."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array, Mask, Real


class ElevationSteps(NamedTuple):
    """Steps of elevation, along the first axis."""

    share: Array  # the percentage of time that the satellite spends in each
    served: Mask  # those in which the link is used

    def weighted_sum(self, values: Real) -> Array:
        """The sum over the served steps of each value times its share of time [%]."""
        return np.where(self.served, self.share * values, 0.0).sum(axis=0)

    def average(self, values: Real, whole: Array) -> Array:
        """Such as the outage [%], taken over a `whole` percentage of time."""
        return self.weighted_sum(values) / whole
