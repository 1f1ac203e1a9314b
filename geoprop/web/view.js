// The map, the chart and the readout that both kinds of page share. Text is only ever set as text.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const MARKS = ["", "≥ ", "≤ ", "≷ "];
const MARKERS = ["circle", "triangle", "inverted_triangle", "diamond"];
const COLOURS = [
  "#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd",
  "#8c564b", "#e377c2", "#7f7f7f", "#bcbd22", "#17becf",
];
// From a value to its height on a chart, and back
const SCALES = {
  linear: [(value) => value, (height) => +height.toPrecision(10)],
  log: [(value) => (value > 0 ? Math.log10(value) : NaN), (height) => +(10 ** height).toPrecision(7)],
  nines: [
    (value) => -Math.log10(Math.max(100 - value, 1e-9)),
    (height) => +(100 - (10 ** -height).toPrecision(7)).toFixed(12),
  ],
};
// Round values for the ticks of an uneven scale, from the fewest to the most
const MULTIPLES = [[1], [1, 2, 5], [1, 2, 3, 4, 5, 6, 7, 8, 9]];
const MOST_NAMED = 25;
const NEAR = 14; // pixels within which the pointer is on a site

const byId = (id) => document.getElementById(id);
const range = (count) => Array.from({ length: count }, (_, n) => n);
const wrap = (lon, west = -180) => lon - 360 * Math.floor((lon - west) / 360);

const POWERS = range(23).map((n) => Number(`1e${n}`)); // those that are exact

function element(tag, properties = {}, ...children) {
  const { style, ...others } = properties;
  const node = Object.assign(document.createElement(tag), others);
  Object.assign(node.style, style);
  node.append(...children);
  return node;
}

function extremes(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 1];
}

// The cell that holds a point, among ascending edges, or -1
function cellOf(edges, point) {
  let [low, high] = [0, edges.length - 1];
  if (!(point >= edges[low] && point <= edges[high])) return -1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (edges[middle] <= point) low = middle;
    else high = middle;
  }
  return low;
}

// The rings between two positions of a line that NaN breaks, as a path to fill
function pathOf([x, y], start = 0, end = x.length) {
  const path = new Path2D();
  for (let n = start; n < end; n++) path[n === start || Number.isNaN(x[n - 1]) ? "moveTo" : "lineTo"](x[n], y[n]);
  return path;
}

function css(rgba) {
  return `rgb(${[0, 8, 16].map((shift) => (rgba >>> shift) & 255)})`;
}

function isHatched(mark, x, y) {
  return mark && ((mark < 3 && (x - y) % 7 === 0) || (mark > 1 && (x + y) % 7 === 0));
}

// The heights of round values on a scale of logarithms or of nines, or null if too few are in view
function roundTicks(scale, low, high) {
  const sign = scale === "nines" ? -1 : 1;
  const first = Math.floor(Math.min(sign * low, sign * high));
  const decades = range(Math.min(Math.ceil(high - low) + 1, 700)).map((n) => first + n);
  for (const multiples of MULTIPLES) {
    const all = decades.flatMap((power) => multiples.map((multiple) => sign * (power + Math.log10(multiple))));
    const ticks = all.filter((tick) => tick >= low && tick <= high);
    if (ticks.length > 2) return ticks.filter((_, n) => n % Math.ceil(ticks.length / 9) === 0);
  }
  return null;
}

// ---- The arrays of packing.py

async function unpack({ planes, data }) {
  const text = atob(data);
  const deflated = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) deflated[n] = text.charCodeAt(n);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const codes = new Float64Array(bytes.length / planes);
  for (let n = 0, sum = 0; n < codes.length; n++) {
    let folded = 0;
    for (let plane = planes - 1; plane >= 0; plane--) folded = folded * 256 + bytes[plane * codes.length + n];
    codes[n] = sum += bytes[n] & 1 ? -(folded + 1) / 2 : folded / 2;
  }
  return codes;
}

function decimal(code, digits) {
  const [size, span] = [Math.abs(code), 10 ** digits + 1];
  const [mantissa, exponent] = [size % span, Math.floor(size / span) - 400];
  const value = size < 3 ? [NaN, 0, Infinity][size] : mantissa / POWERS[-exponent] || Number(`${mantissa}e${exponent}`);
  return code < 0 ? -value : value;
}

