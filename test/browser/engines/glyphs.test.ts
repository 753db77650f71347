// A glyph is a character, by real keys and a real mouse. Typing `X` shows where the editor thinks the selection is.
import { AttributedText } from '@glyphsync/protocol/text';
import { beforeAll, describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/desktop/desktop.js';
import { parse } from '../../support/notation.js';
import { withDisc } from '../editor/people.js';
import { useEngines } from './site.js';

const site = useEngines();

const click = (offset, fraction, options) => async (ada) => ada.click(await ada.at(offset, fraction), options);
const drag = (from, to) => async (ada) => ada.drag(await ada.at(...from), await ada.at(...to));
/** A click at a distance from a character's middle. */
const clickBy = (offset, right, down) => async (ada) => {
  const { x, y } = await ada.at(offset, 0.5);
  await ada.click({ x: x + right, y: y + down });
};
const keys = (names) => (ada) => ada.press('ctrl+Home', ...names.split(' '));

const CASES = [
  ['a click on the left half', 'ab◆◆◆cd', [click(3, 0.25)], 'ab◆X◆◆cd'],
  ['a click on the right half', 'x¶◆◆◆', [click(4, 0.75)], 'x¶◆◆◆X'],
  ['a click in right-to-left text', 'אב◆◆◆גד', [click(3, 0.25)], 'אב◆◆X◆גד'],
  ['a click past a line’s last glyph', 'ab ◆¶x', [clickBy(3, 200, 0)], 'ab ◆X¶x'],
  ['a click below the last glyph', '# ab ◆', [clickBy(3, 200, 150)], '# ab ◆X'],
  ['a click in the margin after a glyph', '- ab ◆◆¶x', [clickBy(4, 680, 0)], '- ab ◆◆X¶x'],
  ['a click in the margin before a glyph', 'x¶◆◆ab', [clickBy(2, -60, 0)], 'x¶X◆◆ab'],
  ['a drag past a line’s last glyph', 'ab ◆¶x', [drag([1, 0.1], [3, 9])], 'aX¶x'],
  ['a drag from a glyph', 'ab◆◆◆cd', [drag([3, 0.75], [1, 0.1])], 'aX◆cd'],
  ['a drag over one glyph', 'ab◆◆◆◆cd', [drag([3, 0.1], [3, 0.9])], 'ab◆X◆◆cd'],
  ['a click with Shift', 'ab◆◆◆cd', [click(1, 0.1), click(3, 0.8, { holding: 'shift' })], 'aX◆cd'],
  ['a click in a selection', 'ab◆◆◆cd', [keys('shift+End'), click(3, 0.8)], 'ab◆◆X◆cd'],
  ['a double click', 'ab ◆◆◆ cd', [click(4, 0.3, { count: 2 })], 'ab ◆X◆ cd'],
  ['a triple click', 'ab ◆◆◆ cd¶z', [click(5, 0.7, { count: 3 })], 'X¶z'],
  ['Down from a line’s start', 'abc¶◆◆◆¶def', [keys('Down')], 'abc¶X◆◆◆¶def'],
  ['Up from a line’s start', '- ◆◆◆¶- def', [keys('ctrl+End Home Up')], '- X◆◆◆¶- def'],
  ['Down keeps its column', 'abcdefgh¶◆¶abcdefgh', [keys('Right Right Right Right Down Down')], 'abcdefgh¶◆¶abcdXefgh'],
  ['Down between lines of glyphs', '◆◆◆¶◆◆◆', [keys('Right Down')], '◆◆◆¶◆X◆◆'],
  ['Shift and Down', 'abc¶◆◆◆¶def', [keys('shift+Down')], 'X◆◆◆¶def'],
  ['Shift and End', 'a◆◆◆b¶x', [keys('Right shift+Right shift+End')], 'aX¶x'],
  ['Shift and Home', 'x¶◆a◆◆', [keys('ctrl+End Left shift+Home')], 'x¶X◆'],
  [
    'a word at a time',
    '◆ ab ◆ cd',
    [keys('ctrl+End ctrl+Left ctrl+Left ctrl+Left ctrl+Left ctrl+Right')],
    '◆X ab ◆ cd',
  ],
  ['Shift and Right, after End', '◆◆a◆¶x', [keys('End Left Left Left shift+Right')], '◆Xa◆¶x'],
];

const isRed = ([red, green, blue]) => red > 200 && green < 110 && blue < 110;
const isWhite = (colour) => Math.min(...colour) > 245;

/** A glyph, a picture and a glyph whose image has not arrived, in `ab◆◆◆cd`. */
function threeKinds() {
  const { paragraphs, glyphs } = withDisc(parse('ab◆◆◆◆cd'));
  const [ab, glyph, , , , cd] = paragraphs[0].spans;
  const changed = (attributes) => ({ ...glyph, attributes: { ...glyph.attributes, ...attributes } });
  const missing = changed({ glyph: 'b'.repeat(64) });
  const spans = [ab, glyph, changed({ width: 24, height: 15 }), missing, missing, cd];
  const record = { contentIdentifier: '', contentDescription: 'late', contentType: 'image/png', byteLength: 9 };
  return new AttributedText([{ attributes: {}, spans }], new Map([...glyphs, ['b'.repeat(64), record]]));
}

describe.each(ENGINES)('%s', (engine) => {
  describe('selecting', () => {
    let ada;
    beforeAll(async () => void (ada = await site.start(engine, '')));

    test.each(CASES)('%s', async (_name, start, steps, expected) => {
      await ada.replace(start);
      for (const step of steps) await step(ada);
      await ada.type('X');
      await ada.expectStored().toBe(expected);
    });

    test('Page Down and Page Up go about a screen through lines of glyphs', async () => {
      await ada.replace(Array(40).fill('◆◆').join('¶'));
      const lineOf = (letter) => (text) => text.string.split('\n').findIndex((line) => line.includes(letter));
      await ada.press('ctrl+Home', 'Next', 'x', 'ctrl+End', 'Prior', 'y');
      await ada.expectStored(lineOf('x')).toSatisfy((line) => line > 9 && line < 25);
      await ada.expectStored(lineOf('y')).toSatisfy((line) => line > 15 && line < 30);
    });
  });

  test('the caret and the selection are drawn where they are, at glyphs, pictures and placeholders', async () => {
    const ada = await site.start(engine, threeKinds());
    await ada.evaluate(() => void (document.querySelector('.editor').style.caretColor = 'red'));
    const boxes = [];
    for (let offset = 0; offset < 8; offset++) boxes.push(await ada.box(offset));
    const rows = [0, 0.3, 0.6, 0.9].map((part) => boxes[2].top + boxes[2].height * part);
    /** The offsets at which the screen shows a caret. */
    function carets() {
      const screen = ada.capture();
      return [...boxes.keys()].filter((offset) =>
        rows.some((y) => [-1, 0, 1].some((dx) => isRed(screen(boxes[offset].left + dx, y)))),
      );
    }
    await ada.press('ctrl+Home', 'Right');
    for (const offset of [2, 3, 4, 5, 6]) {
      await ada.press('Right');
      await expect.poll(carets).toEqual([offset]);
    }

    // Just inside the lower corner of a letter or a disc there is only the page, unless it is selected.
    const corners = [0, 1, 2, 3, 6, 7];
    function painted() {
      const screen = ada.capture();
      return corners.filter((offset) => !isWhite(screen(boxes[offset].left + 2, boxes[offset].bottom - 2)));
    }
    await ada.press('Left', 'Left', 'Left', 'shift+Right');
    await expect.poll(painted).toEqual([3]);
    await ada.press('shift+End');
    await expect.poll(painted).toEqual([3, 6, 7]);
    await ada.press('Left');
    await ada.type('X');
    await ada.expectStored().toBe('ab◆X◆◆◆cd');
  });

  test('typing makes glyphs, accents and blocks, and deletes them one at a time', async () => {
    const ada = await site.start(engine, '');
    await ada.type('- :star:');
    await ada.expectStored().toBe('- ◆');
    await ada.press(engine === 'Firefox' ? 'ctrl+alt+g' : 'ctrl+semicolon');
    await ada.until(() => document.activeElement.ariaLabel === 'Search glyphs');
    await ada.type('rocket');
    await ada.press('Return');
    await ada.expectStored().toBe('- ◆◆');
    await ada.press('Left');
    await ada.display.xdotool('key', 'dead_acute', 'e');
    await ada.expectStored().toBe('- ◆é◆');
    await ada.press('End', 'Return');
    await ada.type('at example.com ok');
    await ada.expectStored().toBe('- ◆é◆¶- at <l>example.com</> ok');
    await ada.press('Home', 'Left', 'BackSpace', 'BackSpace');
    await ada.expectStored().toBe('- ◆¶- at <l>example.com</> ok');
  });

  test('closing find takes its highlights off the screen', async () => {
    const ada = await site.start(engine, 'one¶one¶two');
    const { left, bottom } = await ada.box(5);
    const isMarked = () => !isWhite(ada.capture()(left + 1, bottom - 2));
    await ada.click(
      await ada
        .evaluate(() => document.querySelector('[aria-label=Find]').getBoundingClientRect().toJSON())
        .then(({ x, y }) => ({ x: x + 10, y: y + 10 })),
    );
    await ada.type('one');
    await expect.poll(isMarked).toBe(true);
    await ada.press('Escape');
    await expect.poll(isMarked).toBe(false);
  });
});
