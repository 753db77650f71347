import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BareClient, readBack, typed } from '../support/clients.js';
import { glyphsync } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { GENMOJI } from '../support/formats.js';
import { startServer } from '../support/server.js';

test('a backup taken during typing restores all that was saved before it, with images and versions', async () => {
  const server = await startServer();
  onTestFinished(server.close);
  const writer = await new BareClient(server, 'notes').opened();
  const type = async () => {
    writer.update(...typed([`${writer.text.length} `], writer.doc));
    await writer.saved();
  };
  await type();
  const path = '/api/docs/notes';
  await fetch(`${server.url}${path}/blobs/${GENMOJI.hash}`, { method: 'PUT', body: GENMOJI.glyph.imageContent });
  const version = await (await fetch(`${server.url}${path}/versions`, { method: 'POST' })).json();
  await type();
  const savedBefore = writer.text;

  const copy = join(temporaryFolder(onTestFinished), 'backups/monday');
  let backup;
  const finished = glyphsync(['backup', copy, '--data', server.data]).then((result) => (backup = result));
  for (let keystrokes = 0; !backup && keystrokes < 20_000; keystrokes++) await type();
  expect(await finished).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/1 document, .* 1 image: no problems/),
  });

  const restored = await startServer({ data: copy });
  onTestFinished(restored.close);
  const text = await readBack(restored, 'notes');
  expect(text.startsWith(savedBefore)).toBe(true);
  expect(writer.text.slice(0, text.length)).toBe(text);
  const get = (route) => fetch(`${restored.url}${path}/${route}`);
  expect(await (await get(`export?format=text&version=${version.id}`)).text()).toMatch(/^0 \n?$/);
  expect(Buffer.from(await (await get(`blobs/${GENMOJI.hash}`)).arrayBuffer())).toEqual(
    Buffer.from(GENMOJI.glyph.imageContent),
  );

  expect(await glyphsync(['backup', copy, '--data', server.data])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already holds Glyphsync data'),
  });
});

test('a folder is not backed up in place of the database that the settings name', async () => {
  const env = { GLYPHSYNC_DATABASE: 'somewhere' };
  expect(await glyphsync(['backup', 'copy'], { env, cwd: temporaryFolder(onTestFinished) })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('pg_dump'),
  });
});
