// The smallest steps of an edit: one item in or out, one record filed.
import * as Y from 'yjs';
import { sharedRecords } from '../layout.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { Cleared, Filed, Mirrored, StoredRecord, Styled } from '../ledger/records.ts';
import { type Id, itemAt, lastOf, type Run, runAt, runOf, shifted } from '../runs.ts';
import type { Marker } from '../stamps.ts';
import { deleteItem, insertItem } from '../../yjs-internals/index.ts';
import type { JournalEntry } from './journal.ts';
import { Memory } from './memory.ts';

const toYjs = ({ client, clock }: Id): Y.ID => Y.createID(client, clock);

export class Writer {
  readonly doc: Y.Doc;
  readonly text: Y.Text;
  readonly memory: Memory;
  readonly journal: JournalEntry[] | undefined;
  readonly #transaction: Y.Transaction;

  constructor(transaction: Y.Transaction, journal?: JournalEntry[]) {
    this.#transaction = transaction;
    this.doc = transaction.doc;
    this.memory = Memory.of(this.doc);
    this.text = this.memory.text;
    this.journal = journal;
  }

  get ledger(): Ledger {
    return this.memory.ledger;
  }

  /** For repairs, which undo leaves alone. */
  withoutJournal(): Writer {
    return this.journal ? new Writer(this.#transaction) : this;
  }

  /** The item that begins with this unit, splitting one if need be. */
  itemFrom(id: Id): Y.Item {
    return Y.getItemCleanStart(this.#transaction, toYjs(id));
  }

  /** The item that ends with this unit. */
  itemUpTo(id: Id): Y.Item {
    return Y.getItemCleanEnd(this.#transaction, this.doc.store, toYjs(id));
  }

  /** Items that hold exactly these units. */
  itemsOf(run: Run): Y.Item[] {
    this.itemUpTo(lastOf(run));
    const items: Y.Item[] = [];
    for (let offset = 0; offset < run.length; offset += items.at(-1)!.length) {
      items.push(this.itemFrom(shifted(run, offset)));
    }
    return items;
  }

  insertAfter(left: Y.Item | null, content: Y.Item['content']): Y.Item {
    return insertItem(this.#transaction, this.text, left, content);
  }

  markerAfter(left: Y.Item | null, { key, value }: Marker): Y.Item {
    return this.insertAfter(left, new Y.ContentFormat(key, value as object));
  }

  /** Pegs are deleted from birth. They only keep apart what is inserted on their two sides. */
  pegsAfter(left: Y.Item | null, count: number): Y.Item {
    return this.insertAfter(left, new Y.ContentDeleted(count));
  }

  delete(item: Y.Item): void {
    deleteItem(this.#transaction, item);
  }

  deleteRun(run: Run): void {
    for (const item of this.itemsOf(run)) this.delete(item);
  }

  file<R extends StoredRecord>(record: R): Filed<R> {
    const { ledger } = this;
    const fields = Object.entries(record).filter(([, value]) => value !== undefined);
    const left = ledger.last ? this.itemUpTo(ledger.last) : null;
    const content = new Y.ContentAny([Object.fromEntries(fields)]);
    const { id } = insertItem(this.#transaction, sharedRecords(this.doc), left, content);
    const filed = { ...record, id };
    ledger.last = id;
    ledger.add(filed);
    return filed;
  }

  discard(record: Filed<Styled> | Filed<Mirrored> | Filed<Cleared>): void {
    this.ledger.forget(record);
    if (itemAt(this.doc, record.id)) this.deleteRun(runAt(record.id));
  }

  noteInserted(item: Y.Item, splits?: boolean): Run {
    const run = runOf(item);
    this.journal?.push({ type: 'inserted', run, splits });
    return run;
  }
}

/** Runs `edit` in a transaction. `journalFor` is asked with the origin of the outermost one. */
export function write<T>(
  doc: Y.Doc,
  origin: unknown,
  edit: (writer: Writer) => T,
  journalFor?: (doc: Y.Doc, origin: unknown) => JournalEntry[] | undefined,
): T {
  const memory = Memory.of(doc);
  return doc.transact(
    (transaction) =>
      memory.during(transaction, () => edit(new Writer(transaction, journalFor?.(doc, transaction.origin)))),
    origin,
  );
}
