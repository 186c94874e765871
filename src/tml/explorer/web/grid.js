// A scrolling view of a layout's lines, with a cursor. Only the lines in sight have elements.

const LINE_HEIGHT = 26; // as in grid.css
const SPARE_LINES = 6;
const INDENT = 16;
const DEEPEST_INDENT = 30;
const MAP_BANDS = 150;
const ROW_BAND = ROLE_NAMES.length;

/** How far down a key moves the cursor, if it does. */
const rowsMovedBy = (key, page) =>
  ({ ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity })[key];

class Grid {
  static made = 0;

  /** `choose` is given each selection that the reader makes here. */
  constructor(layout, name, choose, cells = new Cells(layout)) {
    this.layout = layout;
    this.forest = layout.forest;
    this.cells = cells;
    this.choose = choose;
    this.cursorId = `cursor-${Grid.made++}`;
    this.cursor = { line: layout.rootTable ? 1 : 0, cell: 0 };
    this.selection = this.lighting = null;
    this.filter = 0; // a bit for each role that keeps a row in view, or 0 to show all
    this.figure = null; // the selection whose rows come first
    this.drawn = [0, 0]; // the range of lines that have elements
    this.sheet = make("div.sheet");
    this.scroller = Object.assign(make("div.scroller", this.sheet), {
      tabIndex: 0,
      role: "grid",
      ariaLabel: visible(name),
    });
    this.map = Object.assign(make("div.map"), { ariaHidden: "true" });
    this.element = make("div.grid", this.scroller, this.map);
    this.scroller.setAttribute("aria-activedescendant", this.cursorId);
    this.scroller.addEventListener("scroll", () => this.drawIfMoved());
    this.scroller.addEventListener("click", (event) => this.click(event));
    this.scroller.addEventListener("keydown", (event) => this.key(event));
    new ResizeObserver(() => this.drawIfMoved()).observe(this.scroller);
    this.layOut();
  }

  /** The width that would show a table whole. */
  get width() {
    return this.layout.rootTable
      ? this.cells.of(this.lines[0]).reduce((sum, { width }) => sum + width, 0)
      : 0;
  }

  /** `arrangement` is "first", "only" or "all": what to do with the rows that are lit. */
  update(selection, lighting, arrangement) {
    this.selection = selection?.forest === this.forest ? selection : null;
    this.lighting = lighting?.forest === this.forest ? lighting : null;
    this.element.classList.toggle("lit", Boolean(this.lighting));
    const wasArranged = this.filter || this.figure;
    this.filter = this.lighting && arrangement === "only" ? ~(1 << UNUSED) & ~lighting.muted : 0;
    // Choosing a cell among the rows that were brought together leaves them where they are.
    if (arrangement !== "first" || !this.selection) this.figure = null;
    if (arrangement === "first" && this.lighting?.tables.length)
      this.figure = { path: selection.path, has: (part) => lighting.inside[part] & IN_FIGURE };
    if (wasArranged || this.filter || this.figure) this.layOut();
    else this.drawMap();
    if (this.lighting && (this.filter || this.figure)) this.scroller.scrollTop = 0;
    const first = this.lighting?.foremost((part) => this.holds(part));
    if (first === undefined || !this.reveal(first, false)) this.draw();
  }

  /** Works the lines out again, keeping the cursor on its line and that line where it is. */
  layOut() {
    const { filter, lighting, cursor, scroller } = this;
    const before = this.lines?.[cursor.line];
    const offset = cursor.line * LINE_HEIGHT - scroller.scrollTop;
    const involved = (part, link) => (lighting.inside[part] | (1 << lighting.roles[link])) & filter;
    this.lines = this.layout.lines(filter ? involved : () => true, this.figure);
    const same = this.lines.findIndex(
      ({ type, part }) => type === before?.type && part === before.part,
    );
    cursor.line = same >= 0 ? same : Math.min(cursor.line, this.lines.length - 1);
    const height = this.lines.length * LINE_HEIGHT;
    this.sheet.style.height = `${height}px`;
    this.element.style.minHeight = `${Math.min(height, 5 * LINE_HEIGHT)}px`;
    scroller.ariaRowCount = this.lines.length;
    scroller.scrollTop = same >= 0 ? same * LINE_HEIGHT - offset : 0;
    this.drawMap();
  }

  inSight() {
    const { scrollTop, clientHeight } = this.scroller;
    return [
      Math.floor(scrollTop / LINE_HEIGHT),
      Math.ceil((scrollTop + clientHeight) / LINE_HEIGHT),
    ];
  }

