// A document's records, checked and arranged for lookup.
import type * as Y from 'yjs';
import { toJson } from '../embeds.ts';
import { sharedRecords, sharedText } from '../layout.ts';
import { type Id, itemAt, keyOf, lastOf, runAt, RunMap, shifted } from '../runs.ts';
import { firstItem } from '../../yjs-internals/index.ts';
import { type Copying, Lineage } from './lineage.ts';
import {
  type Cleared,
  type Filed,
  FIRST_HEAD,
  type Hidden,
  isRecord,
  type Joined,
  load,
  type Mirrored,
  type Removed,
  type StoredRecord,
  type Styled,
} from './records.ts';

/** The number of pegs between two paragraphs. */
export const LADDER = 10;

/** What the records say of one unit. */
export interface Landmark {
  readonly removals: readonly Filed<Removed>[];
  readonly hidings: readonly Filed<Hidden>[];
  readonly joins: readonly Filed<Joined>[];
  /** The removal whose ladder begins here. */
  readonly closes: Filed<Removed> | undefined;
  /** The moves whose source begins, or ends, here. */
  readonly starts: readonly Copying[];
  readonly ends: readonly Copying[];
}

const NO_LANDMARK: Landmark = { removals: [], hidings: [], joins: [], closes: undefined, starts: [], ends: [] };

/** The records that are deleted once they have served. */
type Passing = Filed<Styled> | Filed<Mirrored> | Filed<Cleared>;

export type HeadState = 'hidden' | 'removed';

const pairKey = (a: Id, b: Id): string => `${keyOf(a)} ${keyOf(b)}`;

export class Ledger {
  readonly lineage = new Lineage();
  readonly landmarks = new RunMap<Landmark>();
  /** The unit after which the next record goes. */
  last: Id | undefined;
  readonly #doc: Y.Doc;
  readonly #passing = new Set<Passing>();
  readonly #moves: Copying[] = [];
  readonly #hiddenHeads = new RunMap<true>();
  readonly #undone = new Set<string>();
  readonly #carried = new Set<string>();

  constructor(doc: Y.Doc) {
    this.#doc = doc;
    const records: Filed<StoredRecord>[] = [];
    for (let item = firstItem(sharedRecords(doc)); item; item = item.right) {
      this.last = item.lastId;
      if (item.deleted) continue;
      const { id } = item;
      item.content.getContent().forEach((value: unknown, offset) => {
        if (isRecord(value)) records.push({ ...value, id: shifted(id, offset) });
      });
    }
    // Not in the array's order: a replica that adds its own records one by one must come to the same.
    records.sort((a, b) => a.id.client - b.id.client || a.id.clock - b.id.clock);
    for (const record of records) this.add(record);
  }

  /** Whether a merge could need anything but Yjs's own. */
  get isEmpty(): boolean {
    return this.landmarks.isEmpty && this.lineage.isEmpty && !this.hasCleared;
  }

  /** The moves that have left a place, and have not been taken back. */
  get moves(): Copying[] {
    return this.#moves.filter((move) => this.stands(move));
  }

  stands(move: Copying): boolean {
    return !this.#undone.has(keyOf(move.id));
  }

  get hasCleared(): boolean {
    for (const { type } of this.#passing) if (type === 'cleared') return true;
    return false;
  }

  /** Whether the first paragraph has ever been given a head. */
  get hasFirstHead(): boolean {
    return this.lineage.trace(FIRST_HEAD).successor !== undefined;
  }

  add(record: Filed<StoredRecord>): void {
    switch (record.type) {
      case 'removed':
        this.#mark(load(record.head), ({ removals }) => ({ removals: [...removals, record] }));
        return this.#mark(shifted(record.id, -LADDER), () => ({ closes: record }));
      case 'joined':
        return this.#mark(load(record.head), ({ joins }) => ({ joins: [...joins, record] }));
      case 'hidden':
        this.#hiddenHeads.set(runAt(load(record.head)), true);
        return this.#mark(load(record.head), ({ hidings }) => ({ hidings: [...hidings, record] }));
      case 'copied':
        return this.#addCopying(record);
      case 'carried':
        for (const opener of record.openers) this.#carried.add(pairKey(load(record.move), load(opener)));
        return;
      case 'styled':
        return void this.#passing.add({ ...record, value: toJson(record.value) ?? false });
      case 'mirrored':
      case 'cleared':
        return void this.#passing.add(record);
    }
  }

  forget(record: Passing): void {
    this.#passing.delete(record);
  }

  passing<T extends Passing['type']>(type: T): Extract<Passing, { type: T }>[] {
    return [...this.#passing].filter((record): record is Extract<Passing, { type: T }> => record.type === type);
  }

  /** The attributes that wait to be stamped on a paragraph. */
  stylesOf(head: Id): Filed<Styled>[] {
    const original = keyOf(this.lineage.trace(head).original);
    return this.passing('styled').filter((record) => keyOf(load(record.original)) === original);
  }

  isCarried(move: Copying, opener: Id): boolean {
    return this.#carried.has(pairKey(move.id, opener));
  }

  /** What a deleted unit is to its paragraph, if it is the head of one. A head that is back in place is not. */
  headState(id: Id): HeadState | undefined {
    const landmark = this.landmarks.at(id).value;
    const state = landmark?.removals.length ? 'removed' : landmark?.hidings.length ? 'hidden' : undefined;
    if (!state) return undefined;
    return this.lineage.isReplacedInPlace(id) ? undefined : state;
  }

  /** The first head in a deleted item, or the first in a given state. */
  findHead({ id, length }: Y.Item, state?: HeadState): Id | undefined {
    const heads = state === 'hidden' ? this.#hiddenHeads : this.landmarks;
    for (let unit: Id = id; unit.clock < id.clock + length;) {
      const { value, length: alike } = heads.at(unit);
      const found = value && this.headState(unit);
      if (found && found === (state ?? found)) return shifted(unit, 0);
      unit = shifted(unit, alike);
    }
    return undefined;
  }

  #addCopying(copying: Copying): void {
    const text = sharedText(this.#doc);
    const isInText = (id: Id): boolean => itemAt(this.#doc, id)?.parent === text;
    this.lineage.add(copying, (run) => isInText(run) && isInText(lastOf(run)));
    for (const move of copying.undoes ?? []) this.#undone.add(keyOf(load(move)));
    if (copying.kind !== 'move' || !copying.source) return;
    this.#moves.push(copying);
    this.#mark(load(copying.source[0]), ({ starts }) => ({ starts: [...starts, copying] }));
    this.#mark(load(copying.source[1]), ({ ends }) => ({ ends: [...ends, copying] }));
  }

  #mark(id: Id, change: (landmark: Landmark) => Partial<Landmark>): void {
    this.landmarks.update(runAt(id), (landmark = NO_LANDMARK) => ({ ...landmark, ...change(landmark) }));
  }
}
