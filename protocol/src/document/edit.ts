import type * as Y from 'yjs';
import {
  appendSpan,
  type AttributesInit,
  forCharacters,
  forParagraph,
  isCharacterAttribute,
  isParagraphAttribute,
  NO_ATTRIBUTES,
  toAttributes,
} from '../text/index.ts';
import { settleEdit } from './settle/settle.ts';
import { settleMerges } from './settle/watch.ts';
import { journalFor } from './undo/history.ts';
import { restyleFirstParagraph } from './write/first-paragraph.ts';
import { isCell, type Piece } from './write/insert.ts';
import { Memory } from './write/memory.ts';
import { fileMoves } from './write/moves.ts';
import { cursorAt, isInsideSurrogatePair, linesIn, newlineBefore } from './write/positions.ts';
import { restyle } from './write/restyle.ts';
import type { Side } from './write/slots.ts';
import { applySplice, type Outcome, type ParagraphChanges } from './write/splice.ts';
import { write, type Writer } from './write/writer.ts';

/** Positions are UTF-16 offsets into the text as it is before any edit of the same call. */
export type Edit =
  /** The text gets exactly `attributes`, and each paragraph that a `\n` in it starts gets exactly `paragraph`. */
  | {
      readonly type: 'insert';
      readonly at: number;
      readonly text: string;
      readonly attributes?: AttributesInit;
      readonly paragraph?: AttributesInit;
    }
  | { readonly type: 'delete'; readonly from: number; readonly to: number }
  /** Sets the named attributes and leaves the others. `false` turns one off. */
  | { readonly type: 'format'; readonly from: number; readonly to: number; readonly attributes: AttributesInit }
  /** The same for the paragraph that holds `at`. */
  | { readonly type: 'paragraph'; readonly at: number; readonly attributes: AttributesInit };

type Insert = Extract<Edit, { type: 'insert' }>;

function appendPieces(pieces: Piece[], { text, attributes = NO_ATTRIBUTES, paragraph = NO_ATTRIBUTES }: Insert): void {
  const style = attributes === NO_ATTRIBUTES ? NO_ATTRIBUTES : forCharacters(toAttributes(attributes));
  if (!/[\n\ufffc\p{Surrogate}]/u.test(text)) return void pieces.push({ text, attributes: style });
  // Other replicas would receive U+FFFD for half a surrogate pair, so this one gets the same.
  const lines = text.replace(/\p{Surrogate}/gu, '\ufffd').split('\n');
  lines.forEach((line, index) => {
    if (index > 0) pieces.push({ text: '\n', attributes: forParagraph(toAttributes(paragraph)) });
    const spans: Piece[] = [];
    appendSpan(spans, line, style);
    for (const span of spans) pieces.push(span);
  });
}

const startOf = (edit: Edit): number => ('at' in edit ? edit.at : edit.from);

/** The insertions and deletions in order, those that touch made one. */
function splicesOf(
  edits: readonly Edit[],
  side: Side | undefined,
): { from: number; to: number; pieces: Piece[]; side?: Side }[] {
  const splices: ReturnType<typeof splicesOf> = [];
  for (const edit of edits.length > 1 ? edits.toSorted((a, b) => startOf(a) - startOf(b)) : edits) {
    if (edit.type === 'insert' ? edit.text === '' : edit.type !== 'delete' || edit.from === edit.to) continue;
    const from = startOf(edit);
    const last = splices.at(-1);
    // The first paragraph takes the next one's newline along, so it touches what is put after an empty second one.
    const isPastSecond =
      last?.from === 0 && from > 0 && from === last.to && edit.type === 'insert' && edit.text[0] === '\n';
    if (!last || from > last.to || isPastSecond) splices.push({ from, to: from, pieces: [], side });
    const splice = splices.at(-1)!;
    if (edit.type === 'insert') appendPieces(splice.pieces, edit);
    else if (edit.type === 'delete') splice.to = Math.max(splice.to, edit.to);
  }
  return splices;
}

function restyleRange(writer: Writer, from: number, to: number, attributes: AttributesInit): void {
  for (const [name, value] of Object.entries(attributes)) {
    // On a newline a custom attribute would be the paragraph's.
    for (const range of isCharacterAttribute(name) ? [{ from, to }] : linesIn(writer.memory, from, to)) {
      restyle(cursorAt(writer, range.from), range.to - range.from, name, value ?? false);
      writer.memory.checkpoints.change(range.from, range.to, 0);
    }
  }
}

