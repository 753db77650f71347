// A stamp is a pair of Yjs format markers under a key that nothing else uses: `<name>@<counter>.<clientID>`.
import * as Y from 'yjs';
import { type Attributes, type AttributeValue, NO_ATTRIBUTES, toAttributes } from '../text/index.ts';
import { entryItems, firstItem } from '../yjs-internals/index.ts';

const STAMP = /@(\d+)\.(\d+)$/;

export const isStamped = (key: string): boolean => STAMP.test(key);
export const nameOf = (key: string): string => key.replace(STAMP, '');

// Big integers, so that a client that writes a huge counter can still be outranked.
function rankOf(key: string): readonly [counter: bigint, client: bigint] {
  const match = STAMP.exec(key);
  return match ? [BigInt(match[1]!), BigInt(match[2]!)] : [-1n, 0n];
}

function outranks(key: string, other: string): boolean {
  const [counter, client] = rankOf(key);
  const [otherCounter, otherClient] = rankOf(other);
  if (counter !== otherCounter) return counter > otherCounter;
  return client === otherClient ? key > other : client > otherClient;
}

/** For each name, the value of its highest stamp. */
export function resolveStamps(values: ReadonlyMap<string, AttributeValue>): Attributes {
  if (values.size === 0) return NO_ATTRIBUTES;
  const winners = winnersOf(Array.from(values, ([key, value]) => ({ key, value })));
  return toAttributes(Object.fromEntries(Array.from(winners, ([name, { value }]) => [name, value])));
}

export interface Marker {
  readonly key: string;
  /** `null` ends the key's range. */
  readonly value: AttributeValue;
}

/** The marker that an item holds, whether or not it is deleted. */
export const markerOf = ({ content }: Y.Item): Marker | undefined =>
  content instanceof Y.ContentFormat ? (content as unknown as Marker) : undefined;

export const liveMarkerOf = (item: Y.Item): Marker | undefined => (item.deleted ? undefined : markerOf(item));

/** A marker that starts a key's range. */
export interface Opener extends Marker {
  readonly id: Y.ID;
}

/** Most styled text lies in one stamp, and a document repeats few styles, so those runs share one object each. */
const shared = new Map<string, Attributes>();
const MAX_SHARED = 1000;

function resolveOne({ key, value }: Marker): Attributes {
  if (typeof value === 'object') return resolveStamps(new Map([[key, value]]));
  const style = `${typeof value} ${value}\n${nameOf(key)}`;
  if (!shared.has(style)) {
    if (shared.size >= MAX_SHARED) shared.clear();
    shared.set(style, resolveStamps(new Map([[key, value]])));
  }
  return shared.get(style)!;
}

/** The keys in force at one place in the sequence. Immutable. */
export class OpenStamps {
  static readonly NONE = new OpenStamps([]);
  readonly openers: readonly Opener[];
  #attributes: Attributes | undefined;

  private constructor(openers: readonly Opener[]) {
    this.openers = openers;
  }

  get attributes(): Attributes {
    return (this.#attributes ??=
      this.openers.length === 1
        ? resolveOne(this.openers[0]!)
        : resolveStamps(new Map(this.openers.map(({ key, value }) => [key, value]))));
  }

  has(key: string): boolean {
    return this.openers.some((opener) => opener.key === key);
  }

  /** The keys in force on the right of an item. */
  after(item: Y.Item): OpenStamps {
    const marker = liveMarkerOf(item);
    if (!marker) return this;
    const { key, value } = marker;
    const openers = this.openers.filter((opener) => opener.key !== key);
    if (value != null) openers.push({ key, value, id: item.id });
    return openers.length === 0 ? OpenStamps.NONE : new OpenStamps(openers);
  }
}

/** For each name, the marker that decides it. Its value may be `false`. */
export function winnersOf<T extends Marker>(markers: Iterable<T>): Map<string, T> {
  const winners = new Map<string, T>();
  for (const marker of markers) {
    const name = nameOf(marker.key);
    const rival = winners.get(name);
    if (!rival || outranks(marker.key, rival.key)) winners.set(name, marker);
  }
  return winners;
}

export function highestCounter(text: Y.Text): bigint {
  let highest = 0n;
  const see = (key: string): void => {
    const [counter] = rankOf(key);
    if (counter > highest) highest = counter;
  };
  for (const key of entryItems(text).keys()) see(key);
  for (let item = firstItem(text); item; item = item.right) {
    const marker = markerOf(item);
    if (marker?.value != null) see(marker.key);
  }
  return highest;
}
