import { attributeOf, type Attributes, type AttributeValue, toAttributes } from './attributes.ts';
import { isObjectAttribute } from './glyph.ts';
import { isCharacterAttribute, isParagraphAttribute } from './styles.ts';

/** A custom attribute's name, together with the type of its values. */
export interface AttributeKey<Value> {
  readonly name: string;
  /** A set of attributes that holds this one alone. Spread it to combine it with others. */
  of(value: Value): Attributes;
  /** The value, unless it is absent or fails the key's check. */
  get(attributes: Attributes): Value | undefined;
}

/**
 * Declares a custom attribute, whose values must be JSON. Any client can store anything under any name, so give
 * `isValid` where the text comes from a shared document or a file.
 */
export function defineAttribute<Value>(
  name: string,
  isValid?: (value: unknown) => value is Value,
): AttributeKey<Value> {
  if (isCharacterAttribute(name) || isParagraphAttribute(name) || isObjectAttribute(name)) {
    throw new TypeError(`"${name}" is a built-in attribute: give the custom one another name`);
  }
  return {
    name,
    of: (value) => toAttributes({ [name]: value as AttributeValue }),
    get(attributes) {
      const value: unknown = attributeOf(attributes, name);
      return value !== undefined && isValid?.(value) !== false ? (value as Value) : undefined;
    },
  };
}
