// The inputs, or the result: values whose parts are numbered in pre-order.
// A list is a chain of "cons" parts, each holding an element and the rest, that ends in "nil".

const SCALARS = new Set(["number", "text", "date", "boolean", "hole", "summed"]);

class Forest {
  constructor({ roots, parts, forms, isDynamic, keys, origins = [], labels = {} }) {
    this.roots = roots.map((root, at) => ({ ...root, origin: origins[at] }));
    Object.assign(this, { labels, isDynamic, keys });
    this.size = parts.length;
    this.parts = parts;
    this.forms = forms.map(([kind, text, arity, fields]) => ({ kind, text, arity, fields }));
    this.ends = new Int32Array(this.size); // where each part's descendants stop
    this.parents = new Int32Array(this.size).fill(-1);
    this.lists = new Int32Array(this.size); // for a list or its rest: the whole list
    this.positions = new Int32Array(this.size); // and how far into it that is
    for (let part = this.size - 1; part >= 0; part--) {
      let next = part + 1;
      for (let left = this.form(part).arity; left; left--) {
        this.parents[next] = part;
        next = this.ends[next];
      }
      this.ends[part] = next;
    }
    for (let part = 0; part < this.size; part++) {
      const parent = this.parents[part];
      const isRest = parent >= 0 && this.kind(parent) === "cons" && part !== parent + 1;
      this.lists[part] = isRest ? this.lists[parent] : part;
      this.positions[part] = isRest ? this.positions[parent] + 1 : 0;
    }
  }

  form(part) {
    return this.forms[this.parts[part]];
  }

  kind(part) {
    return this.form(part).kind;
  }

  /** An option of a scalar is one cell, though it has two parts. */
  isFilledOption(part) {
    return this.kind(part) === "some" && SCALARS.has(this.kind(part + 1));
  }

  isLeaf(part) {
    return !this.form(part).arity || this.isFilledOption(part);
  }

  /** The part that holds a cell's value. */
  content(part) {
    return this.isFilledOption(part) ? part + 1 : part;
  }

  /** The cell that a part is, or is the value of. */
  cellOf(part) {
    return part && this.parents[part] === part - 1 && this.isFilledOption(part - 1)
      ? part - 1
      : part;
  }

  isElement(part) {
    return part > 0 && this.kind(part - 1) === "cons";
  }

  /** Whether a part is a key with its value, in a dict that is held as a list of those. */
  isPair(part) {
    const list = this.kind(part) === "tuple" && this.isElement(part) && this.lists[part - 1];
    return list > 0 && this.kind(list - 1) === "mapping";
  }

  /** Whether a part is an item of a list that is a whole value, as a script's printed lines are. */
  isLine(part) {
    return this.isElement(part) && this.parents[this.lists[part - 1]] < 0;
  }

  children(part) {
    const found = [];
    for (let child = part + 1; child < this.ends[part]; child = this.ends[child]) found.push(child);
    return found;
  }

  /** A record's labels with their parts, in the program's order. */
  fields(part) {
    const children = this.children(part);
    return this.form(part).fields.map(([label, position]) => [label, children[position]]);
  }

  /** A list's cons parts, and what ends it: nil or a hole. */
  spine(part) {
    const links = [];
    for (; this.kind(part) === "cons"; part = this.ends[part + 1]) links.push(part);
    return { links, end: part };
  }

  /** A number that is the same for parts whose paths differ in list positions alone. */
  column(part) {
    if (!this.columns) {
      this.columns = new Int32Array(this.size);
      const named = []; // for each column, those below it: by their step, and by their parent's form
      let count = 0;
      for (const root of this.roots) this.columns[root.part] = count++;
      for (let parent = 0; parent < this.size; parent++) {
        if (!this.form(parent).arity) continue;
        const below = (named[this.columns[this.lists[parent]]] ??= new Map());
        const columnAt = (step) => below.get(step) ?? below.set(step, count++).get(step);
        const form = this.isGridRow(parent) ? `at ${this.positions[parent]}` : this.parts[parent];
        if (!below.has(form)) below.set(form, this.columnSteps(parent).map(columnAt));
        const columns = below.get(form);
        for (let child = parent + 1, at = 0; child < this.ends[parent]; child = this.ends[child])
          this.columns[child] = columns[at++];
      }
    }
    return this.columns[part];
  }

  /** What tells the columns of a part's children from any others below its own. */
  columnSteps(part) {
    const { kind, text, fields } = this.form(part);
    if (kind === "cons") return [this.isGridRow(part) ? `[${this.positions[part]}]` : "[*]", "[:]"];
    if (!fields) return [`.${text}`];
    return [...fields].sort((one, other) => one[1] - other[1]).map((field) => field[3]);
  }

  /** Whether a part is a row of a table whose rows are lists, or the rest of such a row. */
  isGridRow(part) {
    const link = this.lists[part] - 1;
    if (!this.isDynamic || this.kind(part) !== "cons" || !this.isElement(link + 1)) return false;
    const root = this.rootOf(part);
    return root.isGrid && this.lists[link] === root.part;
  }

