// A page that holds a whole result.
"use strict";

const MOST_OPTIONS = 12; // a longer dimension gets a slider

(async () => {
  const result = new Result(await opened(DATA.content));
  const { axes, along, place, variables } = result;
  const placeDims = place?.dims ?? [];
  const others = Object.keys(axes).filter((dim) => !placeDims.includes(dim));
  const at = Object.fromEntries(Object.keys(axes).map((dim) => [dim, 0]));
  // A curve is drawn for each step of this dimension.
  const across = [...(place?.edges ? [] : placeDims), ...others].find(
    (dim) => dim !== along && axes[dim].size > 1 && axes[dim].size <= COLOURS.length,
  );
  let [variable] = variables;
  let isPinned = !(place?.edges ?? place?.rings);
  let chart = null;

  const map = place && (await new MapPlot().mount(DATA.outlines));
  if (place?.route) map.lines.route = place.route;

  function phrase(dim, where) {
    return (variable.phrases[dim] ?? `${axes[dim].name} {}`).replace("{}", () => result.label(dim, where[dim]));
  }

  function stepName(dim, where) {
    if (!placeDims.includes(dim)) return phrase(dim, where);
    return place.names?.[where[dim]] ?? result.placeText(where);
  }

  function showValues(pointed) {
    if (!pointed && !isPinned) {
      const hint = `Point at the map to read it${along ? ", and click for a curve" : ""}.`;
      return byId("readout").replaceChildren(element("p", { className: "units" }, hint));
    }
    const where = { ...at, ...pointed };
    const dims = placeDims.includes(along) ? [along, ...others] : others;
    const detail = dims.map((dim) => phrase(dim, where)).join(", ");
    const rows = variables.map((one) => result.row(one, where));
    byId("readout").replaceChildren(...readout(place ? result.placeText(where) : "", detail, rows, variable.name));
  }

  async function showCurves() {
    if (!along || !isPinned) return;
    chart = await (showCurves.mounted ??= new Chart().mount());
    const axis = axes[along];
    const steps = range(axis.size);
    const curves = (across ? range(axes[across].size) : [0]).map((index) => {
      const where = across ? { ...at, [across]: index } : at;
      const [start, stride] = [result.offset(variable, { ...where, [along]: 0 }), result.stride(variable, along)];
      const read = (array) => array && steps.map((n) => array.get(start + n * stride));
      const name = across ? stepName(across, where) : "";
      return { name, y: read(variable.values), marks: read(variable.marks), faint: across && index !== at[across] };
    });
    const onePlace = place && ![along, across].some((dim) => placeDims.includes(dim));
    const title = variable.axis + (onePlace ? ` at ${result.placeText(at)}` : "");
    const span = axis.kind === "labels" ? `, from ${axis.labels[0]} to ${axis.labels.at(-1)}` : "";
    chart.show(axis.values?.all() ?? steps, curves, { title, axis: axis.title + span, isLog: axis.kind === "log", scale: variable.scale });
    chart.onPointer = (point) => {
      const found = chart.locate(point);
      showValues(found && { [along]: found.step, ...(across && { [across]: found.curve }) });
    };
  }

  async function show(changed) {
    showTitles(result, variable);
    map?.show(result, variable, at);
    showValues();
    if (changed !== along) await showCurves();
  }

  function control(dim) {
    const { size, name } = axes[dim];
    const choose = (index) => {
      at[dim] = +index;
      show(dim);
    };
    if (size <= MOST_OPTIONS) {
      const select = selector(dim, name, range(size).map((n) => [n, result.label(dim, n)]), 0, choose);
      return Object.assign(select, axes[dim].kind === "datetime" ? {} : { className: "control" });
    }
    const shown = element("output", {}, result.label(dim, 0));
    const slider = element("input", { type: "range", name: dim, min: 0, max: size - 1, value: 0 });
    slider.oninput = () => {
      shown.textContent = result.label(dim, +slider.value);
      choose(slider.value);
    };
    return element("label", { className: "control" }, name, shown, slider);
  }

  const options = variables.map(({ title }, n) => [n, title]);
  const chooseVariable = (n) => {
    variable = variables[n];
    show();
  };
  byId("controls").append(
    selector("variable", "Variable", options, 0, chooseVariable),
    ...others.filter((dim) => axes[dim].size > 1).map(control),
  );
  showRemarks(result.remarks);
  showTitles(result, variable);
  if (map) {
    const [y, x] = place.box ? [1, 0].map((n) => [place.box[n], place.box[n + 2]]) : (place.edges ?? [place.lat.values.all(), place.lon.values.all()]);
    const [[west, east], [south, north]] = [extremes(x), extremes(y)];
    map.setHome([west, south, east, north], place.wraps, place.edges ? 0.01 : place.rings ? 0.03 : 0.15);
    map.onPointer = (point) => showValues(map.locate(point));
    map.onClick = (point) => {
      const found = map.locate(point);
      if (!found) return;
      Object.assign(at, found);
      isPinned = true;
      if (place.edges ?? place.rings) map.pin(point.x, point.y);
      else map.pin(result.value(place.lon, at), result.value(place.lat, at));
      showValues();
      showCurves();
    };
  }
  await show();
  window.geoprop = { result, map, get chart() { return chart; } };
  document.body.dataset.state = "ready";
})();
