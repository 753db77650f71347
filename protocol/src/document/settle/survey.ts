// One walk through the sequence that sets each unit beside what the records say of it. Repairs and undo work from
// this, and make a new one after they have written.
import type * as Y from 'yjs';
import { type Attributes, forParagraph } from '../../text/index.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { type Copying, placeOf, type Trace } from '../ledger/lineage.ts';
import { type Filed, hadSeen, type Joined, load, type Removed } from '../ledger/records.ts';
import { charactersOf, pieceOf } from '../read.ts';
import {
  firstEndingAfter,
  holds,
  type Id,
  isVisible,
  keyOf,
  lastOf,
  originOf,
  type Run,
  runAt,
  runOf,
  sameId,
  shifted,
} from '../runs.ts';
import { liveMarkerOf, OpenStamps } from '../stamps.ts';
import { Cursor } from '../write/cursor.ts';
import { recordedAttributes } from '../write/first-paragraph.ts';
import type { Head } from '../write/heads.ts';
import type { Piece } from '../write/insert.ts';
import type { Writer } from '../write/writer.ts';
import { Sections } from './sections.ts';
import { firstItem } from '../../yjs-internals/index.ts';

/** Units of one item, not markers, that are alike in all that matters here. A newline is a part of its own. */
export interface Part extends Run {
  readonly index: number;
  /** For its content only: it may have been split since. */
  readonly item: Y.Item;
  /** Missing if the units are deleted. */
  readonly text: string | undefined;
  readonly stamps: OpenStamps;
  readonly trace: Trace;
  readonly section: Section;
  /** The moves that left the place where it lies. */
  readonly sources: readonly Copying[];
  readonly joins: readonly Filed<Joined>[];
}

/** A paragraph, whether it shows or not. */
export interface Section {
  readonly index: number;
  /** Missing on what comes before the first head. */
  head: Part | undefined;
  readonly state: 'shown' | 'hidden' | 'removed';
  readonly removals: readonly Filed<Removed>[];
  /** Its characters that are not deleted. */
  readonly content: Part[];
  /** The removed paragraph before whose closing ladder it lies. */
  readonly within: Section | undefined;
  /** Of a removed paragraph: the first peg of that ladder. */
  exit?: Part;
}

/** Whether a part lies in a removed paragraph, and came there unknown to those who removed it. */
export const isArrival = (part: Part): boolean => part.section.removals.every((removal) => !hadSeen(removal, part));

const NO_JOINS: Part['joins'] = [];

/** Whether someone else moved the same text at the same time, and has put it back by undoing that. */
function isOverruled({ lineage }: Ledger, move: Copying, start: Y.Item): boolean {
  const versions = lineage.versions(lineage.trace(load(move.source![0])).original);
  const place = placeOf(versions[0]!.copying);
  const back = versions.find(({ copying }) => copying?.undoes && sameId(copying.id, place));
  // A row that is back in a table which has moved must follow that.
  if (!back || back.copying === move || (back.copying!.shared ?? 0) > (move.shared ?? 0)) return false;
  // A head comes back before the old one.
  for (let item = start.left; item; item = item.left) {
    if (holds(runOf(item), back.id)) return true;
    if (isVisible(item) && charactersOf(item).includes('\n')) break;
  }
  let isPastSource = false;
  for (let item: Y.Item | null = start; item; item = item.right) {
    if (holds(runOf(item), back.id)) return true;
    if (isPastSource && isVisible(item)) break;
    isPastSource ||= holds(runOf(item), load(move.source![1]));
  }
  return false;
}

export class Survey {
  readonly writer: Writer;
  readonly ledger: Ledger;
  readonly parts: Part[] = [];
  readonly sections: readonly Section[];
  /** Those whose sources are still left. */
  readonly moves: Copying[] = [];
  /** By the key of its opener's id: the index of the first part that a stamp covers, and of the first after it. */
  readonly extents = new Map<string, { from: number; to: number }>();
  #byClient: Map<number, Part[]> | undefined;

