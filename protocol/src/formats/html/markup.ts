import { type Attributes, customAttributes, nodeAttributesIn, paragraphStyle } from '../../text/index.ts';

// What our HTML adds so that it reads back exactly. Files that hold these names must stay readable.
export const MARKS = {
  /** On an ancestor: this is our own markup, so take its styles as they are. The value is a version. */
  exact: 'data-glyphsync',
  /** JSON: custom character attributes, and a picture's size. */
  attributes: 'data-attributes',
  /** JSON: all of a paragraph's attributes, when its tags do not say them all. */
  paragraph: 'data-paragraph',
  /** An image's hash. */
  glyph: 'data-glyph',
  /** JSON: the image's record, beside its first use. */
  record: 'data-record',
  /** Stands for an embed that this version does not know. */
  embed: 'data-embed',
  /** On an app's own element for a node, which says nothing about the text. The value is the node's type. */
  node: 'data-node',
  /** A table cell that nobody has written. */
  unwritten: 'data-unwritten',
  /** JSON, on a merged cell: `cells` has the attributes of each one that it covers, in reading order. */
  covered: 'data-covered',
} as const;

/** A paragraph's attributes, without the known ones whose values are unsafe. */
export const wellFormed = (attributes: Attributes): Attributes => ({
  ...paragraphStyle(attributes),
  ...customAttributes(attributes),
  ...nodeAttributesIn(attributes),
});

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  // A parser would turn a raw one into a line feed.
  '\r': '&#13;',
  // HTML cannot hold it in any form.
  '\0': '\ufffd',
};

export const escapeHtml = (text: string): string => text.replace(/[&<>"\r\0]/g, (character) => ESCAPES[character]!);

/** An attribute with its leading space, or nothing for an absent value. */
export const attribute = (name: string, value: string | undefined): string =>
  value === undefined ? '' : ` ${name}="${escapeHtml(value)}"`;

export function styleAttribute(declarations: Readonly<Record<string, string | false | undefined>>): string {
  let style = '';
  for (const name in declarations) if (declarations[name]) style += `${style && ';'}${name}:${declarations[name]}`;
  return attribute('style', style || undefined);
}

export const points = (value: number): string => `${value}pt`;

/** How far one level of `indent` moves a paragraph, as in Word and Google Docs. */
export const INDENT_POINTS = 36;
