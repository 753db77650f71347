import { replaceText } from '@glyphsync/protocol/document';
import { isOwnRoot } from '@glyphsync/protocol/foreign';
import { isGlyphHash } from '@glyphsync/protocol/text';
import { firstItem } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';
import { layoutOf, ownText } from './opened.ts';
import { restoreRoots } from './restore-roots.ts';

const STAMP = /@\d+\.\d+$/;

/** Whose marks are in the root `text`. Quill, for one, may use that name, and would not understand our stamps. */
function marksIn(doc: Y.Doc): Set<'ours' | 'theirs'> {
  const marks = new Set<'ours' | 'theirs'>();
  for (let item = firstItem(doc.get('text')); item; item = item.right) {
    const { content } = item;
    if (content instanceof Y.ContentFormat) marks.add(STAMP.test(content.key) ? 'ours' : 'theirs');
    else if (item.countable && !(content instanceof Y.ContentString) && !isGlyphHash(content.getContent()[0]?.glyph))
      marks.add('theirs');
  }
  return marks;
}

/** Makes every root of `doc` equal to `version`'s. */
export function restore(doc: Y.Doc, version: Y.Doc): void {
  const marks = new Set([...marksIn(doc), ...marksIn(version)]);
  const isTextOurs =
    marks.has('ours') || (!marks.has('theirs') && [doc, version].some((each) => layoutOf(each) === 'own'));
  const names = new Set([...doc.share.keys(), ...version.share.keys()]);
  const restored = [...names].filter(
    (name) => !isOwnRoot(name) || name === 'glyphs' || (name === 'text' && !isTextOurs),
  );
  // A glyph's record stays, since undo or an offline peer may bring the glyph back.
  restoreRoots(doc, version, restored, (root, key) => root === 'glyphs' && isGlyphHash(key));
  if (isTextOurs) replaceText(doc, ownText(version));
}