  drawIfMoved() {
    const [low, high] = this.inSight();
    if (low < this.drawn[0] || high > this.drawn[1]) this.draw();
    this.map.hidden = this.scroller.scrollHeight <= this.scroller.clientHeight;
  }

  draw() {
    const [low, high] = this.inSight();
    this.drawn = [Math.max(low - SPARE_LINES, 0), high + SPARE_LINES];
    const shown = new Set([0, this.cursor.line]);
    for (let at = this.drawn[0]; at < Math.min(this.drawn[1], this.lines.length); at++)
      shown.add(at);
    fill(
      this.sheet,
      [...shown].sort((one, other) => one - other).map((at) => this.lineElement(at)),
    );
  }

  lineElement(at) {
    const line = this.lines[at];
    const cells = this.cells.of(line);
    const cursor = at === this.cursor.line ? this.nearest(cells, this.cursor.cell) : -1;
    const element = make(
      `div.line.${line.type}`,
      cells.map((cell, position) => {
        const made = this.cellElement(cell, line);
        made.dataset.cell = position;
        if (position === cursor) made.id = this.cursorId;
        return made;
      }),
    );
    Object.assign(element, { role: "row", ariaRowIndex: at + 1 });
    if (line.link !== undefined && this.lighting?.isRow[line.part]) {
      element.dataset.inFigure = this.forest.path(line.part);
      element.ariaDescription = "in the selection";
    }
    element.classList.toggle("pinned", at === 0 && line.type === "header");
    element.style.top = `${at * LINE_HEIGHT}px`;
    if (line.type === "divider" && this.width) element.style.width = `${this.width}px`;
    element.style.setProperty("--indent", `${Math.min(line.depth, DEEPEST_INDENT) * INDENT}px`);
    return element;
  }

  cellElement(cell, line) {
    const { forest, lighting } = this;
    const label = cell.covers?.[0] === cell.part && forest.labels[cell.part];
    const element = make(
      `div.cell.${cell.style}`,
      cell.fold && make("span.twisty"),
      make("span.content", cell.content, label && make("span.tag", `@${label}`)),
      cell.style.startsWith("hole") && redaction(),
      cell.drawing,
    );
    element.role = line.type === "header" ? "columnheader" : "gridcell";
    if (cell.width) element.style.width = `${cell.width}px`;
    if (cell.left) element.style.left = `${cell.left}px`;
    if (cell.column) titled(element, cell.content);
    if (cell.fold) element.ariaExpanded = cell.isOpen;
    const selection = this.selectionOf(cell, line, true);
    const lit = cell.covers?.find((part) => lighting?.shown(part));
    const role = cell.style.startsWith("structure")
      ? lighting?.strongestIn(cell.part)
      : lighting?.roles[lit];
    if (role) element.dataset.role = element.ariaDescription = ROLE_NAMES[role];
    if (lit !== undefined) element.dataset.lit = forest.path(lit);
    if (selection) {
      element.dataset.path = selection.path;
      element.ariaSelected = selection.path === this.selection?.path;
      const notes = [
        clipped(selection.path, 200),
        cell.title,
        (cell.content.length > 24 || leadingDigits(cell.content) !== cell.content) && cell.content,
      ];
      titled(element, [...notes, ROLE_NAMES[role]].filter(Boolean).join("\n"));
    }
    return element;
  }

  /** What choosing a cell selects: nothing where it is hidden. */
  selectionOf({ part, column }, { table }, pathOnly = false) {
    const { forest } = this;
    const isVisible = (one) => forest.kind(one) !== "hole";
    if (!column)
      return part !== undefined && isVisible(part)
        ? { forest, path: forest.path(part), parts: [part] }
        : null;
    if (!column.parts.some(isVisible)) return null;
    const path = `${forest.path(table.list)}[*]${column.steps}`;
    if (pathOnly) return { path };
    const records = column.route.at(-1).filter(isVisible);
    return {
      forest,
      path,
      parts: column.parts.filter((one) => isVisible(one) && !forest.isGridEnd(one)),
      way: [...records, table.links.at(-1), table.end],
      holes: column.parts.filter((one, row) => !isVisible(one) && isVisible(column.route.at(-1)[row])),
    };
  }

  /** A strip beside the scroll bar that shows where the lit lines are. */
  drawMap() {
    const bands = new Uint8Array(MAP_BANDS);
    const { lines, lighting } = this;
    lines.forEach(({ type, part }, at) => {
      if (!lighting?.inside[part] || !(type === "row" || this.layout.inline(part))) return;
      const role = lighting.isRow[part] ? ROW_BAND : lighting.strongestIn(part) % SHAPE;
      const low = Math.floor((at * MAP_BANDS) / lines.length);
      for (let band = low; band < ((at + 1) * MAP_BANDS) / lines.length; band++)
        bands[band] = Math.max(bands[band], role);
    });
    const starts = [...bands.keys()].filter((band) => bands[band] !== bands[band - 1]);
    fill(
      this.map,
      starts.map((start, at) => {
        const stretch = make(`span.${[...ROLE_NAMES, "in-figure"][bands[start]] || "unused"}`);
        stretch.style.flexGrow = (starts[at + 1] ?? MAP_BANDS) - start;
        return stretch;
      }),
    );
  }

