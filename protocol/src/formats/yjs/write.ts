import * as Y from 'yjs';
import { createDoc, replaceText } from '../../document/index.ts';
import type { AttributedText } from '../../text/index.ts';
import type { WriteContext } from '../format.ts';

export function newState(text: AttributedText): Uint8Array {
  const doc = createDoc();
  replaceText(doc, text);
  return Y.encodeStateAsUpdate(doc);
}

export function writeUpdate(text: AttributedText, context: WriteContext): Uint8Array {
  if (text.glyphs.size > 0) {
    context.warn({
      code: 'images-left-out',
      message: 'A Yjs update names its images but does not hold them. A bundle does.',
    });
  }
  return context.source?.state ?? newState(text);
}