// Gives each packed array within the content `get(n)` and `all()`.
async function opened(part) {
  if (part === null || typeof part !== "object") return part;
  if (typeof part.data === "string" && part.planes) {
    const { digits } = part;
    const codes = await unpack(part);
    const get = (n) => (digits ? decimal(codes[n], digits) : codes[n]);
    let values;
    return { get, all: () => (values ??= digits ? codes.map((_, n) => get(n)) : codes) };
  }
  for (const key of Object.keys(part)) {
    if (part[key] !== null && typeof part[key] === "object") part[key] = await opened(part[key]);
  }
  return part;
}

// ---- A result's content, as content.py describes it. `at` holds an index for each dimension.

class Result {
  constructor(content) {
    Object.assign(this, content);
  }

  offset({ dims }, at) {
    return dims.reduce((sum, dim) => sum * this.axes[dim].size + (at[dim] ?? 0), 0);
  }

  stride(array, dim) {
    return this.offset(array, { [dim]: 1 });
  }

  value(array, at) {
    return array.values.get(this.offset(array, at));
  }

  row(variable, at) {
    const offset = this.offset(variable, at);
    const { name, title, units, words } = variable;
    return { name, title, units, words, value: variable.values.get(offset), mark: variable.marks?.get(offset) };
  }

  label(dim, index) {
    const axis = this.axes[dim];
    if (axis.kind === "labels") return axis.labels[index];
    const value = axis.values.get(index);
    if (axis.kind !== "datetime") return `${value} ${axis.units}`.trim();
    return new Date(value).toISOString().replace("T", " ").replace(/(:00)?\.000Z|Z/, "");
  }

  placeText(at) {
    const { lat, lon, names, dims } = this.place;
    if (!lat) return names[at[dims[0]]];
    const position = positionText(this.value(lat, at), this.value(lon, at));
    return names ? `${names[at[dims[0]]]}, ${position}` : position;
  }
}

function angleText(angle, letters) {
  const size = +Math.abs(angle).toFixed(5);
  return `${size}°${size % 180 ? letters[+(angle < 0)] : ""}`;
}

function tickText(value) {
  return value && Math.abs(Math.log10(Math.abs(value))) > 5 ? value.toExponential() : String(value);
}

function positionText(lat, lon) {
  return Number.isNaN(lat + lon) ? "no position" : `${angleText(lat, "NS")}, ${angleText(wrap(lon), "EW")}`;
}

// ---- Words around the plots

function readout(heading, detail, rows, shown) {
  const lines = rows.map(({ name, title, units, words, value, mark }) => {
    const blank = value === null || Number.isNaN(value);
    const text = blank ? "no value" : (words[value] ?? `${MARKS[mark ?? 0]}${value}`);
    const line = element(
      "tr",
      { className: name === shown ? "shown" : "" },
      element("th", {}, title),
      element("td", { className: "value" }, text),
      element("td", { className: "units" }, blank ? "" : units),
    );
    line.dataset.name = name;
    return line;
  });
  return [element("h2", {}, heading), element("p", { className: "units" }, detail), element("table", {}, ...lines)];
}

function showRemarks(remarks, error) {
  const errors = error ? [element("p", { className: "error" }, error)] : [];
  byId("remarks").replaceChildren(...errors, ...remarks.map((text) => element("p", {}, text)));
}

function showTitles(result, variable) {
  document.title = byId("title").textContent = result.title || variable.title;
  for (const key of ["link", "notes", "references"]) byId(key).textContent = variable[key];
  const { bar } = variable;
  if (!bar) return;
  const stops = bar.colours.map((colour, n, all) => `${colour} 0 ${(100 * (n + 1)) / all.length}%`);
  const ends = ["under", "over"].flatMap((end) =>
    bar[end].map((background) => element("div", { className: end, style: { background } })),
  );
  const ticks = bar.ticks.map(([at, text]) => element("span", { style: { left: `${100 * at}%` } }, text));
  byId("bar").replaceChildren(
    element("div", { className: "shades", style: { background: `linear-gradient(to right, ${stops})` } }, ...ends),
    element("div", { className: "ticks" }, ...ticks),
    bar.title,
  );
}

// A select of [value, text] pairs
function selector(name, title, options, chosen, onChange) {
  const select = element("select", { name, onchange: () => onChange(select.value) });
  select.append(...options.map(([value, text]) => element("option", { value, selected: value === chosen }, text)));
  return element("label", { className: "control wide" }, title, select);
}

// ---- Bokeh's figures, which page.py makes empty

