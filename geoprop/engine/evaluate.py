"""From a call to its Dataset."""

import dataclasses
import operator
from collections.abc import Collection, Mapping
from functools import reduce
from typing import Any

import xarray as xr

from geoprop.chunks import is_lazy
from geoprop.engine import provenance
from geoprop.engine.arguments import read_call
from geoprop.engine.bounds import WithBounds
from geoprop.engine.call import Call
from geoprop.engine.checks import (
    check_labels,
    remarks_on_arguments,
    remarks_on_interpolation,
    remarks_on_places,
)
from geoprop.engine.declaration import Method
from geoprop.engine.dry_run import one_cell, plan_of, run_dry
from geoprop.engine.layout import Layout, lay_out
from geoprop.engine.nodes import with_columns_prepared
from geoprop.engine.run_checks import CheckRunner
from geoprop.engine.site_columns import KEPT
from geoprop.engine.task import apply
from geoprop.errors import listed, warn
from geoprop.geometry.frames import dataset_of
from geoprop.marks import MARKS_SUFFIX, as_marks, decoded_marks, marks_variable
from geoprop.meaning import REGION_ATTRS, Meaning
from geoprop.parameters.kinds import SIDES
from geoprop.remarks import Remark, applicable
from geoprop.version import __version__


def evaluate(
    method: Method, where: Any, edition: Any, arguments: Mapping[str, Any], lazy: bool = False
) -> xr.Dataset:
    """Return the Dataset of a call.

    It is lazy if it has a grid, sites or lazy inputs, or if `lazy` is set.
    """
    call = read_call(method, where, edition, arguments)
    plan = plan_of(call)
    dry_run, produced, needs = plan.dry_run, plan.produced, plan.needs
    check_labels(call, dry_run.names)
    references = provenance.references(method.scope, call.edition, dry_run.recommendations)
    explicit = [name for name in method.parameters if arguments.get(name) is not None]
    used = dry_run.names.union(*(own for one, own in needs.items() if not one.offers))
    remarks = applicable([*call.remarks, *dry_run.remarks], used)
    remarks += remarks_on_arguments(call, explicit, used, dry_run.remarks)
    layout = lay_out(call)
    remarks += remarks_on_places(call, layout, dry_run.names) + remarks_on_interpolation(call)
    bounded = [name for name in sorted(dry_run.names) if name + "_at_least" in call.arrays]
    # A kernel that reads where an input is a bound passes that on by itself.
    bounded = [name for name in bounded if name + "_at_least" not in dry_run.names]
    if bounded and method.sequel:
        remarks.append(Remark(f"Any bound in {listed(bounded)} is taken as a value."))
    stage = with_columns_prepared(call, layout, needs, dry_run.names)
    layout = stage.layout
    runner = CheckRunner(call, layout, stage.needs)
    warning = " ".join(remark.text for remark in (*stage.remarks, *runner.now(), *remarks))

    sources = provenance.sources(call)
    shared = {  # on each variable too, for when it is taken out
        "references": "; ".join(references),
        "parameters": provenance.parameter_text(call, dry_run.names),
        "edition": call.edition.name,
        "validity_warning": warning,
        "recipe": provenance.recipe_text(call, dry_run.names),
        "recipe_inputs": provenance.inputs_text({path: path for path in sources}),
        "grid_mapping": "crs" if "crs" in layout.coords else "",
        **(call.places.region if call.places else {}),
    }
    # An input that is also an output, and was given as a list, is already there as a dimension.
    outputs = [o for o in method.outputs if o.reworks_input or o.name not in layout.sizes]
    names = tuple(produced if method.sequel else (o.name for o in outputs if o.name in produced))
    kernel, read = method.kernel, dry_run.names | stage.read
    markable = tuple(o.name for o in outputs if o.name in names and not (o.flags or o.role))
    if bounded and not method.sequel:
        possible = tuple((name, call.quantities[name].possible) for name in bounded)
        kernel = WithBounds(kernel, possible, markable)
        read |= {name + side for name in bounded for side in SIDES}
    with_marks = [
        n for n in markable if kernel is not method.kernel or n + MARKS_SUFFIX in produced
    ]
    names += tuple(name + MARKS_SUFFIX for name in with_marks)
    checks = runner.for_tasks()
    own = dataclasses.replace(layout, variables=layout.variables | runner.loaded)
    own = narrowed(own, read, checks.needs if checks else ())
    mask = call.places.mask if call.places else None
    is_small = call.places is None or call.places.is_pair
    is_eager = is_small and not lazy and not any(map(is_lazy, call.arrays.values()))
    at_once = is_eager and not method.sequel
    arrays = apply(
        kernel, method.inputs, call.context, own, mask, names, method.weight, checks, at_once
    )
    results = dict(zip(names, arrays, strict=True))
    if method.sequel:
        known = len(call.remarks)
        layout, results = method.sequel(call, layout, results)
        added = [remark.text for remark in call.remarks[known:] if remark.text not in warning]
        warning = shared["validity_warning"] = " ".join([warning, *added]).strip()
        shared |= {k: v for k, v in next(iter(results.values())).attrs.items() if k in shared}
    if warning:
        warn(warning)
    outputs = [output for output in outputs if output.name in results]
    reworked = {o.name: KEPT + o.name for o in outputs if o.reworks_input}
    variables = {
        o.name: xr.Variable(
            results[o.name].dims,
            results[o.name].data,
            provenance.variable_attrs(o, call, shared, results, used) | results[o.name].attrs,
        )
        for o in outputs
    }
    variables |= echoes(call, layout, shared, at_once)

    # A site's own column stays beside a result of its name, unless that only repeats it.
    repeated = (set(call.from_columns) & dry_run.names & set(variables)) - set(reworked)
    coords = {
        KEPT + name if name.removesuffix(MARKS_SUFFIX) in variables else name: coord
        for name, coord in layout.coords.items()
        if name not in repeated
    }
    coords |= {new: coords[new].to_base_variable() for new in reworked.values() if new in coords}
    coords |= {o.name: variables.pop(o.name) for o in outputs if o.role}
    for name in (o.name for o in outputs if not (o.flags or o.role)):
        marks = [as_marks(results[name + MARKS_SUFFIX])] if name + MARKS_SUFFIX in results else []
        if flag := variables[name].attrs.get("bound_flag"):
            marks.append(decoded_marks(variables[flag]))
        if marks:
            key = variables[name].attrs["bound_marks"] = name + MARKS_SUFFIX
            coords[key] = marks_variable(reduce(operator.or_, marks), name)
    for variable in (*variables.values(), *coords.values()):
        if set(variable.dims) & set(reworked):
            variable.dims = tuple(reworked.get(str(dim), dim) for dim in variable.dims)
    attrs = {
        "Conventions": "CF-1.11",
        "title": method.summary.rstrip("."),
        "source": f"geoprop {__version__}",
        **{key: value for key, value in shared.items() if value and key != "grid_mapping"},
    }
    dataset = dataset_of(variables, coords, attrs)
    if is_eager and any(map(is_lazy, dataset.variables.values())):
        dataset = dataset.compute()
    remarking: list[Any] = [*call.origins.values(), *results.values()]
    late = [one for array in remarking for one in array.encoding.get("remarks") or ()]
    late += [one.remarks for one in (stage.checks, checks) if one]
    traces = {"sources": sources, "remarks": late}
    for encoding in (dataset.encoding, *(dataset.variables[name].encoding for name in variables)):
        encoding |= {key: value for key, value in traces.items() if value}
    for name in variables:  # xarray drops this key in arithmetic, and never passes it to a file
        dataset.variables[name].encoding["original_shape"] = dataset.variables[name].shape
    return dataset


