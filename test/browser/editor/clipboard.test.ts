import { hashGlyph } from '@glyphsync/protocol/glyph';
import { describe, expect, test } from 'vitest';
import { genmoji, png, SVG } from '../../support/images.js';
import { DISC, useEditors } from './people.js';

const world = useEditors();

async function exported(person) {
  await person.saved();
  const name = await person.page.evaluate(() => window.session.name);
  return (await fetch(`${world.server.url}/api/docs/${name}/export?format=json`)).json();
}

const base64 = (bytes) => Buffer.from(bytes).toString('base64');

const clipboardHtml = (person) =>
  person.page.evaluate(async () => (await (await navigator.clipboard.read())[0].getType('text/html')).text());

test.each(['c', 'x'])(
  'Ctrl+%s carries a glyph and its spaces to another document, after the first is deleted',
  async (key) => {
    const line = ' two  <b>spaces</> ◆ ';
    const first = await world.create(`${line}¶stays`);
    const [ada, bo] = await Promise.all([world.join(first), world.alone('')]);
    await ada.page.bringToFront();
    await ada.select(0, 15);
    await ada.press(`Control+${key}`);
    await expect.poll(() => clipboardHtml(ada)).toContain(base64(DISC.glyph.imageContent));
    await ada.expectText(key === 'x' ? '¶stays' : `${line}¶stays`);
    await fetch(`${world.server.url}/api/docs/${first}`, { method: 'DELETE' });

    await bo.page.bringToFront();
    await bo.select(0);
    await bo.press('Control+v');
    await bo.expectText(line);
    expect((await exported(bo)).glyphs[DISC.hash]).toMatchObject({
      contentDescription: 'a blue disc',
      imageContent: base64(DISC.glyph.imageContent),
    });
  },
);

test('someone who may only read copies the image too', async () => {
  const ada = await world.alone('a◆b');
  await ada.page.evaluate(() => window.editor.setEditable(false));
  await ada.editor.getByText('a').click({ clickCount: 3 });
  await ada.press('Control+c');
  await expect.poll(() => clipboardHtml(ada)).toContain(base64(DISC.glyph.imageContent));
});

test('selected table cells are formatted, and cut and pasted as a table', async () => {
  const ada = await world.alone('¶|a1| A¶|b1| B¶|a2| C¶|b2| D¶end');
  await ada.selectCells('B', 'D');
  await ada.dispatch('SET_ATTRIBUTES_COMMAND', { italic: true });
  await ada.expectText('¶|a1| A¶|b1| <i>B</>¶|a2| C¶|b2| <i>D</>¶end');
  await ada.press('Control+x');
  await ada.expectText('¶|a1| A¶|b1| ¶|a2| C¶|b2| ¶end');
  await ada.editor.getByText('end').click();
  await ada.press('End', 'Control+v');
  await expect.poll(ada.stored).toMatch(/¶end¶\|..\| <i>B<\/>¶\|..\| <i>D<\/>¶$/);
});

test('a glyph that is dragged along its line is moved, not copied', async () => {
  const ada = await world.alone('one ◆ two three');
  await ada.select(0, 5);
  const [from, to] = [
    await ada.editor.getByText('one').boundingBox(),
    await ada.editor.getByText('three').boundingBox(),
  ];
  await ada.page.mouse.move(from.x + 8, from.y + 8);
  await ada.page.mouse.down();
  await ada.page.mouse.move(to.x + to.width + 20, to.y + 8, { steps: 5 });
  await ada.page.mouse.up();
  await ada.expectText(' two threeone ◆');
});

test('HTML, RTF, plain text, a link and a Markdown file are each pasted as what they are', async () => {
  const ada = await world.alone('- item');
  await ada.select(4);
  await ada.paste({ 'text/plain': ' one\r\n<b>two' });
  await ada.expectText('- item one¶- <b>two');
  await ada.paste({ 'text/html': '<i>x</i><img src="https://example.com/a.png">', 'text/plain': 'x' });
  await expect.poll(ada.stored).toContain('two<i>x</>');
  expect(await ada.page.evaluate(() => window.notices)).toMatchObject([{ level: 'warning' }]);
  await ada.press('Control+a');
  await ada.paste({ 'text/rtf': '{\\rtf1 \\b bold\\b0}', 'text/plain': 'bold' });
  await ada.expectText('<b>bold</>');
  await ada.select(0, 4);
  await ada.paste({ 'text/plain': 'https://example.com/' });
  await ada.press('Control+End', 'Enter');
  await ada.paste({}, [['NOTES.MD', '', Buffer.from('# Title\n\n- point')]]);
  await ada.expectText('<bl>bold</>¶# Title¶- point');
});

