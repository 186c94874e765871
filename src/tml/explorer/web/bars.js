// A bar chart is a grid of a table's rows, with its label columns and one column drawn as bars.

const WIDEST_LABELS = 200;

class BarCells extends Cells {
  constructor(layout, series) {
    super(layout);
    this.series = series;
    this.scale = scaleBetween(Math.min(series.low, 0), Math.max(series.high, 0));
  }

  header(line) {
    const cells = this.charted(super.header(line));
    cells.at(-1).style = "heading.bar";
    return cells;
  }

  row(line) {
    const cells = this.charted(super.row(line));
    const cell = cells.at(-1);
    const value = this.series.values[line.row];
    const zero = this.scale(0);
    const track = make("span.track", make("span.zero"));
    track.style.setProperty("--zero", `${100 * zero}%`);
    if (Number.isFinite(value) && value) {
      const bar = make("span.mark");
      bar.style.left = `${100 * Math.min(zero, this.scale(value))}%`;
      bar.style.width = `${100 * Math.abs(this.scale(value) - zero)}%`;
      track.append(bar);
    }
    Object.assign(cell, { style: `${cell.style}.bar`, drawing: track });
    return cells;
  }

  /** Of a table's cells: the row's number, the labels, and a last that takes the rest of the line. */
  charted([gutter, ...cells]) {
    const { table, labels, column } = this.series;
    const cellOf = (one) => cells[table.columns.indexOf(one)];
    const whole = labels.reduce((sum, label) => sum + cellOf(label).width, 0);
    const shrunk = Math.min(WIDEST_LABELS / whole, 1);
    return [
      gutter,
      ...labels.map(cellOf).map((cell) => ({ ...cell, width: Math.ceil(cell.width * shrunk) })),
      { ...cellOf(column), width: 0 },
    ];
  }
}

function barChart(series, choose) {
  const layout = new Layout(series.forest, [{ name: "", part: series.table.list }], series.table);
  const cells = new BarCells(layout, series);
  const grid = new Grid(layout, `Bars of ${series.name}`, choose, cells);
  const width = Math.min(cells.widest(series.column.parts) + 4, WIDEST_CELL);
  grid.element.classList.add("bars");
  grid.element.style.setProperty("--figure", `${width}px`);
  return grid;
}
