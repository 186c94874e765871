// The inputs, or the result: values whose parts are numbered in pre-order.
// A list is a chain of "cons" parts, each holding an element and the rest, that ends in "nil".

const SCALARS = new Set(["number", "text", "date", "boolean", "hole", "summed"]);

class Forest {
  constructor({ roots, parts, forms, origins = [], labels = {} }) {
    this.roots = roots.map((root, at) => ({ ...root, origin: origins[at] }));
    this.labels = labels;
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
      const numbers = [];
      let count = 0;
      for (const root of this.roots) this.columns[root.part] = count++;
      for (let parent = 0; parent < this.size; parent++) {
        const { arity, text } = this.form(parent);
        if (!arity) continue;
        const below = (numbers[this.columns[this.lists[parent]]] ??= new Map());
        if (!below.has(text)) below.set(text, (count += arity) - arity);
        let next = below.get(text);
        for (let child = parent + 1; child < this.ends[parent]; child = this.ends[child])
          this.columns[child] = next++;
      }
    }
    return this.columns[part];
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
    const steps = [];
    if (this.positions[part]) steps.push(`[${this.positions[part]}:]`);
    part = this.lists[part];
    for (let parent; (parent = this.parents[part]) >= 0; part = this.lists[parent]) {
      const { kind, text, fields } = this.form(parent);
      if (kind === "cons") steps.push(every ? "[*]" : `[${this.positions[parent]}]`);
      else steps.push(`.${fields ? this.fields(parent).find(([, at]) => at === part)[0] : text}`);
    }
    return this.rootOf(part).name + steps.reverse().join("");
  }

  /** The line of its file that an input part came from, if that is known. */
  line(part) {
    const root = this.rootOf(part);
    let link = this.parents[part];
    while (link >= 0 && this.lists[link] !== root.part) link = this.parents[this.lists[link]];
    return link >= 0 ? root.origin?.lines[this.positions[link]] : undefined;
  }

  /** The file and line that an input part came from, or "". */
  place(part) {
    const { origin } = this.rootOf(part);
    const line = this.line(part);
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
    if (kind !== "cons" && !fields)
      return `${text} ${this.preview(part + 1, room - text.length - 1)}`;
    let shown = "";
    const add = (label, child) => {
      shown += (shown && ", ") + label;
      shown += shown.length < room ? this.preview(child, room - shown.length - 2) : "…";
      return !shown.endsWith("…");
    };
    if (fields) {
      this.fields(part).every(([label, child]) =>
        add(kind === "tuple" ? "" : `${label} = `, child),
      );
      return kind === "tuple" ? `(${shown})` : `{${shown}}`;
    }
    while (this.kind(part) === "cons" && add("", part + 1)) part = this.ends[part + 1];
    return `[${shown}${this.kind(part) === "hole" ? ", ▆▆…" : ""}]`;
  }
}
