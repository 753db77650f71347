import { expect, test } from 'vitest';
import { glyphsync } from '../support/command.js';
import { image, newFolder, stateOf, textWith } from './stored.js';

const [red, dark] = [200, 20].map(image);

test('a document is shown with its runs and glyphs', async () => {
  const { data, write, upload } = await newFolder();
  const state = stateOf(textWith('Hi', red, red, dark));
  await write('notes', state);
  await upload('notes', red);

  expect(JSON.parse((await glyphsync(['inspect', 'notes', '--data', data, '--json'])).stdout)).toMatchObject({
    name: 'notes',
    byteLength: state.length,
    imageBytes: red.glyph.byteLength,
    length: 5,
    runs: [{ range: [0, 2], text: 'Hi', attributes: { bold: true } }, { range: [2, 1] }, {}, { range: [4, 1] }],
    glyphs: [
      { hash: red.hash, contentDescription: 'shade 200', uses: 2, stored: true },
      { hash: dark.hash, uses: 1, stored: false },
    ],
  });
  const { stdout } = await glyphsync(['inspect', 'notes', '--data', data]);
  expect(stdout).toMatch(/^0 +2 +"Hi" {"bold":true}$/m);
  expect(stdout).toMatch(new RegExp(`^${dark.hash} +1 +image/png +missing +shade 20$`, 'm'));
});

test('the list goes on past a damaged document, and then fails', async () => {
  const { data, write } = await newFolder();
  await write('a torn', Uint8Array.of(9, 9));
  await write('Résumé 2', stateOf(textWith('Hello', red)));
  const { status, stdout, stderr } = await glyphsync(['inspect', '--data', data]);
  expect(stdout).toMatch(/ 0 B +6 +2 +1 +0 +Résumé 2\n.* \? +a torn\n$/);
  expect(stderr).toContain('"a torn" does not open');
  expect(status).toBe(1);
});

test("users' text cannot command the terminal", async () => {
  const { data, write } = await newFolder();
  const { hash, glyph } = red;
  await write('notes', stateOf(textWith('\u009b2J', { hash, glyph: { ...glyph, contentDescription: '\x1b[2J\nx' } })));
  const { stdout } = await glyphsync(['inspect', 'notes', '--data', data]);
  expect(stdout).toContain('\\u001b[2J\\u000ax');
  expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test('a document that does not exist is an error', async () => {
  const { data } = await newFolder();
  expect(await glyphsync(['inspect', 'nope', '--data', data])).toMatchObject({
    status: 1,
    stderr: 'error: There is no document named "nope".\n',
  });
});
