// Documents that the stock bindings of @lexical/yjs wrote, in a layout of their own.
import * as Y from 'yjs';
import { sharedText } from '../document/index.ts';
import type { FormatWarning } from '../formats/format.ts';
import { firstItem } from '../yjs-internals/index.ts';

/** The roots that the default binding and the experimental one use unless an app names others. */
const STOCK_ROOTS = ['root', 'root-v2'] as const;

/**
 * Looks at the items, since asking a document for a root by type would fix that type for everyone who uses it.
 * Both bindings make each top-level node an XML type.
 */
function holdsNodes(doc: Y.Doc, name: string): boolean {
  const root = doc.share.get(name);
  let item = root && firstItem(root);
  while (item && (item.deleted || !(item.content instanceof Y.ContentType))) item = item.right;
  const type = item && (item.content as Y.ContentType).type;
  return type instanceof Y.XmlText || type instanceof Y.XmlElement;
}

/** The root that a stock binding has filled, if any. */
export const stockRootOf = (doc: Y.Doc): (typeof STOCK_ROOTS)[number] | undefined =>
  STOCK_ROOTS.find((name) => holdsNodes(doc, name));

/** Text in our own layout wins, because a stock editor writes an empty paragraph into any document that it opens. */
export const isStockDocument = (doc: Y.Doc): boolean => stockRootOf(doc) !== undefined && sharedText(doc).length === 0;

/** Whether anyone has typed under a stock root. */
function hasStockWords(doc: Y.Doc): boolean {
  const lists = STOCK_ROOTS.filter((name) => holdsNodes(doc, name)).map((name) => firstItem(doc.share.get(name)!));
  for (const first of lists) {
    for (let item = first; item; item = item.right) {
      if (item.deleted) continue;
      if (item.content instanceof Y.ContentString) return true;
      if (item.content instanceof Y.ContentType) lists.push(firstItem(item.content.type));
    }
  }
  return false;
}

const stockWordsLeftOut: FormatWarning = {
  code: 'content-left-out',
  message: 'A stock @lexical/yjs editor has also written in this document. Only a bundle includes its text.',
};

/** What the text of a document in our own layout leaves out. */
export const stockWarnings = (doc: Y.Doc): FormatWarning[] => (hasStockWords(doc) ? [stockWordsLeftOut] : []);

/** Whether a Yjs update spells the name of a stock root. Without it there is no need to decode the update and look. */
export function mayBeStockState(state: Uint8Array): boolean {
  return STOCK_ROOTS.some((name) => {
    const spelled = [name.length, ...new TextEncoder().encode(name)];
    for (let at = state.indexOf(name.length); at >= 0; at = state.indexOf(name.length, at + 1)) {
      if (spelled.every((byte, offset) => state[at + offset] === byte)) return true;
    }
    return false;
  });
}

export { MAX_NODE_DEPTH, readLexicalTree } from '../formats/lexical/read-tree.ts';
