// A line through a column's values, in the table's order. It answers to what a grid answers to.

const MARGIN = { top: 12, right: 18, bottom: 26 };
const MOST_POINTS = 300; // past this, only the points that are chosen or lit get a mark
const CHARACTER_WIDTH = 6.6;
const LONGEST_TICK = 16;

function drawn(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  fill(element, children);
  return element;
}

/** A few round numbers from `low` to `high`. */
function ticksBetween(low, high) {
  const rough = high / 4 - low / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  if (!(step > 0)) return [low];
  const ticks = Array.from({ length: 6 }, (_, at) => (Math.ceil(low / step) + at) * step);
  return [...new Set(ticks.map((tick) => +tick.toPrecision(15)))].filter((tick) => tick <= high);
}

const tickText = (tick) =>
  tick && (Math.abs(tick) >= 1e12 || Math.abs(tick) < 1e-5)
    ? tick.toExponential()
    : tick.toLocaleString("en", { maximumSignificantDigits: 15 });

class LineChart {
  constructor(series, choose) {
    Object.assign(this, { series, choose, forest: series.forest, parts: series.column.parts });
    this.cursor = 0;
    this.selection = this.lighting = null;
    this.across = this.positions();
    this.caption = make("p.caption");
    this.plot = Object.assign(make("div.plot"), {
      tabIndex: 0,
      role: "listbox",
      ariaLabel: visible(`Line of ${series.name}`),
      ariaOrientation: "horizontal",
    });
    this.plot.setAttribute("aria-activedescendant", "point");
    this.element = make("div.line-chart", this.caption, this.plot);
    this.plot.addEventListener("click", (event) => this.act(this.rowAt(event)));
    this.plot.addEventListener("pointermove", (event) => this.describe(this.rowAt(event)));
    this.plot.addEventListener("pointerleave", () => this.describe(this.cursor));
    this.plot.addEventListener("keydown", (event) => this.key(event));
    new ResizeObserver(() => this.draw()).observe(this.plot);
  }

  /** From 0 to 1: to scale if the labels are rising numbers or dates, and otherwise evenly. */
  positions() {
    const { forest, labels } = this.series;
    const measure = (part) => {
      const { kind, text } = forest.form(forest.content(part));
      // In UTC, so that the reader's own summer time moves no point.
      if (kind === "date" && text.includes("T")) return Date.parse(`${text.slice(0, 23)}Z`);
      return kind === "number" ? +text : /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
    };
    let at = labels.length === 1 ? labels[0].parts.map(measure) : [NaN];
    if (!at.every((one, row) => Number.isFinite(one) && (!row || one > at[row - 1])))
      at = this.parts.map((_, row) => row);
    return at.map(scaleBetween(at[0], at.at(-1)));
  }

  update(selection, lighting) {
    this.selection = selection?.forest === this.forest ? selection : null;
    this.lighting = lighting?.forest === this.forest ? lighting : null;
    this.draw();
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    if (!width) return;
    const { low, high, values } = this.series;
    const ticks = low <= high ? ticksBetween(low, high) : [];
    const left = 22 + CHARACTER_WIDTH * Math.max(2, ...ticks.map((tick) => tickText(tick).length));
    const floor = height - MARGIN.bottom;
    const up = scaleBetween(low, high);
    this.x = (row) => left + this.across[row] * (width - left - MARGIN.right);
    // A row with no value is marked on the axis, below the lowest that has one.
    this.y = (value) =>
      Number.isFinite(value) ? floor - 14 - up(value) * (floor - 14 - MARGIN.top) : floor;
    const rule = (y, style) =>
      drawn("line", { class: style, x1: left - 8, x2: width - 8, y1: y, y2: y });
    const stretches = Array.from(values, (value, row) => {
      if (!Number.isFinite(value)) return "";
      const point = `${this.x(row).toFixed(1)} ${this.y(value).toFixed(1)}`;
      return Number.isFinite(values[row - 1]) ? `L${point}` : `M${point}h0`;
    });
    this.marks = drawn("g", {});
    const scenery = drawn(
      "g",
      { "aria-hidden": true },
      ticks.flatMap((tick) => [
        rule(this.y(tick), tick ? "rule" : "axis"),
        drawn("text", { class: "tick", x: left - 12, y: this.y(tick) }, tickText(tick)),
      ]),
      rule(floor, "rule"),
      this.labelsAlong(width, height - 8),
      drawn("path", { class: "trend", d: stretches.join("") }),
    );
    fill(this.plot, [drawn("svg", { width, height }, scenery, this.marks)]);
    this.drawMarks();
  }

