// When a document is settled: after each change that came from elsewhere and lies near something recorded.
import * as Y from 'yjs';
import { isWaitingForUpdates, skipFormatCleanup } from '../../yjs-internals/index.ts';
import { RunMap, runOf } from '../runs.ts';
import { Memory } from '../write/memory.ts';
import { write } from '../write/writer.ts';
import { arrivalsOf, newItemsOf, unitsOf } from './arrivals.ts';
import { forwardDeletionsOf } from './deletions.ts';
import { findTies, type Tie } from './edges.ts';
import { findOvertaken } from './older-text.ts';
import { settle, settleArrivals } from './settle.ts';
import { touchesRecords } from './triggers.ts';
import { adoptUndo } from './undo-manager.ts';

/** The origin of the transactions that settle. */
const SETTLING = 'glyphsync:settling';

const isForeign = ({ local, origin }: Y.Transaction): boolean => !local || origin instanceof Y.UndoManager;

/** What was seen in transactions that have not been answered yet. */
interface Findings {
  readonly ties: Tie[];
  readonly overtaken: Y.Item[];
  /** The items that a `Y.UndoManager` made. */
  readonly undone: Y.Item[];
  touchesRecords: boolean;
}

const noFindings = (): Findings => ({ ties: [], overtaken: [], undone: [], touchesRecords: false });

class Watcher {
  /** `behind` is held, and has let changes pass. */
  state: 'settling' | 'held' | 'behind' = 'settling';
  readonly #doc: Y.Doc;
  readonly #neverSeen = new RunMap<true>();
  #findings = noFindings();
  #wasWaiting = false;

  constructor(doc: Y.Doc) {
    this.#doc = doc;
    Memory.of(doc);
    // After a remote change Yjs deletes the format markers that enclose no text. That makes a reader write, and
    // text that undo brings back would find its style gone.
    doc.on('afterTransaction', skipFormatCleanup);
    doc.on('afterTransaction', (transaction) => this.#look(transaction));
    doc.on('afterAllTransactions', (_doc, transactions) => this.#answer(transactions.filter(isForeign)));
  }

  /** Before Yjs merges the new items into their neighbours. */
  #look(transaction: Y.Transaction): void {
    if (!isForeign(transaction) || this.state !== 'settling') return;
    const findings = this.#findings;
    const added = newItemsOf(transaction);
    const items = added.filter(({ deleted }) => !deleted);
    if (transaction.local) for (const item of items) findings.undone.push(item);
    else if (transaction.beforeState.size > 0) {
      for (const item of added) if (item.deleted) this.#neverSeen.set(runOf(item), true);
      for (const item of findOvertaken(added)) findings.overtaken.push(item);
      for (const tie of findTies(added, arrivalsOf([transaction]))) findings.ties.push(tie);
    }
    findings.touchesRecords ||= touchesRecords(transaction, items);
  }

  #answer(transactions: readonly Y.Transaction[]): void {
    if (transactions.length === 0) return;
    const [doc, findings] = [this.#doc, this.#findings];
    const arrivals = arrivalsOf(transactions, this.#wasWaiting, this.#neverSeen);
    this.#findings = noFindings();
    this.#wasWaiting = isWaitingForUpdates(doc);
    if (this.state !== 'settling') this.state = 'behind';
    else if (transactions.some(({ local }) => local)) {
      if (!Memory.of(doc).ledger.isEmpty) write(doc, SETTLING, (writer) => adoptUndo(writer, findings.undone));
    } else if (findings.touchesRecords || findings.ties.length + findings.overtaken.length > 0) {
      write(doc, SETTLING, (writer) => settleArrivals(writer, arrivals, findings.ties, findings.overtaken));
    }
  }
}

const watchers = new WeakMap<Y.Doc, Watcher>();

function watcherOf(doc: Y.Doc): Watcher {
  if (!watchers.has(doc)) watchers.set(doc, new Watcher(doc));
  return watchers.get(doc)!;
}

/** From now on, settles the document after each merge. */
export function settleMerges(doc: Y.Doc): void {
  watcherOf(doc);
}

/** A `Y.Doc` that settles after each merge, and otherwise never edits itself. */
export function createDoc(options?: ConstructorParameters<typeof Y.Doc>[0]): Y.Doc {
  const doc = new Y.Doc(options);
  settleMerges(doc);
  return doc;
}

/** Makes the repairs that a document needs as it is now. Writes nothing if it needs none. */
export function settleDocument(doc: Y.Doc): void {
  if (!Memory.of(doc).ledger.isEmpty) write(doc, SETTLING, (writer) => void settle(writer));
}

/** Turns settling off, for someone who may not write, or on again. Repairs that were put off are then made. */
export function allowSettling(doc: Y.Doc, isAllowed: boolean): void {
  const watcher = watcherOf(doc);
  const wasBehind = watcher.state === 'behind';
  watcher.state = isAllowed ? 'settling' : wasBehind ? 'behind' : 'held';
  if (isAllowed && wasBehind) settleDocument(doc);
}

/**
 * Call once an update that holds all of a peer's deletions is applied, with that peer's state vector. What it has
 * deleted from text that it does not yet know to have moved is deleted from the copy.
 */
export function carryDeletions(doc: Y.Doc, update: Uint8Array, stateVector: Uint8Array): void {
  const clocks = Y.decodeStateVector(stateVector);
  const unsent = Memory.of(doc).ledger.moves.filter(
    ({ id, witness }) => witness !== undefined && witness >= (clocks.get(id.client) ?? 0),
  );
  if (unsent.length === 0 || watcherOf(doc).state !== 'settling') return;
  const { ds } = Y.decodeUpdate(update);
  // The update may be newer than the state vector.
  const unknown = new Set(unsent.filter(({ id, witness }) => !Y.isDeleted(ds, Y.createID(id.client, witness!))));
  write(
    doc,
    SETTLING,
    (writer) => void settle(writer, [(survey) => forwardDeletionsOf(survey, unitsOf([ds]), unknown)]),
  );
}
