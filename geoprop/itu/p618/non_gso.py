"""P.618 section 8: paths whose elevation changes with time."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array, Mask, Real


class ElevationSteps(NamedTuple):
    """The steps of elevation that a satellite passes through, along the first axis.

    For each step it holds the share of time [%], and whether the link is served there.
    Source: ITU-R P.618-12, section 8, steps b) and c).
    """

    share: Array  # the percentage of time that the satellite spends in each
    served: Mask  # those in which the link is used

    def weighted_sum(self, values: Real) -> Array:
        """Sum over the served steps of each value times its share, in the values' unit times %.

        NaN if a served step's value is NaN; the other steps are ignored.
        Source: ITU-R P.618-12, section 8, steps e) and f), before the division by 100.
        """
        terms, served = np.broadcast_arrays(self.share * values, self.served)
        return terms.sum(axis=0, where=served)

    def average(self, values: Real, whole: Array) -> Array:
        """Time average of the values, in their own unit, over a `whole` percentage of time [%].

        For outages [%] and a whole of 100, this is the Recommendation's total. With the served time
        as the whole, it is the outage while the link is in use. NaN if that time is 0.
        Source: ITU-R P.618-12, section 8, steps e) and f).
        """
        return self.weighted_sum(values) / whole
