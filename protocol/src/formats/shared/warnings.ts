import {
  type AttributedText,
  type Attributes,
  type GlyphRecord,
  isCharacterAttribute,
  isNodeAttribute,
  isParagraphAttribute,
} from '../../text/index.ts';
import type { FormatWarning, ReadContext } from '../format.ts';
import { glyphLabel } from './images/glyph-label.ts';

const SHOWN_PER_CODE = 10;

/** Says each thing once, and keeps a file with a thousand remote images from filling a header or a screen. */
export class WarningList {
  readonly #messages = new Map<string, Set<string>>();

  readonly add = ({ code, message }: FormatWarning): void => {
    this.#messages.set(code, (this.#messages.get(code) ?? new Set<string>()).add(message));
  };

  toArray(): FormatWarning[] {
    return [...this.#messages].flatMap(([code, messages]) => {
      const shown = [...messages].slice(0, SHOWN_PER_CODE);
      if (messages.size > shown.length) shown.push(`And ${messages.size - shown.length} more of the same kind.`);
      return shown.map((message) => ({ code, message }));
    });
  }
}

/** A value from a file, made short and safe to print on a terminal. */
export const quoted = (value: string): string =>
  `"${value.slice(0, 80).replace(/[\p{Cc}\p{Cs}]/gu, '?')}${value.length > 80 ? '…' : ''}"`;

export const unknownObject: FormatWarning = {
  code: 'unknown-object',
  message: 'An embedded object that is neither a glyph nor a picture was left out.',
};

export const contentLeftOut = (what: string): FormatWarning => ({
  code: 'content-left-out',
  message: `${what} was left out.`,
});

export const flattened = (message: string): FormatWarning => ({ code: 'flattened', message });

export const looksLeftOut = (looks: string): FormatWarning => ({
  code: 'unsupported-attribute',
  message: `${looks} were left out; the text was kept.`,
});

export const formulaOnOneLine = flattened('Formulas were written on one line, as text.');
export const notesInLine = flattened('Footnotes were moved into the text, in brackets.');
export const nestedTable = flattened('A table inside a table became paragraphs of the outer cell.');

export const missingImage = (glyph: GlyphRecord): FormatWarning => ({
  code: 'missing-image',
  message: `The image file of ${quoted(glyphLabel(glyph))} is not at hand, so its description stands in for it.`,
});

export const unsafeValue = (name: string): FormatWarning => ({
  code: 'unsafe-value',
  message: `An unsafe or malformed value of ${quoted(name)} was left out; its text was kept.`,
});

/** Reports the known attributes that `characterStyle` or `paragraphStyle` refused to put in `style`. */
export function warnOfUnsafeValues(
  attributes: Attributes,
  style: object,
  warn: (warning: FormatWarning) => void,
): void {
  for (const name in attributes) {
    if (isNodeAttribute(name)) continue;
    if ((isCharacterAttribute(name) || isParagraphAttribute(name)) && !(name in style)) warn(unsafeValue(name));
  }
}

export const lostAttribute = (format: string, name: string): FormatWarning => ({
  code: 'lost-attribute',
  message: `${format} cannot hold the attribute ${quoted(name)}, so it was left out.`,
});

/** Reports the glyphs that came without bytes, unless the receiving document has them already. */
export function warnOfMissingImages({ glyphs }: AttributedText, context: ReadContext): void {
  for (const [hash, glyph] of glyphs) {
    if (!glyph.imageContent && !context.glyphs?.has(hash)) context.warn(missingImage(glyph));
  }
}
