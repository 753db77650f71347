import { expect, test } from 'vitest';
import { ENGINES } from '../../support/desktop/desktop.js';
import { read } from '../../support/formats.js';
import { drawnTable, SALES_HTML } from '../../support/tables.js';
import { useEngines } from './site.js';

const site = useEngines();
const { text: sales } = await read('html', `<p>top</p>${SALES_HTML}<p>end</p>`);

const shownCells = () =>
  [...document.querySelectorAll('.editor :is(td, th)')]
    .filter((cell) => cell.getClientRects().length > 0)
    .map(({ localName, colSpan, rowSpan, textContent }) => `${localName} ${colSpan}×${rowSpan} ${textContent}`);

test.each(ENGINES)('%s draws headers and merged cells, and its keys pass over the covered ones', async (engine) => {
  const ada = await site.start(engine, sales);
  expect(await ada.evaluate(shownCells)).toEqual([
    'th 1×1 Region',
    'th 2×1 Half',
    'th 1×2 North',
    ...['1', '2', '3', '4'].map((text) => `td 1×1 ${text}`),
    'td 2×2 ab',
    'td 1×1 5',
    'td 1×1 6',
  ]);
  await ada.click(await ada.at(12, 0.5));
  const steps = [
    ['End Return', 'h'],
    ['Tab', 'n'],
    ['Down End', 'x'],
    ['Up End', 'u'],
    ['Tab Tab Tab', 't'],
    ['Home Left', 's'],
    ['Right End', 'r'],
  ];
  for (const [keys, letter] of steps) {
    await ada.press(...keys.split(' '));
    await ada.type(letter);
  }
  await ada.expectStored(drawnTable).toBe('*Region|*Half¶h>2;*Northnuv2|1|2s;3tr|4;ax¶b>2v2|5;6');
});