class Plot {
  async mount(id) {
    byId(`${id}-part`).hidden = false;
    this.node = byId(id);
    [this.view] = (await Bokeh.embed.embed_item(DATA.figures[id], id)).roots;
    await this.view.ready;
    this.model = this.view.model;
    this.view.canvas_view.events_el.style.outline = "none";
    const buttons = [
      ["+", "Zoom in", () => this.zoom(0.5)],
      ["−", "Zoom out", () => this.zoom(2)],
      ["⌂", "Show the whole", () => this.home()],
    ];
    this.node.nextElementSibling.append(
      ...buttons.map(([text, title, onclick]) => element("button", { title, ariaLabel: title, onclick }, text)),
    );
    let pressed = [0, 0];
    this.node.addEventListener("pointerdown", (event) => (pressed = [event.clientX, event.clientY]), true);
    this.node.addEventListener("pointermove", (event) => this.onPointer?.(this.pointed(event)), true);
    this.node.addEventListener("pointerleave", () => this.onPointer?.(null));
    this.node.addEventListener("click", (event) => {
      const point = this.pointed(event);
      if (point && Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) < 5) this.onClick?.(point);
    }, true);
    return this;
  }

  set(name, data) {
    this.model.document.get_model_by_name(name).data = data;
  }

  get frame() {
    return this.view.frame;
  }

  // Left, bottom, right and top
  get box() {
    const { x_range: x, y_range: y } = this.model;
    return [x.start, y.start, x.end, y.end];
  }

  set box([left, bottom, right, top]) {
    this.model.x_range.setv({ start: left, end: right });
    this.model.y_range.setv({ start: bottom, end: top });
  }

  zoom(factor) {
    const { left, right, top, bottom, width, height } = this.frame.bbox;
    const [across, down] = [width, height].map((size) => (size * (factor - 1)) / 2);
    const { x_scale: x, y_scale: y } = this.frame;
    this.box = [x.invert(left - across), y.invert(bottom + down), x.invert(right + across), y.invert(top - down)];
  }

  pointed({ clientX, clientY }) {
    const corner = this.node.getBoundingClientRect();
    const [sx, sy] = [clientX - corner.left, clientY - corner.top];
    const { bbox, x_scale, y_scale } = this.frame;
    return bbox.contains(sx, sy) ? { sx, sy, x: x_scale.invert(sx), y: y_scale.invert(sy) } : null;
  }
}

class MapPlot extends Plot {
  async mount(outlines) {
    await super.mount("map");
    const { land, ...lines } = await opened(outlines);
    Object.assign(this, { lines, land: pathOf(land.map((axis) => axis.all())) });
    this.canvas = element("canvas").getContext("2d", { willReadFrequently: true });
    const { x_range, y_range, properties, below, left } = this.model;
    below[0].formatter.doFormat = (ticks) => ticks.map((x) => angleText(wrap(x), "EW"));
    left[0].formatter.doFormat = (ticks) => ticks.map((y) => angleText(y, "NS"));
    for (const signal of [x_range.change, y_range.change]) signal.connect(() => this.moved());
    for (const size of [properties.inner_width, properties.inner_height]) size.change.connect(() => this.resized());
    return this;
  }

  // Degrees of longitude are drawn as long as they are at the middle of a region.
  setHome([west, south, east, north], wraps, margin = 0.02) {
    const middle = wraps && east - west < 180 ? ((south + north) / 2) * (Math.PI / 180) : 0;
    Object.assign(this, { wraps, margin, extent: [west, south, east, north], squeeze: Math.max(Math.cos(middle), 0.2) });
    this.home();
  }

  home() {
    const [west, south, east, north] = this.extent;
    const { width, height } = this.frame.bbox;
    const needed = Math.max(((east - west) * this.squeeze) / width, (north - south) / height);
    this.centre(this.extent, needed * (1 + 2 * this.margin) || 10 / width);
    this.homeBox = String(this.box);
    this.moved();
  }

  centre([west, south, east, north], perPixel) {
    const { width, height } = this.frame.bbox;
    const [across, down] = [(perPixel * width) / this.squeeze / 2, (perPixel * height) / 2];
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    this.box = [x - across, y - down, x + across, y + down];
    this.height = height;
  }

  resized() {
    if (!this.extent) return;
    if (this.homeBox === String(this.box)) this.home();
    else this.centre(this.box, (this.box[3] - this.box[1]) / this.height);
  }

