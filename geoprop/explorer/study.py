"""The recipe that is explored, and the recipe for each view of it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
import xarray as xr

from geoprop.editions import EDITIONS
from geoprop.engine import dry_run
from geoprop.engine.arguments import is_located, read_call
from geoprop.engine.declaration import Method
from geoprop.engine.places import read_places
from geoprop.engine.provenance import RECIPE_FORMAT
from geoprop.errors import GeopropError, InputError
from geoprop.explorer.controls import checked, control, starting_value
from geoprop.explorer.window import GLOBE, Window
from geoprop.geometry.frames import cell_edges, eastward_order
from geoprop.geometry.regions import merged_region
from geoprop.methods import METHODS
from geoprop.methods.registry import find_method
from geoprop.parameters.kinds import Reading
from geoprop.plotting.style import COLOURING
from geoprop.recipe.document import Recipe
from geoprop.recipe.plan import Plan
from geoprop.recipe.sources import Files, listed_sites, read_where
from geoprop.tables.sites import read_sites

DEFAULT = {
    "compute": [{"method": "total_attenuation", **METHODS["total_attenuation"].typical_arguments}]
}
SUBJECTS = {  # by the folder of the methods, in the order of the list
    "atmosphere": "Attenuation and noise",
    "links": "Links",
    "dynamics": "Fades in time",
    "paths": "Delay and geometry",
    "optics": "Optical paths",
    "maps": "Climate",
}
OF_A_STEP = ("name", "subtract", "exceeded")


def plan_of(content: Mapping[str, Any]) -> Plan:
    return Plan(Recipe("", tomli_w.dumps(content), dict(content), Path.cwd()), None)


def extent_of(where: Any) -> Window:
    places = read_places(where)
    lat, lon = places.lat.values.ravel(), places.lon.values.ravel()
    lat, lon = np.unique(lat[np.isfinite(lat)]), eastward_order(lon[np.isfinite(lon)])[1]
    if places.frame.is_grid and places.frame.crs is None:
        lat, lon = cell_edges(xr.DataArray(lat)), cell_edges(xr.DataArray(lon))
    rim = 5 if min(lat.size, lon.size) == 1 else 0
    edges = [lon[0] - rim, max(lat[0] - rim, -90), lon[-1] + rim, min(lat[-1] + rim, 90)]
    return Window(*np.round(edges, 9).tolist())


def fields_of(step: Mapping[str, Any]) -> Iterator[xr.DataArray]:
    for name, own in METHODS[step["method"]].parameters.items():
        value = step.get(name)
        if isinstance(value, str) or (isinstance(value, dict) and "from" not in value):
            found = Reading.of(own.read(value)).values.values()
            arrays = (one for one in found if isinstance(one, xr.DataArray))
            yield from filter(is_located, arrays)


def earlier_names(step: Mapping[str, Any]) -> Iterator[str]:
    yield from (v["from"] for v in step.values() if isinstance(v, dict) and "from" in v)
    yield from filter(None, [step.get("subtract")])


class Study:
    """Only what is here can name a file. A page chooses among it, and gives plain values."""

    def __init__(self, recipe: Recipe | None) -> None:
        self.has_recipe = recipe is not None
        recipe = recipe or Recipe("", "", DEFAULT, Path.cwd())
        files, content = Files(recipe), recipe.content
        if recipe.label:  # so that a fault in it is reported at once
            steps_alone = {key: content[key] for key in content.keys() - {"output", "summary"}}
            Plan(replace(recipe, content=steps_alone), Path("out"))
        self.steps = [files.resolved(table) for _, table in recipe.section("compute")]
        self.edition = content.get("edition")
        where = read_where(recipe, files)
        self.extent = GLOBE if where is None else extent_of(where)
        self.covered = GLOBE  # by all the recipe's fields
        shown = [step for step in self.steps if is_mappable(METHODS[step["method"]])]
        for field in (field for step in shown for field in fields_of(step)):
            frame = read_places(field).frame
            span = extent_of(field) if frame.is_grid and frame.crs is None else self.extent
            self.covered = span.within(self.covered) if span.area < GLOBE.area else self.covered
        self.region = files.resolved(content.get("where", {})).get("region")

        outputs = [table for _, table in recipe.section("output")]
        self.picture = next(
            (one for one in outputs if {*one} & {"variable", "sites", *COLOURING}), {}
        )
        marked = self.picture.get("sites")
        self.is_grid = where is None or read_places(where).frame.is_grid
        self.sites: Any = None if self.is_grid else read_places(where).source
        if marked is not None and not (isinstance(marked, dict) and "from" in marked):
            self.sites = (
                listed_sites(marked) if isinstance(marked, dict) else read_sites(files.path(marked))
            )
        wanted = self.picture.get("variable")
        self.variable = wanted[0] if isinstance(wanted, list) and wanted else wanted
        self.first = next((n for n in range(len(self.steps)) if self.gives(n, self.variable)), 0)

    def gives(self, number: int, variable: Any) -> bool:
        step = self.steps[number]
        names = [one.name for one in METHODS[step["method"]].outputs]
        if "name" in step:
            return variable in (step["name"], *(f"{step['name']}_{name}" for name in names))
        return variable in names

    def start_of(self, number: int) -> dict[str, Any]:
        step = self.steps[number]
        method = METHODS[step["method"]]
        return {
            "step": number,
            "label": str(step.get("name", method.name)),
            "method": method.name,
            "edition": str(step.get("edition", self.edition or method.edition)),
            "values": {
                name: starting_value(method.parameters[name], step[name])
                for name in method.parameters
                if name in step
            },
        }

    def start(self) -> dict[str, Any]:
        """All that a page needs to begin with."""
        steps = [
            self.start_of(n)
            for n, step in enumerate(self.steps)
            if is_mappable(METHODS[step["method"]])
        ]
        if not steps:
            raise InputError("This recipe has no method that makes a map.")
        remarks = ["The recipe's places are marked, but the map uses none of their own values."]
        return {
            "steps": steps,
            "first": next((n for n, one in enumerate(steps) if one["step"] == self.first), 0),
            "variable": self.variable,
            "extent": list(vars(self.extent).values()),
            "editions": sorted(EDITIONS),
            "remarks": [] if self.is_grid else remarks,
            "has_recipe": self.has_recipe,
            "methods": {
                name: {
                    "help": one.summary,
                    "subject": SUBJECTS.get(one.subject, one.subject.capitalize()),
                    "edition": one.edition,
                    "typical": one.typical_arguments,
                    "controls": [control(one, key) for key in one.parameters],
                }
                for name, one in sorted(METHODS.items(), key=order_in_list)
                if opens_on_a_map(one) or name in (step["method"] for step in steps)
            },
        }

    def method_of(self, asked: Mapping[str, Any]) -> Method:
        method = find_method(asked.get("method"))
        if not is_mappable(method):
            raise InputError(f"{method.name} makes no map.")
        return method

    def steps_for(self, asked: Mapping[str, Any]) -> list[dict[str, Any]]:
        """The step as the page has changed it, after those that it builds on."""
        method, number, values = (
            self.method_of(asked),
            asked.get("step", 0),
            asked.get("values", {}),
        )
        if (
            type(number) is not int
            or number not in range(len(self.steps))
            or not isinstance(values, dict)
        ):
            raise InputError("The page has asked for a step that the recipe lacks.")
        edition = asked.get("edition", method.edition)
        if not isinstance(edition, str) or edition not in EDITIONS:
            raise InputError(f"edition must be one of {', '.join(sorted(EDITIONS))}.")
        own, step = self.steps[number], {"method": method.name, "edition": edition}
        if own["method"] == method.name:
            step |= {key: own[key] for key in OF_A_STEP if key in own}
        for name, value in values.items():
            if name not in method.parameters:
                raise InputError(f"{method.name} has no parameter {name[:60]!r}.")
            is_the_recipes = isinstance(value, dict) and name in own
            step[name] = own[name] if is_the_recipes else checked(method.parameters[name], value)
        for name, default in method.defaults.items():
            if isinstance(default, tuple):  # a map shows one of them
                step.setdefault(name, default[0])
        steps, needed = [step], set(earlier_names(step))
        for earlier in reversed(self.steps[:number]):
            if earlier.get("name", earlier["method"]) in needed:
                steps.insert(0, ({"edition": self.edition} if self.edition else {}) | earlier)
                needed.update(earlier_names(earlier))
        return steps

    def colouring(self, asked: Mapping[str, Any]) -> dict[str, Any]:
        """The recipe's own, for its own method. Its range holds only for its own values."""
        start = self.start_of(self.first)
        if (asked.get("step", 0), asked.get("method")) != (self.first, start["method"]):
            return {}
        outdated = () if asked.get("values") == start["values"] else ("vmin", "vmax")
        return {k: v for k, v in self.picture.items() if k in COLOURING and k not in outdated}

    def limited(self, window: Window) -> Window:
        return window.within(self.extent if self.region else self.covered)

    @property
    def ends_at_a_field(self) -> bool:
        return not self.region and self.covered != GLOBE

    def holds(self, lat: float, lon: float) -> bool:
        area = self.region and merged_region(self.region)
        return not area or bool(area.contains(np.array([lat]), np.array([lon]))[0])

    def recipe(self, asked: Mapping[str, Any], where: Mapping[str, Any]) -> dict[str, Any]:
        region = {"region": self.region} if self.region and "bbox" in where else {}
        return {
            "format": RECIPE_FORMAT,
            "where": {**where, **region},
            "compute": self.steps_for(asked),
        }


def is_mappable(method: Method) -> bool:
    return method.sequel is None


def order_in_list(entry: tuple[str, Method]) -> tuple[int, str]:
    return [*SUBJECTS, entry[1].subject].index(entry[1].subject), entry[0]


def opens_on_a_map(method: Method) -> bool:
    """Return whether a typical call depends on the place, and has the files and maps it needs."""
    if not is_mappable(method):
        return False
    try:
        call = read_call(method, (0, 0), method.edition, method.typical_arguments)
        return bool(dry_run.PLACES & dry_run.plan_of(call).dry_run.names)
    except GeopropError:
        return False
