// The cells of each kind of line. A cell has a `style`, its `content`, and perhaps
//   part: what choosing it selects       column: the same, for a table's column
//   covers: the parts that can light it  fold: the set whose member it folds or unfolds
//   width: in pixels, for a table's cell   left: where it stays when the table scrolls
//   drawing: an element to show beside its content

const CELL_PADDING = 38;
const WIDEST_CELL = 260;
const SUMMED = "Hidden, but counted in a sum";
const HIDDEN_COLUMN = 64; // narrow, to leave room for what a slice shows

/** As much of a number as a column makes room for: a long fraction is cut short with a "…". */
const leadingDigits = (text) =>
  text.replace(/^(-?(?:0\.0*\d{5}|(?=[\d.]{7})[1-9]\d*\.\d{3}))\d{3,}$/, "$1…");

/** What a record, a tuple or a list is called in its language. */
function kindName(forest, part) {
  const { kind, text } = forest.form(part);
  return kind === "record" && forest.isDynamic ? text || "dict" : kind;
}

class Cells {
  constructor(layout) {
    this.layout = layout;
    this.forest = layout.forest;
    this.ruler = document.createElement("canvas").getContext("2d");
    this.ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
    this.origin = layout.rootTable && layout.roots[0].origin;
  }

  of(line) {
    return this[line.type](line);
  }

  value(part) {
    const { forest } = this;
    if (!forest.isLeaf(part))
      return { style: "structure", content: forest.preview(part), part, covers: [part] };
    const { kind, text, fields } = forest.form(forest.content(part));
    if (kind === "hole") {
      // An option that is known to have a value can matter, though the value is hidden.
      const isOption = forest.kind(part) === "some";
      return { style: "hole", content: isOption ? forest.form(part).text : "", part, covers: [part] };
    }
    if (kind === "summed")
      return { style: "hole.summed", content: text, title: SUMMED, part, covers: [part] };
    if (kind === "text" && !text) return { style: "none", content: '""', part, covers: [part] };
    if (kind === "nil")
      return { style: kind, content: forest.isGridEnd(part) ? "" : "[]", part, covers: [part] };
    const content = !fields ? clipped(text, 200) : forest.isDynamic ? forest.preview(part) : "()";
    const isLine = forest.isDynamic && kind === "text" && forest.isLine(part);
    return { style: isLine ? "text.printed" : kind, content, part, covers: [part] };
  }

  tree({ part, label, link }) {
    const { forest, layout } = this;
    const name = {
      style: "label",
      content: label && `${label}:`,
      covers: link === undefined ? [] : [link],
    };
    if (forest.isLeaf(part)) return [name, this.value(part)];
    const fold = layout.folded;
    if (fold.has(part)) return [name, { ...this.value(part), fold, isOpen: false }];
    const body = layout.body(part);
    const kind = forest.kind(body);
    const isNamed = body !== part || !(kind === "cons" || forest.form(body).fields);
    const head = {
      style: isNamed ? "head.constructor" : "head",
      content: isNamed ? forest.form(part).text : kindName(forest, part),
      part,
      covers: [part, body],
    };
    const inline = layout.inline(part)?.map((child) => this.value(child));
    if (inline && kind !== "tuple") return [name, head, ...inline];
    if (inline) {
      const sign = (content) => ({ style: "sign", content });
      return [name, head, ...inline.flatMap((cell, at) => [sign(at ? "," : "("), cell]), sign(")")];
    }
    if (kind === "cons") {
      const end = forest.ends[body] - 1;
      const length =
        grouped(forest.positions[end]) + (forest.kind(end) === "hole" ? " or more" : "");
      const list = !isNamed ? "list" : forest.isDynamic ? head.content : `${head.content} list`;
      head.content = `${list} of ${length}`;
      head.covers.push(end);
    }
    return [name, { ...head, fold, isOpen: true }];
  }

