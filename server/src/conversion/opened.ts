// Every task opens a throwaway copy of the stored bytes, so none can disturb a room.
import { allowSettling, createDoc, readText, settleDocument } from '@glyphsync/protocol/document';
import { describeRoots, foreignRoots, foreignWarnings, isForeignDocument } from '@glyphsync/protocol/foreign';
import type { FormatWarning } from '@glyphsync/protocol/formats';
import type { AttributedText } from '@glyphsync/protocol/text';
import type * as Y from 'yjs';
import { ApiError } from '../errors.ts';
import { isStockDocument, readStockText, stockWarnings } from '../stock/index.ts';
import type { StoredState } from '../storage/store.ts';
import { applyStored } from '../storage/stored-state.ts';

/** As stored. Repairs wait for `ownText` or `updateOf`, since an edit that rests on them must carry them. */
export function open(state?: StoredState): Y.Doc {
  const doc = createDoc();
  allowSettling(doc, false);
  return applyStored(doc, state ?? { updates: [] });
}

/** The text of a document in our own layout. */
export function ownText(doc: Y.Doc): AttributedText {
  settleDocument(doc);
  return readText(doc);
}

/** All that `change` does to the document, as one update. */
export function updateOf(doc: Y.Doc, change: () => void): Uint8Array | undefined {
  let made: Uint8Array | undefined;
  doc.once('update', (update: Uint8Array) => (made = update));
  doc.transact(() => {
    settleDocument(doc);
    change();
  });
  return made;
}

export type Layout = 'own' | 'stock' | 'foreign';

export const layoutOf = (doc: Y.Doc): Layout =>
  isStockDocument(doc) ? 'stock' : isForeignDocument(doc) ? 'foreign' : 'own';

export const foreignError = (doc: Y.Doc, subject = 'This document'): ApiError =>
  new ApiError(
    'foreign-document',
    `${subject} belongs to another Yjs app, which keeps its content under ${describeRoots(foreignRoots(doc))}. ` +
      'It cannot be read or edited as text. Use the format yjs or bundle.',
  );

/** Throws unless the document can be edited as text. Returns what such an edit does not reach. */
export function requireOwnLayout(doc: Y.Doc): FormatWarning[] {
  const layout = layoutOf(doc);
  if (layout === 'own') return foreignWarnings(doc);
  if (layout === 'foreign') throw foreignError(doc);
  throw new ApiError(
    'stock-document',
    'This document is in the layout of the stock @lexical/yjs binding, which only its own editors can change. ' +
      'Export it and import it under a new name to convert it.',
  );
}

/** The text of a document in any layout that can be read, and what that leaves out. */
export async function readDocument(doc: Y.Doc): Promise<{ text: AttributedText; warnings: FormatWarning[] }> {
  const layout = layoutOf(doc);
  if (layout === 'foreign') throw foreignError(doc);
  const warnings = foreignWarnings(doc);
  if (layout === 'stock') return { text: await readStockText(doc, (warning) => warnings.push(warning)), warnings };
  return { text: ownText(doc), warnings: [...stockWarnings(doc), ...warnings] };
}