test('a large image is pasted as a picture of its own size, and a refused one is named', async () => {
  const ada = await world.alone('');
  await ada.select(0);
  await ada.paste({}, [
    ['logo.svg', 'image/svg+xml', SVG],
    ['shot.png', 'image/png', png({ width: 600, height: 200 })],
  ]);
  await ada.expectText('◆');
  expect((await exported(ada)).runs[0].attributes).toMatchObject({ width: 450, height: 150 });
  expect(await ada.editor.locator('.glyphsync-glyph').boundingBox()).toMatchObject({ width: 600, height: 200 });
  expect(await ada.page.evaluate(() => window.notices)).toEqual([
    { level: 'error', message: expect.stringMatching(/logo\.svg.*SVG/) },
  ]);
});

describe("Apple's picture markup", () => {
  const heic = genmoji({ identifier: 'ID-1', description: 'a happy comet' });

  test.each(['typed', 'pasted', 'pasted only in beforeinput', 'dropped only in beforeinput', 'added to the DOM'])(
    '%s becomes one glyph with the original bytes',
    async (route) => {
      const ada = await world.alone('ab');
      await ada.select(1);
      await ada.editor.evaluate(
        async (element, [how, original, fallback]) => {
          const source = URL.createObjectURL(
            new Blob([new Uint8Array(original)], { type: 'image/x-apple-adaptive-glyph' }),
          );
          const image = URL.createObjectURL(new Blob([new Uint8Array(fallback)], { type: 'image/png' }));
          const html = `<picture><source srcset="${source}" type="image/x-apple-adaptive-glyph"><img src="${image}" alt="a happy comet"></picture>`;
          const data = new DataTransfer();
          data.setData('text/html', html);
          const options = { bubbles: true, cancelable: true };
          if (how === 'typed')
            element.dispatchEvent(
              new InputEvent('beforeinput', { inputType: 'insertText', dataTransfer: data, ...options }),
            );
          else if (how === 'pasted')
            element.dispatchEvent(new ClipboardEvent('paste', { clipboardData: data, ...options }));
          else if (how.endsWith('beforeinput')) {
            const first = new DataTransfer();
            const { x, y } = getSelection().getRangeAt(0).getBoundingClientRect();
            const [event, inputType] = how.startsWith('pasted')
              ? [new ClipboardEvent('paste', { clipboardData: first, ...options }), 'insertFromPaste']
              : [
                  new DragEvent('drop', { dataTransfer: first, clientX: x, clientY: y + 5, ...options }),
                  'insertFromDrop',
                ];
            if (element.dispatchEvent(event))
              element.dispatchEvent(new InputEvent('beforeinput', { inputType, dataTransfer: data, ...options }));
          } else getSelection().getRangeAt(0).insertNode(new Range().createContextualFragment(html));
          // The addresses last no longer than the event.
          await Promise.resolve();
          for (const address of [source, image]) URL.revokeObjectURL(address);
        },
        [route, [...heic], [...png()]],
      );
      await ada.expectText('a◆b');
      expect((await exported(ada)).glyphs).toEqual({
        [hashGlyph(heic)]: expect.objectContaining({
          contentIdentifier: 'ID-1',
          contentDescription: 'a happy comet',
          imageContent: base64(heic),
        }),
      });
      expect(await ada.editor.locator('picture').count()).toBe(0);
      expect(await ada.editor.textContent()).toBe('ab');

      await ada.select(1, 2);
      await ada.press('Control+c');
      await expect
        .poll(() => clipboardHtml(ada))
        .toMatch(/<picture[^>]*><source[^>]*type="image\/x-apple-adaptive-glyph"/);
    },
  );
});