  moved() {
    if (this.waiting || !this.extent) return;
    this.waiting = requestAnimationFrame(() => {
      this.waiting = 0;
      this.drawLines();
      this.drawCells();
      this.onMove?.();
    });
  }

  // The multiples of 360 degrees by which the globe shows again in the window
  get turns() {
    if (!this.wraps) return [0];
    const [first, last] = [this.box[0], this.box[2]].map((x) => Math.floor((x + 180) / 360));
    const middle = Math.round((first + last) / 2);
    return [-1, 0, 1].map((n) => middle + n).filter((n) => n >= first && n <= last).map((n) => 360 * n);
  }

  // Only the points that are in view and a pixel apart, or panning would stutter
  drawLines() {
    const [left, bottom, right, top] = this.box;
    const least = (0.7 * (top - bottom)) / this.frame.bbox.height;
    for (const [name, line] of Object.entries(this.lines)) {
      const [lon, lat] = line.map((axis) => axis.all());
      const [x, y] = [[], []];
      for (const turn of this.turns) {
        const side = (n) => (lon[n] + turn < left) + 2 * (lon[n] + turn > right) + 4 * (lat[n] < bottom) + 8 * (lat[n] > top);
        for (let n = 0; n < lon.length; n++) {
          const isEnd = !(lon[n - 1] + lon[n] + lon[n + 1] < Infinity);
          const isClose = Math.abs(lon[n] + turn - x.at(-1)) + Math.abs(lat[n] - y.at(-1)) < least;
          if (!isEnd && (isClose || side(n - 1) & side(n) & side(n + 1))) continue;
          x.push(lon[n] + turn);
          y.push(lat[n]);
        }
      }
      this.set(name, { x: Float64Array.from(x), y: Float64Array.from(y) });
    }
  }

  show(result, variable, at) {
    Object.assign(this, { result, variable, at });
    const { sites, edges, rings, ends } = result.place;
    if (rings) {
      const points = rings.map((axis) => axis.all());
      this.shapes ??= ends.map((end, n) => pathOf(points, ends[n - 1] ?? 0, end));
    }
    if (sites) {
      const size = sites.x.map(() => (sites.x.length > 100 ? 2 : 8));
      const name = sites.name.map((text) => text || null); // or an empty plate would be drawn
      this.set("sites", { x: sites.x.map((x) => this.near(x)), y: sites.y, name, size });
    }
    this.drawCells();
    if (!edges && !rings) this.drawPoints();
  }

  near(x) {
    return this.wraps ? wrap(x, (this.extent[0] + this.extent[2]) / 2 - 180) : x;
  }

  clear() {
    this.result = null;
    this.set("cells", { image: [], x: [], y: [], dw: [], dh: [] });
  }

  column(x) {
    const edges = this.result.place.edges[1];
    return cellOf(edges, this.wraps ? wrap(x, edges[0]) : x);
  }

  // Calls `draw` with the canvas in the map's own coordinates, for each turn of the globe in view.
  paint(draw) {
    const [left, bottom, right, top] = this.box;
    const { width, height } = this.canvas.canvas;
    const [across, up] = [width / (right - left), height / (top - bottom)];
    for (const turn of this.turns) {
      this.canvas.setTransform(across, 0, 0, up, (turn - left) * across, -bottom * up);
      draw(this.canvas, 1 / up);
    }
    return new Uint32Array(this.canvas.getImageData(0, 0, width, height).data.buffer);
  }

  // The image under the lines: land and sea, and on them a grid's cells or a summary's regions
  drawCells() {
    const { result, canvas } = this;
    if (!result) return;
    const [left, bottom, right, top] = this.box;
    const [width, height] = [this.frame.bbox.width, this.frame.bbox.height].map((n) => Math.max(Math.round(n), 1));
    Object.assign(canvas.canvas, { width, height });
    const inks = result.inks.map((ink) => ink && 0xff000000 + parseInt(ink.slice(1), 16));
    const ground = () => {
      Object.assign(canvas, { fillStyle: result.ground.sea }).fillRect(0, 0, width, height);
      canvas.fillStyle = result.ground.land;
      return this.paint(() => canvas.fill(this.land, "evenodd"));
    };
    let pixels = result.place.edges ? this.cellPixels(width, height, inks) : new Uint32Array(width * height);
    if (pixels.includes(0)) {
      const under = ground();
      pixels = this.shapes ? this.regionPixels(width, height, inks) : pixels.map((pixel, n) => pixel || under[n]);
    }
    const image = Bokeh.require("core/util/ndarray").ndarray(pixels, { dtype: "uint32", shape: [height, width] });
    this.set("cells", { image: [image], x: [left], y: [bottom], dw: [right - left], dh: [top - bottom] });
  }

