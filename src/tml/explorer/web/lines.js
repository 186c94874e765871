// Lays values out as lines of one height: a table for a list of records, and otherwise a tree.
// A line has a `type`, a `depth`, and the `part` that it shows.

const DEEPEST_COLUMN = 3; // records inside a row's records become columns too, this far down
const MOST_INLINE = 4;
const WIDEST_GRID = 256;

/** The table for a list, or null if its elements are not records of one kind. */
function tableOf(forest, list) {
  const { links, end } = forest.spine(list);
  const isHidden = (part) => forest.kind(part) === "hole";
  const columnsUnder = (parts, labels, steps, route) => {
    const sample = parts.find((part) => !isHidden(part));
    const isAlike = (part) => isHidden(part) || forest.parts[part] === forest.parts[sample];
    const fields = sample !== undefined && parts.every(isAlike) && forest.form(sample).fields;
    if (!fields?.length || labels.length === DEEPEST_COLUMN)
      return [{ labels, steps, route, parts }];
    const rows = parts.map((part) => (isHidden(part) ? null : forest.children(part)));
    return fields.flatMap(([label, position, , step]) => {
      // In a hidden record, the record's own hole stands for each field.
      const inner = rows.map((children, row) => (children ? children[position] : parts[row]));
      if (!labels.length && forest.isPair(sample)) label = position ? "value" : "key";
      return columnsUnder(inner, [...labels, label], steps + step, [...route, parts]);
    });
  };
  const rows = links.map((link) => link + 1);
  const isGrid = rows.some((row) => forest.isGridRow(row));
  const columns = isGrid ? gridColumns(forest, rows) : columnsUnder(rows, [], "", []);
  return columns[0]?.labels.length ? { list, links, end, columns } : null;
}

/** A column for each position in rows that are lists. A short row's end stands for what it lacks. */
function gridColumns(forest, rows) {
  const spines = rows.map((row) => forest.spine(row));
  const width = spines.reduce((most, { links }) => Math.max(most, links.length), 0);
  return Array.from({ length: width <= WIDEST_GRID ? width : 0 }, (_, at) => ({
    labels: [`${at}`],
    steps: `[${at}]`,
    route: [rows],
    parts: spines.map(({ links, end }) => (at < links.length ? links[at] + 1 : end)),
  }));
}

class Layout {
  /** `table` is that of the only root, if it has been worked out already. */
  constructor(forest, roots, table) {
    this.forest = forest;
    this.roots = roots;
    this.tables = new Map();
    this.folded = new Set(); // parts of a tree, which start open
    this.unfolded = new Set(); // table cells with structure in them, which start closed
    const [{ part }] = roots;
    if (table) this.tables.set(part, table);
    this.rootTable = roots.length === 1 ? this.table(part) : null;
  }

  table(part) {
    if (this.forest.kind(part) !== "cons") return null;
    if (!this.tables.has(part)) this.tables.set(part, tableOf(this.forest, part));
    return this.tables.get(part);
  }

  /** The record or list that a constructor shares its line with; or else the part itself. */
  body(part) {
    const { forest } = this;
    const isConstructor = forest.form(part).arity === 1 && !forest.form(part).fields;
    const holdsMany =
      isConstructor && (forest.kind(part + 1) === "cons" || forest.form(part + 1).fields);
    return holdsMany && !forest.isLeaf(part + 1) ? part + 1 : part;
  }

  /** The cells that share a part's line, as in `Num 3` or `(1, 2)`; or null if it needs more. */
  inline(part) {
    const { forest } = this;
    if (forest.isLeaf(part)) return [];
    const body = this.body(part);
    if (forest.kind(body) === "cons" || forest.kind(body) === "record") return null;
    const children = forest.children(body);
    return children.length <= MOST_INLINE && children.every((child) => forest.isLeaf(child))
      ? children
      : null;
  }

  /**
   * `shows(part, link)` says whether to keep a row or a branch of a tree. The elements of a list
   * that `figure` has, if there is one, come before the others.
   */
  lines(shows, figure) {
    this.figure = figure;
    const lines = [];
    const waiting = this.rootTable
      ? this.tableLines(this.rootTable, 0, shows)
      : this.roots.map(({ name, part }) => ({ type: "tree", depth: 0, part, label: name }));
    waiting.reverse();
    while (waiting.length) {
      const line = waiting.pop();
      lines.push(line);
      const under = this.linesUnder(line, shows);
      while (under.length) waiting.push(under.pop());
    }
    return lines;
  }

  linesUnder(line, shows) {
    const { forest } = this;
    const depth = line.depth + 1;
    const tree = (label, part, link) => ({ type: "tree", depth, part, label, link });
    if (line.type === "row" && this.unfolded.size) {
      const open = line.table.columns.filter(({ parts }) => this.unfolded.has(parts[line.row]));
      return open.map(({ labels, parts }) => tree(labels.join("."), parts[line.row]));
    }
    const { type, part } = line;
    if (type !== "tree" || this.inline(part) || this.folded.has(part)) return [];
    const body = this.body(part);
    if (this.table(body)) return this.tableLines(this.table(body), depth, shows);
    if (forest.kind(body) !== "cons") {
      const fields = forest.form(body).fields ? forest.fields(body) : [["", body + 1]];
      return fields.filter(([, child]) => shows(child)).map(([label, child]) => tree(label, child));
    }
    const { links, end } = forest.spine(body);
    const kept = links.filter((link) => shows(link + 1, link));
    const lines = this.figureFirst(
      kept.map((link) => tree(`[${forest.positions[link]}]`, link + 1, link)),
    );
    if (forest.kind(end) === "hole") lines.push({ type: "end", depth, part: end });
    return lines;
  }

  tableLines(table, depth, shows) {
    table.rows ??= [];
    const all = (table.rows[depth] ??= table.links.map((link, row) => ({
      type: "row",
      depth,
      part: link + 1,
      link,
      table,
      row,
    })));
    const rows = all.filter(({ part, link }) => shows(part, link));
    const lines = [{ type: "header", depth, part: table.list, table }, ...this.figureFirst(rows)];
    if (table === this.rootTable || this.forest.kind(table.end) === "hole") {
      lines.push({ type: "end", depth, part: table.end, shown: rows.length });
    }
    return lines;
  }

  figureFirst(lines) {
    const { figure } = this;
    const first = figure ? lines.filter(({ part }) => figure.has(part)) : [];
    if (!first.length || first.length === lines.length) return lines;
    const others = lines.filter(({ part }) => !figure.has(part));
    const text = `${counted(others.length, "other row")}, not in ${clipped(figure.path, 60)}`;
    return [...first, { type: "divider", depth: lines[0].depth, part: -1, text }, ...others];
  }

  /** Opens whatever hides a part. Says whether anything did. */
  uncover(part) {
    const { forest, folded, unfolded } = this;
    const before = folded.size - unfolded.size;
    for (let above = part; (above = forest.parents[above]) >= 0;) {
      folded.delete(above);
      if (forest.kind(above) !== "cons" || part >= forest.ends[above + 1]) continue;
      for (const { parts } of this.table(forest.lists[above])?.columns ?? []) {
        const cell = parts[forest.positions[above]];
        if (cell < part && part < forest.ends[cell]) unfolded.add(cell);
      }
    }
    return folded.size - unfolded.size !== before;
  }
}
