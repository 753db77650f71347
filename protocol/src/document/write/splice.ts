// One replacement of characters, written so that each paragraph keeps its own head. The newlines that an edit names
// need not be the ones that come and go: a paragraph is the one that its text is in.
import type * as Y from 'yjs';
import { type Attributes, type AttributeValue, forParagraph, sameValue, toAttributes } from '../../text/index.ts';
import { charactersOf, firstParagraphAttributes, pieceOf } from '../read.ts';
import { type Id, lastOf, type Run, runAt, runOf } from '../runs.ts';
import type { OpenStamps } from '../stamps.ts';
import { type Cursor, endsWithNewline } from './cursor.ts';
import { enterFirstParagraph, restyleFirstParagraph, takeFirstHead } from './first-paragraph.ts';
import { closeParagraph, type Head, noteJoin } from './heads.ts';
import { attributeChanges, insertInline, insertParagraphs, isCell, isNewline, type Piece } from './insert.ts';
import { cursorAt, paragraphAt } from './positions.ts';
import { restyle } from './restyle.ts';
import { rungFor, sharedAddress, type Side } from './slots.ts';
import type { Writer } from './writer.ts';

export interface Splice {
  readonly from: number;
  readonly to: number;
  readonly pieces: readonly Piece[];
  readonly side?: Side | undefined;
}

/** A piece with its ids. */
export interface Placed {
  readonly run: Run;
  readonly piece: Piece;
  /** Of a newline: its paragraph came or went as a whole. */
  readonly isWhole?: boolean;
  /** Of text: it begins a paragraph whose head stayed. */
  readonly beginsLine?: boolean;
  readonly stamps?: OpenStamps;
}

/** What a splice took out and put in, each paragraph with its own head first. */
export interface Outcome {
  readonly taken: readonly Placed[];
  readonly put: readonly Placed[];
  /** Whether all the text of some paragraph was taken. */
  readonly tookLine: boolean;
  /** Around taken cells: the paragraphs that stayed. */
  readonly neighbours?: { readonly head: Id | undefined; readonly before?: Attributes; readonly after?: Attributes };
  /** Whether the first paragraph is another now, and has yet to lose its newline. */
  readonly displacesFirst: boolean;
  /** Whether text that was joined to its paragraph may now be in a cell. */
  readonly joinsCell?: boolean;
}

/** The changes of attributes still to be made, by the position of the paragraph's newline. */
export type ParagraphChanges = Map<number, Map<string, AttributeValue>>;

function readRange(scout: Cursor, length: number): Placed[] {
  const range: Placed[] = [];
  for (let left = length; left > 0; left -= range.at(-1)!.run.length) {
    const item: Y.Item = scout.stepCharacters(left);
    const { stamps } = scout;
    range.push({ run: runOf(item), piece: pieceOf(item, charactersOf(item), stamps.attributes), stamps });
  }
  return range;
}

/** The attributes of the paragraph after the one that ends at the cursor. */
function nextAttributes(cursor: Cursor): Attributes | undefined {
  const scout = cursor.fork();
  while (scout.inGap) scout.step();
  return scout.right ? forParagraph(scout.stamps.attributes) : undefined;
}

/** Deletes what was read, and leaves a record for each whole paragraph. */
function take(writer: Writer, taken: readonly Placed[]): void {
  let last: Id | undefined;
  for (const { run, piece, isWhole, stamps } of taken.toReversed()) {
    writer.memory.noteDeletion(run);
    writer.journal?.push({ type: 'deleted', run, piece });
    last ??= lastOf(run);
    if (isWhole) closeParagraph(writer, { id: run, attributes: piece.attributes, stamps: stamps! }, last);
    else writer.deleteRun(run);
    if (isNewline(piece)) last = undefined;
  }
}

const asWhole = (placed: Placed): Placed => (isNewline(placed.piece) ? { ...placed, isWhole: true } : placed);
const asNewline = ({ id, attributes, stamps }: Head): Placed => ({
  run: runAt(id),
  piece: { text: '\n', attributes },
  stamps,
});
const asLine = (text: Placed[]): Placed[] => text.map((placed, index) => ({ ...placed, beginsLine: index === 0 }));
const place = (pieces: readonly Piece[], runs: readonly Run[]): Placed[] =>
  pieces.map((piece, index) => ({ piece, run: runs[index]! }));

function putParagraphs(
  cursor: Cursor,
  pieces: readonly Piece[],
  position: number,
  side: Side,
  next?: Attributes,
): Placed[] {
  const [first, last] = [pieces[0]!, pieces.findLast(isNewline)!];
  const previous = isCell(first) && position >= 0 ? paragraphAt(cursor.writer.memory, position).attributes : undefined;
  const following = isCell(last) ? (next ?? nextAttributes(cursor)) : undefined;
  const rung = rungFor(sharedAddress(previous, first.attributes), sharedAddress(last.attributes, following), side);
  return place(pieces, insertParagraphs(cursor, pieces, rung)).map(asWhole);
}

function neighboursOf(
  writer: Writer,
  taken: readonly Placed[],
  position: number,
  after: () => Attributes | undefined,
): Outcome['neighbours'] {
  if (!taken.some(({ piece }) => isCell(piece))) return undefined;
  if (position < 0) return { head: undefined, after: after() };
  const { newline, attributes } = paragraphAt(writer.memory, position);
  return { head: newline, before: attributes, after: after() };
}

