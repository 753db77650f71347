import {
  type AttributedText,
  glyphOf,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Span,
  TextWriter,
} from '../../text/index.ts';
import { decodeText } from '../shared/files/decode-text.ts';
import type { Format, WriteContext } from '../format.ts';
import { glyphLabel } from '../shared/images/glyph-label.ts';
import { unknownObject } from '../shared/warnings.ts';
import { withoutNodes } from '../shared/without-nodes.ts';

/** The characters alone, a line for each paragraph, with each glyph as its description in brackets. */
export function plainText(text: AttributedText, warn?: WriteContext['warn']): string {
  const spanText = (span: Span): string => {
    if (span.text !== OBJECT_CHARACTER) return span.text.replaceAll(LINE_SEPARATOR, '\n');
    const hash = glyphOf(span);
    if (hash) return glyphLabel(text.glyphs.get(hash)!);
    warn?.(unknownObject);
    return '';
  };
  if (text.glyphs.size > 0) {
    warn?.({ code: 'glyph-as-text', message: 'Plain text holds no images: each one became its description.' });
  }
  return withoutNodes(text)
    .paragraphs.map(({ spans }) => spans.map(spanText).join(''))
    .join('\n');
}

export const text: Format = {
  name: 'text',
  label: 'Plain text',
  mediaType: 'text/plain',
  extensions: ['txt', 'text'],
  recognises: () => false,
  read: (bytes, context) =>
    new TextWriter().text(decodeText('text', bytes, context).replaceAll('\u2029', '\n')).finish(),
  write: (value, context) => new TextEncoder().encode(plainText(value, (warning) => context.warn(warning))),
};
