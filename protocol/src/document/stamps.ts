// A stamp is a pair of Yjs format markers under a key that nothing else uses: `<name>@<counter>.<clientID>`.
import * as Y from 'yjs';
import { type Attributes, type AttributeValue, NO_ATTRIBUTES, toAttributes } from '../text/index.ts';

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
  const winners = new Map<string, string>();
  for (const key of values.keys()) {
    const name = nameOf(key);
    const rival = winners.get(name);
    if (rival === undefined || outranks(key, rival)) winners.set(name, key);
  }
  return toAttributes(Object.fromEntries([...winners].map(([name, key]) => [name, values.get(key)])));
}

export interface Marker {
  readonly key: string;
  /** `null` ends the key's range. */
  readonly value: AttributeValue;
}

/** The marker that an item holds, whether or not it is deleted. */
export const markerOf = ({ content }: Y.Item): Marker | undefined =>
  content instanceof Y.ContentFormat ? (content as unknown as Marker) : undefined;

/** The keys in force at one place in the sequence. */
export class OpenStamps {
  readonly #values: Map<string, AttributeValue>;
  #attributes: Attributes | undefined;
  /** Most styled text lies in one stamp, and a document repeats few styles, so those runs share one object each. */
  readonly #single = new Map<string, Map<AttributeValue, Attributes>>();

  constructor(from?: OpenStamps) {
    this.#values = new Map(from && from.#values);
  }

  get size(): number {
    return this.#values.size;
  }

  get attributes(): Attributes {
    return (this.#attributes ??= this.#resolve());
  }

  has(key: string): boolean {
    return this.#values.has(key);
  }

  pass({ key, value }: Marker): void {
    if (value == null) this.#values.delete(key);
    else this.#values.set(key, value);
    this.#attributes = undefined;
  }

  #resolve(): Attributes {
    if (this.#values.size !== 1) return resolveStamps(this.#values);
    const [key, value] = this.#values.entries().next().value!;
    const name = nameOf(key);
    const known = this.#single.get(name) ?? new Map<AttributeValue, Attributes>();
    if (!known.has(value)) this.#single.set(name, known.set(value, resolveStamps(this.#values)));
    return known.get(value)!;
  }
}

// Removed stamps leave no trace of their counter, and this client must not use one again.
const lastCounters = new WeakMap<Y.Doc, bigint>();

function highestCounter(text: Y.Text): bigint {
  let highest = lastCounters.get(text.doc!) ?? 0n;
  const see = (key: string): void => {
    const [counter] = rankOf(key);
    if (counter > highest) highest = counter;
  };
  for (const key of text._map.keys()) see(key);
  for (let item = text._start; item; item = item.right) {
    const marker = markerOf(item);
    if (marker?.value != null) see(marker.key);
  }
  return highest;
}

/** Makes keys that outrank all those in the text. Good for one transaction. */
export function stampMaker(text: Y.Text): (name: string) => string {
  const doc = text.doc!;
  let counter: bigint | undefined;
  return (name) => {
    counter = (counter ?? highestCounter(text)) + 1n;
    lastCounters.set(doc, counter);
    return `${name}@${counter}.${doc.clientID}`;
  };
}
