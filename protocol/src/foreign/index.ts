// What other Yjs apps, such as Tiptap, Quill or CodeMirror, keep in a document under roots of their own.
import * as Y from 'yjs';
import type { FormatWarning } from '../formats/format.ts';
import { isStockDocument, stockRootOf } from '../stock/index.ts';
import { entryItems, firstItem } from '../yjs-internals/index.ts';

type Root = NonNullable<ReturnType<Y.Doc['share']['get']>>;

export const isOwnRoot = (name: string): boolean =>
  name === 'text' || name === 'glyphs' || name.startsWith('glyphsync:');

const wasWritten = (root: Root | undefined): boolean =>
  !!root && (firstItem(root) !== null || entryItems(root).size > 0);

function firstLiveItem(root: Root): Y.Item | null {
  let item = firstItem(root);
  while (item?.deleted) item = item.right;
  return item;
}

const holdsContent = (root: Root): boolean =>
  firstLiveItem(root) !== null || [...entryItems(root).values()].some(({ deleted }) => !deleted);

/** An app may have given our root's name to an array or an XML fragment. */
function isMisused(doc: Y.Doc, name: string): boolean {
  const content = name === 'text' && firstLiveItem(doc.share.get(name)!);
  if (!content) return false;
  const type = content.content instanceof Y.ContentType && content.content.type;
  return content.content instanceof Y.ContentAny || type instanceof Y.XmlElement || type instanceof Y.XmlText;
}

/** The names of the roots that neither our layout nor a stock Lexical binding accounts for, emptied ones included. */
export const foreignRoots = (doc: Y.Doc): string[] =>
  [...doc.share]
    .filter(([name, root]) => (isOwnRoot(name) ? isMisused(doc, name) : wasWritten(root) && name !== stockRootOf(doc)))
    .map(([name]) => name);

/** Whether another app has written in it, and nobody in our layout. Nothing of it can be shown as text. */
export function isForeignDocument(doc: Y.Doc): boolean {
  const roots = foreignRoots(doc);
  return roots.includes('text') || (roots.length > 0 && !wasWritten(doc.share.get('text')) && !isStockDocument(doc));
}

export function describeRoots(names: readonly string[]): string {
  const shown = names.slice(0, 5).map((name) => JSON.stringify(name.slice(0, 40)));
  return `the Yjs root${names.length > 1 ? 's' : ''} ${shown.join(', ')}${names.length > 5 ? ' and more' : ''}`;
}

/** What a reading or an edit of the document's text does not reach. */
export function foreignWarnings(doc: Y.Doc): FormatWarning[] {
  const roots = foreignRoots(doc).filter((name) => holdsContent(doc.share.get(name)!));
  if (roots.length === 0) return [];
  const message = `Another app keeps content under ${describeRoots(roots)}. Only the formats yjs and bundle carry it.`;
  return [{ code: 'foreign-content', message }];
}
