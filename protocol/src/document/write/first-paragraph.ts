// The first paragraph has no newline, and readers take its attributes from the `Y.Text`'s own. Those only mirror what
// the records say of its hidden head, since after a merge another paragraph may be the first.
import type * as Y from 'yjs';
import {
  attributeOf,
  type Attributes,
  type AttributeValue,
  forParagraph,
  sameValue,
  toAttributes,
} from '../../text/index.ts';
import { toJson } from '../embeds.ts';
import { LADDER, type Ledger } from '../ledger/ledger.ts';
import { FIRST_HEAD, load, store } from '../ledger/records.ts';
import { charactersOf, firstParagraphAttributes } from '../read.ts';
import { type Id, isVisible, keyOf, runAt } from '../runs.ts';
import { isStamped, nameOf, OpenStamps, winnersOf } from '../stamps.ts';
import { entryItems, firstItem } from '../../yjs-internals/index.ts';
import { fileCopies } from './copies.ts';
import { Cursor } from './cursor.ts';
import { type Head, hideHead } from './heads.ts';
import { attributeChanges } from './insert.ts';
import { passPegs } from './slots.ts';
import type { Writer } from './writer.ts';

/** The attributes of a paragraph whose newline is deleted. Stamps that its record did not know come on top. */
export function recordedAttributes(ledger: Ledger, head: Id, stamps: OpenStamps): Attributes {
  const { hidings = [], removals = [] } = ledger.landmarks.at(head).value ?? {};
  const records = removals.length > 0 ? removals : hidings;
  const later = stamps.openers.filter(({ key }) => !records.some(({ around }) => around?.includes(key)));
  const entries = [
    ...records.flatMap(({ attributes = {} }) => Object.entries(toJson(attributes) as Attributes)),
    ...Array.from(winnersOf(later), ([name, { value }]) => [name, value] as const),
    ...ledger.stylesOf(head).map(({ name, value }) => [name, value] as const),
  ];
  return forParagraph(toAttributes(Object.fromEntries(entries)));
}

function findHiddenHead({ text, ledger }: Writer): { id: Id; stamps: OpenStamps; followsText: boolean } | undefined {
  if (!ledger.hasFirstHead) return undefined;
  let [stamps, followsText] = [OpenStamps.NONE, false];
  for (let item = firstItem(text); item; item = item.right) {
    stamps = stamps.after(item);
    if (isVisible(item) && charactersOf(item).includes('\n')) break;
    followsText ||= isVisible(item);
    const id = item.deleted && ledger.findHead(item, 'hidden');
    if (id) return { id, stamps, followsText };
  }
  return undefined;
}

/** Moves a cursor from the start of the sequence to the start of the first paragraph's text. */
export function enterFirstParagraph(cursor: Cursor): void {
  const { writer } = cursor;
  // A ladder on each side, and a peg that keeps typing apart from the head that the paragraph may get.
  if (!cursor.right) writer.pegsAfter(null, 2 * LADDER + 1);
  const head = findHiddenHead(writer);
  if (head && !head.followsText) cursor.stepTo(writer.itemUpTo(head.id));
  else if (!writer.ledger.hasFirstHead) passPegs(cursor, LADDER + 1);
  else if (!head) while (cursor.inGap) cursor.step();
}

const claimOf = ({ lastId, deleted }: Y.Item): string => `${keyOf(lastId)} ${deleted}`;

/** The entries that a record calls mirrors. Any other comes from a client that knows no records, and is kept. */
function claims(ledger: Ledger): Set<string> {
  return new Set(
    ledger
      .passing('mirrored')
      .flatMap(({ set, deleted }) => [
        ...set.map((id) => `${keyOf(load(id))} false`),
        ...deleted.map((id) => `${keyOf(load(id))} true`),
      ]),
  );
}

