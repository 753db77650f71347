// The system's own clipboard, with `xclip` standing for another program.
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/desktop/desktop.js';
import { genmoji, png } from '../../support/images.js';
import { DISC } from '../editor/people.js';
import { useEngines } from './site.js';

const site = useEngines();
const base64 = (bytes) => Buffer.from(bytes).toString('base64');

/** Runs in the page. */
function deliver(way, heic, fallback, { x: clientX, y: clientY }) {
  const address = (bytes) => URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
  const [empty, full] = [new DataTransfer(), new DataTransfer()];
  const source = `<source srcset="${address(heic)}" type="image/x-apple-adaptive-glyph">`;
  if (way === 'drop') full.items.add(new File([new Uint8Array(heic)], 'comet.heic'));
  else full.setData('text/html', `<picture>${source}<img src="${address(fallback)}" alt="a happy comet"></picture>`);
  const init = { bubbles: true, cancelable: true, clientX, clientY, inputType: way };
  // Not every engine's constructor takes the data.
  const send = (event, field, value) =>
    document.querySelector('.editor').dispatchEvent(Object.defineProperty(event, field, { value }));
  const first = way.startsWith('insert') ? empty : full;
  const goesOn = /paste/i.test(way)
    ? send(new ClipboardEvent('paste', init), 'clipboardData', first)
    : send(new DragEvent('drop', init), 'dataTransfer', first);
  if (goesOn && first === empty) send(new InputEvent('beforeinput', init), 'dataTransfer', full);
}

describe.each(ENGINES)('%s', (engine) => {
  test('an image and a Genmoji come from another program, and a glyph goes to another document', async () => {
    const ada = await site.start(engine, 'ab');
    await ada.display.writeClipboard('image/png', png({ width: 40, height: 40 }));
    await ada.press('ctrl+Home', 'Right', 'ctrl+v');
    await ada.expectStored().toBe('a◆b');
    expect((await site.text(ada.name)).paragraphs[0].spans[1].attributes).toEqual({ glyph: expect.any(String) });

    const heic = genmoji({ identifier: 'ID-1', description: 'a happy comet' });
    const source = `<source srcset="data:image/x-apple-adaptive-glyph;base64,${base64(heic)}" type="image/x-apple-adaptive-glyph">`;
    const image = `<img src="data:image/png;base64,${base64(DISC.glyph.imageContent)}" alt="a happy comet">`;
    await ada.display.writeClipboard('text/html', `<b>hi</b><picture>${source}${image}</picture>`);
    await ada.press('ctrl+v');
    await ada.expectStored().toBe('a◆<b>hi</>◆b');
    await ada.press('End', 'shift+Left', 'shift+Left', 'ctrl+x');
    await ada.expectStored().toBe('a◆<b>hi</>');

    const other = await site.start(engine, '');
    await other.press('ctrl+v');
    await other.expectStored().toBe('◆b');
    await other
      .expectStored(({ glyphs }) => glyphs.get(hashGlyph(heic)))
      .toMatchObject({ contentIdentifier: 'ID-1', imageContent: new Uint8Array(heic) });
  });

  // No program here writes Apple's pasteboard, so these events hold what WebKit's source says it makes of one.
  test('a Genmoji arrives whole in `paste`, in `beforeinput` alone, and as a dropped file', async () => {
    const ada = await site.start(engine, 'ab');
    await ada.press('ctrl+Home', 'Right');
    const ways = ['paste', 'insertFromPaste', 'insertFromDrop', 'drop'];
    // Only WebKit leaves content out of `paste` and `drop`.
    for (const [index, way] of ways.filter((name) => engine !== 'Firefox' || !name.startsWith('insert')).entries()) {
      const heic = genmoji({ identifier: way, description: 'a happy comet' });
      await ada.evaluate(deliver, way, [...heic], [...DISC.glyph.imageContent], await ada.at(0, 0.8));
      await ada.expectStored().toBe(`a${'◆'.repeat(index + 1)}b`);
      await ada
        .expectStored(({ glyphs }) => glyphs.get(hashGlyph(heic)))
        .toMatchObject({ contentIdentifier: way, imageContent: new Uint8Array(heic) });
    }
    await ada.until(() =>
      [...document.querySelectorAll('.editor .glyphsync-glyph')].every(
        (glyph) => glyph.querySelector('img')?.naturalWidth,
      ),
    );
  });

  test('Markdown is converted, except in a paste without formatting', async () => {
    const ada = await site.start(engine, '');
    await ada.display.writeClipboard('UTF8_STRING', 'a **b** c');
    await ada.press('ctrl+v');
    await ada.expectStored().toBe('a <b>b</> c');
    await ada.press('Return', 'ctrl+shift+v');
    await ada.expectStored().toBe('a <b>b</> c¶a **b** c');
  });

  test('cells go to a spreadsheet and come from one', async () => {
    const ada = await site.start(engine, '|a1| A¶|b1| B¶|a2| C¶|b2| D¶end');
    await ada.drag(await ada.at(0, 0.5), await ada.at(6, 0.5));
    await ada.press('ctrl+c');
    await expect.poll(() => ada.display.readClipboard('UTF8_STRING')).toBe('A\tB\nC\tD');
    expect(await ada.display.readClipboard('text/html')).toMatch(/<table.*>A<.*>B<.*<\/tr>.*>C<.*>D</s);

    await ada.display.writeClipboard('text/html', '<table><tr><td>1<td>2<tr><td>3<td>4</table>');
    await ada.press('ctrl+v');
    await ada.expectStored().toBe('|a1| 1¶|b1| 2¶|a2| 3¶|b2| 4¶end');
    await ada.display.writeClipboard('UTF8_STRING', '5\t6\n');
    await ada.press('ctrl+v');
    await ada.expectStored().toBe('|a1| 1¶|b1| 2¶|?1| ¶|a2| 3¶|b2| 5¶|?2| 6¶end');
    await ada.drag(await ada.at(0, 0.5), await ada.at(2, 0.5));
    await ada.press('ctrl+x');
    await expect.poll(() => ada.display.readClipboard('UTF8_STRING')).toBe('1\t2');
    await ada.expectStored().toBe('|a1| ¶|b1| ¶|?1| ¶|a2| 3¶|b2| 5¶|?2| 6¶end');
  });
});
