// The explanation in words: what is selected, its rows, its formula, and the legend with its counts.

const MEANINGS = {
  why: {
    [COPIED]: "appears here unchanged",
    [COMPUTED]: "went into the calculation",
    [CONTROL]: "only tested, to pick rows and branches",
    [SHAPE]: "structure, such as a list’s length",
  },
  impact: {
    [COPIED]: "is a copy of it",
    [COMPUTED]: "was calculated from it",
    [CONTROL]: "depends on a test of it",
    [SHAPE]: "structure, such as the row count",
  },
};
const LISTED = 3;

class AnswerView {
  /** `link(forest, part, isRow)` takes the reader to a part, and `point(site)` highlights code. */
  constructor(run, link, point) {
    Object.assign(this, { run, link, point });
    this.formulas = new Formulas(run, (part) => link(run.inputs, part));
  }

  show(selection, found) {
    const isImpact = selection?.forest === this.run.inputs;
    const isWhy = selection && !isImpact;
    fill(
      find("#summary"),
      selection
        ? this.summary(selection, found, isImpact)
        : [
            make(
              "p.lead",
              "Nothing is selected. Click a cell or a column’s name, or use Tab, the arrow keys and Enter.",
            ),
          ],
    );
    fill(find("#formula"), isWhy ? this.formula(selection) : []);
    const meanings = MEANINGS[isImpact ? "impact" : "why"];
    fill(
      find("#legend"),
      STRONGEST_FIRST.map((role) => this.legendEntry(role, meanings[role], found?.lighting)),
    );
    fill(find("#tests"), isWhy ? this.tests(found) : []);
    fill(find("#sharing"), isWhy ? sharingElements(this.run, selection.path) : []);
  }

  summary({ forest, parts, path, way }, found, isImpact) {
    const [part] = parts;
    const value = way
      ? counted(parts.length, "value")
      : forest.preview(part, forest.isLeaf(part) ? 2000 : 80);
    const place = way ? "" : forest.place(part);
    return [
      make("h2", isImpact ? "What can this change?" : "Where did this come from?"),
      make(
        "p.subject",
        make("code.path", clipped(path, 300)),
        make(value.length > 36 ? "strong.long" : "strong", value),
        place && make("span.place", place),
      ),
      ...(isImpact ? [] : this.rows(found)),
      make("p.lead", isImpact ? this.impactSentence(found) : this.whySentence(found.lighting)),
    ];
  }

  /** The rows in the selection, table by table. */
  rows(found) {
    const { tables } = found.lighting;
    const loops = this.run.steering.loops.filter((loop) => this.mayMatter(loop, found));
    return [
      tables.length && make("ul.rows", tables.map((table) => this.rowsOf(table))),
      loops.length &&
        !(this.run.inputs.isDynamic && tables.length) &&
        this.passesOverRows(found) &&
        make(
          "p.caution",
          "Rows may be missing: any that were only counted, as a list is walked or built by hand on ",
          loops.flatMap((loop, at) => [at && ", ", this.place(loop)]),
          ".",
        ),
    ];
  }

  /** Whether the selection needs an input list's link to a row that is not among its own. */
  passesOverRows({ marks, lighting }) {
    const { inputs } = this.run;
    return lighting.isRow.some(
      (isRow, part) => !isRow && marks[part] && inputs.isElement(part) && !inputs.isFile(part),
    );
  }

  rowsOf({ rows, size }) {
    const { inputs } = this.run;
    const { part: root } = inputs.rootOf(rows[0]);
    const name = clipped(inputs.path(rows[0], true).slice(0, -"[*]".length), 60);
    const files = new Map();
    for (const { origin, line } of rows.map((row) => inputs.source(row)))
      if (line) files.set(origin, (files.get(origin) ?? new Set()).add(line));
    const places = [...files].map(
      ([{ file, unit }, lines]) =>
        `${file}, ${unit}${lines.size > 1 ? "s" : ""} ${runsText([...lines])}`,
    );
    if (places.length > 3) places.splice(1, places.length - 2, `${places.length - 2} more files`);
    const isTop = inputs.lists[rows[0] - 1] === root;
    const where = places.length
      ? places.join("; ")
      : isTop && `# ${runsText(rows.map((row) => inputs.positions[row - 1]))}`;
    // A slice may not show how long a table is.
    const whole = this.run.kind === "trace" ? ` of ${grouped(size)}` : "";
    let next = 0;
    const entry = button(
      "table",
      () => this.link(inputs, rows[next++ % rows.length], true),
      make("strong", counted(rows.length, "row")),
      `${whole} in `,
      make("code", name),
      where && make("span.columns", where),
    );
    return make("li", titled(entry, "Go to the next one"));
  }

  /** Without the detail, the page cannot tell which of the run's tests a selection needed. */
  mayMatter({ site }, { sites }) {
    return !this.run.outline || !site || sites[site];
  }

