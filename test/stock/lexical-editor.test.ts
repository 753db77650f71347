// The `lexical` format against Lexical itself.
import { GlyphNode } from '@glyphsync/client';
import fc from 'fast-check';
import { $getRoot, $nodesOfType } from 'lexical';
import { expect, onTestFinished, test } from 'vitest';
import { openEditors } from '../../client/test/editor/headless.js';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { GENMOJI, PICTURE, read, write } from '../support/formats.js';
import { GLYPH, parse } from '../support/notation.js';
import { stockEditor } from '../support/stock-editor.js';

async function loaded(text) {
  const editor = stockEditor([GlyphNode]);
  editor.setEditorState(editor.parseEditorState((await write('lexical', text)).source));
  return editor;
}

test('a stock editor with our glyph node makes its own nodes of an export', async () => {
  const editor = await loaded(parse('## A <b>◆</>¶> quoted¶[x] <l>link</>¶→1. deep¶` code¶---¶|a1| cell'));
  editor.read(() => {
    const [heading, quote, list, code, rule, table] = $getRoot().getChildren();
    const [glyph] = $nodesOfType(GlyphNode);
    expect([heading.getTag(), glyph.getReference(), glyph.hasFormat('bold')]).toEqual(['h2', { hash: GLYPH }, true]);
    expect([quote, code, rule, table].map((node) => node.getType())).toEqual([
      'quote',
      'code',
      'horizontalrule',
      'table',
    ]);
    expect(list.getFirstChild().getChecked()).toBe(true);
    expect(list.getFirstChild().getFirstChild().getURL()).toBe('https://example.com/');
    expect(list.getLastDescendant().getParent().getIndent()).toBe(1);
  });
});

test.each([
  ['full', false],
  ['compact', true],
])('what a stock editor saves of any export, in its %s form, reads as the original', async (_, compact) => {
  const law = async (text) => {
    const saved = (await loaded(text)).getEditorState().toJSON(compact);
    const { text: imported } = await read('lexical', JSON.stringify(saved));
    // Lexical joins numbered lists that touch.
    expect(imported.removeAttributes(['start']).paragraphs).toEqual(text.removeAttributes(['start']).paragraphs);
  };
  await fc.assert(fc.asyncProperty(arbitraryText({ glyphs: [GENMOJI, PICTURE], lineBreaks: false }), law), seeded(50));
});

test("our own editor's state reads as its document", async () => {
  const text = parse('> ## <c>noted</> ◆¶1. one¶1. two')
    .mergeAttributes({ start: 5, lineSpacing: 3 }, 'two')
    .mergeAttributes({ color: 'red', fontSize: 18 }, /\ufffc/);
  const editors = openEditors(text, [1]);
  onTestFinished(editors.close);
  await editors.sync();
  const imported = await read('lexical', JSON.stringify(editors[0].editor.getEditorState()));
  expect(imported.text.paragraphs).toEqual(text.paragraphs);
});
