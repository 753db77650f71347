// In Chromium a long document is drawn only near the screen. Everything must still reach all of it.
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/desktop/desktop.js';
import { useEngines } from './site.js';

const site = useEngines();

const LINES = Array.from({ length: 400 }, (_, index) => `line ${index}`);
const lines = ({ string }) => string.split('\n');

/** Runs in the page. */
function isOnScreen(text) {
  const line = [...document.querySelectorAll('.editor p')].find(({ textContent }) => textContent === text);
  const box = line?.getBoundingClientRect();
  return box && line.contains(document.elementFromPoint(box.x + 4, box.y + box.height / 2));
}

const startOf = (index) => LINES.slice(0, index).join('\n').length + 1;

describe.each(ENGINES)('%s', (engine) => {
  test('keys reach every line, and the caret is scrolled to', async () => {
    const ada = await site.start(engine, LINES.join('¶'));
    await ada.press('ctrl+End');
    await ada.type('!');
    await ada.until(isOnScreen, 'line 399!');
    await ada.press('ctrl+Home');
    await ada.type('!');
    await ada.until(isOnScreen, '!line 0');
    await ada.press('Home');
    await ada.display.xdotool('key', '--repeat', 70, '--delay', 10, 'Down');
    await ada.type('?');
    await ada.until(isOnScreen, '?line 70');
    await ada.expectStored(lines).toEqual(LINES.with(0, '!line 0').with(70, '?line 70').with(399, 'line 399!'));
  });

  test('editing and selecting cross the edge of a chunk', async () => {
    const ada = await site.start(engine, LINES.join('¶'));
    await ada.evaluate(() => document.querySelectorAll('.editor p')[32].scrollIntoView({ block: 'center' }));
    await ada.until(isOnScreen, 'line 32');
    await ada.click(await ada.at(startOf(32), 0.1));
    await ada.press('Left');
    await ada.type('a');
    await ada.press('Right');
    await ada.type('b');
    await ada.press('Home', 'Up', 'Right');
    await ada.type('c');
    await ada.expectStored((text) => lines(text).slice(31, 33)).toEqual(['lcine 31a', 'bline 32']);
    await ada.drag(await ada.at(startOf(31) + 2, 0.1), await ada.at(startOf(32) + 3, 0.1));
    await ada.press('ctrl+c');
    await expect.poll(() => ada.display.readClipboard('UTF8_STRING')).toBe('ine 31a\nb');
    await ada.press('Right', 'Home', 'BackSpace', 'Return', 'Return', 'Up');
    await ada.display.xdotool('key', 'dead_acute', 'e');
    await ada.expectStored((text) => lines(text).slice(31, 34)).toEqual(['lcine 31a', 'é', 'bline 32']);
  });

  test('find and selecting all reach what is not drawn', async () => {
    const ada = await site.start(engine, LINES.join('¶'));
    const { x, y } = await ada.evaluate(() =>
      document.querySelector('[aria-label=Find]').getBoundingClientRect().toJSON(),
    );
    await ada.click({ x: x + 10, y: y + 10 });
    await ada.type('line 333');
    await ada.until(isOnScreen, 'line 333');
    await ada.press('Escape');
    await ada.type('found');
    await ada.press('ctrl+a', 'ctrl+c');
    await expect.poll(() => ada.display.readClipboard('UTF8_STRING')).toBe(LINES.with(333, 'found').join('\n'));
    await ada.type('x');
    await ada.expectStored().toBe('x');
    await ada.until(isOnScreen, 'x');
    await ada.press('ctrl+z', 'ctrl+End');
    await ada.until(isOnScreen, 'line 399');
  });
});