  header({ table }) {
    const { gutter, lines, widths, numeric } = this.measured(table);
    const headers = new Map(table === this.layout.rootTable ? this.origin?.headers : []);
    return [
      { style: "gutter", content: "#", part: table.list, width: gutter },
      ...(lines
        ? [{ style: "gutter", content: this.origin.unit, width: lines, left: gutter }]
        : []),
      ...table.columns.map((column, at) => {
        const content = column.labels.join(".");
        const style = numeric[at] ? "heading.number" : "heading";
        return { style, content, column, width: widths[at], title: headers.get(content) };
      }),
    ];
  }

  row({ table, row, part, link }) {
    const { gutter, lines, widths, numeric } = this.measured(table);
    const line = lines && this.forest.source(part).line;
    const title = lines && this.origin.files ? this.forest.place(part) : undefined;
    const records = table.columns.flatMap(({ route }) => route.map((parts) => parts[row]));
    return [
      { style: "gutter", content: `${row}`, part, covers: [link, ...records], width: gutter },
      ...(lines
        ? [{ style: "gutter", content: `${line ?? ""}`, title, width: lines, left: gutter }]
        : []),
      ...table.columns.map(({ parts }, at) => {
        const cell = { ...this.value(parts[row]), width: widths[at] };
        if (numeric[at]) cell.style += ".number";
        if (this.forest.isLeaf(cell.part)) return cell;
        return { ...cell, fold: this.layout.unfolded, isOpen: this.layout.unfolded.has(cell.part) };
      }),
    ];
  }

  divider({ text }) {
    return [{ style: "end", content: text }];
  }

  end({ part, shown }) {
    const count = this.forest.positions[part];
    if (this.forest.kind(part) === "hole") {
      return [{ style: "hole.end", content: "Anything further is hidden", part }];
    }
    const content = (shown === count ? "" : `${grouped(shown)} of `) + counted(count, "row");
    return [{ style: "end", content, part, covers: [part] }];
  }

  widthOf(text) {
    return Math.ceil(this.ruler.measureText(visible(text)).width);
  }

  /** The width of the widest of some parts, judged by a sample. */
  widest(parts) {
    const every = Math.ceil(parts.length / 2000);
    const sample = parts.filter((_, row) => row % every === 0);
    const texts = sample.map(
      (part) => leadingDigits(this.value(part).content) + (this.forest.isLeaf(part) ? "" : "___"),
    );
    const longest = [...new Set(texts)].sort((one, other) => other.length - one.length).slice(0, 8);
    return Math.max(...longest.map((text) => this.widthOf(text.replace(/\d/g, "0"))), 30);
  }

  /** The highest line number in the input's file or files, or 0 if none is known. */
  lastLine() {
    const files = this.origin ? (this.origin.files ?? [this.origin]) : [];
    return files.reduce((last, { lines }) => Math.max(last, lines.at(-1) ?? 0), 0);
  }

  /** The widths of a table's columns, and which hold numbers. */
  measured(table) {
    if (table.measures) return table.measures;
    const digits = (number) => this.widthOf("0".repeat(`${number}`.length));
    const hasLines = table === this.layout.rootTable && this.lastLine();
    const widths = table.columns.map(({ labels, parts }) => {
      const heading = this.widthOf(labels.join(".")) + 32;
      if (parts.every((part) => this.forest.kind(part) === "hole")) return HIDDEN_COLUMN;
      if (parts.some((part) => this.forest.kind(this.forest.content(part)) === "summed"))
        return Math.max(this.widest(parts) + CELL_PADDING + HIDDEN_COLUMN / 2, heading);
      return Math.min(Math.max(this.widest(parts) + CELL_PADDING, heading), WIDEST_CELL);
    });
    const isNumber = (part) => this.forest.kind(this.forest.content(part)) === "number";
    return (table.measures = {
      gutter: digits(table.links.length) + 26,
      lines: hasLines ? Math.max(digits(hasLines), 22) + 10 : 0,
      widths,
      numeric: table.columns.map(({ parts }) => parts.some(isNumber)),
    });
  }
}
