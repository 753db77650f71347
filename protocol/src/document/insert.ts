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
} from '../text/index.ts';
import type { Cursor } from './cursor.ts';
import { toEmbed } from './embeds.ts';

/** A span, or a lone `\n` with the attributes of the paragraph that it starts. */
export type Piece = Span;

/** What to stamp to turn `present` into `wanted`. */
export function attributeChanges(present: Attributes, wanted: Attributes): Map<string, AttributeValue> {
  const changes = new Map<string, AttributeValue>();
  if (present === wanted) return changes;
  for (const name of Object.keys(present)) if (!Object.hasOwn(wanted, name)) changes.set(name, false);
  for (const [name, value] of Object.entries(wanted)) {
    if (!sameValue(attributeOf(present, name), value)) changes.set(name, value);
  }
  return changes;
}

function stampsFor({ text, attributes }: Piece, around: Attributes): Map<string, AttributeValue> {
  // A newline never leans on a stamp that it lies in: that stamp belongs to another paragraph and may go with it.
  if (text === '\n') return new Map([...attributeChanges(forParagraph(around), {}), ...Object.entries(attributes)]);
  const style = forCharacters(around);
  if (text !== OBJECT_CHARACTER) return attributeChanges(style, attributes);
  return attributeChanges(withoutObjectAttributes(style), withoutObjectAttributes(attributes));
}

/** Moves to the slot of this gap that needs the fewest stamps, then lies in the fewest, then comes last. */
function moveToBestSlot(cursor: Cursor, piece: Piece): void {
  const scout = cursor.fork();
  let best = { left: cursor.left, needed: Infinity, open: Infinity };
  for (;;) {
    while (scout.right?.deleted) scout.step();
    const needed = stampsFor(piece, scout.stamps.attributes).size;
    const open = scout.stamps.size;
    if (needed < best.needed || (needed === best.needed && open <= best.open))
      best = { left: scout.left, needed, open };
    if (!scout.inGap) break;
    scout.step();
  }
  while (cursor.left !== best.left) cursor.step();
}

/** Inserts pieces at the cursor. Neighbours that need the same stamp share it. */
export function insertPieces(cursor: Cursor, pieces: readonly Piece[], newKey: (name: string) => string): void {
  moveToBestSlot(cursor, pieces[0]!);
  const around = cursor.stamps.attributes;
  const open = new Map<string, { key: string; value: AttributeValue }>();
  const closeAllBut = (kept?: Map<string, AttributeValue>): void => {
    for (const [name, { key, value }] of [...open].reverse()) {
      if (sameValue(kept?.get(name), value)) continue;
      cursor.insertMarker(key, null);
      open.delete(name);
    }
  };
  for (const piece of pieces) {
    const isNewline = piece.text === '\n';
    const stamps = stampsFor(piece, around);
    closeAllBut(isNewline ? undefined : stamps);
    for (const [name, value] of stamps) {
      if (open.has(name)) continue;
      const key = newKey(name);
      cursor.insertMarker(key, value);
      open.set(name, { key, value });
    }
    const embed = piece.text === OBJECT_CHARACTER ? toEmbed(piece.attributes) : undefined;
    cursor.insert(embed === undefined ? new Y.ContentString(piece.text) : new Y.ContentEmbed(embed));
    if (isNewline) closeAllBut();
  }
  closeAllBut();
}