  // Looks up the cell under each pixel, which serves uneven grids and keeps the hatching fine.
  cellPixels(width, height, inks) {
    const { result, variable } = this;
    const [left, bottom, right, top] = this.box;
    const { dims, edges } = result.place;
    const [down, across] = dims.map((dim) => result.stride(variable, dim));
    const start = result.offset(variable, { ...this.at, [dims[0]]: 0, [dims[1]]: 0 });
    const columns = Int32Array.from(range(width), (n) => this.column(left + ((n + 0.5) * (right - left)) / width));
    const [shades, marks] = [variable.shades.all(), variable.marks?.all()];
    const palette = Uint32Array.from(variable.palette);
    const pixels = new Uint32Array(width * height);
    for (let y = 0; y < height; y++) {
      const row = cellOf(edges[0], bottom + ((y + 0.5) * (top - bottom)) / height);
      for (let x = 0; row >= 0 && x < width; x++) {
        if (columns[x] < 0) continue;
        const cell = start + row * down + columns[x] * across;
        const mark = marks ? marks[cell] : 0;
        pixels[y * width + x] = isHatched(mark, x, y) ? inks[mark] : palette[shades[cell]];
      }
    }
    return pixels;
  }

  regionPixels(width, height, inks) {
    const { result, variable, shapes, canvas } = this;
    const { dims: [dim], order } = result.place;
    const cell = (n) => result.offset(variable, { ...this.at, [dim]: n });
    const fill = (colour, n) => Object.assign(canvas, { fillStyle: colour }).fill(shapes[n], "evenodd");
    const pixels = this.paint((_, pixel) => {
      for (const n of order) fill(css(variable.palette[variable.shades.get(cell(n))]), n);
      const weight = Math.min(1, 30 / Math.sqrt(order.length));
      for (const [strokeStyle, lineWidth] of [["#ffffffb0", 2], ["#333333", 0.6]]) {
        Object.assign(canvas, { strokeStyle, lineWidth: weight * lineWidth * pixel, lineJoin: "round" });
        for (const shape of shapes) canvas.stroke(shape);
      }
    });
    if (!variable.marks) return pixels;
    canvas.reset();
    const marks = this.paint(() => order.forEach((n) => fill(css(variable.marks.get(cell(n))), n)));
    return pixels.map((pixel, n) => (isHatched(marks[n] & 3, n % width, Math.floor(n / width)) ? inks[marks[n] & 3] : pixel));
  }

  drawPoints() {
    const { result, variable } = this;
    const { dims: [dim], lon, lat, names, sites } = result.place;
    const [x, y] = [lon.values.all(), lat.values.all()];
    const [start, step] = [result.offset(variable, { ...this.at, [dim]: 0 }), result.stride(variable, dim)];
    const cells = range(x.length).map((n) => start + n * step);
    const marks = cells.map((cell) => variable.marks?.get(cell) ?? 0);
    const colours = variable.palette.map(css);
    const size = x.length <= 200 ? 12 : x.length <= 5000 ? 7 : 4;
    this.set("points", {
      x,
      y,
      colour: cells.map((cell) => colours[variable.shades.get(cell)]),
      marker: marks.map((mark) => MARKERS[mark]),
      size: marks.map((mark) => size * (mark ? 1.3 : 1)),
      edge: marks.map((mark) => (mark || x.length <= 200 ? "black" : null)),
    });
    if (names?.length <= MOST_NAMED && !sites) this.set("sites", { x, y, name: names, size: names.map(() => 0) });
  }

