/** Any JSON value. At the top level of an attribute, `false` and `null` mean that it is absent. */
export type AttributeValue =
  | string
  | number
  | boolean
  | null
  | readonly AttributeValue[]
  | { readonly [key: string]: AttributeValue };

/**
 * Attributes as they are stored. Any Yjs client can write any value under any name, so draw and export
 * from `characterStyle` and `paragraphStyle`, which hold only well-formed values.
 */
export type Attributes = Readonly<Record<string, AttributeValue>>;

/** Attributes as callers give them: `undefined`, `null` and `false` all stand for "absent". */
export type AttributesInit = Readonly<Record<string, AttributeValue | undefined>>;

export const NO_ATTRIBUTES: Attributes = Object.freeze({});

const isPresent = (entry: [string, AttributeValue | undefined]): entry is [string, AttributeValue] =>
  entry[1] != null && entry[1] !== false;

/** Drops the absent values. */
export function toAttributes(init: AttributesInit): Attributes {
  if (init === NO_ATTRIBUTES) return NO_ATTRIBUTES;
  const entries = Object.entries(init).filter(isPresent);
  return entries.length === 0 ? NO_ATTRIBUTES : Object.fromEntries(entries);
}

/** Reads one attribute. Names come from users, so `constructor` must not find `Object.prototype`'s. */
export function attributeOf(attributes: Attributes, name: string): AttributeValue | undefined {
  return Object.hasOwn(attributes, name) ? attributes[name] : undefined;
}

export function filterAttributes(attributes: Attributes, keep: (name: string) => boolean): Attributes {
  const entries = Object.entries(attributes);
  const kept = entries.filter(([name]) => keep(name));
  if (kept.length === entries.length) return attributes;
  return kept.length === 0 ? NO_ATTRIBUTES : Object.fromEntries(kept);
}

/** Deep equality of JSON values, whatever the order of their keys. Whole attribute sets are such values. */
export function sameValue(a: AttributeValue | undefined, b: AttributeValue | undefined): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => sameValue((a as Attributes)[name], attributeOf(b as Attributes, name)))
  );
}
