// The trace: calls and branches as a tree, whose elements are made as the reader unfolds it.
// Events are in post-order, and each knows how many descendants it has.

const FIRST_ROWS = 6;
const MORE_ROWS = 50;
const ROWS_OPENED = 14;
const LONG_RECURSION = 3;
const BRANCHES = ["branch", "round"]; // a round is a loop's choice to go on
const TOO_LONG =
  "This run is too long for the page to list its calls and branches, or to fade the program." +
  " Its rows, cells and formulas are all here.";

class OutlineView {
  constructor(run, scroller, point) {
    Object.assign(this, run.outline, { run, scroller, point });
  }

  description(event) {
    return this.descriptions[this.events[event]];
  }

  isHole(event) {
    return this.description(event).kind === "hole" || (this.marks && !this.marks[this.nodes[event]]);
  }

  /** Shows the slice that has these marks, or with none the whole trace. */
  show(marks) {
    this.marks = marks;
    if (!this.events) return fill(this.scroller, [make("p.empty", TOO_LONG)]);
    const top = this.items(this.events.length, this.events.length);
    fill(this.scroller, top.length ? this.rows(top) : [make("p.empty", "No calls or branches.")]);
    // Starts with as much open as stays short, and of that the end of the run first.
    while (this.scroller.querySelectorAll(".event").length < ROWS_OPENED) {
      const closed = [...this.scroller.querySelectorAll("details:not([open])")].reverse();
      if (!closed.length) break;
      (closed.find((details) => details.length <= FIRST_ROWS) ?? closed[0]).unfold();
    }
  }

  /** What happened inside an event, in order. What a branch led to follows it, at its level. */
  items(event, size = this.sizes[event]) {
    const items = [];
    const waiting = [];
    const addChildren = (parent, count) => {
      for (let child = parent - 1; child >= parent - count; child -= this.sizes[child] + 1)
        waiting.push(child);
    };
    addChildren(event, size);
    while (waiting.length) {
      const next = waiting.pop();
      const isHole = this.isHole(next);
      const last = items.at(-1);
      const isHidden = this.description(next).kind === "hole";
      if (isHole && last?.isHole)
        Object.assign(last, { count: last.count + 1, isHidden: last.isHidden || isHidden });
      else items.push({ event: next, isHole, isHidden, count: 1 });
      if (!isHole && BRANCHES.includes(this.description(next).kind))
        addChildren(next, this.sizes[next]);
    }
    return items;
  }

  /** The calls of a recursion that goes straight down, each with what else it did. */
  recursion(event) {
    const { family } = this.description(event);
    const calls = [];
    for (;;) {
      const items = this.items(event);
      const again = items.filter(
        (item) => !item.isHole && this.description(item.event).family === family,
      );
      calls.push({
        event,
        inside: again.length === 1 ? items.filter((item) => item !== again[0]) : items,
      });
      if (again.length !== 1) return calls;
      event = again[0].event;
    }
  }

  rows(items, from = 0, most = FIRST_ROWS) {
    const end = items.length - from <= most + 2 ? items.length : from + most;
    const rows = items.slice(from, end).map((item) => this.row(item));
    if (end === items.length) return rows;
    const left = items.slice(end).filter((item) => !item.isHole).length;
    const more = button(
      "more",
      () => {
        const added = this.rows(items, end, MORE_ROWS);
        more.replaceWith(...added);
        added
          .map((row) => row.querySelector("summary") ?? row)
          .find((row) => row.tabIndex === 0)
          ?.focus();
      },
      `${grouped(left)} more…`,
    );
    return [...rows, more];
  }

  row({ event, isHole, isHidden, count, inside }) {
    if (isHole && isHidden) return make("div.event.hole", redaction(".long"));
    if (isHole)
      return make(
        "div.event.hole",
        make("span.gap"),
        make("span.note", `${counted(count, "other")}, not needed`),
      );
    const { kind, family } = this.description(event);
    if (BRANCHES.includes(kind)) return this.heading("div", event);
    const calls = family && !inside ? this.recursion(event) : [];
    const isLong = calls.length >= LONG_RECURSION;
    const items = isLong ? calls : (inside ?? this.items(event));
    if (!items.length) return this.heading("div", event);
    if (
      items.length === 1 &&
      kind === "call" &&
      !items[0].isHole &&
      this.description(items[0].event).kind === "branch"
    ) {
      const { text, outcome } = this.description(items[0].event); // one branch fits on its call's row
      return this.heading("div", event, make("span.test", text), make("span.outcome", outcome));
    }
    const badge = isLong && make("span.badge", `recursion, ${counted(calls.length, "call")}`);
    const details = make("details", this.heading("summary", event, badge));
    details.length = items.length;
    details.unfold = () => {
      if (details.children.length === 1) details.append(make("div.nested", this.rows(items)));
      details.open = true;
    };
    details.addEventListener("toggle", () => details.open && details.unfold());
    return details;
  }

  /** `rest` takes the place of what a call gave. */
  heading(tag, event, ...rest) {
    const { kind, text, outcome, site } = this.description(event);
    const { graph, inputs } = this.run;
    let argument = graph.copiedPart(this.arguments[event]);
    if (kind === "round" && argument >= 0 && inputs.kind(argument) === "cons") argument++;
    const result = kind === "call" && !rest[0] ? graph.copiedPart(this.nodes[event]) : -1;
    const element = make(
      `${tag}.event.${kind}`,
      kind === "definition" && make("span.keyword", "val"),
      make("span.name", text),
      argument >= 0 && make("span.note", `on ${clipped(inputs.path(inputs.cellOf(argument)), 60)}`),
      (outcome || result >= 0) && make("span.outcome", outcome || inputs.preview(result, 24)),
      kind === "library" && make("span.badge", "library"),
      rest,
    );
    element.tabIndex = 0;
    pointsAt(element, site, this.point);
    return element;
  }
}
