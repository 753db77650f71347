import type { FormatWarning } from '@glyphsync/protocol/formats';
import type { AttributedText } from '@glyphsync/protocol/text';
import type * as Y from 'yjs';

export { isStockDocument, stockWarnings } from '@glyphsync/protocol/stock';

/**
 * The text of a document that @lexical/yjs wrote, with its glyphs' records. Lexical is loaded on first use, so a
 * server without such documents never pays for it. Throws only `FormatError`.
 */
export async function readStockText(doc: Y.Doc, warn: (warning: FormatWarning) => void): Promise<AttributedText> {
  return (await import('./read.ts')).readThroughLexical(doc, warn);
}
