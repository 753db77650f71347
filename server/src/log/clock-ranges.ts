import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

/** Past this many ranges out of order, sorting them all is quicker than putting each in its place. */
const MAX_INSERTIONS = 16;

/** The number of bounds that are at most `clock`. It is odd inside a range. */
function rank(bounds: readonly number[], clock: number): number {
  let low = 0;
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (bounds[middle]! <= clock) low = middle + 1;
    else high = middle;
  }
  return low;
}

function insert(bounds: number[], start: number, end: number): void {
  const [from, to] = [rank(bounds, start - 1), rank(bounds, end)];
  bounds.splice(from, to - from, ...(from % 2 ? [] : [start]), ...(to % 2 ? [] : [end]));
}

/** False if the range starts before the last one. */
function append(bounds: number[], start: number, end: number): boolean {
  const last = bounds.length - 1;
  if (last < 0 || start > bounds[last]!) bounds.push(start, end);
  else if (start >= bounds[last - 1]!) bounds[last] = Math.max(end, bounds[last]!);
  else return false;
  return true;
}

/** A set of Yjs ids. */
export class ClockRanges {
  /** For each client, the starts and ends of its ranges in one ascending list. Ends are exclusive. */
  readonly #bounds = new Map<number, number[]>();
  #unsorted: Map<number, [start: number, end: number][]> | undefined;

  /** Reads what `write` wrote. */
  read(decoder: decoding.Decoder): void {
    for (let clients = decoding.readVarUint(decoder); clients > 0; clients--) {
      const client = decoding.readVarUint(decoder);
      for (let left = decoding.readVarUint(decoder); left > 0; left--) {
        this.add(client, decoding.readVarUint(decoder), decoding.readVarUint(decoder));
      }
    }
  }

  /** In the encoding of an update's deletions. */
  write(encoder: encoding.Encoder): void {
    this.#sort();
    encoding.writeVarUint(encoder, this.#bounds.size);
    for (const [client, bounds] of this.#bounds) {
      encoding.writeVarUint(encoder, client);
      encoding.writeVarUint(encoder, bounds.length / 2);
      for (let at = 0; at < bounds.length; at += 2) {
        encoding.writeVarUint(encoder, bounds[at]!);
        encoding.writeVarUint(encoder, bounds[at + 1]! - bounds[at]!);
      }
    }
  }

  add(client: number, clock: number, length: number): void {
    const bounds = this.#bounds.get(client);
    if (!bounds) this.#bounds.set(client, [clock, clock + length]);
    else if (!append(bounds, clock, clock + length)) {
      const ranges = (this.#unsorted ??= new Map()).get(client) ?? [];
      ranges.push([clock, clock + length]);
      this.#unsorted.set(client, ranges);
    }
  }

  hasAll(client: number, clock: number, length: number): boolean {
    const bounds = this.#boundsOf(client);
    if (!bounds) return false;
    const next = rank(bounds, clock);
    return next % 2 === 1 && bounds[next]! >= clock + length;
  }

  hasAny(client: number, clock: number, length: number): boolean {
    const bounds = this.#boundsOf(client);
    if (!bounds) return false;
    const next = rank(bounds, clock);
    return next % 2 === 1 || (bounds[next] ?? Infinity) < clock + length;
  }

  #boundsOf(client: number): number[] | undefined {
    this.#sort();
    return this.#bounds.get(client);
  }

  #sort(): void {
    if (!this.#unsorted) return;
    for (const [client, ranges] of this.#unsorted) {
      const bounds = this.#bounds.get(client)!;
      if (ranges.length <= MAX_INSERTIONS) {
        for (const [start, end] of ranges) insert(bounds, start, end);
        continue;
      }
      for (let at = 0; at < bounds.length; at += 2) ranges.push([bounds[at]!, bounds[at + 1]!]);
      bounds.length = 0;
      for (const [start, end] of ranges.sort(([a], [b]) => a - b)) append(bounds, start, end);
    }
    this.#unsorted = undefined;
  }
}
