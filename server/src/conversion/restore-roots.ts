// Makes any Yjs document equal to another, as a new edit. To Yjs every shared type is a list of items and a map of
// them, so this needs to know nothing of the app. What both documents hold under one id stays where it is, which lets
// others' edits to it merge.
import { isDeepStrictEqual } from 'node:util';
import { entryItems, firstItem, insertItem } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';

type Type = Parameters<typeof firstItem>[0];
type Content = Y.Item['content'];

/** A character, an element, an embed or a format marker. */
interface Unit {
  readonly item: Y.Item;
  readonly clock: number;
  readonly length: number;
  readonly value: unknown;
}

function valuesOf(content: Content): readonly unknown[] {
  if (content instanceof Y.ContentString) return Array.from(content.str);
  if (content instanceof Y.ContentFormat) return [[content.key, content.value]];
  return content instanceof Y.ContentDoc ? [content.doc.guid] : content.getContent();
}

function unitsOf(type: Type): Unit[] {
  const units: Unit[] = [];
  for (let item = firstItem(type); item; item = item.right) {
    let { clock } = item.id;
    for (const value of item.deleted ? [] : valuesOf(item.content)) {
      const length = item.content instanceof Y.ContentString ? (value as string).length : 1;
      units.push({ item, clock, length, value });
      clock += length;
    }
  }
  return units;
}

function entriesOf(type: Type): Map<string, Unit> {
  const live = [...entryItems(type)].filter(([, item]) => !item.deleted);
  return new Map(
    live.map(([key, item]) => [
      key,
      { item, clock: item.lastId.clock, length: 1, value: valuesOf(item.content).at(-1) },
    ]),
  );
}

const isType = ({ item }: Unit): boolean => item.content instanceof Y.ContentType;
const tagOf = (type: unknown): unknown => (type as Y.XmlElement).nodeName ?? (type as Y.XmlHook).hookName;

/** Equal values, or shared types of which one can be made into the other. */
function isAlike(a: Unit, b: Unit): boolean {
  if (a.item.content.getRef() !== b.item.content.getRef()) return false;
  if (!isType(a)) return a.value === b.value || isDeepStrictEqual(a.value, b.value);
  return (a.value as Type).constructor === (b.value as Type).constructor && tagOf(a.value) === tagOf(b.value);
}

function isEqual(a: Unit | undefined, b: Unit | undefined): boolean {
  if (!a || !b || !isAlike(a, b)) return false;
  if (!isType(a)) return true;
  const [ours, theirs] = [a, b].map(({ value }) => ({
    units: unitsOf(value as Type),
    entries: entriesOf(value as Type),
  }));
  return (
    ours!.units.length === theirs!.units.length &&
    ours!.entries.size === theirs!.entries.size &&
    ours!.units.every((unit, index) => isEqual(unit, theirs!.units[index])) &&
    [...ours!.entries].every(([key, unit]) => isEqual(unit, theirs!.entries.get(key)))
  );
}

/** Joins neighbours that are parts of one item. */
function runsOf(units: readonly Unit[]): Unit[] {
  const runs: Unit[] = [];
  for (const unit of units) {
    const last = runs.at(-1);
    if (last?.item === unit.item) runs[runs.length - 1] = { ...last, length: last.length + unit.length };
    else runs.push(unit);
  }
  return runs;
}

function copyOf({ item, clock, length }: Unit): Content {
  const whole = item.content.copy();
  const content = clock > item.id.clock ? whole.splice(clock - item.id.clock) : whole;
  if (length < content.getLength()) content.splice(length);
  return content;
}

class Restorer {
  readonly #transaction: Y.Transaction;

  constructor(transaction: Y.Transaction) {
    this.#transaction = transaction;
  }

  restore(type: Type, wanted: Type, keeps?: (key: string) => boolean): void {
    this.#restoreEntries(type, wanted, keeps);
    const [ours, theirs] = [unitsOf(type), unitsOf(wanted)];
    const idOf = ({ item, clock }: Unit): string => `${item.id.client} ${clock}`;
    const places = new Map(ours.map((unit, index) => [idOf(unit), index]));
    let [from, wantedFrom] = [0, 0];
    theirs.forEach((unit, index) => {
      const place = places.get(idOf(unit)) ?? -1;
      if (place < from || !isAlike(ours[place]!, unit)) return;
      if (place > from || index > wantedFrom)
        this.#replace(type, ours[from - 1], ours.slice(from, place), theirs.slice(wantedFrom, index));
      if (isType(unit)) this.restore(ours[place]!.value as Type, unit.value as Type);
      [from, wantedFrom] = [place + 1, index + 1];
    });
    this.#replace(type, ours[from - 1], ours.slice(from), theirs.slice(wantedFrom));
  }

  #restoreEntries(type: Type, wanted: Type, keeps?: (key: string) => boolean): void {
    const [ours, theirs] = [entriesOf(type), entriesOf(wanted)];
    for (const [key, { item }] of ours) if (!theirs.has(key) && !keeps?.(key)) item.delete(this.#transaction);
    for (const [key, unit] of theirs) {
      const present = ours.get(key);
      if (present && isAlike(present, unit)) {
        if (isType(unit)) this.restore(present.value as Type, unit.value as Type);
        continue;
      }
      const { clientID, store } = this.#transaction.doc;
      const left = entryItems(type).get(key) ?? null;
      const id = Y.createID(clientID, Y.getState(store, clientID));
      const item = new Y.Item(id, left, left?.lastId ?? null, null, null, type, key, copyOf(unit));
      item.integrate(this.#transaction, 0);
      this.#fill(item, unit);
    }
  }

  /** Equal ends are left alone, such as the copies that an earlier restore made. */
  #replace(type: Type, before: Unit | undefined, old: readonly Unit[], wanted: readonly Unit[]): void {
    let [head, tail] = [0, 0];
    while (isEqual(old[head], wanted[head])) head++;
    const most = Math.min(old.length, wanted.length) - head;
    while (tail < most && isEqual(old.at(-1 - tail), wanted.at(-1 - tail))) tail++;
    for (const run of runsOf(old.slice(head, old.length - tail))) {
      this.#endingWith(run);
      const first = Y.getItemCleanStart(this.#transaction, Y.createID(run.item.id.client, run.clock));
      first.delete(this.#transaction);
    }
    const runs = runsOf(wanted.slice(head, wanted.length - tail));
    const anchor = old[head - 1] ?? before;
    let left = anchor && runs.length > 0 ? this.#endingWith(anchor) : null;
    for (const run of runs) this.#fill((left = insertItem(this.#transaction, type, left, copyOf(run))), run);
  }

  #endingWith({ item, clock, length }: Unit): Y.Item {
    return Y.getItemCleanEnd(
      this.#transaction,
      this.#transaction.doc.store,
      Y.createID(item.id.client, clock + length - 1),
    );
  }

  #fill({ content }: Y.Item, original: Unit): void {
    if (content instanceof Y.ContentType) this.restore(content.type, original.value as Type);
  }
}

/** Makes these roots of `doc` equal to those of `wanted`. Entries that `keeps` names are not removed. */
export function restoreRoots(
  doc: Y.Doc,
  wanted: Y.Doc,
  names: Iterable<string>,
  keeps: (root: string, key: string) => boolean,
): void {
  doc.transact((transaction) => {
    const restorer = new Restorer(transaction);
    for (const name of names) restorer.restore(doc.get(name), wanted.get(name), (key) => keeps(name, key));
  });
}
