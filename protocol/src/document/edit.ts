import type * as Y from 'yjs';
import {
  appendSpan,
  type AttributesInit,
  cutsSurrogatePair,
  forCharacters,
  forParagraph,
  isCharacterAttribute,
  isParagraphAttribute,
  toAttributes,
} from '../text/index.ts';
import { Cursor } from './cursor.ts';
import { insertPieces, type Piece } from './insert.ts';
import { sharedText } from './layout.ts';
import { readString } from './read.ts';
import { restyle, type Restyle, restyleFirstParagraph } from './restyle.ts';
import { stampMaker } from './stamps.ts';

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

/** The range's parts that hold no newline. */
function* linesOf(string: string, from: number, to: number): Generator<{ from: number; to: number }> {
  for (const line of string.slice(from, to).split('\n')) {
    if (line) yield { from, to: from + line.length };
    from += line.length + 1;
  }
}

/** One restyle for each stamp to write. The first paragraph's newline, which does not exist, is at -1. */
function* restylesOf(edits: readonly Edit[], string: () => string): Generator<Restyle> {
  for (const edit of edits) {
    if (edit.type !== 'format' && edit.type !== 'paragraph') continue;
    for (const [name, given] of Object.entries(edit.attributes)) {
      const value = given ?? false;
      if (edit.type === 'paragraph') {
        const from = edit.at === 0 ? -1 : string().lastIndexOf('\n', edit.at - 1);
        yield { from, to: from + 1, name, value, isParagraph: true };
      } else if (edit.from < edit.to) {
        // On a newline a custom attribute would be the paragraph's.
        const ranges = isCharacterAttribute(name) ? [edit] : linesOf(string(), edit.from, edit.to);
        for (const { from, to } of ranges) yield { from, to, name, value, isParagraph: false };
      }
    }
  }
}

function appendPieces(pieces: Piece[], { text, attributes = {}, paragraph = {} }: Insert): void {
  // Other replicas would receive U+FFFD for half a surrogate pair, so this one gets the same.
  const lines = text.replace(/\p{Surrogate}/gu, '\ufffd').split('\n');
  lines.forEach((line, index) => {
    if (index > 0) pieces.push({ text: '\n', attributes: forParagraph(toAttributes(paragraph)) });
    const spans: Piece[] = [];
    appendSpan(spans, line, forCharacters(toAttributes(attributes)));
    for (const span of spans) pieces.push(span);
  });
}

/** Applies edits that are known to fit the text, such as a diff's, in one transaction and two passes. */
export function applyEdits(doc: Y.Doc, edits: readonly Edit[], origin?: unknown): void {
  if (edits.length === 0) return;
  const text = sharedText(doc);
  doc.transact((transaction) => {
    const newKey = stampMaker(text);
    let string: string | undefined;
    const restyles = [...restylesOf(edits, () => (string ??= readString(text)))].sort((a, b) => a.from - b.from);
    const styling = new Cursor(transaction, text);
    for (const change of restyles) {
      if (change.from < 0) restyleFirstParagraph(text, change.name, change.value, newKey);
      else restyle(styling, change, newKey(change.name));
    }

    const insertions = new Map<number, Piece[]>();
    const steps: { from: number; to?: number }[] = edits.filter((edit) => edit.type === 'delete');
    for (const edit of edits) {
      if (edit.type !== 'insert' || edit.text === '') continue;
      if (!insertions.has(edit.at)) {
        insertions.set(edit.at, []);
        steps.push({ from: edit.at });
      }
      appendPieces(insertions.get(edit.at)!, edit);
    }
    const cursor = new Cursor(transaction, text);
    for (const { from, to } of steps.sort((a, b) => a.from - b.from)) {
      cursor.advanceTo(from);
      if (to === undefined) insertPieces(cursor, insertions.get(from)!, newKey);
      else cursor.deleteTo(to);
    }
    // Yjs remembers some positions for its own methods, and cannot know that they have moved.
    text._searchMarker?.splice(0);
  }, origin);
}

function checkEdit(edit: Edit, string: string): void {
  const positions = 'at' in edit ? [edit.at] : [edit.from, edit.to];
  for (const position of positions) {
    if (!Number.isInteger(position) || position < positions[0]! || position < 0 || position > string.length) {
      throw new RangeError(`Cannot ${edit.type} at ${positions.join('..')} in a text of length ${string.length}.`);
    }
    if (cutsSurrogatePair(string, position)) {
      throw new RangeError(`Cannot ${edit.type} at ${position}, which is inside a surrogate pair.`);
    }
  }
  if (edit.type === 'delete') return;
  const [isMisplaced, scope] =
    edit.type === 'paragraph' ? [isCharacterAttribute, 'characters'] : [isParagraphAttribute, 'paragraphs'];
  const misplaced = Object.keys(edit.attributes ?? {}).find(isMisplaced);
  if (misplaced) throw new TypeError(`"${misplaced}" is an attribute of ${scope}; a ${edit.type} edit cannot set it.`);
}

/** Applies the edits in one transaction, or throws and applies none. */
export function editText(doc: Y.Doc, edits: readonly Edit[], origin?: unknown): void {
  const string = readString(sharedText(doc));
  for (const edit of edits) checkEdit(edit, string);
  applyEdits(doc, edits, origin);
}
