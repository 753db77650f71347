import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { glyphsync } from '../support/command.js';
import { image, newFolder, stateOf, textWith } from './stored.js';

const [red, dark] = [200, 20].map(image);

test('a sound folder passes, and an image that is yet to come is only a warning', async () => {
  const { data, write, upload, addVersion } = await newFolder();
  await write('notes', stateOf(textWith('Hi', red, dark)));
  await addVersion('notes', 'v1', stateOf(textWith('H')));
  await upload('notes', red);
  expect(await glyphsync(['check', '--data', data])).toMatchObject({
    status: 0,
    stdout:
      `warning: "notes" shows the image ${dark.hash}, which has not been uploaded.\n` +
      'Checked 1 document, 1 version and 1 image: no problems.\n',
  });
});

test('each kind of damage is named, and none hides another', async () => {
  const { data, write, upload, addVersion } = await newFolder();
  await write('a torn', stateOf(textWith('some words')).slice(0, 12));

  const doc = new Y.Doc();
  doc.getText('text').insert(0, 'lost');
  const before = Y.encodeStateVector(doc);
  doc.getText('text').insert(0, 'kept');
  await write('b gap', Y.encodeStateAsUpdate(doc, before));

  await write('c sound', stateOf(textWith('Hi', red)));
  await addVersion('c sound', 'v1', Uint8Array.of(9, 9));
  await upload('c sound', red, dark.glyph.imageContent);

  const { status, stdout } = await glyphsync(['check', '--data', data, '--json']);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).problems.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^"a torn" does not open: /),
    '"b gap" does not open: some of its updates follow others that are missing.',
    expect.stringMatching(/^Version v1 of "c sound" does not open: /),
    `The image ${red.hash} of "c sound" does not match its hash.`,
  ]);
});

test('a page of the database file that was overwritten is noticed', async () => {
  const { data, write } = await newFolder();
  await write('notes', stateOf(textWith('Hi')));
  const copy = join(data, 'copy');
  expect((await glyphsync(['backup', copy, '--data', data])).status).toBe(0);
  const file = join(copy, 'glyphsync.db');
  writeFileSync(file, readFileSync(file).fill(0xff, 3 * 4096, 4 * 4096));
  expect(await glyphsync(['check', '--data', copy])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is damaged'),
  });
});
