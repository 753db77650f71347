import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { lines, read, spans, write } from '../../support/formats.js';
import { savedByLibreOffice } from '../../support/libreoffice.js';
import { sample } from '../../support/sample.js';

test('text, styles, lists, tables and pictures survive being opened and saved by LibreOffice', async () => {
  const [bundleText] = Object.values(unzipSync((await write('rtfd-zip', sample)).bytes));
  const saved = savedByLibreOffice([(await write('rtf', sample)).bytes, bundleText], 'rtf');
  const [{ text }, fromBundle] = await Promise.all(saved.map((bytes) => read('rtf', bytes)));
  expect(saved[0].toString()).toContain('LibreOffice');
  expect(lines(text)).toEqual([
    ...lines(sample).slice(0, -4),
    ['done', { block: 'bullet' }],
    ['', { block: 'rule' }],
    ['let a;', { indent: 1 }],
    ['😀 [a "blue" <disc> [round]][blinking *light*]\ufffc', { align: 'right' }],
  ]);
  const linked = spans(sample).findIndex(([content]) => content === 'linked');
  expect(spans(text).slice(0, linked)).toEqual(spans(sample).slice(0, linked));
  expect(spans(text)[linked]).toEqual(['linked', { underline: true, link: 'https://example.com/?a=1&b' }]);
  expect(spans(text).at(-1)[1]).toMatchObject({ width: 72, height: 48 });
  expect(lines(fromBundle.text).slice(0, -1)).toEqual(lines(text).slice(0, -1));
});
