import { LINE_SEPARATOR } from '../../text/index.ts';

const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  '{': '\\{',
  '}': '\\}',
  '\t': '\\tab ',
  [LINE_SEPARATOR]: '\\line ',
};

/** Signed, with a fallback: the form that Word needs and Cocoa also reads. */
const unicodeEscape = (unit: string): string => `\\u${(unit.charCodeAt(0) << 16) >> 16}\\'3f`;

/** Text as printable ASCII that no reader can take for syntax. */
export const escapeText = (text: string): string =>
  text.replace(/[^ -[\]-z|~]/g, (unit) => ESCAPES[unit] ?? unicodeEscape(unit));

/** A group that other programs skip. JSON's own escapes keep the line separator from becoming a control word. */
export const extrasGroup = (name: 'run' | 'paragraph' | 'image', extras: object): string =>
  `{\\*\\glyphsync${name} ${escapeText(JSON.stringify(extras).replaceAll(LINE_SEPARATOR, '\\u2028'))}}`;
