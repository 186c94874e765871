// The dependency graph. Node 0 is nothing, the inputs' parts are the next, and every other node
// uses two earlier ones. A sweep spreads marks, each a role, along those edges.

const [UNUSED, CONTROL, COMPUTED, COPIED] = [0, 1, 2, 3];

// The strongest role that gets through to each of the two nodes used, by what the node does:
// inspects one and passes the other on; computes from both; or holds both.
const PASSES = 0;
const THROUGH_ONE = [CONTROL, COMPUTED, COPIED];
const THROUGH_OTHER = [COPIED, COMPUTED, COPIED];

class Graph {
  constructor({ first, words, one, other }) {
    Object.assign(this, { first, words, one, other });
    // They come as distances back, which compress better.
    for (let at = 0; at < words.length; at++) {
      if (one[at]) one[at] = first + at - one[at];
      if (other[at]) other[at] = first + at - other[at];
    }
  }

  newMarks() {
    return new Uint8Array(this.first + this.words.length);
  }

  /** Marks what the marked nodes used. Gives the program's sites that have a marked node. */
  sweepBackward(marks, siteCount) {
    const { first, words, one, other } = this;
    const sites = new Uint8Array(siteCount);
    for (let at = words.length - 1; at >= 0; at--) {
      const role = marks[first + at];
      if (!role) continue;
      const action = words[at] & 3;
      sites[words[at] >> 2] = 1;
      marks[one[at]] = Math.max(marks[one[at]], Math.min(role, THROUGH_ONE[action]));
      marks[other[at]] = Math.max(marks[other[at]], Math.min(role, THROUGH_OTHER[action]));
    }
    marks[0] = sites[0] = UNUSED;
    return sites;
  }

  /** Marks every node that used a marked one. */
  sweepForward(marks) {
    const { first, words, one, other } = this;
    for (let at = 0; at < words.length; at++) {
      const action = words[at] & 3;
      marks[first + at] = Math.max(
        Math.min(marks[one[at]], THROUGH_ONE[action]),
        Math.min(marks[other[at]], THROUGH_OTHER[action]),
      );
    }
  }

  /** The input part that a node's value is a copy of, or -1. */
  copiedPart(node) {
    while (node >= this.first && (this.words[node - this.first] & 3) === PASSES) {
      node = this.other[node - this.first];
    }
    return node < this.first ? node - 1 : -1;
  }
}
