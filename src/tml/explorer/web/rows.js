// The input rows that are in a selection of the result. `rows.py` describes the graph.

class RowGraph {
  constructor({ rows: { own, elements, counts, uses }, inputs, result }) {
    Object.assign(this, { own, elements, counts, uses, inputs, result });
    this.first = inputs.size + 1;
  }

  /** The tables that have rows in a selection: each one's `rows`, and the `size` of it all. */
  rowsIn({ parts, holes = [] }) {
    const { inputs } = this;
    const reached = this.reachedFrom([...parts, ...holes]);
    const tables = new Map();
    for (let part = 1; part < inputs.size; part++) {
      if (!reached[part + 1] || !inputs.isElement(part) || inputs.isFile(part)) continue;
      const column = inputs.column(part);
      if (!tables.has(column)) tables.set(column, { rows: [], size: inputs.columnSize(part) });
      tables.get(column).rows.push(part);
    }
    return [...tables.values()];
  }

  reachedFrom(parts) {
    const { own, elements, counts, uses, result, first } = this;
    const reached = new Uint8Array(first + counts.length);
    for (const selected of parts) {
      for (let part = selected; part < result.ends[selected]; part++)
        reached[own[part]] = reached[elements[part]] = 1;
      // What the records around it stand for, as far out as a list.
      let around = selected;
      while ((around = result.parents[around]) >= 0 && result.kind(around) !== "cons")
        reached[own[around]] = 1;
      // The rows of the innermost element around it that stands for any.
      let holder = selected;
      while (holder >= 0 && !elements[holder]) holder = result.parents[result.lists[holder]];
      if (holder >= 0) reached[elements[holder]] = 1;
    }
    for (let at = counts.length - 1, end = uses.length; at >= 0; end -= counts[at--]) {
      if (!reached[first + at]) continue;
      for (let use = end - counts[at]; use < end; use++) reached[first + at - uses[use]] = 1;
    }
    return reached;
  }
}

const RUNS_LISTED = 12;

/** Such as "2–4, 9, 12", for numbers in order. */
function runsText(numbers) {
  const runs = [];
  for (const [at, number] of numbers.entries()) {
    if (runs.length && number - runs.at(-1)[1] <= 1) runs.at(-1)[1] = number;
    else if (runs.length < RUNS_LISTED) runs.push([number, number]);
    else return `${runsText(numbers.slice(0, at))} and ${grouped(numbers.length - at)} more`;
  }
  const between = (low, high) => (high - low > 1 ? "–" : ", ");
  return runs.map(([low, high]) => (low < high ? low + between(low, high) + high : low)).join(", ");
}
