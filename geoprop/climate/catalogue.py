"""Which maps exist, and where their files are."""

from pathlib import Path

from geoprop.editions import Edition, cite
from geoprop.errors import ClimateError

FOLDER = Path(__file__).parent / "maps"

RECOMMENDATIONS = {
    "cloud_liquid": "P.840",
    "delay_coefficients": "P.834",
    "mapping_coefficients": "P.834",
    "rain_height": "P.839",
    "rain_rate_001": "P.837",
    "rainfall": "P.837",
    "temperature": "P.1510",
    "topography": "P.1511",
    "water_vapour": "P.836",
    "wet_refractivity": "P.453",
}

# The percentages of time that the maps of P.453, P.836 and P.840 are given for
LEVELS = (0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 60, 70, 80, 90, 95, 99)


def map_path(name: str, edition: Edition) -> Path:
    shared = name == "delay_coefficients"  # the same in every version of P.834
    source = RECOMMENDATIONS[name] if shared else cite(RECOMMENDATIONS[name], edition)
    path = FOLDER / f"{name}_{source}.nc"
    if not path.is_file():
        raise unreadable(path, "missing")
    return path


def unreadable(path: Path, problem: str) -> ClimateError:
    return ClimateError(
        f"The climate file {path} is {problem}. Reinstalling makes it again: in a clone of "
        "geoprop, run: pip install --force-reinstall --no-deps . (with -e for an editable install)."
    )