  // The indices of the place under the pointer, if any
  locate(point) {
    if (!point || !this.result) return null;
    const { dims, edges, lon, lat, order } = this.result.place;
    if (order) {
      // The test rounds to a fraction of a pixel, so it is made on an enlarged shape.
      const [x, zoom] = [wrap(point.x), 1000];
      this.canvas.setTransform(zoom, 0, 0, zoom, -zoom * x, -zoom * point.y);
      const found = order.findLast((n) => this.canvas.isPointInPath(this.shapes[n], 0, 0, "evenodd"));
      return found === undefined ? null : { [dims[0]]: found };
    }
    if (edges) {
      const [row, column] = [cellOf(edges[0], point.y), this.column(point.x)];
      return row < 0 || column < 0 ? null : { [dims[0]]: row, [dims[1]]: column };
    }
    const [sx, sy] = [this.frame.x_scale.v_compute(lon.values.all()), this.frame.y_scale.v_compute(lat.values.all())];
    let [nearest, least] = [-1, NEAR ** 2];
    for (let n = 0; n < sx.length; n++) {
      const distance = (sx[n] - point.sx) ** 2 + (sy[n] - point.sy) ** 2;
      if (distance < least) [nearest, least] = [n, distance];
    }
    return nearest < 0 ? null : { [dims[0]]: nearest };
  }

  pin(x, y) {
    for (const colour of ["white", "black"]) this.set(`pin ${colour}`, { x: [x], y: [y] });
  }
}

class Chart extends Plot {
  async mount() {
    await super.mount("chart");
    const [{ ticker }] = this.model.left;
    const even = ticker.get_ticks_no_defaults.bind(ticker);
    ticker.get_ticks_no_defaults = (low, high, ...more) => {
      if ((this.scale ?? "linear") === "linear") return even(low, high, ...more);
      const [up] = SCALES[this.scale];
      const ends = [low, high].map(this.scale === "log" ? (h) => 10 ** h : (h) => 100 - 10 ** -h);
      return { major: roundTicks(this.scale, low, high) ?? even(...ends, ...more).major.map(up), minor: [] };
    };
    return this;
  }

  // Each curve has a name, its values `y` at `x`, and optionally `marks` and `faint`.
  show(x, curves, { title, axis, isLog, scale }) {
    const [up, down] = SCALES[scale];
    const heights = curves.map(({ y }) => y.map((value) => up(value ?? NaN)));
    Object.assign(this, { x, curves, heights, isLog, scale, up });
    this.model.left[0].formatter.doFormat = (ticks) => ticks.map((tick) => tickText(down(tick)));
    const order = range(x.length).sort((first, second) => x[first] - x[second]);
    const sorted = (values) => Float64Array.from(order, (n) => values[n]);
    const colour = curves.map((_, n) => COLOURS[n % COLOURS.length]);
    const width = curves.map(({ faint }) => (x.length > 5000 ? 0.7 : faint ? 1.2 : 2.2));
    this.set("curves", { xs: curves.map(() => sorted(x)), ys: heights.map(sorted), colour, width });
    const dots = { x: [], y: [], colour: [], size: [], marker: [] };
    curves.forEach(({ marks }, curve) =>
      heights[curve].forEach((y, n) => {
        const mark = marks?.[n] ?? 0;
        if (Number.isNaN(y) || (!mark && x.length > 15)) return;
        const dot = { x: x[n], y, colour: colour[curve], size: mark ? 10 : 6, marker: MARKERS[mark] };
        for (const key in dot) dots[key].push(dot[key]);
      }),
    );
    this.set("dots", dots);
    const keys = curves.map(({ name }, n) => element("span", {}, element("i", { style: { background: colour[n] } }), name));
    byId("legend").replaceChildren(element("b", {}, title), ...keys.filter((_, n) => curves[n].name));
    byId("chart-axis").textContent = axis;
    this.home();
  }

  home() {
    const [left, right] = extremes(this.x);
    const [bottom, top] = extremes(this.heights.flatMap((y) => (y.some(Number.isFinite) ? extremes(y) : [])));
    const [beside, above] = [0.015 * (right - left), 0.06 * (top - bottom || Math.abs(top) || 1)];
    const ends = this.isLog ? [left / 1.1, right * 1.1] : [left - beside, right + beside];
    this.box = [ends[0], bottom - above, ends[1], top + above];
  }

  // The step and the curve that are nearest to the pointer, which get a ring
  locate(point) {
    if (!point || !this.curves) return this.set("cursor", { x: [], y: [] });
    const least = (distances) => distances.reduce((best, d, n) => (d < distances[best] ? n : best), 0);
    const away = (a, b) => (Number.isFinite(a) ? Math.abs(a - b) : Infinity);
    const step = least(this.frame.x_scale.v_compute(this.x).map((sx) => away(sx, point.sx)));
    const curve = least(this.heights.map((y) => away(y[step], point.y)));
    this.set("cursor", { x: [this.x[step]], y: [this.heights[curve][step]] });
    return { step, curve };
  }
}
