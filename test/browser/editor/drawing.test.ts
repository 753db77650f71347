import { TextWriter } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { GLYPH, GLYPH_RECORD } from '../../support/notation.js';
import { useEditors } from './people.js';

const world = useEditors();

const styleOf = (locator, property) =>
  locator.evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);

const CHARACTERS = [
  [{ bold: true }, 'font-weight', '700'],
  [{ italic: true }, 'font-style', 'italic'],
  [{ underline: true, strikethrough: true }, 'text-decoration-line', 'underline line-through'],
  [{ underline: true, underlineColor: 'red' }, 'text-decoration-color', 'rgb(255, 0, 0)'],
  [{ strikethrough: true, strikethroughColor: 'blue' }, 'text-decoration-color', 'rgb(0, 0, 255)'],
  [{ code: true }, 'font-family', 'ui-monospace, Menlo, Consolas, monospace'],
  [{ color: '#008000' }, 'color', 'rgb(0, 128, 0)'],
  [{ backgroundColor: 'yellow' }, 'background-color', 'rgb(255, 255, 0)'],
  [{ fontFamily: 'Georgia' }, 'font-family', 'Georgia'],
  [{ fontSize: 24 }, 'font-size', '32px'],
  [{ kern: 3 }, 'letter-spacing', '4px'],
  [{ baselineOffset: 3 }, 'vertical-align', '4px'],
  [{ script: 'sub' }, 'font-size', '13.3333px'],
];

const PARAGRAPHS = [
  [{ block: 'h1' }, 'font-size', '32px'],
  [{ align: 'center' }, 'text-align', 'center'],
  [{ direction: 'rtl' }, 'direction', 'rtl'],
  [{ indent: 2 }, 'padding-inline-start', '80px'],
  [{ quote: 2 }, 'margin-inline-start', '32px'],
  [{ block: 'h2', quote: 1 }, 'margin-inline-start', '16px'],
  [{ lineSpacing: 6 }, 'line-height', '32px'],
  [{ paragraphSpacing: 30 }, 'margin-bottom', '40px'],
  [{ firstLineIndent: 15 }, 'text-indent', '20px'],
];

test('every attribute is drawn, and is still there after typing in it', async () => {
  const writer = new TextWriter();
  CHARACTERS.forEach(([attributes], index) => writer.text(`c${index}.`, attributes).text(' '));
  PARAGRAPHS.forEach(([attributes], index) => writer.newParagraph(attributes).text(`p${index}.`));
  const text = writer.finish();
  const ada = await world.alone(text);
  for (const [index, [, property, value]] of CHARACTERS.entries()) {
    expect(await styleOf(ada.editor.getByText(`c${index}.`), property), property).toBe(value);
  }
  for (const [index, [, property, value]] of PARAGRAPHS.entries()) {
    expect(await styleOf(ada.editor.getByText(`p${index}.`).locator('..'), property), property).toBe(value);
  }
  for (const { index } of [...text.string.matchAll(/\./g)].reverse()) {
    await ada.select(index);
    await ada.type('x');
  }
  expect(await ada.page.evaluate(() => window.stored().paragraphs)).toEqual(
    text.paragraphs.map(({ attributes, spans }) => ({
      attributes,
      spans: spans.map((span) => ({ ...span, text: span.text.replace('.', 'x.') })),
    })),
  );
});

test('a glyph follows the font around it and sits on the baseline', async () => {
  const text = new TextWriter()
    .text('x')
    .glyph(GLYPH, GLYPH_RECORD)
    .newParagraph({ block: 'h1' })
    .text('x')
    .glyph(GLYPH, GLYPH_RECORD)
    .finish();
  const ada = await world.alone(text);
  const images = ada.editor.getByAltText('a blue disc');
  await expect.poll(() => images.count()).toBe(2);
  const sizes = () =>
    images.evaluateAll((elements) => elements.map((element) => Math.round(element.getBoundingClientRect().height)));
  expect(await sizes()).toEqual([19, 38]);
  const [letter, glyph] = [await ada.editor.getByText('x').last().boundingBox(), await images.last().boundingBox()];
  expect(Math.abs(letter.y + letter.height - glyph.y - glyph.height)).toBeLessThan(3);
  await ada.select(0, 2);
  await ada.dispatch('SET_ATTRIBUTES_COMMAND', { fontSize: 30 });
  await expect.poll(sizes).toEqual([48, 38]);
});

test('an app draws a custom attribute, and it goes when the attribute does', async () => {
  const ada = await world.alone('a <c>noted</> word');
  expect(await ada.editor.getByTitle('note').textContent()).toBe('noted');
  await ada.select(2, 4);
  await ada.dispatch('SET_ATTRIBUTES_COMMAND', { comment: false });
  await expect.poll(() => ada.editor.getByTitle('note').allTextContents()).toEqual(['ted']);
});

test('hostile values that a Yjs client wrote are inert, and are not removed', async () => {
  const attributes = {
    link: 'java\nscript:alert(1)',
    color: 'red; background: url(/x)',
    fontFamily: '"; position: fixed; "',
  };
  const ada = await world.alone('');
  await ada.page.evaluate(
    (hostile) => window.session.doc.getText('text').insert(0, '<img src=x>', hostile),
    attributes,
  );
  await ada.select(4);
  await ada.type('!');
  expect(await ada.editor.locator('p').innerHTML()).toBe('<span data-lexical-text="true">&lt;img! src=x&gt;</span>');
  expect(await ada.page.evaluate(() => window.stored().paragraphs[0].spans)).toEqual([
    { text: '<img! src=x>', attributes },
  ]);
});

test('numbering restarts where the document says, and a click checks a box', async () => {
  const text = new TextWriter()
    .setParagraph({ block: 'number' })
    .text('one')
    .newParagraph({ block: 'number', start: 7 })
    .text('seven')
    .newParagraph({ block: 'check' })
    .text('do');
  const ada = await world.alone(text.finish());
  await ada.select(9);
  await ada.press('Enter');
  await ada.editor.getByRole('checkbox').click({ position: { x: 8, y: 12 } });
  await ada.expectText('1. one¶1. seven¶1. ¶[x] do');
  expect(
    await ada.editor.locator('ol > li').evaluateAll((items) => items.map((item) => item.getAttribute('value'))),
  ).toEqual([null, '7', null]);
});

test('code is highlighted without a trace in the document', async () => {
  const ada = await world.alone('` let a = "b"¶` return a');
  const keywords = () =>
    ada.page.evaluate(() =>
      [...(CSS.highlights.get('glyphsync-keyword') ?? [])].map((range) =>
        range.startContainer.data.slice(range.startOffset, range.endOffset),
      ),
    );
  await ada.select(0);
  await ada.dispatch('SET_PARAGRAPH_ATTRIBUTES_COMMAND', { language: 'javascript' });
  await expect.poll(keywords).toEqual(['let', 'return']);
  await ada.type('if (x) ');
  await expect.poll(keywords).toEqual(['if', 'let', 'return']);
  expect(await ada.page.evaluate(() => window.stored().paragraphs[1])).toEqual({
    attributes: { block: 'code', language: 'javascript' },
    spans: [{ text: 'return a', attributes: {} }],
  });
});