/** Restyles the paragraphs whose newlines are at `position` or after it. `pending` is in order, and is used up. */
function restyleParagraphs(writer: Writer, changes: ParagraphChanges, pending: number[], position: number): void {
  while (pending.length > 0 && pending.at(-1)! >= position) {
    const newline = pending.pop()!;
    const wanted = changes.get(newline);
    if (!wanted) continue;
    if (newline < 0) restyleFirstParagraph(writer, wanted);
    else {
      const cursor = cursorAt(writer, newline);
      for (const [name, value] of wanted) restyle(cursor, 1, name, value, true);
      writer.memory.checkpoints.change(newline, newline + 1, 0);
    }
  }
}

function needsSettling({ ledger }: Writer, { displacesFirst, neighbours, joinsCell, put }: Outcome): boolean {
  if (displacesFirst || neighbours || joinsCell) return true;
  return put.some(({ piece, isWhole }) => isCell(piece) && (!isWhole || ledger.hasCleared));
}

function writeEdits(writer: Writer, edits: readonly Edit[], side: Side | undefined): void {
  const changes: ParagraphChanges = new Map();
  for (const edit of edits) {
    if (edit.type === 'format' && edit.from < edit.to) restyleRange(writer, edit.from, edit.to, edit.attributes);
    if (edit.type !== 'paragraph') continue;
    const newline = newlineBefore(writer.memory, edit.at);
    const wanted = Object.entries(edit.attributes).map(([name, value]) => [name, value ?? false] as const);
    changes.set(newline, new Map([...(changes.get(newline) ?? []), ...wanted]));
  }
  const pending = changes.size > 0 ? [...changes.keys()].sort((a, b) => a - b) : [];
  // From the right, so that the positions still to come stay true.
  const outcomes: Outcome[] = [];
  for (const splice of splicesOf(edits, side).reverse()) {
    restyleParagraphs(writer, changes, pending, splice.to);
    while (pending.length > 0 && pending.at(-1)! >= splice.from) pending.pop();
    outcomes.push(applySplice(writer, splice, changes));
  }
  restyleParagraphs(writer, changes, pending, -1);

  const mayHaveStrays = outcomes.length > 0 && fileMoves(writer, outcomes.reverse());
  const makesCell = changes.size > 0 && [...changes.values()].some((wanted) => wanted.get('block') === 'cell');
  if (mayHaveStrays || makesCell || outcomes.some((outcome) => needsSettling(writer, outcome))) {
    const cells = outcomes.flatMap(({ taken }) => taken).filter(({ piece }) => isCell(piece));
    settleEdit(
      writer,
      cells.map(({ piece }) => piece.attributes),
    );
  }
}

/**
 * Applies edits that are known to fit the text, such as a diff's, in one transaction. `side` says which neighbour
 * new paragraphs were put beside, if the caller knows better than their positions do.
 */
export function applyEdits(doc: Y.Doc, edits: readonly Edit[], origin?: unknown, side?: Side): void {
  if (edits.length === 0) return;
  settleMerges(doc);
  write(doc, origin, (writer) => writeEdits(writer, edits, side), journalFor);
}

function checkEdit(edit: Edit, memory: Memory): void {
  const { length } = memory.text;
  const positions = 'at' in edit ? [edit.at] : [edit.from, edit.to];
  for (const position of positions) {
    if (!Number.isInteger(position) || position < positions[0]! || position < 0 || position > length) {
      throw new RangeError(`Cannot ${edit.type} at ${positions.join('..')} in a text of length ${length}.`);
    }
    if (isInsideSurrogatePair(memory, position)) {
      throw new RangeError(`Cannot ${edit.type} at ${position}, which is inside a surrogate pair.`);
    }
  }
  if (edit.type === 'delete' || !edit.attributes) return;
  const [isMisplaced, scope] =
    edit.type === 'paragraph' ? [isCharacterAttribute, 'characters'] : [isParagraphAttribute, 'paragraphs'];
  const misplaced = Object.keys(edit.attributes).find(isMisplaced);
  if (misplaced) throw new TypeError(`"${misplaced}" is an attribute of ${scope}; a ${edit.type} edit cannot set it.`);
}

/** Applies the edits in one transaction, or throws and applies none. */
export function editText(doc: Y.Doc, edits: readonly Edit[], origin?: unknown): void {
  const memory = Memory.of(doc);
  for (const edit of edits) checkEdit(edit, memory);
  applyEdits(doc, edits, origin);
}
