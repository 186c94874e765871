// Opens the page, and keeps its panes in step with the selection.

const NOTICES = {
  trace: ["Full run", "This page contains the input data."],
  disclosure: ["Slice", "What is blacked out is not in this page."],
  obfuscation: ["Slice", "What is blacked out is not in this page."],
};

class Explorer {
  constructor(contents) {
    const run = (this.run = {
      ...contents,
      inputs: new Forest(contents.inputs),
      result: new Forest(contents.result),
      graph: new Graph(contents.graph),
      inputCells: contents.inputs.cells,
    });
    run.rowGraph = new RowGraph(run);
    this.selection = this.found = null;
    this.introduce();
    this.grids = [];
    const resultWidth = this.addGrids(run.result, find("#result .grids"));
    const inputWidth = this.addGrids(run.inputs, find("#inputs .grids"));
    // A table gets its whole width, as far as that leaves room for the other panes.
    const column = (width, most) => `minmax(min(${width}px, ${most}vw), ${Math.min(width, 640)}fr)`;
    find("#panes").style.setProperty("--result", column(Math.max(resultWidth + 20, 430), 42));
    find("#panes").style.setProperty("--inputs", column(Math.max(inputWidth + 20, 380), 33));
    this.listing = new ListingView(run, find("#program .scroll"));
    const point = (site) => this.listing.point(site);
    this.outline = new OutlineView(run, find("#trace .scroll"), point);
    this.answer = new AnswerView(run, (...where) => this.goTo(...where), point);
    this.charts = new Charts(
      run.result,
      (selection) => this.select(selection),
      () => this.viewChanged(),
    );
    for (const control of ["#arrangement", "#steering"])
      find(control).addEventListener("change", () => this.light());
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.select(null));
    this.selectFirst();
  }

  introduce() {
    const { kind, listing } = this.run;
    const [heading, text] = NOTICES[kind];
    const name =
      (kind === "trace" && listing.files.at(-1)?.name.split(/[\\/]/).at(-1)) || "explorer";
    document.title = `${visible(name)} · tml`;
    fill(find("#title"), [name]);
    const hasSums = this.run.inputs.forms.some((form) => form.kind === "summed");
    const sums = hasSums && " Cells marked “counted” are hidden too, but are in its sums.";
    fill(find("#notice"), [make("strong", heading), text, sums]);
    find("#notice").classList.add(kind);
  }

  /** A grid for each table, and one for all other values. Gives the width of the widest. */
  addGrids(forest, container) {
    const layouts = forest.roots.map((root) => new Layout(forest, [root]));
    const trees = layouts.filter((layout) => !layout.rootTable).map(({ roots }) => roots[0]);
    const tables = layouts.filter((layout) => layout.rootTable);
    const grids = [...(trees.length ? [new Layout(forest, trees)] : []), ...tables].map(
      (layout) => {
        const names = layout.roots.map(({ name }) => name).join(", ");
        const grid = new Grid(layout, forest === this.run.result ? "Result" : names, (one) =>
          this.select(one),
        );
        const files = layout.roots
          .map(({ origin }) => origin?.file)
          .filter(Boolean)
          .join(", ");
        const isCaptioned = forest === this.run.inputs && (layout.rootTable || files);
        const caption =
          isCaptioned && make("h3", layout.rootTable && names, make("span.aside", files));
        container.append(make("div.value", caption, grid.element));
        return grid;
      },
    );
    if (!grids.length) container.append(make("p.empty", "This result uses no input."));
    this.grids.push(...grids);
    return Math.max(0, ...grids.map((grid) => grid.width));
  }

  /** Starts on a cell that shows what the page is for: the early one with the fullest formula. */
  selectFirst() {
    const { result } = this.run;
    const { formulas } = this.answer;
    const worth = (part) => {
      const root = formulas.roots[result.content(part)];
      const isNumber = result.kind(result.content(part)) === "number";
      if (root < 0) return 0;
      return (
        (root % 3 === TERM_PIECE ? 2 : 1) +
        Math.min(formulas.mentions(root), 2) * (isNumber ? 2 : 1)
      );
    };
    let best = -1;
    for (let part = 0, seen = 0; part < result.size && seen < 40; part = result.content(part) + 1) {
      if (!result.isLeaf(part) || result.kind(result.content(part)) === "hole") continue;
      if (best < 0 || worth(part) > worth(best)) best = part;
      seen++;
    }
    this.select(best < 0 ? null : { forest: result, path: result.path(best), parts: [best] });
    if (best >= 0) this.reveal(result, best);
    // The first columns say which row is which, so they matter more than the selected cell.
    for (const { scroller } of this.grids) scroller.scrollLeft = 0;
  }

  select(selection) {
    const isWhy = selection?.forest === this.run.result;
    this.selection = selection;
    this.found = selection && (isWhy ? why : impact)(this.run, selection);
    this.answer.show(selection, this.found);
    const fades = isWhy && this.run.outline;
    this.listing.fade(fades ? this.listing.slice(this.found) : null);
    this.outline.show(this.found?.marks);
    fill(find("#program .aside"), [fades && "faded parts played no role"]);
    fill(find("#trace .aside"), [
      this.run.outline && (isWhy ? "the calls and branches behind it" : "all calls and branches"),
    ]);
    this.light();
  }

  light() {
    const lighting = this.found?.lighting;
    const isQuiet = lighting?.forest === this.run.inputs && !find("#steering").checked;
    if (lighting) lighting.muted = isQuiet ? STEERS : 0;
    find("#tests").hidden = isQuiet;
    for (const view of [...this.grids, this.charts])
      view.update(this.selection, lighting, find("#arrangement").value);
  }

  viewChanged() {
    this.light();
    const { selected, view } = this.charts;
    if (this.charts.shows(selected)) view.reveal(selected);
    else if (!view && selected >= 0 && !this.selection.way) this.reveal(this.run.result, selected);
  }

  reveal(forest, part) {
    const { charts } = this;
    if (forest === this.run.result && charts.shows(part)) return charts.view.reveal(part);
    if (forest === this.run.result && charts.view) charts.switchTo("table");
    return this.grids.find((grid) => grid.forest === forest && grid.holds(part)).reveal(part, true);
  }

  /** Going to a steering cell is a way of asking to see those. */
  goTo(forest, part, isRow) {
    const { lighting } = this.found;
    if (lighting.roles[part] !== lighting.shown(part) && !isRow) find("#steering").click();
    const cell = this.reveal(forest, part);
    cell?.classList.add("found");
    cell?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

find("#theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
});

try {
  const contents = await unpack(find("#contents").textContent);
  find("#failure").hidden = true;
  find("#panes").hidden = false;
  new Explorer(contents);
  document.body.dataset.ready = "true";
} catch (error) {
  find("#failure").hidden = false;
  fill(find("#failure"), [
    `This page is damaged, or the browser is too old for it (${error.message}).`,
  ]);
  throw error;
}
