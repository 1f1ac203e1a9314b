// A page that asks its server for each view. views.py gives the answers.
"use strict";

const SETTLING = 120; // ms without a change, after which the map is asked for
const SLIDER_STEPS = 200;
const PIN_RADIUS = 8; // pixels

(async () => {
  const { start } = DATA;
  const map = await new MapPlot().mount(DATA.outlines);
  const state = { variable: start.variable, at: {} };
  let shown = null; // the answer that is on the map, and what was asked for it
  let pinned = null; // the place that was clicked on, and its answer
  let pending = new AbortController();
  let timer = 0;
  let chart = null;

  // ---- Asking

  function asked() {
    const { step, method, edition, variable, at } = state;
    const names = start.methods[method].controls.map(({ name }) => name);
    const values = Object.fromEntries(Object.entries(state.values).filter(([name]) => names.includes(name)));
    const { width, height } = map.frame.bbox;
    return { step, method, edition, variable, at, values, window: map.box, pixels: [width, height] };
  }

  async function ask(subject, body, signal) {
    const headers = { "Content-Type": "application/json" };
    const reply = await fetch(subject, { method: "POST", headers, body: JSON.stringify(body), signal });
    if (!reply.ok) throw new Error("geoprop failed here. Its terminal says why.");
    if (reply.headers.get("Content-Type") === "image/tiff") return reply.blob();
    const answer = await reply.json();
    if (answer.error) throw new Error(answer.error);
    return answer;
  }

  function complain(error) {
    showRemarks([], error instanceof TypeError ? "geoprop explore does not answer. Has it been stopped?" : error.message);
  }

  function setState(word, status) {
    document.body.dataset.state = word;
    byId("status").textContent = status;
    for (const button of byId("actions").children) button.disabled = !shown || word === "busy";
  }

  // Closing its connection makes the server drop whatever is under way.
  function changed(wait = SETTLING) {
    pending.abort();
    clearTimeout(timer);
    setState("busy", "Computing…");
    timer = setTimeout(update, wait);
  }

  async function update() {
    const { signal } = (pending = new AbortController());
    const body = asked();
    try {
      for (let pass = 0, final = false; !final; pass++) {
        if (!(pass === 0 && shown?.final && shown.text === JSON.stringify(body))) {
          const answer = await ask("map", { ...body, pass }, signal);
          const result = new Result(await opened(answer.content));
          signal.throwIfAborted();
          showMap({ ...answer, result, body, text: JSON.stringify(body) });
        }
        ({ final } = shown);
        if (pass === 0 && pinned) await updatePlace(body, signal);
        setState(final ? "ready" : "draft", `Cells of ${shown.spacing}°${final ? "" : ", refining…"}`);
      }
    } catch (error) {
      if (signal.aborted) return;
      shown = null; // no map may stay beside values that it is not of
      map.clear();
      byId("bar").replaceChildren();
      for (const key of ["link", "notes", "references"]) byId(key).textContent = "";
      byId("title").textContent = words(state.method);
      if (pinned) pinned.rows = null;
      byId("chart-part").hidden = true;
      showValues();
      complain(error);
      setState("failed", "");
    }
  }

  async function updatePlace(body, signal) {
    const { place } = pinned;
    const question = { ...body, window: null, pixels: null, place };
    if (pinned.rows && pinned.text === JSON.stringify(question)) return;
    let answer;
    try {
      answer = await ask("place", question, signal);
    } catch (error) {
      signal.throwIfAborted();
      answer = { rows: [], note: error.message };
    }
    pinned = { place, text: JSON.stringify(question), ...answer };
    showValues();
    const { curve } = answer;
    byId("chart-part").hidden = !curve;
    if (!curve) return;
    chart = await (updatePlace.mounted ??= new Chart().mount());
    const title = `${positionText(...place)}${curve.units && `, in ${curve.units}`}`;
    const curves = curve.curves.map((one, n) => ({ ...one, faint: n > 0 }));
    const axis = "Percentage of time (%)";
    chart.show(Float64Array.from(curve.x), curves, { title, axis, isLog: true, scale: curve.scale });
    chart.onPointer = (point) => {
      const found = chart.locate(point);
      const { name, y } = curves[found?.curve ?? 0];
      byId("chart-axis").textContent = found ? `${name} at ${curve.x[found.step]} %: ${y[found.step] ?? "no value"} ${curve.units}` : axis;
    };
  }

  // ---- Showing

  function showMap(answer) {
    shown = answer;
    const { result, variables, slices } = answer;
    const [variable] = result.variables;
    showTitles(result, variable);
    showRemarks([...result.remarks, ...start.remarks]);
    map.show(result, variable, {});
    showValues();
    const listed = JSON.stringify([variables, slices, variable.name]);
    if (showMap.listed === listed) return; // or a list would close as it is being read
    showMap.listed = listed;
    const choose = (target, key, convert) => (value) => {
      target[key] = convert(value);
      changed(0);
    };
    ofResult.replaceChildren(
      selector("variable", "Variable", variables, variable.name, choose(state, "variable", String)),
      ...slices.map(({ dim, title, labels, at }) =>
        selector(dim, title, [...labels.entries()], at, choose(state.at, dim, Number)),
      ),
    );
  }

  function showValues(at) {
    const parts = [];
    if (at && shown) {
      const { result } = shown;
      parts.push(...readout(result.placeText(at), "", [result.row(result.variables[0], at)]));
    } else if (pinned?.rows) {
      const { place, note, rows } = pinned;
      parts.push(...readout(positionText(...place), note, rows, shown?.result.variables[0].name));
    } else if (shown) {
      parts.push(element("p", { className: "units" }, "Point at the map to read it, and click for the parts of a value."));
    }
    byId("readout").replaceChildren(...parts);
  }

  // ---- Controls, from the method's declaration

  function words(name) {
    return name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
  }

  // A value sets its rivals aside, and they come back if its box is emptied.
  function give({ name, rivals }, value) {
    const { values, setAside } = state;
    const isGiven = value !== undefined;
    state.chosen.add(name);
    const [from, to] = isGiven ? [values, setAside] : [setAside, values];
    if (isGiven) values[name] = value;
    else delete values[name];
    delete setAside[name];
    for (const rival of rivals.filter((key) => key in from)) {
      if (!isGiven && rivals.some((key) => key in values)) break;
      to[rival] = from[rival];
      delete from[rival];
      for (const input of document.getElementsByName(rival)) {
        const own = values[rival];
        Object.assign(input, { value: own?.recipe ? "" : (own ?? ""), placeholder: own?.recipe ?? "" });
      }
    }
    changed();
  }

  function slider(control, input) {
    const value = Number(input.value || input.placeholder);
    let [low, high] = control.range;
    const isLog = low > 0 && high / low > 100;
    if (!isLog && value && !control.units.startsWith("degree") && high - low > 20 * Math.abs(value)) {
      [low, high] = [Math.max(low, value - 2 * Math.abs(value)), Math.min(high, value + 2 * Math.abs(value))];
    }
    const [to, from] = isLog ? [Math.log, Math.exp] : [Number, Number];
    const position = (number) => (SLIDER_STEPS * (to(number) - to(low))) / (to(high) - to(low));
    const bar = element("input", { type: "range", max: SLIDER_STEPS, ariaLabel: control.title });
    bar.value = position(value);
    bar.oninput = () => {
      const number = from(to(low) + (bar.value / SLIDER_STEPS) * (to(high) - to(low)));
      input.value = control.whole ? Math.round(number) : +number.toPrecision(3);
      input.oninput();
    };
    input.addEventListener("input", () => (bar.value = position(Number(input.value))));
    return bar;
  }

  function field(control, withSlider) {
    const { name, kind, units, options, required } = control;
    const value = state.values[name];
    const label = element("label", { className: "control", title: control.help });
    label.append(element("span", {}, control.title, element("span", { className: "units" }, units && ` (${units})`)));
    if (kind === "choice") {
      const all = control.default === null ? [undefined, ...options] : options;
      const pairs = all.map((option, n) => [n, String(option ?? "").replaceAll("_", " ")]);
      const chosen = Math.max(all.indexOf(value ?? control.default), 0);
      label.append(selector(name, "", pairs, chosen, (n) => give(control, all[n])).lastChild);
      return label;
    }
    const fromRecipe = start.steps.find(({ step }) => step === state.step).values[name];
    const kept = typeof fromRecipe === "object" ? fromRecipe : undefined;
    const input = element("input", { type: "text", name, disabled: kind === "file", autocomplete: "off" });
    input.value = typeof value === "object" ? "" : (value ?? "");
    input.placeholder = value?.recipe ?? [control.default].flat()[0] ?? (required ? "needed" : (options?.[0] ?? ""));
    input.oninput = () => {
      const text = input.value.trim();
      const number = kind === "number" && Number.isFinite(Number(text));
      input.classList.toggle("lacking", required && !text && !kept);
      give(control, !text ? kept : number ? Number(text) : text);
    };
    input.classList.toggle("lacking", required && value === undefined);
    label.append(input);
    if (options?.length) {
      input.setAttribute("list", `${name} options`);
      label.append(element("datalist", { id: `${name} options` }, ...options.map((text) => element("option", {}, text))));
    }
    if (withSlider && control.range && typeof value !== "object") label.append(slider(control, input));
    return label;
  }

  // What the user or the recipe has chosen stays, and the rest is what is typical of the method.
  function takeTypicalValues() {
    const { typical, controls, edition } = start.methods[state.method];
    const kept = Object.fromEntries(Object.entries(state.values).filter(([name]) => state.chosen.has(name)));
    const isOpen = ({ name, rivals }) => name in typical && !rivals.some((rival) => rival in kept && controls.some((one) => one.name === rival));
    state.values = { ...Object.fromEntries(controls.filter(isOpen).map(({ name }) => [name, typical[name]])), ...kept };
    if (!state.chosen.has("edition")) state.edition = edition;
  }

  function methodList(onChange) {
    const label = selector("method", "Method", [], null, onChange);
    const groups = new Map();
    for (const [name, { subject }] of Object.entries(start.methods)) {
      if (!groups.has(subject)) groups.set(subject, element("optgroup", { label: subject }));
      groups.get(subject).append(element("option", { value: name }, words(name)));
    }
    label.lastChild.append(...groups.values());
    label.lastChild.value = state.method;
    return label;
  }

  function showControls() {
    const { help, controls } = start.methods[state.method];
    for (const { name, kind, options } of controls) {
      if (kind === "choice" && !options.includes(state.values[name])) delete state.values[name];
    }
    const usable = controls.filter(({ name, kind }) => kind !== "file" || name in state.values);
    const isMain = ({ name, required }) => required || name in state.values || name === "satellite_longitude";
    const main = usable.filter(isMain).map((one) => field(one, one.required || one.name in state.values));
    const more = usable.filter((one) => !isMain(one)).map((one) => field(one, false));
    const set = (key, after) => (value) => {
      state[key] = value;
      after?.();
      changed(0);
    };
    const named = (names, text) => names.map((name) => [name, text(name)]);
    const steps = start.steps.map(({ label }, n) => [n, label]);
    const current = start.steps.findIndex(({ step }) => step === state.step);
    const chooseMethod = set("method", () => {
      Object.assign(state, { variable: null, at: {} });
      takeTypicalValues();
      ofResult.replaceChildren();
      showMap.listed = "";
      showControls();
    });
    const editions = selector("edition", "Edition", named(start.editions, String), state.edition, set("edition", () => state.chosen.add("edition")));
    byId("controls").replaceChildren(
      ...(steps.length > 1 ? [selector("step", "Step", steps, current, (n) => begin(start.steps[n], null))] : []),
      Object.assign(methodList(chooseMethod), { title: help }),
      ofResult,
      ...main,
      element("details", {}, element("summary", {}, "More parameters"), element("div", {}, editions, ...more)),
    );
  }

  function begin({ step, method, edition, values }, variable) {
    Object.assign(state, { step, method, edition, variable, values: { ...values }, setAside: {}, at: {} });
    state.chosen = new Set(start.has_recipe ? [...Object.keys(values), "edition"] : []);
    showMap.listed = "";
    showControls();
    changed(0);
  }

  function save(blob, name) {
    const link = element("a", { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  const ofResult = element("div", { style: { display: "contents" } });
  const saveRecipe = () => save(new Blob([shown.recipe], { type: "application/toml" }), "view.toml");
  const saveMap = () => ask("geotiff", { ...shown.body, cells: shown.cells }).then((blob) => save(blob, "view.tif"), complain);
  byId("actions").append(
    element("button", { id: "recipe", onclick: saveRecipe, title: "For geoprop run" }, "Save recipe"),
    element("button", { id: "geotiff", onclick: saveMap }, "Save GeoTIFF"),
  );
  byId("controls").onsubmit = (event) => event.preventDefault();
  map.setHome(start.extent, true, start.remarks.length ? 0.15 : 0.01);
  map.onMove = () => changed();
  map.onPointer = (point) => {
    const { x_scale: x, y_scale: y } = map.frame;
    const [lat, lon] = pinned?.place ?? [];
    const isOnPin = point && Math.hypot(x.compute(lon) - point.sx, y.compute(lat) - point.sy) < PIN_RADIUS;
    showValues(isOnPin ? null : map.locate(point));
  };
  map.onClick = (point) => {
    if (!map.locate(point)) return;
    const perPixel = (map.box[3] - map.box[1]) / map.frame.bbox.height;
    const digits = Math.min(Math.max(Math.ceil(-Math.log10(perPixel)), 0), 5);
    const [lat, lon] = [point.y, point.x].map((angle) => +angle.toFixed(digits));
    pinned = { place: [lat, lon] };
    map.pin(lon, lat);
    changed(0);
  };
  begin(start.steps[start.first], start.variable);
  window.geoprop = { map, get result() { return shown?.result; }, get chart() { return chart; } };
})();
