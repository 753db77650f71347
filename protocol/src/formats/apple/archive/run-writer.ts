import { NO_ATTRIBUTES } from '../../../text/index.ts';
import type { ExportedImages, ResolvedSpan } from '../../shared/word-processing/exported-images.ts';
import type { PlacedParagraph } from '../../shared/word-processing/layout.ts';
import type { Dictionary } from './keyed-archive.ts';
import { KEY } from './keys.ts';
import { type DictionaryWriter, once } from './write-attributes.ts';

export interface WrittenRun {
  text: string;
  /** Runs with equal attributes have the same object. */
  readonly dictionary: Dictionary;
}

const NEWLINE: ResolvedSpan = { text: '\n', attributes: NO_ATTRIBUTES };

/** Turns paragraphs into Cocoa's runs. `sharedBy` gives the attributes that all runs of a paragraph have. */
export function writeRuns(
  paragraphs: readonly PlacedParagraph[],
  images: ExportedImages,
  dictionaries: DictionaryWriter,
  sharedBy: (paragraph: PlacedParagraph) => Dictionary,
): WrittenRun[] {
  const runs: WrittenRun[] = [];
  const merged = new Map<Dictionary, Map<Dictionary, Dictionary>>();
  paragraphs.forEach((paragraph, index) => {
    const shared = sharedBy(paragraph);
    const withShared = once(merged, shared, () => new Map<Dictionary, Dictionary>());
    const add = (span: ResolvedSpan): void => {
      const own = dictionaries.characters(span, paragraph.style.block);
      const dictionary = once(withShared, own, () => new Map([...own, ...shared]));
      if (dictionary === runs.at(-1)?.dictionary && !span.use) runs.at(-1)!.text += span.text;
      else runs.push({ text: span.text, dictionary });
    };
    const spans = paragraph.spans.map((span) => images.resolve(span)).filter((span) => span.text);
    spans.forEach(add);
    if (index < paragraphs.length - 1) {
      add(NEWLINE);
    } else if (spans.length === 0 && (shared.size > 0 || paragraphs[index - 1]?.style.block === 'code')) {
      // An empty last paragraph has no character to hold its style, and after code its newline would close the block.
      const own = dictionaries.characters(NEWLINE, paragraph.style.block);
      runs.push({ text: NEWLINE.text, dictionary: new Map([...own, ...shared, [KEY.end, true]]) });
    }
  });
  return runs;
}
