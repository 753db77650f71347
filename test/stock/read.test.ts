import { attributed, createDoc, replaceText } from '@glyphsync/protocol';
import { $createHashtagNode, HashtagNode } from '@lexical/hashtag';
import { $createMarkNode, MarkNode } from '@lexical/mark';
import fc from 'fast-check';
import { $create, $createParagraphNode, $createTextNode, $getRoot, $setSlot, DecoratorNode, TextNode } from 'lexical';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { isStockDocument, readStockText } from '../../server/src/stock/index.ts';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { whole, write } from '../support/formats.js';
import { parse, print } from '../support/notation.js';
import { appendState, BINDINGS, boundStockEditor } from '../support/stock-editor.js';

class MentionNode extends TextNode {
  $config() {
    return this.config('mention', { extends: TextNode });
  }
}

class ImageNode extends DecoratorNode {
  __altText = '';

  $config() {
    return this.config('image', { extends: DecoratorNode });
  }

  isInline() {
    return false;
  }
}

/** As the server holds it: decoded from bytes, with no root's type known. */
function received(doc) {
  const copy = createDoc();
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc));
  return copy;
}

async function read(doc) {
  const warnings = [];
  return { text: await readStockText(received(doc), ({ message }) => warnings.push(message)), warnings };
}

async function written(binding, text) {
  const doc = new Y.Doc();
  appendState(boundStockEditor(binding, doc), JSON.parse((await write('lexical', text)).source));
  return doc;
}

describe.each(Object.keys(BINDINGS))('a document of the %s binding', (binding) => {
  test('is recognised, unless it has text in our layout', async () => {
    const doc = received(await written(binding, parse('')));
    expect(isStockDocument(doc)).toBe(true);
    replaceText(doc, attributed`ours`);
    expect(isStockDocument(doc)).toBe(false);
  });

  test('reads as what its editor was given', async () => {
    const law = async (text) => {
      const result = await read(await written(binding, text));
      expect(whole(result.text)).toEqual(whole(text));
      expect(result.warnings).toEqual([]);
    };
    // Lexical joins neighbouring lists of one type, so a list cannot start again in the middle.
    const blocks = ['body', 'heading', 'bullet', 'check', 'code', 'rule', 'table'];
    await fc.assert(fc.asyncProperty(arbitraryText({ blocks, lineBreaks: false }), law), seeded(40));
  });

  test('keeps numbering and line breaks', async () => {
    const text = parse('1. a\u2028b¶→1. c¶1. d').mergeAttributes({ start: 4 }, 'a');
    expect(whole((await read(await written(binding, text))).text)).toEqual(whole(text));
  });

  test("keeps an app's own nodes", async () => {
    const doc = new Y.Doc();
    const $fill = () => {
      const mention = $create(MentionNode).setTextContent('@Ana').toggleFormat('bold');
      const mark = $createMarkNode(['note']).append($createTextNode(' see '));
      const image = Object.assign($create(ImageNode), { __altText: 'a cat' });
      $setSlot(image, 'caption', $createParagraphNode().append($createTextNode('Tom')));
      $getRoot().append($createParagraphNode().append(mention, mark, $createHashtagNode('#cats')), image);
    };
    boundStockEditor(binding, doc, [MentionNode, MarkNode, HashtagNode, ImageNode]).update($fill, { discrete: true });
    const { text, warnings } = await read(doc);
    expect(warnings).toEqual([]);
    expect(JSON.parse((await write('lexical', text)).source).root.children).toMatchObject([
      {
        children: [
          { type: 'mention', text: '@Ana', format: 1 },
          { type: 'mark', ids: ['note'], children: [{ text: ' see ' }] },
          { type: 'hashtag', text: '#cats' },
        ],
      },
      { type: 'image', altText: 'a cat', $slots: { caption: { children: [{ text: 'Tom' }] } } },
    ]);
  });

  test('is not changed by reading, however often', async () => {
    const doc = received(await written(binding, parse('a<b>b</>')));
    const before = Y.encodeStateAsUpdate(doc);
    for (let round = 0; round < 2; round++) expect(print(await readStockText(doc, () => {}))).toBe('a<b>b</>');
    expect(Y.encodeStateAsUpdate(doc)).toEqual(before);
  });
});

test("an empty document, and another app's root of the same name, are not stock documents", () => {
  const doc = new Y.Doc();
  expect(isStockDocument(doc)).toBe(false);
  doc.getArray('root').push([1, new Y.Map()]);
  expect(isStockDocument(received(doc))).toBe(false);
});

test('a tree that no editor could have written gets a typed error', async () => {
  const element = (parent, type) => {
    const child = new Y.XmlText();
    parent.insertEmbed(0, child);
    child.setAttribute('__type', type);
    return child;
  };
  const [deep, odd] = [new Y.Doc(), new Y.Doc()];
  Array(400).fill('quote').reduce(element, deep.get('root', Y.XmlText));
  element(odd.get('root', Y.XmlText), 7);
  await expect(read(deep)).rejects.toMatchObject({ name: 'FormatError', code: 'over-limit' });
  await expect(read(odd)).rejects.toMatchObject({ name: 'FormatError', code: 'malformed' });
});