  /** Whether a part is the end of such a row, which stands for the cells that it lacks. */
  isGridEnd(part) {
    return this.kind(part) === "nil" && this.rootOf(part).isGrid && this.isElement(this.lists[part]);
  }

  /** How many parts a part's column has. */
  columnSize(part) {
    const column = this.column(part);
    this.columnSizes ??= [];
    return (this.columnSizes[column] ??= this.columns.reduce((sum, one) => sum + (one === column), 0));
  }

  rootOf(part) {
    return this.roots.findLast((root) => root.part <= part);
  }

  /** The path that the commands use. With `every`, that of the part's whole column. */
  path(part, every = false) {
    const way = []; // each parent, with its child that leads to the part
    for (let child = this.lists[part], parent; (parent = this.parents[child]) >= 0;) {
      way.push([parent, child]);
      child = this.lists[parent];
    }
    const steps = [];
    let listsBefore = 0;
    for (const [parent, child] of way.reverse()) {
      const { kind, text, fields } = this.form(parent);
      if (kind === "cons") {
        listsBefore++;
        steps.push(every && !this.isGridRow(parent) ? "[*]" : `[${this.positions[parent]}]`);
      } else if (this.isPair(parent)) {
        const [, position] = steps.splice(-2);
        const byKey = child > parent + 1 && !every && this.keys[parent][Number(listsBefore > 1)];
        steps.push(byKey || `.${child > parent + 1 ? "values" : "keys"}()${position}`);
      } else if (fields) {
        const position = this.children(parent).indexOf(child);
        steps.push(fields.find((field) => field[1] === position)[listsBefore ? 3 : 2]);
      } else {
        steps.push(kind === "mapping" ? ".items()" : this.isDynamic ? "" : `.${text}`);
      }
    }
    if (this.positions[part]) steps.push(`[${this.positions[part]}:]`);
    return this.rootOf(part).name + steps.join("");
  }

  /** Whether a list's element is the whole table of one of its input's many files. */
  isFile(element) {
    const { origin, part } = this.rootOf(element);
    return this.lists[element - 1] === part && origin?.starts?.length === 0;
  }

  /** The file that an input part came from and its line there, as far as they are known. */
  source(part) {
    const { origin, part: root } = this.rootOf(part);
    let link = this.parents[part];
    let inner = -1;
    while (link >= 0 && this.lists[link] !== root) {
      inner = link;
      link = this.parents[this.lists[link]];
    }
    const at = this.positions[link];
    if (link < 0 || !origin?.files) return { origin, line: origin?.lines[at] };
    if (this.lists[part] === root) return { origin };
    if (origin.starts.length) {
      const file = origin.starts.findLastIndex((start) => start <= at);
      return { origin: origin.files[file], line: origin.files[file].lines[at - origin.starts[file]] };
    }
    const isInRow = inner >= 0 && this.lists[inner] !== this.lists[part];
    const line = isInRow ? origin.files[at].lines[this.positions[inner]] : undefined;
    return { origin: origin.files[at], line };
  }

  /** The file and line that an input part came from, or "". */
  place(part) {
    const { origin, line } = this.source(part);
    return origin ? origin.file + (line ? `, ${origin.unit} ${line}` : "") : "";
  }

  /** A part in about `room` characters. */
  preview(part, room = 60) {
    part = this.content(part);
    const { kind, text, arity, fields } = this.form(part);
    if (kind === "text") return `"${clipped(text, Math.max(room, 12))}"`;
    if (kind === "date") return text;
    if (kind === "summed") return "▆▆";
    if (kind === "nil") return "[]";
    if (!arity && !fields) return kind === "hole" ? "▆▆" : clipped(text, Math.max(room, 24));
    if (room <= 0) return "…";
    const isKeyed = kind === "mapping" || kind === "set";
    if (kind !== "cons" && !fields && !isKeyed)
      return `${text} ${this.preview(part + 1, room - text.length - 1)}`;
    let shown = "";
    const add = (label, child) => {
      shown += (shown && ", ") + label;
      shown += shown.length < room ? this.preview(child, room - shown.length - 2) : "…";
      return !shown.endsWith("…");
    };
    if (fields) {
      const named = (label) => (!this.isDynamic ? `${label} = ` : text ? `${label}=` : `"${label}": `);
      this.fields(part).every(([label, child]) => add(kind === "tuple" ? "" : named(label), child));
      return kind === "tuple" || text ? `${text}(${shown})` : `{${shown}}`;
    }
    const addItem = (item) =>
      kind === "mapping" && this.isPair(item)
        ? add(`${this.preview(item + 1, 20)}: `, this.ends[item + 1])
        : add("", item);
    if (isKeyed) part++;
    while (this.kind(part) === "cons" && addItem(part + 1)) part = this.ends[part + 1];
    if (this.kind(part) === "hole") shown += `${shown && ", "}▆▆…`;
    return !isKeyed ? `[${shown}]` : shown || kind !== "set" ? `{${shown}}` : "set()";
  }
}
