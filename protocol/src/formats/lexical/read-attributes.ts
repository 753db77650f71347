import {
  type Attributes,
  attributesOfCss,
  type AttributesInit,
  customAttributes,
  filterAttributes,
  NO_ATTRIBUTES,
  paragraphStyle,
  toAttributes,
} from '../../text/index.ts';
import type { FormatWarning } from '../format.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import { quoted } from '../shared/warnings.ts';
import { FORMAT_BITS, HIGHLIGHT_BIT, LETTER_CASE_BITS, type LexicalNode } from './nodes.ts';

export type Warn = (warning: FormatWarning) => void;

export const lostStyle = (name: string): FormatWarning => ({
  code: 'unsupported-style',
  message: `The style ${quoted(name)} has no equivalent or is malformed, and was left out; its text was kept.`,
});

function stateOf({ $ }: LexicalNode): Attributes {
  if (!isJsonObject($)) return NO_ATTRIBUTES;
  // Inside a shared document a quote keeps its `shadowRoot` field here. Our own editor keeps attributes under one
  // key, beside others that only it needs.
  const named = filterAttributes($ as Attributes, (name) => name !== 'shadowRoot' && !/^glyphsync[A-Z]/.test(name));
  const ours = isJsonObject($.glyphsyncAttributes) ? $.glyphsyncAttributes : undefined;
  return toAttributes({ start: $.glyphsyncStart, ...named, ...ours } as AttributesInit);
}

/** Of a text node or a glyph. */
export function characterAttributes(node: LexicalNode, warn: Warn): Attributes {
  const bits = typeof node.format === 'number' ? node.format : 0;
  if (bits & LETTER_CASE_BITS) warn(lostStyle('text-transform'));
  return {
    ...customAttributes(stateOf(node)),
    ...Object.fromEntries(FORMAT_BITS.filter(([bit]) => bits & bit).map(([, name, value]) => [name, value])),
    ...((bits & HIGHLIGHT_BIT) !== 0 && { backgroundColor: '#ffff00' }),
    ...attributesOfCss(typeof node.style === 'string' ? node.style : '', (property) => warn(lostStyle(property))),
  };
}

/** An element's `format` was a number in early releases of Lexical. */
const ALIGNMENTS = ['', 'left', 'center', 'right', 'justify', 'start', 'end'];

/** What any kind of block says of its paragraphs, with `own` for what only its kind says. */
export function paragraphAttributes(node: LexicalNode, own?: Readonly<Record<string, unknown>>): Attributes {
  const { direction, indent, format } = node;
  const alignment = typeof format === 'number' ? ALIGNMENTS[format] : format;
  const align = alignment === 'end' ? (direction === 'rtl' ? 'left' : 'right') : alignment;
  const state = stateOf(node);
  // The tree alone says what kind of block this is.
  const { block: _block, cell: _cell, ...ofState } = paragraphStyle(state);
  const fields = toAttributes({ direction, align, indent: indent === 0 ? false : indent, ...own } as AttributesInit);
  return { ...customAttributes(state), ...ofState, ...paragraphStyle(fields) };
}
