"""How far a sweep goes. `make test` runs a quarter of each, and `make thorough` and CI run all.

A sweep tries one property on many cases. ITU's examples and the releases' files are never thinned.
"""

import os
import zlib

SHARE = 1 if os.environ.get("GEOPROP_THOROUGH") else 4


def rounds(count):
    """Return how many of `count` random examples to try. Hypothesis's first is the simplest."""
    return max(count // SHARE, 2)


def some(cases, turn=""):
    """Return every so many of the cases. Sweeps with another `turn` start at another case."""
    cases = list(cases)
    return cases[zlib.crc32(turn.encode()) % min(SHARE, len(cases)) :: SHARE]
