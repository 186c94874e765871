// The program's text, which fades to the slice of the selection.

const PIECES_AT_ONCE = 10_000;

/** Highlights a site by `point`, while an element has the pointer or the focus. */
function pointsAt(element, site, point) {
  for (const type of ["pointerenter", "focus"]) element.addEventListener(type, () => point(site));
  for (const type of ["pointerleave", "blur"]) element.addEventListener(type, () => point(0));
}

class ListingView {
  constructor(run, scroller) {
    this.run = run;
    this.listing = run.listing;
    this.scroller = scroller;
    this.elements = []; // for each piece so far, one for each line that it is on
    this.sites = this.pointed = null;
    this.extend();
  }

  extend() {
    const { files, pieces } = this.listing;
    const end = Math.min(this.elements.length + PIECES_AT_ONCE, pieces.length);
    for (let at = this.elements.length; at < end; at++) {
      const file = files.find(({ piece }) => piece === at);
      if (file) {
        this.code = make("div.code");
        this.written = file.lines;
        this.scroller.append(...(files.length > 1 ? [make("h3", file.name)] : []), this.code);
      }
      const [texts, style] = pieces[at];
      this.elements.push(
        texts.map((text, number) => {
          if (number || file) this.startLine();
          const element = make(style ? `span.${style}` : "span", text);
          if (text) this.append(element, text);
          return element;
        }),
      );
    }
    if (end < pieces.length) {
      this.scroller.append(
        button(
          "more",
          ({ target }) => (target.remove(), this.extend()),
          "Show more of the program",
        ),
      );
    }
    this.fade(this.sites);
  }

  /** A text that was put together from several places numbers each line as its own file does. */
  startLine() {
    const place = this.written?.[this.code.childElementCount];
    this.code.append((this.line = make("div.source-line")));
    if (!place) return;
    this.line.title = place[0];
    this.line.style.setProperty("counter-set", `line ${place[1]}`);
  }

  /** A line that wraps goes on further in than it began. */
  append(element, text) {
    if (!this.line.firstChild)
      this.line.style.setProperty("--hang", `${Math.min(text.search(/[^ ]|$/), 16) + 4}ch`);
    this.line.append(element);
  }

  /** The sites in a slice: those with a marked node, and the others that `listing.py` describes. */
  slice({ sites, marks }) {
    const { inputs, follows, frames, always, pieces, extents } = this.listing;
    const marked = sites.slice();
    this.run.inputs.roots.forEach(({ part }, at) => (marked[inputs[at]] |= marks[part + 1]));
    const lit = marked.slice();
    for (const [site, followed] of follows) lit[site] |= marked[followed];
    for (const site of frames)
      lit[site] = pieces.slice(...extents[site]).some((piece) => lit[piece[2]]);
    for (const site of always) lit[site] = true;
    return lit;
  }

  fade(sites) {
    this.sites = sites;
    this.elements.forEach((elements, at) => {
      const isFaded = Boolean(sites) && !sites[this.listing.pieces[at][2]];
      for (const element of elements) element.classList.toggle("faded", isFaded);
    });
  }

  /** Highlights a site, or none for 0. */
  point(site) {
    for (const element of this.pointed ?? []) element.classList.remove("pointed");
    this.pointed = this.elements.slice(...this.listing.extents[site]).flat();
    for (const element of this.pointed) element.classList.add("pointed");
    const first = this.pointed.find((element) => element.isConnected);
    if (!first) return;
    const { scroller } = this;
    const top = first.getBoundingClientRect().top - scroller.getBoundingClientRect().top;
    if (top < 0 || top > scroller.clientHeight - 24) scroller.scrollTop += top - 40;
  }
}
