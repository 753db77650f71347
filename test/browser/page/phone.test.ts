// A phone whose keyboard covers half of the screen. Android shrinks the page; iOS shrinks and pans only what is seen of it.
import { describe, expect, test } from 'vitest';
import { parse } from '../../support/notation.js';
import { withDisc } from '../editor/people.js';
import { useSite } from './driver.js';

const site = useSite();

const LINES = Array.from({ length: 40 }, (_, index) => `Line ${index}.`).join('¶');
const phone = (viewport) => ({ viewport, hasTouch: true, isMobile: true });

/** Runs in the page. No emulator has iOS's keyboard, so the viewport reports what iOS documents. */
function coverAsIos({ top, height }) {
  Object.defineProperties(visualViewport, {
    offsetTop: { value: top, configurable: true },
    height: { value: height, configurable: true },
  });
  for (const type of ['resize', 'scroll']) visualViewport.dispatchEvent(new Event(type));
}

describe.each([
  ['Android', { width: 390, height: 800 }, { top: 0, height: 400 }],
  ['iOS', { width: 390, height: 800 }, { top: 0, height: 400 }],
  ['iOS, panned', { width: 390, height: 800 }, { top: 250, height: 400 }],
  ['iOS, on its side', { width: 800, height: 390 }, { top: 60, height: 190 }],
])('%s', (system, screen, seen) => {
  test('the caret, the toolbar, completion, the picker and dialogs stay above the keyboard', async () => {
    const { page, editor, expectStored } = await site.start(LINES, phone(screen));
    const line = editor.getByText(screen.height > 400 ? 'Line 16.' : 'Line 5.');
    const toolbar = page.getByRole('toolbar');
    async function expectSeen(locator, isUnderToolbar = false) {
      const margins = async () => {
        const [{ y, height }, bar] = [await locator.boundingBox(), await toolbar.boundingBox()];
        return Math.min(y - (isUnderToolbar ? bar.y + bar.height : seen.top), seen.top + seen.height - y - height);
      };
      await expect.poll(margins).toBeGreaterThanOrEqual(0);
    }
    await page.touchscreen.tap(300, (await line.boundingBox()).y + 8);
    if (system === 'Android') await page.setViewportSize({ ...screen, height: seen.height });
    else await page.evaluate(coverAsIos, seen);
    await expectSeen(toolbar);
    await expectSeen(line, true);

    await page.keyboard.type('\n\n\n\nlast :st');
    await expectSeen(editor.getByText('last'), true);
    await expectSeen(page.getByRole('listbox'));
    await page.getByRole('option', { name: ':star:' }).tap();
    await page.getByRole('button', { name: 'Glyph', exact: true }).tap();
    const picker = page.getByRole('dialog', { name: 'Glyphs' });
    await expectSeen(picker);
    await picker.getByRole('button', { name: /rocket/ }).tap();
    await expectStored().toContain('¶last ◆◆¶');
    await expectSeen(editor.getByText('last'), true);

    await page.keyboard.press('Control+/');
    await expectSeen(page.getByRole('dialog'));
  });
});

test('a tap on a glyph puts the caret on its nearer side', async () => {
  const { page, editor, expectStored } = await site.start(
    withDisc(parse('# a◆◆◆b')),
    phone({ width: 390, height: 800 }),
  );
  for (const [index, part, letter] of [
    [2, 0.8, 'x'],
    [1, 0.2, 'y'],
  ]) {
    const { x, y, width, height } = await editor.locator('.glyphsync-glyph').nth(index).boundingBox();
    await page.touchscreen.tap(x + width * part, y + height / 2);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    await page.keyboard.type(letter);
  }
  await expectStored().toBe('# a◆y◆◆xb');
});