  /** A line of the program, whose code is highlighted while the reader points at it. */
  place({ site, line, function: name }) {
    const text = name ? `${clipped(name, 40)} on line ${line}` : `line ${line}`;
    const element = button("place", () => this.point(site), text);
    pointsAt(element, site, this.point);
    return element;
  }

  /** What looked at each column that steers the selection. */
  tests(found) {
    const { inputs, steering } = this.run;
    const steers = new Set();
    for (const part of found.lighting.byRole[CONTROL]) steers.add(inputs.column(part));
    const entries = steering.columns.flatMap(({ part, tests }) => {
      const needed = tests.filter((test) => this.mayMatter(test, found));
      if (!needed.length || !steers.delete(inputs.column(part))) return [];
      const places = needed.flatMap((test, at) => [
        at && ", ",
        !test.function && "the test on ",
        this.place(test),
      ]);
      return [make("li", make("code", clipped(inputs.path(part, true), 60)), " ", places)];
    });
    const heading = make("h3", "What tests the steering columns in this run");
    return entries.length ? [heading, make("ul", entries)] : [];
  }

  whySentence(lighting) {
    const verbs = ["copied from", "computed from", "steered by"];
    const clauses = this.clauses(lighting, verbs, "input cell");
    if (clauses.length) return ["It was ", ...clauses, ". No other cell affects it."];
    if (lighting.byRole[SHAPE].length) return ["It depends only on the input’s shape."];
    return ["No input affects it: it comes from the program alone."];
  }

  /** A clause for each role that some cell has, with its verb and count. */
  clauses({ byRole }, verbs, noun) {
    const roles = [COPIED, COMPUTED, CONTROL].filter((role) => byRole[role].length);
    return roles.flatMap((role, at) => [
      at ? (at === roles.length - 1 ? " and " : ", ") : "",
      `${verbs[STRONGEST_FIRST.indexOf(role)]} `,
      make(`span.${ROLE_NAMES[role]}`, counted(byRole[role].length, noun)),
    ]);
  }

  impactSentence({ outermost, lighting }) {
    const { result, kind } = this.run;
    const scope = kind === "trace" ? "the result" : "what this slice shows of the result";
    if (!outermost.length) return [`It can change nothing in ${scope}.`];
    const links = outermost.slice(0, LISTED).flatMap((part, at) => {
      const path = result.path(part);
      const note = !part ? " (all of it)" : result.positions[part] ? " (the rest of the list)" : "";
      const link = button("chip", () => this.link(result, part), clipped(path, 80));
      return [at ? " " : "", link, note];
    });
    const more = outermost.length > LISTED ? ` and ${grouped(outermost.length - LISTED)} more` : "";
    const clauses = this.clauses(lighting, ["is copied to", "goes into", "steers"], "result cell");
    return [
      ...(clauses.length ? ["It ", ...clauses, ". "] : []),
      `It can change ${counted(outermost.length, "part")} of ${scope}: `,
      ...links,
      more,
    ];
  }

  formula({ forest, parts: [part], way }) {
    const content = forest.content(part);
    const root = this.formulas.roots[content];
    if (way || root < 0 || root % 3 === TEXT_PIECE) return [];
    const isCopy = root % 3 === INPUT_PIECE;
    const formula = make(`p.formula.${isCopy ? "copied" : "computed"}`, this.formulas.whole(root));
    return [make("h3", isCopy ? "A copy of" : "Formula"), formula];
  }

  /** Pressing an entry goes to the next part that has its role. */
  legendEntry(role, meaning, lighting) {
    const parts = lighting?.byRole[role] ?? [];
    let next = 0;
    const swatch = make("span.swatch", ROLE_NAMES[role]);
    swatch.dataset.role = ROLE_NAMES[role];
    const entry = button(
      `entry.${ROLE_NAMES[role]}`,
      () => this.link(lighting.forest, parts[next++ % parts.length]),
      swatch,
      make(
        "span.meaning",
        meaning,
        parts.length && make("span.columns", this.columnsOf(lighting.forest, parts)),
      ),
      make("span.count", lighting ? grouped(parts.length) : ""),
    );
    entry.disabled = !parts.length;
    return titled(entry, parts.length ? "Go to the next one" : "");
  }

  /** The paths of a few parts, or the columns that many are in. */
  columnsOf(forest, parts) {
    if (parts.length <= 2) return parts.map((part) => clipped(forest.path(part), 60)).join(", ");
    const samples = new Map();
    for (const part of parts) {
      if (!samples.has(forest.column(part))) samples.set(forest.column(part), part);
      if (samples.size > LISTED) break;
    }
    const paths = [...samples.values()].map((part) => clipped(forest.path(part, true), 60));
    const table = (path) => path?.slice(0, path.lastIndexOf("[*].") + 1);
    const short = paths.map((path, at) =>
      table(path) && table(path) === table(paths[at - 1])
        ? path.slice(table(path).length + 2)
        : path,
    );
    return short.slice(0, LISTED).join(", ") + (short.length > LISTED ? ", …" : "");
  }
}