/** The paragraph at `from` keeps its head. Those that the range holds to their end are removed, others joined. */
function keepFirstHead(
  cursor: Cursor,
  scout: Cursor,
  range: readonly Placed[],
  splice: Splice,
  startsLine: boolean,
): Outcome {
  const { writer } = cursor;
  const { from, pieces, side = 'after' } = splice;
  const newlines = range.filter(({ piece }) => isNewline(piece)).length;
  const firstNewline = pieces.findIndex(isNewline);
  const endsLine = (newlines > 0 || firstNewline >= 0 || startsLine) && scout.atParagraphEnd;
  const taken = endsLine ? range.map(asWhole) : range;
  const neighbours = endsLine ? neighboursOf(writer, taken, from, () => nextAttributes(scout)) : undefined;
  const joined = endsLine ? undefined : range.findLast(({ piece }) => isNewline(piece));
  const joinsCell = joined && paragraphAt(writer.memory, from).attributes.block === 'cell';
  take(writer, taken);
  if (joined) noteJoin(writer, joined.run, joined.piece.attributes);

  if (from === 0 && pieces.length > 0) enterFirstParagraph(cursor);
  const inline = endsLine && firstNewline >= 0 ? pieces.slice(0, firstNewline) : pieces;
  const put = place(inline, insertInline(cursor, inline));
  const paragraphs = inline === pieces ? [] : putParagraphs(cursor, pieces.slice(firstNewline), from, side);
  const tookLine = newlines + Number(startsLine) + Number(endsLine) >= 2;
  return { taken, put: put.concat(paragraphs), tookLine, neighbours, displacesFirst: false, joinsCell };
}

/** The paragraph at `to` keeps its head. Those before it in the range are removed, and new ones go before it. */
function keepLastHead(writer: Writer, range: readonly Placed[], splice: Splice, attributes: Plan): Outcome {
  const { from, pieces } = splice;
  const cursor = cursorAt(writer, Math.max(from - 1, 0));
  if (from === 1) enterFirstParagraph(cursor);
  const scout = cursor.fork();
  const all = [from > 0 ? readRange(scout, 1)[0]! : asNewline(takeFirstHead(writer)), ...range];
  const kept = all.findLastIndex(({ piece }) => isNewline(piece));
  const taken = [...all.slice(0, kept).map(asWhole), ...asLine(all.slice(kept + 1))];
  const neighbours = neighboursOf(writer, taken, from - 1, () => attributes.last);
  take(writer, all.slice(kept + 1));
  take(writer, taken.slice(0, kept));

  const lastNewline = pieces.findLastIndex(isNewline);
  const paragraphs = [{ text: '\n', attributes: attributes.finalFirst }, ...pieces.slice(0, lastNewline)];
  const put = lastNewline < 0 ? [] : putParagraphs(cursor, paragraphs, from - 1, 'before', attributes.last);

  const head = all[kept]!.run;
  const changes = attributeChanges(attributes.last, attributes.finalLast);
  if (from === 0 && kept === 0) restyleFirstParagraph(writer, changes, head);
  else for (const [name, value] of changes) restyle(cursor, 1, name, value, true);
  cursor.stepTo(writer.itemUpTo(head));
  const inline = pieces.slice(lastNewline + 1);
  return {
    taken,
    put: put.concat(asLine(place(inline, insertInline(cursor, inline)))),
    tookLine: kept > 0,
    neighbours,
    displacesFirst: from === 0,
    joinsCell: changes.get('block') === 'cell',
  };
}

/** The attributes of the first and the last paragraph that a splice touches, before and after it. */
interface Plan {
  readonly first: Attributes;
  readonly last: Attributes;
  readonly finalFirst: Attributes;
  readonly finalLast: Attributes;
}

/** For a splice from a paragraph's start: whether what stays is the paragraph at its end. */
function keepsLast(range: readonly Placed[], pieces: readonly Piece[], endsLine: boolean, plan: Plan): boolean {
  if (!endsLine) return true;
  // No text stays to tell by, so the attributes do.
  const endsAtStart = [range.at(-1)?.piece, pieces.at(-1)].every((piece) => !piece || isNewline(piece));
  const tookText = range.length > 0 && !isNewline(range[0]!.piece);
  return endsAtStart && sameValue(plan.finalLast, plan.last) && (tookText || !sameValue(plan.finalFirst, plan.first));
}

/** Takes from `changes` those of a paragraph whose head it replaces. */
export function applySplice(writer: Writer, splice: Splice, changes: ParagraphChanges): Outcome {
  const { from, to, pieces } = splice;
  const cursor = cursorAt(writer, from);
  const scout = cursor.fork();
  const range = readRange(scout, to - from);
  const startsLine = cursor.left === null || endsWithNewline(cursor.left);
  const [lastTaken, lastPut] = [range.findLast(({ piece }) => isNewline(piece))?.piece, pieces.findLast(isNewline)];
  let shift = from - to;
  for (const { text } of pieces) shift += text.length;

  if (startsLine && (lastTaken || lastPut)) {
    const first = from === 0 ? firstParagraphAttributes(writer.text) : forParagraph(cursor.stamps.attributes);
    const finalFirst = toAttributes({ ...first, ...Object.fromEntries(changes.get(from - 1) ?? []) });
    const plan = {
      first,
      last: lastTaken?.attributes ?? first,
      finalFirst,
      finalLast: lastPut?.attributes ?? finalFirst,
    };
    if (keepsLast(range, pieces, scout.atParagraphEnd, plan)) {
      changes.delete(from - 1);
      const outcome = keepLastHead(writer, range, splice, plan);
      if (from === 0) writer.memory.forgetPositions();
      else writer.memory.checkpoints.change(from - 1, to, shift);
      return outcome;
    }
  }
  const outcome = keepFirstHead(cursor, scout, range, splice, startsLine);
  writer.memory.checkpoints.change(from, to, shift);
  return outcome;
}
