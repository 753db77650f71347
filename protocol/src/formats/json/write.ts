import type { AttributedText, Run } from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { glyphEntries } from './glyph-entries.ts';

export const JSON_VERSION = 1;

export function writeJson(text: AttributedText, context: WriteContext): Uint8Array {
  const runs: Run[] = [];
  const paragraphs: Run[] = [];
  let offset = 0;
  for (const paragraph of text.paragraphs) {
    const start = offset;
    for (const { text, attributes } of paragraph.spans) {
      if (Object.keys(attributes).length > 0) runs.push({ range: [offset, text.length], attributes });
      offset += text.length;
    }
    paragraphs.push({ range: [start, offset - start], attributes: paragraph.attributes });
    offset++;
  }
  const glyphs = glyphEntries(text, context);
  const json = JSON.stringify({ version: JSON_VERSION, string: text.string, runs, paragraphs, glyphs });
  return new TextEncoder().encode(`${json}\n`);
}
