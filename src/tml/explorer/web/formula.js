// A cell's formula, with a link for each input cell. What does not fit is folded behind a button.
// `formulas.py` has laid it out already: a piece is a text, an input part or a term of more pieces.

const [TEXT_PIECE, INPUT_PIECE, TERM_PIECE] = [0, 1, 2];
const OPERANDS_SHOWN = 12;
const OPERANDS_ADDED = 60;
const NAMED_UP_TO = 4; // in a formula this short, each link shows its path too

const indexOfPiece = (piece) => Math.floor(piece / 3);

class Formulas {
  constructor({ formulas: { texts, pieces, lengths, infixes, roots }, inputs }, link) {
    Object.assign(this, { texts, pieces, infixes, roots, inputs, link });
    this.starts = new Int32Array(lengths.length + 1);
    this.counts = new Float64Array(lengths.length); // how often each term mentions an input
    lengths.forEach((length, term) => {
      this.starts[term + 1] = this.starts[term] + length;
      for (let at = this.starts[term]; at < this.starts[term + 1]; at++)
        this.counts[term] += this.mentions(pieces[at]);
    });
  }

  mentions(piece) {
    return piece % 3 === TERM_PIECE
      ? this.counts[indexOfPiece(piece)]
      : Number(piece % 3 === INPUT_PIECE);
  }

  piecesOf(term) {
    const found = [];
    const end = this.starts[indexOfPiece(term) + 1];
    for (let at = this.starts[indexOfPiece(term)]; at < end; at++) found.push(this.pieces[at]);
    return found;
  }

  /** The texts and elements of one of the `roots`. */
  whole(root) {
    this.named = this.mentions(root) <= NAMED_UP_TO;
    return this.written(root, OPERANDS_SHOWN);
  }

  written(piece, room) {
    if (piece % 3 === TEXT_PIECE) return [this.texts[indexOfPiece(piece)]];
    if (piece % 3 === INPUT_PIECE) return [this.chip(this.inputs.cellOf(indexOfPiece(piece)))];
    if (room < 1) return [this.folded("…", () => this.written(piece, OPERANDS_SHOWN))];
    const { operator, operands } = this.chain(piece);
    return this.joined(operands, operator, room);
  }

  /** A term as the operands of a run of one infix operator, each a list of pieces. */
  chain(term) {
    const operator = this.infixes[indexOfPiece(term)];
    if (operator < 0) return { operands: [this.piecesOf(term)] };
    const operands = [];
    const waiting = [[term]];
    while (waiting.length) {
      const operand = waiting.pop();
      // Sharing can make a chain far longer than the run was, so it is taken apart only so far.
      const isOpen =
        operand.length === 1 && operand[0] % 3 === TERM_PIECE && operands.length < 200_000;
      const pieces = isOpen ? this.piecesOf(operand[0]) : [];
      const at = pieces.indexOf(operator);
      if (at < 0) operands.push(operand);
      else waiting.push(pieces.slice(at + 1), pieces.slice(0, at));
    }
    return { operator: this.texts[indexOfPiece(operator)], operands };
  }

  joined(operands, operator, room) {
    const isLong = operands.length > Math.max(room, 3);
    const head = isLong ? Math.max(Math.ceil(room / 2) - 1, 1) : operands.length;
    const shown = isLong ? [...operands.slice(0, head), operands.at(-1)] : operands;
    const large = shown
      .flat()
      .filter((piece) => piece % 3 === TERM_PIECE && this.mentions(piece) !== 1).length;
    const share = (room - 0.5) / Math.max(large, 1);
    const parts = shown.map((pieces) => pieces.flatMap((piece) => this.written(piece, share)));
    if (isLong) {
      const rest = operands.slice(head, -1);
      parts.splice(head, 0, [
        this.folded(`${grouped(rest.length)} more`, () =>
          this.joined(rest, operator, OPERANDS_ADDED),
        ),
      ]);
    }
    return parts.flatMap((part, at) => (at ? [operator, ...part] : part));
  }

  folded(text, unfold) {
    const element = button(
      "more",
      () => {
        const added = unfold();
        element.replaceWith(...added);
        added.find((one) => one.focus)?.focus();
      },
      text,
    );
    return titled(element, "Unfold");
  }

  chip(part) {
    const { inputs } = this;
    const path = clipped(inputs.path(part), 200);
    const chip = button(
      "chip",
      () => this.link(part),
      this.named && make("span.path", path),
      inputs.preview(part, 30),
    );
    chip.dataset.to = inputs.path(part);
    return titled(chip, [path, inputs.place(part)].filter(Boolean).join("\n"));
  }
}