/** Sets entries, and records as mirrors those of the names that `isClaimed`, and all that were mirrors already. */
function writeMirrors(
  writer: Writer,
  changes: ReadonlyMap<string, AttributeValue>,
  isClaimed = (name: string): boolean => changes.has(name),
): void {
  const { text, ledger } = writer;
  for (const [name, value] of changes) {
    for (const key of Object.keys(text.getAttributes())) if (nameOf(key) === name) text.removeAttribute(key);
    if (value !== false) text.setAttribute(isStamped(name) ? writer.memory.newKey(name) : name, value);
  }
  const known = claims(ledger);
  const mirrors = [...entryItems(text)]
    .filter(([key, item]) => isClaimed(nameOf(key)) || known.has(claimOf(item)))
    .map(([, item]) => item);
  if (mirrors.every((item) => known.has(claimOf(item)))) return;
  for (const record of ledger.passing('mirrored')) writer.discard(record);
  const ids = (deleted: boolean): ReturnType<typeof store>[] =>
    mirrors.filter((item) => item.deleted === deleted).map(({ lastId }) => store(lastId));
  writer.file({ type: 'mirrored', set: ids(false), deleted: ids(true) });
}

/** Makes the `Y.Text`'s own attributes those of the paragraph that is first now. */
export function mirrorAttributes(writer: Writer, attributes: Attributes): void {
  const known = claims(writer.ledger);
  const changes = new Map(attributeChanges(firstParagraphAttributes(writer.text), attributes));
  for (const [key, item] of entryItems(writer.text)) if (!known.has(claimOf(item))) changes.delete(nameOf(key));
  if (changes.size > 0) writeMirrors(writer, changes);
}

/** Sets an attribute of a paragraph that has no newline to stamp. */
export function styleHead(writer: Writer, head: Id, name: string, value: AttributeValue): void {
  const { ledger } = writer;
  for (const record of ledger.stylesOf(head)) if (record.name === name) writer.discard(record);
  writer.file({ type: 'styled', original: store(ledger.lineage.trace(head).original), name, value });
}

export function restyleFirstParagraph(
  writer: Writer,
  wanted: ReadonlyMap<string, AttributeValue>,
  head = findHiddenHead(writer)?.id ?? FIRST_HEAD,
): void {
  const present = firstParagraphAttributes(writer.text);
  const changes = [...wanted]
    .map(([name, after]) => ({ run: runAt(head), name, before: attributeOf(present, name) ?? false, after }))
    .filter(({ before, after }) => !sameValue(before, after));
  if (changes.length === 0) return;
  for (const { name, after } of changes) styleHead(writer, head, name, after);
  writeMirrors(writer, new Map(changes.map(({ name, after }) => [name, after])));
  writer.journal?.push({ type: 'restyled', addedKeys: [], removed: [], changes });
}

/** Has the records take over what the first paragraph shows, before another takes its place. Returns its head. */
export function takeFirstHead(writer: Writer): Head {
  const { ledger } = writer;
  const shown = firstParagraphAttributes(writer.text);
  writeMirrors(writer, new Map(), () => true);
  const found = findHiddenHead(writer);
  if (found && !found.followsText) {
    const changes = attributeChanges(recordedAttributes(ledger, found.id, found.stamps), shown);
    for (const [name, value] of changes) styleHead(writer, found.id, name, value);
    return { ...found, attributes: shown };
  }
  const cursor = new Cursor(writer);
  if (!cursor.right) writer.pegsAfter(null, 2 * LADDER + 1);
  if (ledger.hasFirstHead && !found) enterFirstParagraph(cursor);
  cursor.insertPegs(LADDER - passPegs(cursor, LADDER));
  const { id } = writer.pegsAfter(cursor.left, 1);
  const source = found?.id ?? (ledger.hasFirstHead ? undefined : FIRST_HEAD);
  if (source) fileCopies(writer, 'reveal', [{ source: runAt(source), copy: id }]);
  for (const record of ledger.stylesOf(id)) writer.discard(record);
  const head = { id, attributes: shown, stamps: cursor.stamps };
  hideHead(writer, head);
  return head;
}
