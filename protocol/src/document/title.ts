import type * as Y from 'yjs';
import { AttributedText, titleOf, type TitlePart, toGlyphRecord } from '../text/index.ts';
import { glyphRecords, sharedText } from './layout.ts';
import { readRanges } from './read.ts';

/** In characters. A title is looked for no further, so that it can be read again after every edit. */
const OPENING = 2000;

export function readTitle(doc: Y.Doc): TitlePart[] {
  const [paragraphs] = readRanges(sharedText(doc), [{ from: 0, to: OPENING }]);
  return titleOf(new AttributedText(paragraphs!, { get: (hash) => toGlyphRecord(glyphRecords(doc).get(hash)) }));
}
