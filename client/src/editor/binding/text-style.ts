// Character attributes as a Lexical text node's format bits and style, and back.
import { FORMAT_BITS } from '@glyphsync/protocol/formats';
import {
  attributeOf,
  type Attributes,
  attributesOfCss,
  type AttributeValue,
  characterCss,
  characterStyle,
  cssText,
  filterAttributes,
  NO_ATTRIBUTES,
} from '@glyphsync/protocol/text';
import type { TextNode } from 'lexical';
import type { GlyphNode } from '../glyphs/glyph-node.ts';
import { $memory } from './nodes/memory.ts';

const STORED_BITS = FORMAT_BITS.reduce((bits, [bit]) => bits | bit, 0);

export const hasUnstorableFormat = (format: number): boolean => (format & ~STORED_BITS) !== 0;

export interface TextStyle {
  readonly format: number;
  readonly style: string;
  readonly link: string | undefined;
  readonly extras: Attributes;
}

export function attributesOfStyle({ format, style, link, extras }: TextStyle): Attributes {
  if (format === 0 && style === '' && link === undefined) return extras;
  const attributes: Record<string, AttributeValue> = { ...extras, ...attributesOfCss(style) };
  for (const [bit, name, value] of FORMAT_BITS) if (format & bit) attributes[name] = value;
  if (link) attributes.link = link;
  return attributes;
}

// The theme takes the colour of each line from its variable, which stays right when a format bit is toggled.
function styleOf(attributes: Attributes): string {
  const { 'text-decoration-color': _derived, ...css } = characterCss(attributes);
  return cssText(css);
}

const PLAIN: TextStyle = { format: 0, style: '', link: undefined, extras: NO_ATTRIBUTES };

/** The inverse of `attributesOfStyle`, for any attributes at all. */
export function styleOfAttributes(attributes: Attributes): TextStyle {
  if (attributes === NO_ATTRIBUTES) return PLAIN;
  const format = FORMAT_BITS.reduce((bits, [bit, name, value]) => (attributes[name] === value ? bits | bit : bits), 0);
  const { link } = characterStyle(attributes);
  const drawn = attributesOfStyle({ format, style: styleOf(attributes), link, extras: NO_ATTRIBUTES });
  const readsBack = (name: string): boolean => attributeOf(drawn, name) === attributes[name];
  return {
    format,
    style: styleOf(filterAttributes(attributes, readsBack)),
    link,
    extras: filterAttributes(attributes, (name) => !readsBack(name)),
  };
}

/** Takes off what no attribute can hold, so that nobody sees a style that the others do not. */
export function $keepStorableStyle(node: TextNode | GlyphNode): void {
  if (hasUnstorableFormat(node.getFormat())) {
    $memory().report('Highlight and letter case cannot be saved, and were taken off.');
    node.setFormat(node.getFormat() & STORED_BITS);
  }
  let isStorable = true;
  const attributes = attributesOfCss(node.getStyle(), (property) => {
    $memory().report(`The style "${property}" cannot be saved, and was taken off.`);
    isStorable = false;
  });
  if (!isStorable) node.setStyle(styleOf(attributes));
}
