// Which of the result's tables can be charted, and the controls that show one in the table's place.

const MOST_LABELS = 3;
const MOST_CHARTED_TABLES = 50;

/** Maps `low` to 0 and `high` to 1. Halving first keeps the widest of ranges finite. */
const scaleBetween = (low, high) => (value) =>
  high / 2 > low / 2 ? (value / 2 - low / 2) / (high / 2 - low / 2) : 0.5;

const columnName = (column) => column.labels.join(".");

/** A column of numbers with the columns that label it. A value that is no number is NaN. */
class Series {
  constructor(forest, table, labels, column) {
    Object.assign(this, { forest, table, labels, column, name: columnName(column) });
    this.values = Float64Array.from(column.parts, (part) => {
      const { kind, text } = forest.form(forest.content(part));
      return kind === "number" ? Number(text) : NaN;
    });
    const finite = this.values.filter(Number.isFinite);
    this.low = finite.reduce((one, other) => Math.min(one, other), Infinity);
    this.high = finite.reduce((one, other) => Math.max(one, other), -Infinity);
  }

  label(row) {
    const { forest } = this;
    const texts = this.labels.map(({ parts }) => {
      const { kind, text } = forest.form(forest.content(parts[row]));
      return kind === "text" ? text : forest.preview(parts[row]);
    });
    return texts.join(" · ") || `#${row}`;
  }
}

/** The tables outside other lists that have a column of `numbers`, and another for `labels`. */
function chartableTables(forest) {
  const found = [];
  for (let part = 0; part < forest.size && found.length < MOST_CHARTED_TABLES; part++) {
    if (forest.kind(part) !== "cons") continue;
    const table = tableOf(forest, part);
    part = forest.ends[part] - 1;
    if (!table || table.columns.length < 2) continue;
    const has = ({ parts }, wanted) => parts.some((one) => wanted(forest.kind(forest.content(one))));
    const flat = table.columns.filter(({ parts }) => parts.every((one) => forest.isLeaf(one)));
    const numbers = flat.filter((column) => has(column, (kind) => kind === "number"));
    const words = flat.filter(
      (column) =>
        !numbers.includes(column) && has(column, (kind) => kind !== "hole" && kind !== "none"),
    );
    // Numbers that come first, such as years, label a table that has no words.
    const leads = !words.length && numbers.length > 1 && numbers[0] === table.columns[0];
    const labels = leads ? [numbers.shift()] : words.slice(0, MOST_LABELS);
    if (numbers.length) found.push({ table, labels, numbers, flat });
  }
  return found;
}

class Charts {
  /** `changed` is called when the reader asks for another view. */
  constructor(forest, choose, changed) {
    Object.assign(this, { forest, choose, changed });
    this.kind = "table";
    this.view = null;
    this.choices = chartableTables(forest).flatMap(({ numbers, ...rest }) =>
      numbers.map((column) => ({ ...rest, column })),
    );
    if (!this.choices.length) return;
    find("#views").hidden = false;
    for (const one of find("#views").children)
      one.addEventListener("click", () => this.switchTo(one.value));
    const named = ({ table, column }) =>
      table.list ? `${forest.path(table.list)}[*]${column.steps}` : columnName(column);
    this.offer("#charted", this.choices.map(named));
    find("#charted").addEventListener("change", () => this.show());
    find("#labelled").addEventListener("change", () => this.show());
  }

  offer(selector, names) {
    fill(
      find(selector),
      names.map((name) => make("option", clipped(name, 60))),
    );
  }

  /** A chart opens on the column of the selection, if that can be charted. */
  switchTo(kind) {
    const at = this.choices.findIndex(({ column }) => column.parts.includes(this.selected));
    if (this.kind === "table" && at >= 0) find("#charted").selectedIndex = at;
    this.kind = kind;
    this.show();
  }

  show() {
    const isChart = this.kind !== "table";
    for (const one of find("#views").children) one.ariaPressed = one.value === this.kind;
    find("#result .grids").hidden = isChart;
    find("#chart").hidden = !isChart;
    this.view = null;
    if (isChart) {
      const series = this.series();
      this.parts = series.column.parts;
      this.view =
        this.kind === "bars" ? barChart(series, this.choose) : new LineChart(series, this.choose);
    }
    fill(find("#chart .value"), [this.view?.element]);
    this.changed();
  }

  series() {
    const { table, labels, flat, column } = this.choices[find("#charted").selectedIndex];
    const others = flat.filter((one) => labels.length !== 1 || one !== labels[0]);
    const labellings = [labels, ...others.map((one) => [one])];
    if (table !== this.table) {
      const names = labellings.map((columns) => columns.map(columnName).join(", ") || "position");
      this.offer("#labelled", names);
    }
    this.table = table;
    return new Series(this.forest, table, labellings[find("#labelled").selectedIndex], column);
  }

  update(selection, lighting, arrangement) {
    this.selected = selection?.forest === this.forest ? selection.parts[0] : -1;
    this.view?.update(selection, lighting, arrangement);
  }

  shows(part) {
    return Boolean(this.view) && this.parts.includes(part);
  }
}
