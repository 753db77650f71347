import * as Y from 'yjs';
import {
  attributeOf,
  type Attributes,
  type AttributeValue,
  forCharacters,
  forParagraph,
  OBJECT_CHARACTER,
  sameValue,
  type Span,
  withoutObjectAttributes,
} from '../../text/index.ts';
import { toEmbed } from '../embeds.ts';
import { LADDER } from '../ledger/ledger.ts';
import type { Run } from '../runs.ts';
import type { Marker } from '../stamps.ts';
import type { Cursor } from './cursor.ts';
import { holdsVacated, moveToRung } from './slots.ts';

/** A span, or a lone `\n` with the attributes of the paragraph that it starts. */
export type Piece = Span;

export const isNewline = ({ text }: { readonly text: string | undefined }): boolean => text === '\n';

export const isCell = ({ text, attributes }: Piece): boolean => text === '\n' && attributes.block === 'cell';

const NO_CHANGES: ReadonlyMap<string, AttributeValue> = new Map();

/** What to stamp to turn `present` into `wanted`. */
export function attributeChanges(present: Attributes, wanted: Attributes): ReadonlyMap<string, AttributeValue> {
  if (present === wanted) return NO_CHANGES;
  const changes = new Map<string, AttributeValue>();
  for (const name of Object.keys(present)) if (!Object.hasOwn(wanted, name)) changes.set(name, false);
  for (const [name, value] of Object.entries(wanted)) {
    if (!sameValue(attributeOf(present, name), value)) changes.set(name, value);
  }
  return changes;
}

function stampsFor({ text, attributes }: Piece, around: Attributes): ReadonlyMap<string, AttributeValue> {
  // A newline never leans on a stamp that it lies in: that stamp belongs to another paragraph and may go with it.
  if (text === '\n') return new Map([...attributeChanges(forParagraph(around), {}), ...Object.entries(attributes)]);
  const style = forCharacters(around);
  if (text !== OBJECT_CHARACTER) return attributeChanges(style, attributes);
  return attributeChanges(withoutObjectAttributes(style), withoutObjectAttributes(attributes));
}

/** Moves to the slot of this gap that needs the fewest stamps, then lies in the fewest, then comes first. */
function moveToBestSlot(cursor: Cursor, piece: Piece): void {
  const scout = cursor.fork();
  let best = { left: cursor.left, needed: Infinity, open: Infinity };
  for (;;) {
    const needed = stampsFor(piece, scout.stamps.attributes).size;
    const open = scout.stamps.openers.length;
    if (needed < best.needed || (needed === best.needed && open < best.open)) best = { left: scout.left, needed, open };
    if (needed + open === 0) break;
    while (scout.right?.deleted && !holdsVacated(cursor.writer.ledger, scout.right)) scout.step();
    if (!scout.inGap || scout.right!.deleted) break;
    scout.step();
  }
  cursor.stepTo(best.left);
}

/**
 * Writes pieces exactly at the cursor, and returns their ids. Neighbours that need the same stamp share it.
 * `pegsBefore` says how many pegs go before the newline with that index.
 */
export function writePieces(
  cursor: Cursor,
  pieces: readonly Piece[],
  pegsBefore: (index: number) => number = () => 0,
  splits?: boolean,
): Run[] {
  const { writer } = cursor;
  const around = cursor.stamps.attributes;
  const open = new Map<string, Marker>();
  const closeAllBut = (kept = NO_CHANGES): void => {
    if (open.size === 0) return;
    for (const [name, { key, value }] of [...open].reverse()) {
      if (sameValue(kept.get(name), value)) continue;
      cursor.insertMarker({ key, value: null });
      open.delete(name);
    }
  };
  const runs = pieces.map((piece, index) => {
    const stamps = stampsFor(piece, around);
    closeAllBut(isNewline(piece) ? undefined : stamps);
    if (isNewline(piece)) cursor.insertPegs(pegsBefore(index));
    for (const [name, value] of stamps) {
      if (open.has(name)) continue;
      open.set(name, { key: writer.memory.newKey(name), value });
      cursor.insertMarker(open.get(name)!);
    }
    const embed = piece.text === OBJECT_CHARACTER ? toEmbed(piece.attributes) : undefined;
    const item = cursor.insert(embed === undefined ? new Y.ContentString(piece.text) : new Y.ContentEmbed(embed));
    if (isNewline(piece)) closeAllBut();
    return writer.noteInserted(item, splits && isNewline(piece));
  });
  closeAllBut();
  return runs;
}

/** Writes pieces inside a paragraph. A newline among them splits it. */
export function insertInline(cursor: Cursor, pieces: readonly Piece[]): Run[] {
  if (pieces.length === 0) return [];
  moveToBestSlot(cursor, pieces[0]!);
  return writePieces(cursor, pieces, () => LADDER, true);
}

/** Writes whole paragraphs, each with its newline first, after the paragraph that ends at the cursor. */
export function insertParagraphs(cursor: Cursor, pieces: readonly Piece[], rung: number): Run[] {
  const { before, after } = moveToRung(cursor, rung);
  const runs = writePieces(cursor, pieces, (index) => (index === 0 ? before : LADDER));
  cursor.insertPegs(after);
  return runs;
}
