import type { AttributedText } from './attributed-text.ts';
import { isGlyphHash, OBJECT_CHARACTER } from './glyph.ts';
import { LINE_SEPARATOR } from './paragraph.ts';

/** Words, or a glyph with its description as `text`. */
export interface TitlePart {
  readonly text: string;
  readonly glyph?: string;
}

const LONGEST = 100;

/** Each paragraph's lines, in turn. Pictures and other objects are left out. */
function* linesOf({ paragraphs, glyphs }: AttributedText): Generator<TitlePart[]> {
  for (const { spans } of paragraphs) {
    const line: TitlePart[] = [];
    for (const { text, attributes } of spans) {
      const { glyph, width } = attributes;
      if (text === OBJECT_CHARACTER && isGlyphHash(glyph) && width === undefined) {
        line.push({ text: glyphs.get(glyph)?.contentDescription.slice(0, LONGEST) || 'image', glyph });
        continue;
      }
      for (const [index, words] of text.replaceAll(OBJECT_CHARACTER, '').split(LINE_SEPARATOR).entries()) {
        if (index > 0) yield line.splice(0);
        const before = line.at(-1)?.glyph ? undefined : line.pop();
        line.push({ text: ((before?.text ?? '') + words).replace(/\s+/g, ' ') });
      }
    }
    yield line;
  }
}

function trimmed(line: TitlePart[]): TitlePart[] {
  const trim = (text: string, index: number): string => {
    const start = index === 0 ? text.trimStart() : text;
    return index === line.length - 1 ? start.trimEnd() : start;
  };
  return line.map((part, index) => (part.glyph ? part : { text: trim(part.text, index) })).filter(({ text }) => text);
}

function shortened(line: TitlePart[]): TitlePart[] {
  const kept: TitlePart[] = [];
  let room = LONGEST;
  for (const part of line) {
    const length = part.glyph ? 1 : part.text.length;
    if (length > room) {
      const end = part.glyph ? 0 : new Intl.Segmenter().segment(part.text).containing(room)!.index;
      return [...kept, { text: `${part.text.slice(0, end).trimEnd()}…` }];
    }
    kept.push(part);
    room -= length;
  }
  return kept;
}

/** The first line that holds words or a glyph, without its styles. Empty if there is none. */
export function titleOf(text: AttributedText): TitlePart[] {
  for (const line of linesOf(text)) {
    const parts = trimmed(line);
    if (parts.length > 0) return shortened(parts);
  }
  return [];
}
