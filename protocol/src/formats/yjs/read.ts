import * as Y from 'yjs';
import { createDoc, readText } from '../../document/index.ts';
import { foreignWarnings, isForeignDocument } from '../../foreign/index.ts';
import { isStockDocument } from '../../stock/index.ts';
import { AttributedText } from '../../text/index.ts';
import { isWholeUpdate } from '../../wire/cursor.ts';
import { isWaitingForUpdates } from '../../yjs-internals/index.ts';
import { FormatError, type ReadContext } from '../format.ts';
import { warnOfMissingImages } from '../shared/warnings.ts';

/** Yjs reads many things as an empty V2 update, so an empty one must be exactly that. */
function toFirstEncoding(bytes: Uint8Array): Uint8Array {
  if (isWholeUpdate(bytes)) return bytes;
  if (bytes[0] !== 0) throw new RangeError('It is in neither encoding.');
  const update = Y.convertUpdateFormatV2ToV1(bytes);
  const isEmpty = update.length === 2;
  if (isWholeUpdate(update) && (!isEmpty || Y.convertUpdateFormatV1ToV2(update).length === bytes.length)) return update;
  throw new RangeError('It is in neither encoding.');
}

export function readUpdate(bytes: Uint8Array, context: ReadContext): AttributedText {
  const doc = createDoc();
  let text: AttributedText;
  try {
    // A copy, because Yjs would read past the end of a view.
    const state = toFirstEncoding(new Uint8Array(bytes));
    Y.applyUpdate(doc, state);
    text = isForeignDocument(doc) ? new AttributedText() : readText(doc);
    context.keepSource?.({ state, blobs: new Map() });
  } catch {
    throw new FormatError('yjs', 'malformed', 'it is not a whole Yjs update, in either the V1 or the V2 encoding');
  }
  for (const warning of foreignWarnings(doc)) context.warn(warning);
  if (isStockDocument(doc)) {
    context.warn({
      code: 'foreign-content',
      message: 'It holds a document of @lexical/yjs, which only the server and the commands read.',
    });
  }
  if (isWaitingForUpdates(doc)) {
    context.warn({
      code: 'missing-updates',
      message: 'Some of it follows edits that it does not hold, and was left out.',
    });
  }
  warnOfMissingImages(text, context);
  return text;
}
