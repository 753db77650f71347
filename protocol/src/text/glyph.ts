import { type Attributes, filterAttributes } from './attributes.ts';

/** U+FFFC, which stands in the string for a glyph, a picture, or an embed that this version does not know. */
export const OBJECT_CHARACTER = '\ufffc';

/** An entry of the document's blob map. */
export interface GlyphRecord {
  readonly contentIdentifier: string;
  readonly contentDescription: string;
  readonly contentType: string;
  readonly byteLength: number;
  /** Without its colons. */
  readonly shortcode?: string;
}

export interface Glyph extends GlyphRecord {
  /** The original file. Absent while the bytes are elsewhere. */
  readonly imageContent?: Uint8Array;
}

/** Whether a value is a lower-case hex SHA-256, and so safe to put in a path. */
export const isGlyphHash = (value: unknown): value is string =>
  typeof value === 'string' && /^[\da-f]{64}$/.test(value);

/** Makes a well-formed record of whatever a client stored; a missing one gives empty fields. */
export function toGlyphRecord(stored: unknown): GlyphRecord {
  const fields = (stored ?? {}) as Record<string, unknown>;
  const text = (name: string): string => (typeof fields[name] === 'string' ? fields[name] : '');
  return {
    contentIdentifier: text('contentIdentifier'),
    contentDescription: text('contentDescription'),
    contentType: text('contentType'),
    byteLength: Number.isSafeInteger(fields.byteLength) ? (fields.byteLength as number) : 0,
    ...(text('shortcode') && { shortcode: text('shortcode') }),
  };
}

/**
 * Whether an attribute of U+FFFC says what the object is, not how it is styled: `glyph`, a picture's `width` and
 * `height`, or `embed`, which holds an unknown embed whole.
 */
export const isObjectAttribute = (name: string): boolean =>
  name === 'glyph' || name === 'width' || name === 'height' || name === 'embed';

export const withoutObjectAttributes = (attributes: Attributes): Attributes =>
  filterAttributes(attributes, (name) => !isObjectAttribute(name));

/** The size in points of an ordinary picture. A glyph has none: it follows the font. */
export function pictureSize({ width, height }: Attributes): { width: number; height: number } | undefined {
  const isLength = (value: unknown): value is number => typeof value === 'number' && value > 0 && value <= 100_000;
  return isLength(width) && isLength(height) ? { width, height } : undefined;
}