  /** As many labels as fit without touching. */
  labelsAlong(width, y) {
    const found = [];
    for (let row = 0, free = 0; row < this.parts.length; row++) {
      if (this.x(row) < free) continue;
      const text = clipped(this.series.label(row), LONGEST_TICK);
      const half = (text.length * CHARACTER_WIDTH) / 2;
      const x = clamp(this.x(row), half + 2, width - half - 2);
      if (x - half < free) continue;
      found.push(drawn("text", { class: "label", x, y }, text));
      free = x + half + 10;
    }
    return found;
  }

  drawMarks() {
    const { parts, lighting } = this;
    const chosen = this.selection?.way ? -1 : this.selection?.parts[0];
    let lastLit = -Infinity;
    const marks = parts.flatMap((part, row) => {
      const role = lighting?.roles[part];
      const hasRoom = role && (role !== CONTROL || !lighting.byRole[COMPUTED].length);
      const isLit = hasRoom && this.x(row) - lastLit >= 3;
      if (isLit) lastLit = this.x(row);
      const isShown = parts.length <= MOST_POINTS || isLit || part === chosen || row === this.cursor;
      return isShown ? [this.mark(row, role, part === chosen)] : [];
    });
    fill(this.marks, marks);
    this.describe(this.cursor);
  }

  mark(row, role, isChosen) {
    const { forest, series } = this;
    const [part, value] = [this.parts[row], series.values[row]];
    const isHidden = forest.kind(forest.content(part)) === "hole";
    const style = isHidden ? "hidden" : Number.isFinite(value) ? "" : "missing";
    const [x, y] = [this.x(row), this.y(value)];
    const radius = isChosen || role ? 5.5 : this.parts.length > 60 ? 2.5 : 4;
    const mark = isHidden
      ? drawn("rect", { x: x - 4, y: y - 4, width: 8, height: 8 })
      : drawn("circle", { cx: x, cy: y, r: radius });
    mark.setAttribute("class", `point ${style}`);
    mark.role = "option";
    mark.ariaLabel = visible(`${series.label(row)}: ${isHidden ? "hidden" : forest.preview(part)}`);
    mark.ariaSelected = isChosen;
    mark.dataset.row = row;
    if (row === this.cursor) mark.id = "point";
    if (forest.kind(part) !== "hole") mark.dataset.path = forest.path(part);
    if (role) {
      mark.dataset.role = mark.ariaDescription = ROLE_NAMES[role];
      mark.dataset.lit = forest.path(part);
    }
    return mark;
  }

  describe(row) {
    const label = clipped(this.series.label(row), 200);
    fill(this.caption, [make("span", label), make("strong", this.forest.preview(this.parts[row]))]);
  }

  /** The row of the mark under the pointer, or else the nearest across the page. */
  rowAt({ target, clientX }) {
    if (target.dataset.row) return Number(target.dataset.row);
    const x = clientX - this.plot.getBoundingClientRect().left;
    let row = 0;
    while (row + 1 < this.parts.length && this.x(row) + this.x(row + 1) < 2 * x) row++;
    return row;
  }

  act(row) {
    const { forest } = this;
    const part = this.parts[(this.cursor = row)];
    if (forest.kind(part) === "hole") this.drawMarks();
    else this.choose({ forest, path: forest.path(part), parts: [part] });
  }

  key(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const page = Math.ceil(this.parts.length / 10);
    const move = { ArrowRight: 1, ArrowLeft: -1 }[event.key] ?? rowsMovedBy(event.key, page);
    if (move) {
      this.cursor = clamp(this.cursor + move, 0, this.parts.length - 1);
      this.drawMarks();
    } else if (event.key === "Enter" || event.key === " ") {
      this.act(this.cursor);
    } else {
      return;
    }
    event.preventDefault();
  }

  reveal(part) {
    this.cursor = Math.max(this.parts.indexOf(part), 0);
    this.draw();
    return document.getElementById("point");
  }
}
