// Yjs orders what two people insert at one place by their client ids. So each intent gets a place of its own: between
// two paragraphs stands a ladder of pegs, typing goes left of it, and a new paragraph goes on the rung that says what
// it belongs with.
import type * as Y from 'yjs';
import { type Attributes, cellOf, isCharacterAttribute, isParagraphAttribute } from '../../text/index.ts';
import { type HeadState, LADDER, type Ledger } from '../ledger/ledger.ts';
import { type Id, isVisible, runAt, runOf, shifted } from '../runs.ts';
import { liveMarkerOf, nameOf } from '../stamps.ts';
import type { Cursor } from './cursor.ts';

/** Which of its neighbours a new paragraph was put beside. */
export type Side = 'after' | 'between' | 'before';

/** 0 for paragraphs of no one table, 1 within a table, 2 within a row, 3 within a cell. */
export function sharedAddress(a: Attributes | undefined, b: Attributes | undefined): number {
  const [one, other] = [a, b].map((attributes) => attributes && cellOf({ attributes, spans: [] }));
  if (!one || one.table !== other?.table) return 0;
  return one.row !== other.row ? 1 : one.column !== other.column ? 2 : 3;
}

const MIDDLE_RUNG = LADDER / 2;

/** Rungs count from the right. The more a paragraph shares with a neighbour, the closer it stays to it. */
export function rungFor(withPrevious: number, withNext: number, side: Side): number {
  const leaning = withPrevious === withNext ? side : withPrevious > withNext ? 'after' : 'before';
  if (leaning === 'between') return MIDDLE_RUNG;
  return leaning === 'after' ? MIDDLE_RUNG + 1 + withPrevious : MIDDLE_RUNG - 1 - withNext;
}

/** Whether a deleted unit marks a place that a paragraph or some text has left. Nothing may be written in there. */
const isVacated = (ledger: Ledger, id: Id): boolean =>
  ledger.headState(id) !== undefined || ledger.lineage.trace(id).successor !== undefined;

export function holdsVacated(ledger: Ledger, item: Y.Item): boolean {
  const run = runOf(item);
  if (ledger.findHead(item)) return true;
  return ledger.lineage.touches(run) && [...ledger.lineage.traces(run)].some(({ successor }) => successor);
}

/** The markers and deleted items from the cursor up to the next character, or to the first head, or to one in a given state. */
export function gapAfter(cursor: Cursor, stopsAt?: HeadState): Y.Item[] {
  const { writer } = cursor;
  const gap: Y.Item[] = [];
  for (let item = cursor.right; item && !isVisible(item); item = item.right) {
    const head = item.deleted ? writer.ledger.findHead(item, stopsAt) : undefined;
    if (!head || writer.itemFrom(head) !== item) gap.push(item);
    if (head) break;
  }
  return gap;
}

/** The gap without the stamps that open in it for the next newline. */
export function beforeNextStamps(gap: readonly Y.Item[]): readonly Y.Item[] {
  if (!gap.some(liveMarkerOf)) return gap;
  const open = new Map<string, number>();
  gap.forEach((item, index) => {
    const marker = liveMarkerOf(item);
    if (marker?.value === null) open.delete(marker.key);
    else if (marker && !open.has(marker.key)) open.set(marker.key, index);
  });
  const endsWithHead = (key: string): boolean => {
    const head = gap.at(-1)!.right;
    if (isParagraphAttribute(nameOf(key)) || !head) return true;
    for (
      let item = head.length === 1 || head.deleted ? head.right : null;
      item && !isVisible(item);
      item = item.right
    ) {
      if (liveMarkerOf(item)?.key === key) return true;
    }
    return false;
  };
  // A style that runs on from deleted text into the next paragraph opens before the ladder.
  let end = [...open].find(([key]) => !isCharacterAttribute(nameOf(key)) && endsWithHead(key))?.[1] ?? gap.length;
  for (const index of [...open.values()].reverse()) if (index === end - 1) end--;
  return gap.slice(0, end);
}

/**
 * Moves from a paragraph's end to a rung. Returns how many pegs the new paragraphs need before and after them, for
 * both of their ladders to be whole. Older text has no ladder, and gains one so.
 */
export function moveToRung(cursor: Cursor, rung: number): { before: number; after: number } {
  const { writer } = cursor;
  const { ledger } = writer;
  const gap = beforeNextStamps(gapAfter(cursor, 'hidden'));
  const pegs: Id[] = [];
  counting: for (let index = gap.length - 1; gap[index]?.deleted; index--) {
    const item = gap[index]!;
    for (let offset = item.length - 1; offset >= 0; offset--) {
      const peg = shifted(item.id, offset);
      if (pegs.length === LADDER || isVacated(ledger, peg)) break counting;
      pegs.push(peg);
    }
  }
  const onRight = Math.min(rung, pegs.length);
  cursor.stepTo(onRight > 0 ? writer.itemFrom(pegs[onRight - 1]!).left : (gap.at(-1) ?? cursor.left));
  return { before: LADDER - (pegs.length - onRight), after: LADDER - onRight };
}

/** Passes up to `count` pegs, and returns how many there were. */
export function passPegs(cursor: Cursor, count: number): number {
  const { ledger } = cursor.writer;
  let passed = 0;
  while (passed < count && cursor.right?.deleted) {
    const { id, length } = cursor.right;
    let free = 0;
    while (free < Math.min(length, count - passed) && !isVacated(ledger, runAt(shifted(id, free)))) free++;
    if (free === 0) break;
    passed += cursor.step(free).length;
  }
  return passed;
}