  /** The position of the cell nearest to `wanted` that the cursor can be on. */
  nearest(cells, wanted, direction = 1) {
    const stops = cells.flatMap(({ part, column }, at) =>
      column || part !== undefined ? [at] : [],
    );
    const found =
      direction > 0 ? stops.find((at) => at >= wanted) : stops.findLast((at) => at <= wanted);
    return found ?? stops.at(direction > 0 ? -1 : 0) ?? 0;
  }

  click({ target }) {
    const cell = target.closest(".cell");
    if (!cell) return;
    this.cursor = { line: cell.parentElement.ariaRowIndex - 1, cell: Number(cell.dataset.cell) };
    this.act(target.matches(".twisty"));
  }

  act(folding) {
    const line = this.lines[this.cursor.line];
    const cells = this.cells.of(line);
    const cell = cells[this.nearest(cells, this.cursor.cell)];
    if (folding && cell.fold) {
      if (!cell.fold.delete(cell.part)) cell.fold.add(cell.part);
      this.layOut();
      return this.draw();
    }
    const selection = this.selectionOf(cell, line);
    if (selection) this.choose(selection);
    else this.draw();
  }

  key(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { cursor, lines } = this;
    const page = Math.max(Math.floor(this.scroller.clientHeight / LINE_HEIGHT) - 2, 1);
    const down = rowsMovedBy(event.key, page);
    const across = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (down) {
      cursor.line = clamp(cursor.line + down, 0, lines.length - 1);
    } else if (across) {
      const cells = this.cells.of(lines[cursor.line]);
      cursor.cell = this.nearest(cells, this.nearest(cells, cursor.cell) + across, across);
    } else if (event.key === "Enter" || event.key === " ") {
      this.act(event.key === " ");
    } else {
      return;
    }
    event.preventDefault();
    this.scrollToCursor(0);
  }

  /** If the cursor is out of sight, scrolls until it has `margin` lines before it. */
  scrollToCursor(margin) {
    const { scroller } = this;
    const top = this.cursor.line * LINE_HEIGHT;
    const highest = top - (this.layout.rootTable ? LINE_HEIGHT : 0);
    const lowest = top + LINE_HEIGHT - scroller.clientHeight;
    const isInSight = lowest <= scroller.scrollTop && scroller.scrollTop <= highest;
    const wanted = margin && !isInSight ? highest - margin * LINE_HEIGHT : scroller.scrollTop;
    scroller.scrollTop = clamp(wanted, lowest, highest);
    this.draw();
    const cell = this.sheet.querySelector(`#${this.cursorId}`);
    const right = cell.offsetLeft + cell.offsetWidth - scroller.clientWidth;
    const before = [...cell.parentElement.querySelectorAll(".gutter, .label")];
    const gutter = before.reduce((sum, { offsetWidth }) => sum + offsetWidth, INDENT);
    scroller.scrollLeft = Math.min(Math.max(scroller.scrollLeft, right), cell.offsetLeft - gutter);
    return cell;
  }

  holds(part) {
    return this.layout.roots.some(
      (root) => root.part <= part && part < this.forest.ends[root.part],
    );
  }

  /** Moves the cursor to a part and brings it into sight. Gives its element, if it has one. */
  reveal(part, unfolding) {
    const { forest } = this;
    if (unfolding && this.layout.uncover(part)) {
      this.layOut();
      this.draw();
    }
    const isEnd = forest.positions[part] && forest.kind(part) !== "cons";
    const target = forest.positions[part] && !isEnd ? part + 1 : part;
    let best = -1;
    this.lines.forEach((line, at) => {
      const holds = isEnd
        ? line.part === part || line.part === forest.lists[part]
        : line.part <= target && target < forest.ends[line.part];
      if (holds && (best < 0 || line.part > this.lines[best].part)) best = at;
    });
    if (best < 0) return null;
    const cells = this.cells.of(this.lines[best]);
    const cell = cells.findLastIndex((one) => one.part <= target && target < forest.ends[one.part]);
    this.cursor = { line: best, cell: Math.max(cell, 0) };
    return this.scrollToCursor(3);
  }
}
