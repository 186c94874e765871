// What a selection lights up on the other side: the answers of `tml why` and `tml impact`.
// A selection has a `forest`, a `path`, its `parts`, and for a column its `holes` and the `way`.

const SHAPE = 4; // beside the three roles: structure that matters, such as a list's length
const ROLE_NAMES = ["", "control", "computed", "copied", "shape"];
const STRONGEST_FIRST = [COPIED, COMPUTED, CONTROL, SHAPE];
const STEERS = (1 << CONTROL) | (1 << SHAPE);
const IN_FIGURE = 1 << 5; // the bit, beside those of the roles, of a row that is in the selection

class Lighting {
  /** `roles` has one for each part of `forest`. `tables` have the rows that are in the selection. */
  constructor(forest, roles, tables = []) {
    this.forest = forest;
    this.roles = roles;
    this.tables = tables;
    this.muted = 0; // the bits of the roles that are not to be shown
    this.isRow = new Uint8Array(forest.size);
    this.byRole = ROLE_NAMES.map(() => []);
    this.inside = new Uint8Array(forest.size); // a bit for each role in or under a part
    for (const { rows } of tables)
      for (const row of rows) this.inside[row] = this.isRow[row] = IN_FIGURE;
    for (let part = forest.size - 1; part >= 0; part--) {
      if (roles[part]) {
        this.inside[part] |= 1 << roles[part];
        this.byRole[roles[part]].push(part);
      }
      if (forest.parents[part] >= 0) this.inside[forest.parents[part]] |= this.inside[part];
    }
    for (const parts of this.byRole) parts.reverse();
  }

  /** The role that a part is shown with. */
  shown(part) {
    return (1 << this.roles[part]) & this.muted ? UNUSED : this.roles[part];
  }

  strongestIn(part) {
    const bits = this.inside[part] & ~this.muted;
    return (bits && STRONGEST_FIRST.find((role) => bits & (1 << role))) || UNUSED;
  }

  /** The first of the `wanted` parts that matter most. */
  foremost(wanted) {
    const [copied, computed, ...steering] = STRONGEST_FIRST.map((role) => this.byRole[role]);
    const rows = this.tables.map((table) => table.rows);
    for (const parts of [copied, computed, ...rows, ...(this.muted ? [] : steering)]) {
      const first = parts.find(wanted);
      if (first !== undefined) return first;
    }
  }
}

function markSelected({ forest, parts }, marks, nodeOf) {
  for (const selected of parts) {
    for (let part = selected; part < forest.ends[selected]; part++) {
      if (forest.kind(part) !== "hole") marks[nodeOf(part)] = COPIED;
    }
  }
  marks[0] = UNUSED;
}

/** The inputs behind a selection in the result, with the marked nodes and program sites. */
function why(run, selection) {
  const { graph, inputs, result, resultNodes, inputCells } = run;
  const marks = graph.newMarks();
  const passed = new Uint8Array(result.size);
  const way = [...selection.parts.map((part) => result.parents[part]), ...(selection.way ?? [])];
  for (let part of way) {
    for (; part >= 0 && !passed[part]; part = result.parents[part]) {
      passed[part] = 1;
      marks[resultNodes[part]] = CONTROL;
    }
  }
  // A path that names a value by its key shows the key too.
  for (let part = selection.way?.at(-1) ?? selection.parts[0], above; part > 0; part = above) {
    above = result.parents[part];
    if (!result.isPair(above) || !result.keys[above][0] || part === above + 1) continue;
    for (let key = above + 1; key < part; key++) marks[resultNodes[key]] = CONTROL;
  }
  markSelected(selection, marks, (part) => resultNodes[part]);
  const sites = graph.sweepBackward(marks, run.listing.extents.length);

  const own = marks.subarray(1);
  const hasMarkedChild = (part) => {
    for (let child = part + 1; child < inputs.ends[part]; child = inputs.ends[child])
      if (own[child]) return true;
    return false;
  };
  const roles = new Uint8Array(inputs.size);
  for (let part = 0; part < inputs.size; part++) {
    if (!own[part] || inputs.kind(part) === "hole") continue;
    const content = inputs.content(part);
    if (inputCells[part]) roles[part] = Math.max(own[part], own[content]);
    else if (!hasMarkedChild(part)) roles[part] = SHAPE;
    part = content;
  }
  return { lighting: new Lighting(inputs, roles, run.rowGraph.rowsIn(selection)), marks, sites };
}

/** The parts of the result that a selection in the inputs can change, and the outermost ones. */
function impact({ graph, result, resultNodes }, selection) {
  const marks = graph.newMarks();
  markSelected(selection, marks, (part) => part + 1);
  graph.sweepForward(marks);

  const roles = new Uint8Array(result.size);
  const outermost = [];
  let changedUntil = 0; // whatever is in a part that can change can change too
  for (let part = 0; part < result.size; part++) {
    if (result.kind(part) === "hole") continue;
    const content = result.content(part);
    const role = Math.max(marks[resultNodes[part]], marks[resultNodes[content]]);
    const isOutermost = role && part >= changedUntil;
    if (isOutermost) {
      outermost.push(part);
      changedUntil = result.ends[part];
    }
    const isCell = result.isLeaf(part) && result.kind(part) !== "nil";
    if (isCell && part < changedUntil) roles[part] = Math.max(role, CONTROL);
    else if (isOutermost) roles[part] = SHAPE;
    part = content;
  }
  return { lighting: new Lighting(result, roles), outermost };
}
