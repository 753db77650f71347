// Yjs gives each character, marker and peg an id of its own, and stores neighbours with consecutive ids as one item.
// Here one such thing is a unit.
import * as Y from 'yjs';

export interface Id {
  readonly client: number;
  readonly clock: number;
}

/** Units with consecutive ids. */
export interface Run extends Id {
  readonly length: number;
}

export const isVisible = (item: Y.Item): boolean => item.countable && !item.deleted;
export const runOf = ({ id, length }: Y.Item): Run => ({ client: id.client, clock: id.clock, length });
export const runAt = ({ client, clock }: Id, length = 1): Run => ({ client, clock, length });
export const shifted = ({ client, clock }: Id, by: number): Id => ({ client, clock: clock + by });
export const lastOf = (run: Run): Id => shifted(run, run.length - 1);
export const keyOf = ({ client, clock }: Id): string => `${client}:${clock}`;

export const sameId = (a: Id | null | undefined, b: Id | null | undefined): boolean =>
  a?.client === b?.client && a?.clock === b?.clock;

export const holds = (run: Run, id: Id | null | undefined): boolean =>
  id?.client === run.client && id.clock >= run.clock && id.clock < run.clock + run.length;

/** The item that holds a unit. Ids come from other clients, so there may be none. */
export function itemAt({ store }: Y.Doc, { client, clock }: Id): Y.Item | undefined {
  if (clock < 0 || clock >= Y.getState(store, client)) return undefined;
  const struct: unknown = Y.getItem(store, Y.createID(client, clock));
  return struct instanceof Y.Item ? struct : undefined;
}

/** The unit that was left of this one when it was written. */
export const originOf = (item: Y.Item, id: Id): Id | null => (id.clock > item.id.clock ? shifted(id, -1) : item.origin);

/** The index of the first run that ends after `clock`, among runs of one client that are in order. */
export function firstEndingAfter(runs: readonly Omit<Run, 'client'>[], clock: number): number {
  let [low, high] = [0, runs.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (runs[middle]!.clock + runs[middle]!.length > clock) high = middle;
    else low = middle + 1;
  }
  return low;
}

interface Entry<T> {
  readonly clock: number;
  readonly length: number;
  readonly value: T;
}

/** A value for each of many units, kept by the run. */
export class RunMap<T> {
  readonly #clients = new Map<number, Entry<T>[]>();

  get isEmpty(): boolean {
    return this.#clients.size === 0;
  }

  /** The value of a unit, and for how many units from it on that is the answer. */
  at({ client, clock }: Id): { value: T | undefined; length: number } {
    const entries = this.#clients.get(client);
    const entry = entries?.[firstEndingAfter(entries, clock)];
    if (!entry) return { value: undefined, length: Infinity };
    if (entry.clock > clock) return { value: undefined, length: entry.clock - clock };
    return { value: entry.value, length: entry.clock + entry.length - clock };
  }

  /** Whether any unit of the run has a value. */
  overlaps(run: Run): boolean {
    const { value, length } = this.at(run);
    return value !== undefined || length < run.length;
  }

  *valuesIn(run: Run): Generator<T> {
    for (let offset = 0; offset < run.length;) {
      const { value, length } = this.at(shifted(run, offset));
      if (value !== undefined) yield value;
      offset += length;
    }
  }

  update({ client, clock, length }: Run, change: (old: T | undefined) => T): void {
    const entries = this.#clients.get(client) ?? [];
    this.#clients.set(client, entries);
    const end = clock + length;
    const first = firstEndingAfter(entries, clock);
    const made: Entry<T>[] = [];
    const add = (from: number, to: number, value: () => T): unknown =>
      from < to && made.push({ clock: from, length: to - from, value: value() });
    let [at, next] = [clock, first];
    for (; next < entries.length && entries[next]!.clock < end; next++) {
      const old = entries[next]!;
      const [from, to] = [Math.max(old.clock, clock), Math.min(old.clock + old.length, end)];
      add(old.clock, from, () => old.value);
      add(at, from, () => change(undefined));
      add(from, to, () => change(old.value));
      add(to, old.clock + old.length, () => old.value);
      at = to;
    }
    add(at, end, () => change(undefined));
    entries.splice(first, next - first, ...made);
  }

  set(run: Run, value: T): void {
    this.update(run, () => value);
  }
}

/** The pieces of a run that a set holds, or with `wanted` false those that it lacks. */
export function* within(run: Run, set: RunMap<true>, wanted = true): Generator<Run> {
  for (let offset = 0; offset < run.length;) {
    const { value, length } = set.at(shifted(run, offset));
    const piece = runAt(shifted(run, offset), Math.min(length, run.length - offset));
    if (!!value === wanted) yield piece;
    offset += piece.length;
  }
}
