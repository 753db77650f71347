// Neighbouring paragraphs as one row of characters, and the edits that turn one such row into another.
import {
  type AttributeValue,
  cellOf,
  isCharacterAttribute,
  OBJECT_CHARACTER,
  type Paragraph,
  sameValue,
} from '../../text/index.ts';
import type { Characters, Replacement } from './align.ts';
import type { Edit } from '../edit.ts';
import { toEmbed } from '../embeds.ts';
import { attributeChanges, type Piece } from '../write/insert.ts';

export interface Stretch extends Characters {
  readonly pieces: readonly Piece[];
}

/** Paragraphs `from..to`, each with a newline before it, even the document's first. */
export function stretchOf(paragraphs: readonly Paragraph[], from: number, to: number): Stretch {
  const pieces: Piece[] = [];
  const identities = new Map<number, string>();
  let string = '';
  const add = (piece: Piece, identity: unknown): void => {
    if (identity !== undefined) identities.set(string.length, JSON.stringify(identity));
    pieces.push(piece);
    string += piece.text;
  };
  for (let index = from; index < to; index++) {
    const paragraph = paragraphs[index]!;
    const cell = cellOf(paragraph);
    add({ text: '\n', attributes: paragraph.attributes }, cell && [cell.table, cell.row, cell.column]);
    for (const span of paragraph.spans)
      add(span, span.text === OBJECT_CHARACTER ? toEmbed(span.attributes) : undefined);
  }
  return { string, identities, pieces };
}

/** Reads a stretch from left to right. */
class PieceReader {
  offset = 0;
  readonly #pieces: readonly Piece[];
  #index = 0;
  #pieceStart = 0;

  constructor({ pieces }: Stretch) {
    this.#pieces = pieces;
  }

  /** What is left of the piece at `offset`, up to `limit`. */
  peek(limit: number): Piece {
    while (this.#pieceStart + this.#pieces[this.#index]!.text.length <= this.offset) {
      this.#pieceStart += this.#pieces[this.#index++]!.text.length;
    }
    const { text, attributes } = this.#pieces[this.#index]!;
    return { text: text.slice(this.offset - this.#pieceStart, limit - this.#pieceStart), attributes };
  }
}

/** Collects edits in order, making one format of neighbours that set the same value. */
export class EditList {
  readonly edits: Edit[] = [];
  readonly #lastFormats = new Map<string, { edit: { to: number }; value: AttributeValue; reach: number }>();

  /** Adds what turns `a`, which starts at `start` in the document, into `b`. */
  add(start: number, a: Stretch, b: Stretch, replacements: readonly Replacement[]): void {
    const [old, next] = [new PieceReader(a), new PieceReader(b)];
    const keepUpTo = (end: number): void => {
      while (old.offset < end) {
        const [before, after] = [old.peek(end), next.peek(Infinity)];
        const length = Math.min(before.text.length, after.text.length);
        this.#keep(start + old.offset, length, before, after);
        old.offset += length;
        next.offset += length;
      }
    };
    for (const { fromA, toA, toB } of replacements) {
      keepUpTo(fromA);
      const at = start + fromA;
      if (toA > fromA) this.edits.push({ type: 'delete', from: at, to: start + toA });
      old.offset = toA;
      while (next.offset < toB) {
        const { text, attributes } = next.peek(toB);
        this.edits.push({ type: 'insert', at, text, ...(text === '\n' ? { paragraph: attributes } : { attributes }) });
        next.offset += text.length;
      }
    }
    keepUpTo(a.string.length);
  }

  restyleParagraph(at: number, before: Pick<Paragraph, 'attributes'>, after: Pick<Paragraph, 'attributes'>): void {
    const changes = attributeChanges(before.attributes, after.attributes);
    if (changes.size > 0) this.edits.push({ type: 'paragraph', at, attributes: Object.fromEntries(changes) });
  }

  #keep(from: number, length: number, before: Piece, after: Piece): void {
    const to = from + length;
    if (before.text === '\n') {
      this.restyleParagraph(to, before, after);
      // One stamp over several paragraphs also takes in a paragraph that someone adds between them.
      for (const [name, last] of this.#lastFormats)
        if (last.reach === from && isCharacterAttribute(name)) last.reach = to;
      return;
    }
    for (const [name, value] of attributeChanges(before.attributes, after.attributes)) {
      const last = this.#lastFormats.get(name);
      if (last?.reach === from && sameValue(last.value, value)) {
        last.edit.to = last.reach = to;
      } else {
        const edit = { type: 'format' as const, from, to, attributes: { [name]: value } };
        this.edits.push(edit);
        this.#lastFormats.set(name, { edit, value, reach: to });
      }
    }
  }
}