def narrowed(layout: Layout, read: set[str], checked: Collection[str] = ()) -> Layout:
    """Return the layout without the inputs that neither the kernel nor a check asks for."""
    kept = {name: v for name, v in layout.variables.items() if name in {*read, *checked}}
    left_out = tuple(sorted(layout.variables.keys() - read))
    return dataclasses.replace(layout, variables=kept, left_out=left_out)


def echoes(
    call: Call, layout: Layout, shared: Mapping[str, str], at_once: bool
) -> dict[str, xr.Variable]:
    variables = {}
    for echo in call.method.echoes:
        if echo.trigger not in call.arrays or call.places is None:
            continue
        own = narrowed(layout, run_dry(call, echo.kernel, one_cell(call))[0].names)
        dims = {dim for variable in own.variables.values() for dim in variable.dims}
        own = dataclasses.replace(own, sizes={d: n for d, n in layout.sizes.items() if d in dims})
        context = dataclasses.replace(call.context, lowest_elevation=None)
        inputs, mask = call.method.inputs, call.places.mask
        [values] = apply(
            echo.kernel, inputs, context, own, mask, (echo.output.name,), at_once=at_once
        )
        attrs = Meaning(echo.output.long_name, echo.output.units, echo.output.better).attrs
        attrs |= {key: shared[key] for key in ("grid_mapping", *REGION_ATTRS) if shared.get(key)}
        variables[echo.output.name] = xr.Variable(values.dims, values.data, attrs)
    return variables
