"""A recipe checked in full, and then carried out."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.editions import find_edition
from geoprop.engine.evaluate import evaluate
from geoprop.engine.provenance import inputs_text
from geoprop.errors import InputError, check_keys
from geoprop.marks import with_own_marks
from geoprop.methods.registry import find_method
from geoprop.readers.text import WINDOWS_PATH
from geoprop.recipe.differences import difference
from geoprop.recipe.document import Recipe, blaming
from geoprop.recipe.merging import earlier_step, from_earlier, joined, merged, named
from geoprop.recipe.sources import Files, as_stored, has_time_first, listed_sites, read_where
from geoprop.results.exceedances import exceeded
from geoprop.results.labels import main_variable, selected
from geoprop.results.progress import showing
from geoprop.results.schedules import is_schedule
from geoprop.results.streaming import load_if_small
from geoprop.tables.sites import read_sites
from geoprop.writers import formats
from geoprop.writers.atomic import check_target, output_path

SUMMARY_KEYS = (
    "variable",
    "select",
    "regions",
    "threshold",
    "weights",
    "percentiles",
    "better",
    "name_field",
)


def exceeded_options(table: Any) -> dict[str, Any]:
    if isinstance(table, dict):
        check_keys("exceeded", table, ("exceedance", "by", "better"))
    if not isinstance(table, dict) or "exceedance" not in table:
        raise InputError("exceeded must be a table like { exceedance = [0.1, 1] }.")
    return table


def recipe_attrs(result: xr.Dataset) -> dict[str, Any]:
    """Return the attributes by which an output is rerun."""
    return {key: value for key, value in result.attrs.items() if key.startswith("recipe")}


@dataclass(frozen=True)
class Product:
    """An output file. `prepare` checks it against a result, and returns what writes it."""

    path: Path
    prepare: Callable[[xr.Dataset], Callable[[], object]]


class Plan:
    """`out_dir` confines the outputs; with None, they go wherever their paths say."""

    def __init__(self, recipe: Recipe, out_dir: Path | None, resume: bool = False) -> None:
        self.recipe, self.resume = recipe, resume
        self.out_dir = None if out_dir is None else output_path(out_dir)
        self.files = Files(recipe)
        self.products: list[Product] = []
        self.summaries: dict[str, xr.Dataset] = {}
        self.steps: dict[str, xr.Dataset] = {}  # each table's own result
        with blaming(recipe.label):
            self.result = self._compute()
            if recipe.is_result and recipe.file and not recipe.section("output"):  # from Python
                self.result = as_stored(self.result, recipe.file, recipe.has_new_inputs)
                order = {"time_first": True} if has_time_first(recipe.file) else {}
                self.products.append(self._output(self._path(recipe.file.name), order))
            for section, make in (("output", self._output), ("summary", self._summary)):
                for place, table in recipe.section(section):
                    with self._blaming(place):
                        product = make(self._path(table.pop("path", None)), table)
                        product.prepare(self.result)
                        self.products.append(product)
            self.check_targets(self.inputs)
        self.result.attrs["recipe"] = recipe.text
        self.result.attrs.pop("recipe_inputs", None)
        if self.files.paths:
            self.result.attrs["recipe_folder"] = str(recipe.folder)
            self.result.attrs["recipe_inputs"] = inputs_text(self.files.found)

    @property
    def inputs(self) -> list[Path]:
        return [*self.files.paths, *filter(None, [self.recipe.file])]

    def check_targets(self, inputs: list[Path]) -> None:
        for product in self.products:
            check_target(product.path, inputs)

    def _blaming(self, place: str) -> Any:
        return blaming(place if self.recipe.label else "")

    def _compute(self) -> xr.Dataset:
        content = self.recipe.content
        edition = find_edition(content["edition"]).name if "edition" in content else None
        with self._blaming("[where]"):
            where = read_where(self.recipe, self.files)
        result, steps = None, self.steps
        taken: set[str] = set()  # the steps that later ones take an input from
        for place, table in self.recipe.section("compute"):
            with self._blaming(place):
                if "method" not in table:
                    raise InputError("it needs a method.")
                method, name = find_method(table.pop("method")), table.pop("name", None)
                own_edition = table.pop("edition", edition or method.edition)
                earlier, over_time = table.pop("subtract", None), table.pop("exceeded", None)
                own = table.pop("where", None)
                places = where if own is None else read_where(self.recipe, self.files, own)
                arguments = {
                    key: from_earlier(
                        key, self.files.argument(method.parameters.get(key), value), steps
                    )
                    for key, value in table.items()
                }
                part = evaluate(method, places, own_edition, arguments, lazy=True)
                if over_time is not None:
                    part = with_own_marks(exceeded(part, **exceeded_options(over_time)))
                if earlier is not None:
                    part = difference(part, earlier_step("subtract", earlier, steps), earlier)
                taken |= {v["from"] for v in table.values() if isinstance(v, dict) and "from" in v}
                if is_schedule(part) and result and not is_schedule(result) and taken >= set(steps):
                    part, result = part.assign_attrs(joined(part, result)), None  # only its inputs
                steps[method.name if name is None else str(name)] = part
                part = part if name is None else named(part, method.name, name)
                if own is None:  # other places cannot share a Dataset with the recipe's
                    result = part if result is None else merged(result, part, method.name)
        if result is None:
            kind = " without a where of its own" if steps else ""
            raise InputError(f"there is no [[compute]] table{kind}.")
        return result.assign_attrs(title=content.get("title", result.attrs["title"]))

    def _path(self, name: Any) -> Path:
        if not isinstance(name, str) or not name or "\0" in name:
            raise InputError("it needs a path.")
        if len(name) > 1000 or any(
            len(part.encode(errors="replace")) > 200 for part in Path(name).parts
        ):
            raise InputError("path is too long.")
        if self.out_dir is not None and re.search("[\b\t\n\f\r]", name):
            raise InputError(f"path is {name!r}. {WINDOWS_PATH}")
        path = output_path(name) if self.out_dir is None else self.out_dir / output_path(name)
        target = Path(os.path.realpath(path))
        if self.out_dir is not None:
            folder = Path(os.path.realpath(self.out_dir))
            if folder not in target.parents:
                raise InputError(f"path {name!r} leads out of the output folder, {self.out_dir}.")
            path = self.out_dir / target.relative_to(folder)  # "../made/../out/a" makes no "made"
        for other in (product.path.resolve() for product in self.products):
            if other == target or other in target.parents or target in other.parents:
                raise InputError(f"path {name!r} would overwrite another output.")
        return path

    def _output_options(self, path: Path, options: dict[str, Any]) -> dict[str, Any]:
        """Return the options of an output, with the files that they name opened or found."""
        kind = formats.format_of(path)
        if kind in ("images", "web_page") and "title" in self.recipe.content:
            options.setdefault("title", self.recipe.content["title"])
        if kind == "zarr_store":
            options["resume"] = self.resume
        if "boundaries" in options:
            options["boundaries"] = self.files.resolved(options["boundaries"])
        if isinstance(marked := options.get("sites"), dict) and set(marked) == {"from"}:
            options["sites"] = earlier_step("from", marked["from"], self.steps)
        elif isinstance(marked, dict):
            options["sites"] = listed_sites(marked)
        elif "sites" in options:
            options["sites"] = read_sites(self.files.path(marked))
        return options

    def _output(self, path: Path, options: dict[str, Any]) -> Product:
        options = self._output_options(path, options)
        own = earlier_step("from", options.pop("from"), self.steps) if "from" in options else None

        def prepare(result: xr.Dataset) -> Callable[[], object]:
            shown = result if own is None else own.assign_attrs(recipe_attrs(result))
            return formats.prepare(shown, path, options)

        return Product(path, prepare)

    def _summary(self, path: Path, table: dict[str, Any]) -> Product:
        from geoprop.results.summaries import Summary, led_by

        check_keys("it", table, ["path", *SUMMARY_KEYS, "statistic", *formats.options_of(path)])
        table.setdefault("regions", self.recipe.content.get("where", {}).get("region"))
        own = self.files.resolved({key: table.pop(key) for key in SUMMARY_KEYS if key in table})
        key, statistic = repr(sorted(own.items())), table.pop("statistic", None)
        variable, select = own.pop("variable", None), own.pop("select", None)
        options = self._output_options(path, table)

        def prepare(result: xr.Dataset) -> Callable[[], object]:
            traced = recipe_attrs(result)

            def writer(summary: xr.Dataset) -> Callable[[], None]:
                return formats.prepare(
                    led_by(summary, statistic).assign_attrs(traced), path, options
                )

            def write() -> None:
                if key not in self.summaries:  # several outputs may show the same one
                    self.summaries[key] = summary.compute()
                writer(self.summaries[key])()

            if key not in self.summaries:
                summary = Summary(main_variable(selected(result, select), variable), **own)
                writer(summary.dataset(summary.blank()))
            return write

        return Product(path, prepare)

    def run(self, progress: bool = False) -> Iterator[Path]:
        """Write the outputs, yielding each when it is in place."""
        result = self.result
        if len(self.products) > 1:
            with showing("computing" if progress else None):
                result = load_if_small(result)
        for product in self.products:
            # A store is resumed by what its chunks are computed from, so it takes the lazy result.
            source = self.result if product.path.suffix.lower() == ".zarr" else result
            with showing(product.path.name if progress else None):
                product.prepare(source)()
            yield product.path
