// What a selection lights up on the other side: the answers of `tml why` and `tml impact`.
// A selection has a `forest`, a `path`, its `parts`, and for a column the parts on the `way` too.

const SHAPE = 4; // beside the three roles: structure that matters, such as a list's length
const ROLE_NAMES = ["", "control", "computed", "copied", "shape"];
const STRONGEST_FIRST = [COPIED, COMPUTED, CONTROL, SHAPE];

class Lighting {
  /** `roles` has one for each part of `forest`. */
  constructor(forest, roles) {
    this.forest = forest;
    this.roles = roles;
    this.byRole = ROLE_NAMES.map(() => []);
    this.inside = new Uint8Array(forest.size); // a bit for each role in or under a part
    for (let part = forest.size - 1; part >= 0; part--) {
      if (roles[part]) {
        this.inside[part] |= 1 << roles[part];
        this.byRole[roles[part]].push(part);
      }
      if (forest.parents[part] >= 0) this.inside[forest.parents[part]] |= this.inside[part];
    }
    for (const parts of this.byRole) parts.reverse();
  }

  strongestIn(part) {
    return STRONGEST_FIRST.find((role) => this.inside[part] & (1 << role)) ?? UNUSED;
  }

  /** The first of the `wanted` parts that matter most. */
  foremost(wanted) {
    const firsts = STRONGEST_FIRST.map((role) => this.byRole[role].find(wanted));
    return firsts.find((part) => part !== undefined);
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
  markSelected(selection, marks, (part) => resultNodes[part]);
  const sites = graph.sweepBackward(marks, run.listing.extents.length);

  const own = marks.subarray(1);
  const roles = new Uint8Array(inputs.size);
  for (let part = 0; part < inputs.size; part++) {
    if (!own[part] || inputs.kind(part) === "hole") continue;
    const content = inputs.content(part);
    if (inputCells[part]) roles[part] = Math.max(own[part], own[content]);
    else if (!inputs.children(part).some((child) => own[child])) roles[part] = SHAPE;
    part = content;
  }
  return { lighting: new Lighting(inputs, roles), marks, sites };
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
