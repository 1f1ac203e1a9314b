"""The generated parts of the manual: python -m docs.generate reference validation gallery."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

import geoprop as gp
from docs import stub
from geoprop.cli import catalogue
from geoprop.engine.reference import citation, output_text, parameter_row, shown_units
from geoprop.methods import METHODS
from geoprop.recipe.bundled import bundled_recipes
from geoprop.recipe.document import read_recipe
from geoprop.recipe.plan import Plan
from tests import validation as tables
from tests import (  # noqa: F401
    validation_of_constellations,
    validation_of_dynamics,
    validation_of_links,
    validation_of_networks,
    validation_of_terrain,
)
from tests import validation_of_delay as delays

DOCS = Path(__file__).parent


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def reference_text() -> str:
    """Parameters that are the same in several methods are described once."""
    uses: dict[tuple[str, str, str], int] = {}
    for method in METHODS.values():
        for name in method.parameters:
            units, _, text = parameter_row(method, name)
            uses[name, units, text] = uses.get((name, units, text), 0) + 1
    commonest = {row[0]: row for row in sorted(uses, key=uses.__getitem__) if uses[row] > 2}

    parts = [
        "# Method reference",
        "Generated from the declarations by `make docs`. Every method also takes `where` and "
        "`edition`. A value outside the accepted range is an error; one outside the stated range "
        "is computed, with a warning.",
        table(
            ["Method", "Gives"], [[f"[`{n}`](#{n})", m.summary] for n, m in sorted(METHODS.items())]
        ),
        "## Common parameters",
        table(
            ["Parameter", "Unit", "Meaning"],
            [[f"`{n}`", u, t] for n, u, t in sorted(commonest.values())],
        ),
    ]
    for name, method in sorted(METHODS.items()):
        common, rows = [], []
        for key in method.parameters:
            units, default, text = parameter_row(method, key)
            label = f"`{key}`" + (f" ({default})" if default else "")
            if commonest.get(key) == (key, units, text):
                common.append(label)
            else:
                rows.append([label, units, text])
        rows += [[f"→ `{o.name}`", shown_units(o.units), output_text(o)] for o in method.outputs]
        parts += [f"## {name}", method.description, citation(method)]
        parts.append(f"Common parameters: {', '.join(common)}." if common else "")
        parts.append(table(["Own parameters, → results", "Unit", "Meaning"], rows))
    return "\n\n".join(filter(None, parts)) + "\n"


def validation_text() -> str:
    """The largest error of each method against each table, and the figures from measurements."""

    def source(name: str) -> str:
        if name.endswith(("published", "modcods", "iers", "tr38821")):
            return "published"
        if name.startswith(("peers/", "link/link", "delay/orekit")):
            return "peer"
        is_own = "computed" in name or name.startswith(("coverage/", "delay/"))
        return "independent" if is_own and not name.endswith("-itu") else "ITU"

    rows = []
    for name in sorted(tables.CHECKS, key=lambda name: (source(name), name)):
        worst: dict[tuple[str, str, bool, bool], tables.Comparison] = {}
        for one in sorted(tables.comparisons(name), key=lambda one: one.error):
            worst[one.method, one.edition, one.absolute, one.known_miss] = one
        for (method, edition, absolute, missed), one in sorted(worst.items()):
            unit = (
                (" abs." if name.startswith(("link/", "dynamics/", "coverage/")) else " m")
                if absolute
                else ""
            )
            error, tolerance = (f"{value:.0e}{unit}" for value in (one.error, one.tolerance))
            origin = f"{source(name)}: {name.removeprefix('peers/')}"
            tolerance += ", **not met**" if missed else ""
            rows.append([f"`{method}`", edition, origin, str(one.expected.size), error, tolerance])

    rain, delay = tables.alphasat_rain(), tables.radiosonde_wet_delay()
    editions = ["2019", "2015"]
    figures = []
    for frequency, beacon in rain.groupby("frequency"):
        errors = [100 * (beacon[edition] / beacon.excess_attenuation - 1) for edition in editions]
        spans = [f"{error.min():+.0f} to {error.max():+.0f} %" for error in errors]
        figures.append([f"Alphasat rain attenuation, {frequency} GHz", str(len(beacon)), *spans])
    errors = [1000 * (delay[edition] - delay.zwd) for edition in editions]
    spreads = [f"bias {e.mean():+.0f} mm, rms {(e**2).mean() ** 0.5:.0f} mm" for e in errors]
    figures.append(["Radiosonde zenith wet delay", str(len(delay)), *spreads])
    return "\n\n".join(
        [
            table(["Method", "Edition", "Source", "Rows", "Largest error", "Tolerance"], rows),
            "## Against measurements",
            table(
                ["Prediction less measurement", "Values", *(f"Edition {e}" for e in editions)],
                figures,
            ),
            *delay_tables(),
        ]
    )


def delay_tables() -> list[str]:
    """Return the errors of each model of delay, and of the mapping, with a sentence before each."""

    def spread(errors: Any, digits: int = 0) -> str:
        bias, rms = round(1000 * errors.mean(), digits) + 0, 1000 * delays.rms(errors)
        return f"{bias:+.{digits}f} / {rms:.1f}"

    truths = ("Wet, from radiosondes", "Wet, from VMF3", "Total, from GNSS")
    models = []
    for truth, name in zip(truths, delays.MEASUREMENTS, strict=True):
        errors = delays.errors_of_models(name)
        models.append([truth, str(len(errors)), *(spread(errors[model]) for model in errors)])
    rays, mappings = delays.errors_of_mapping(), []
    for is_high, stations in rays.groupby(rays.station_height > 1):
        for column, term in (("itu", "without"), ("refined", "with")):
            cells = [spread(one[column], 1) for _, one in stations.groupby("elevation")]
            label = f"{'Above' if is_high else 'Up to'} 1 km, {term} the height term"
            mappings.append([label, str(len(stations) // len(cells)), *cells])
    water = 100 * delays.rms(delays.errors_of_precipitable_water())
    return [
        "Each seasonal model of the zenith delay, less the truth, has this bias / rms in mm.",
        table(["Truth", "Values", "P.834-9", "Refined", "GPT3, 5°", "GPT2w, 1°"], models),
        "Mapping the true zenith delays, less a ray through a sounding, has this bias / rms in mm.",
        table(["Stations", "Soundings", *(f"{e}°" for e in delays.RMS_OF_RAYS)], mappings),
        f"`precipitable_water` finds the radiosondes' vapour to {water:.1f} % rms.",
    ]


def reference() -> None:
    (DOCS / "methods.md").write_text(reference_text(), "utf-8")
    catalogue.FILE.write_text(catalogue.catalogue_text(), "utf-8")
    stub.FILE.write_text(stub.stub_text(), "utf-8")


def validation() -> None:
    if not tables.FOLDER:
        print("docs/validation.md is left as it is: GEOPROP_VALIDATION names no folder of tables.")
        return
    page = DOCS / "validation.md"
    marked = re.compile(r"(?s)(?<=<!-- generated -->\n).*(?=\n<!-- end -->)")
    page.write_text(marked.sub(validation_text(), page.read_text("utf-8")), "utf-8")


def gallery() -> None:
    for name in bundled_recipes():
        recipe = read_recipe(name)
        for section in ("output", "summary"):
            own = recipe.content.get(section, [])
            recipe.content[section] = [t | {"dpi": 100} for t in own if t["path"].endswith(".png")]
        print(*Plan(recipe, DOCS.parent / "maps").run())
    screenshot()
    in_qgis()


def in_qgis() -> None:
    """Draw two of the tutorial's layers as QGIS opens them, each beside its legend."""
    script, names = DOCS.parent / "tests" / "qgis_render.py", ["-availability.tif", ".gpkg"]
    with tempfile.TemporaryDirectory() as folder:
        gp.run_recipe("people-served", folder)
        files = [f"{folder}/people-served{name}" for name in names]
        python = os.environ.get("GEOPROP_QGIS_PYTHON", "/usr/bin/python3")
        subprocess.run([python, script, "33.7,-5,42.1,5.7", *files], check=True)
        parts = [Image.open(f"{file}{end}.png") for file in files for end in ("", ".legend")]
        sheet, left = (
            Image.new("RGB", (sum(one.width for one in parts), parts[0].height), "white"),
            0,
        )
        for part in parts:
            sheet.paste(part, (left, 0), part.convert("RGBA"))
            left += part.width
    sheet.save(DOCS.parent / "maps" / "qgis.png")


def screenshot() -> None:
    from tests import browser

    with browser.chromium() as chromium, browser.exploring() as address:
        tab = browser.Tab(chromium.new_page(), address, 1280, 880).settle().click(101.7, 3.1)
        tab.page.screenshot(path=DOCS.parent / "maps" / "explore.png")


if __name__ == "__main__":
    for step in sys.argv[1:]:
        {"reference": reference, "validation": validation, "gallery": gallery}[step]()
