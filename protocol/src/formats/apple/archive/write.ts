import * as encoding from 'lib0/encoding';
import type { AttributedText } from '../../../text/index.ts';
import { ExportedImages } from '../../shared/word-processing/exported-images.ts';
import { layOut, type PlacedParagraph } from '../../shared/word-processing/layout.ts';
import type { WriteContext } from '../../format.ts';
import { archiveOf, type Dictionary, Instance } from './keyed-archive.ts';
import { writeRuns } from './run-writer.ts';
import { DictionaryWriter, once } from './write-attributes.ts';

export function writeArchive(text: AttributedText, context: WriteContext): Uint8Array {
  const dictionaries = new DictionaryWriter(context, false);
  const sharedBy = (paragraph: PlacedParagraph): Dictionary => {
    const { extras, lists, spans } = paragraph;
    // Extras, even empty ones, tell our reader that a leading tab is text and not the start of a list marker.
    const needsExtras = Object.keys(extras).length > 0 || (lists.length > 0 && spans[0]?.text[0] === '\t');
    return dictionaries.paragraph(paragraph, needsExtras ? extras : undefined);
  };
  // Cocoa has no paragraphs for the cells that a merged one covers.
  const shown = layOut(text, context).filter(
    ({ cell }) => !cell || (cell.row === cell.drawn.row && cell.column === cell.drawn.column),
  );
  const runs = writeRuns(shown, new ExportedImages(text, context), dictionaries, sharedBy);

  const indexes = new Map<Dictionary, number>();
  const info = encoding.encode((encoder) => {
    for (const run of runs) {
      encoding.writeVarUint(encoder, run.text.length);
      encoding.writeVarUint(
        encoder,
        once(indexes, run.dictionary, () => indexes.size),
      );
    }
  });
  const attributes =
    runs.length > 1
      ? { NSAttributes: [...indexes.keys()], NSAttributeInfo: new Instance('NSMutableData', {}, { 'NS.data': info }) }
      : { NSAttributes: runs[0]?.dictionary };
  return archiveOf(
    new Instance('NSAttributedString', { NSString: runs.map((run) => run.text).join(''), ...attributes }),
  );
}