  constructor(writer: Writer) {
    this.writer = writer;
    const ledger = (this.ledger = writer.ledger);
    const sections = new Sections();
    let stamps = OpenStamps.NONE;
    let sources: readonly Copying[] = [];
    for (let item = firstItem(writer.text); item; item = item.right) {
      if (liveMarkerOf(item)) {
        sections.pass(runOf(item), item.origin);
        stamps = this.#passMarker(stamps, item);
        continue;
      }
      const characters = item.deleted || !item.countable ? undefined : charactersOf(item);
      for (let offset = 0; offset < item.length;) {
        const id = shifted(item.id, offset);
        const trace = ledger.lineage.trace(id);
        const { value: landmark, length: alike } = ledger.landmarks.at(id);
        const newline = characters?.indexOf('\n', offset) ?? -1;
        const length = Math.min(
          item.length - offset,
          trace.length,
          alike,
          newline < 0 ? Infinity : newline - offset || 1,
        );
        const text = characters?.slice(offset, offset + length);
        const state = text === '\n' ? 'shown' : landmark && text === undefined ? ledger.headState(id) : undefined;
        const closed = landmark?.closes && sections.close(landmark.closes, item.rightOrigin);
        if (state) sections.begin(state, landmark?.removals ?? []);
        const section = sections.pass(runAt(id, length), landmark?.closes ? null : originOf(item, id));
        for (const move of landmark?.starts ?? []) {
          if (!ledger.stands(move) || isOverruled(ledger, move, item)) continue;
          sources = [...sources, move];
          this.moves.push(move);
        }
        const { client, clock } = id;
        const part = {
          client,
          clock,
          length,
          index: this.parts.length,
          item,
          text,
          stamps,
          trace,
          section,
          sources,
          joins: landmark?.joins ?? NO_JOINS,
        };
        this.parts.push(part);
        if (landmark?.ends.length) sources = sources.filter((move) => !landmark.ends.includes(move));
        if (closed) closed.exit = part;
        if (state) section.head = part;
        else if (text !== undefined) section.content.push(part);
        offset += length;
      }
    }
    this.sections = sections.all;
  }

  /** The part that holds a unit. */
  find({ client, clock }: Id): Part | undefined {
    if (!this.#byClient) {
      this.#byClient = new Map();
      for (const part of this.parts.toSorted((a, b) => a.clock - b.clock)) {
        if (!this.#byClient.get(part.client)?.push(part)) this.#byClient.set(part.client, [part]);
      }
    }
    const parts = this.#byClient.get(client) ?? [];
    const part = parts[firstEndingAfter(parts, clock)];
    return part && part.clock <= clock ? part : undefined;
  }

  /** The parts that hold a run, each cut down to its share. */
  *partsOf(run: Run): Generator<Part> {
    for (let offset = 0; offset < run.length;) {
      const part = this.find(shifted(run, offset));
      if (!part) return;
      const skipped = run.clock + offset - part.clock;
      const length = Math.min(part.length - skipped, run.length - offset);
      const trace = skipped === 0 ? part.trace : this.ledger.lineage.trace(shifted(part, skipped));
      const text = part.text?.slice(skipped, skipped + length);
      yield length === part.length ? part : { ...part, clock: part.clock + skipped, length, text, trace };
      offset += length;
    }
  }

  /** The highest versions of the units of a run, in the run's order. */
  *currentPartsOf(run: Run): Generator<Part> {
    for (const { run: own, successor } of this.ledger.lineage.traces(run)) {
      yield* this.partsOf(successor ? { ...successor.id, length: own.length } : own);
    }
  }

  attributesOf({ head, state }: Section): Attributes {
    if (!head) return {};
    return state === 'shown'
      ? forParagraph(head.stamps.attributes)
      : recordedAttributes(this.ledger, head, head.stamps);
  }

  headOf(section: Section): Head {
    return { id: shifted(section.head!, 0), attributes: this.attributesOf(section), stamps: section.head!.stamps };
  }

  /** What a head or some characters show. */
  pieceOf(part: Part): Piece {
    if (isHead(part)) return { text: '\n', attributes: this.attributesOf(part.section) };
    return pieceOf(part.item, part.text!, part.stamps.attributes);
  }

  cursorAfter(part: Part | undefined): Cursor {
    return part ? new Cursor(this.writer, this.writer.itemUpTo(lastOf(part)), part.stamps) : new Cursor(this.writer);
  }

  /** For a newline that takes the place of a head. Someone may be typing directly after that. */
  cursorBefore(part: Part): Cursor {
    return new Cursor(this.writer, this.writer.itemFrom(part).left, part.stamps);
  }

  #passMarker(stamps: OpenStamps, item: Y.Item): OpenStamps {
    const { key, value } = liveMarkerOf(item)!;
    const ended = stamps.openers.find((opener) => opener.key === key);
    if (ended) this.extents.get(keyOf(ended.id))!.to = this.parts.length;
    if (value != null) this.extents.set(keyOf(item.id), { from: this.parts.length, to: Infinity });
    return stamps.after(item);
  }
}

export const isHead = (part: Part): boolean => part.section.head?.index === part.index;

/** Whether a part shows, or is the head of a paragraph that does. */
export const isLiving = (part: Part): boolean =>
  part.text !== undefined || (isHead(part) && part.section.state === 'hidden');

/** The last unit of a paragraph that is not deleted, or else its head. */
export const lastPartOf = ({ head, content }: Section): Part | undefined => content.at(-1) ?? head;
