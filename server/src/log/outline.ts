import { Cursor, type Id, Kind } from '@glyphsync/protocol/wire';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { ClockRanges } from './clock-ranges.ts';
import type { PlainStruct, PlainUpdate } from './plain.ts';
import { WEIGHT_PER_WRITER } from './updates.ts';

/** The first byte of an encoded outline. One of another format is ignored, and made again. */
const FORMAT = 1;

export type Clocks = ReadonlyMap<number, number>;

/**
 * Which ids a document holds, without their content or their order. That is enough to take plain updates, and to tell
 * a returning client what it lacks.
 *
 * Once an update decodes and all that it refers to is there, Yjs can still throw when it deletes a nested type or
 * replaces a map's entry. So the outline also knows where those are, and leaves whatever touches them to Yjs.
 */
export class Outline {
  /** The state vector. */
  readonly clocks = new Map<number, number>();
  /** Those deletions that updates have spelled out. What follows from them, each replica works out for itself. */
  readonly #deleted = new ClockRanges();
  readonly #entries = new ClockRanges();
  readonly #types = new ClockRanges();
  #structs = 0;

  static canDecode(bytes: Uint8Array): boolean {
    return bytes[0] === FORMAT;
  }

  static decode(bytes: Uint8Array): Outline {
    const outline = new Outline();
    const decoder = decoding.createDecoder(bytes.subarray(1));
    outline.#structs = decoding.readVarUint(decoder);
    for (let left = decoding.readVarUint(decoder); left > 0; left--) {
      outline.clocks.set(decoding.readVarUint(decoder), decoding.readVarUint(decoder));
    }
    for (const ranges of [outline.#deleted, outline.#entries, outline.#types]) ranges.read(decoder);
    return outline;
  }

  encode(): Uint8Array {
    return encoding.encode((encoder) => {
      encoding.writeUint8(encoder, FORMAT);
      encoding.writeVarUint(encoder, this.#structs);
      encoding.writeUint8Array(encoder, this.stateVector());
      for (const ranges of [this.#deleted, this.#entries, this.#types]) ranges.write(encoder);
    });
  }

  /** As `checkUpdate` counts it, and too high for a log that is not compacted. */
  get weight(): number {
    return this.#structs + this.clocks.size * WEIGHT_PER_WRITER;
  }

  stateVector(): Uint8Array {
    return encoding.encode((encoder) => {
      encoding.writeVarUint(encoder, this.clocks.size);
      for (const pair of this.clocks) for (const number of pair) encoding.writeVarUint(encoder, number);
    });
  }

  /** An update that holds every deletion, and nothing else. */
  deletions(): Uint8Array {
    return encoding.encode((encoder) => {
      encoding.writeVarUint(encoder, 0);
      this.#deleted.write(encoder);
    });
  }

  /** Whether any of the awaited clocks has come. */
  hasAnyOf(awaited: Clocks): boolean {
    for (const [client, clock] of awaited) if (this.#clockOf(client) > clock) return true;
    return false;
  }

  holds(update: Uint8Array): boolean {
    const cursor = new Cursor(update);
    while (cursor.nextStruct()) if (cursor.clock + cursor.length > this.#clockOf(cursor.client)) return false;
    while (cursor.nextDeletion()) if (!this.#deleted.hasAll(cursor.client, cursor.clock, cursor.length)) return false;
    return true;
  }

  /** Takes in an update that has been checked. After a throw the outline must be dropped. */
  add(update: Uint8Array): this {
    const cursor = new Cursor(update);
    while (cursor.nextStruct()) {
      const { client, clock, length, kind } = cursor;
      if (kind === Kind.gap) continue;
      this.#structs++;
      if (clock + length > this.#clockOf(client)) this.clocks.set(client, clock + length);
      if (cursor.hasKey) this.#entries.add(client, clock, length);
      if (kind === Kind.type || kind === Kind.subdocument) this.#types.add(client, clock, length);
      if (kind === Kind.deleted || kind === Kind.collected) this.#deleted.add(client, clock, length);
    }
    while (cursor.nextDeletion()) this.#deleted.add(cursor.client, cursor.clock, cursor.length);
    return this;
  }

  /** Takes in a plain update, and returns what was new in it. If only Yjs can judge it, nothing changes. */
  admit(update: PlainUpdate): PlainUpdate | undefined {
    const structs: PlainStruct[] = [];
    const deletions: number[] = [];
    const fits = this.#advance(update.structs, structs) && this.#findDeletions(update.deletions, deletions);
    if (!fits) {
      for (const { client, clock } of structs.reverse()) {
        if (clock === 0) this.clocks.delete(client);
        else this.clocks.set(client, clock);
      }
      return undefined;
    }
    this.#structs += structs.length + deletions.length / 3;
    for (const { isDeleted, client, clock, length } of structs) if (isDeleted) this.#deleted.add(client, clock, length);
    for (let at = 0; at < deletions.length; at += 3) {
      this.#deleted.add(deletions[at]!, deletions[at + 1]!, deletions[at + 2]!);
    }
    return structs.length === update.structs.length && deletions.length === update.deletions.length
      ? update
      : { structs, deletions };
  }

  #advance(structs: readonly PlainStruct[], taken: PlainStruct[]): boolean {
    for (const struct of structs) {
      const { client, clock, length, origin, right, parent } = struct;
      const next = this.#clockOf(client);
      if (clock + length <= next) continue;
      if (clock !== next || !this.#isInSequence(origin) || !this.#isInSequence(right)) return false;
      if (parent && parent.clock >= this.#clockOf(parent.client)) return false;
      this.clocks.set(client, clock + length);
      taken.push(struct);
    }
    return true;
  }

  #findDeletions(deletions: readonly number[], found: number[]): boolean {
    for (let at = 0; at < deletions.length; at += 3) {
      const [client, clock, length] = [deletions[at]!, deletions[at + 1]!, deletions[at + 2]!];
      if (this.#deleted.hasAll(client, clock, length)) continue;
      if (clock + length > this.#clockOf(client)) return false;
      if (this.#entries.hasAny(client, clock, length) || this.#types.hasAny(client, clock, length)) return false;
      found.push(client, clock, length);
    }
    return true;
  }

  /** A struct beside a map's entry is an entry too, whatever it says of itself. */
  #isInSequence(id: Id | undefined): boolean {
    return !id || (id.clock < this.#clockOf(id.client) && !this.#entries.hasAny(id.client, id.clock, 1));
  }

  #clockOf(client: number): number {
    return this.clocks.get(client) ?? 0;
  }
}
