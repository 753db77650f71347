import { afterAll, beforeAll, expect, test } from 'vitest';
import { image, newFolder, stateOf, textWith } from '../cli/stored.js';
import { glyphsync } from '../support/command.js';
import { PASSWORD, startPostgres } from '../support/services.js';

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.close());

test('a folder is migrated once its server has stopped, and every command then works on the database', async () => {
  const [shown, stray] = [1, 2].map(image);
  const { data, store, write, upload, addVersion } = await newFolder();
  await write('notes', stateOf(textWith('Hello', shown)));
  await addVersion('notes', 'v1', stateOf(textWith('Draft')));
  await upload('notes', shown);
  await upload('notes', stray);
  const env = { GLYPHSYNC_DATA: data, GLYPHSYNC_DATABASE: await postgres.newDatabase() };
  const run = (line: string, input?: string) => glyphsync(line.split(' '), { env, input });

  expect(await run('migrate')).toMatchObject({ status: 1, stderr: expect.stringContaining('in use') });
  await store.close();
  expect((await run('migrate')).stdout).toBe('Copied and verified 1 document, 1 version and 2 images.\n');
  expect((await run('migrate')).stdout).toContain('already holds');

  expect((await run('gc --grace 0')).stdout).toContain(`${stray.hash}  notes\nRemoved 1 image`);
  expect((await run('import - --doc later', 'New')).stdout).toContain('was created');
  expect((await run('export notes --format text --version v1')).stdout).toMatch(/^Draft\n?$/);
  expect(JSON.parse((await run('inspect --json')).stdout).documents).toMatchObject([
    { name: 'later', length: 3 },
    { name: 'notes', length: 6, glyphCount: 1, imageBytes: shown.glyph.byteLength },
  ]);
  expect((await run('check')).stdout).toBe('Checked 2 documents, 1 version and 1 image: no problems.\n');
  // A flag outranks the database's variable, and shows that the folder was left alone.
  expect((await glyphsync(['check', '--data', data], { env })).stdout).toContain('1 document, 1 version and 2 images');
});

test('a wrong password is named, and not printed', async () => {
  const database = (await postgres.newDatabase()).replace(PASSWORD, 'mistyped');
  const { status, stderr } = await glyphsync(['inspect', '--database', database]);
  expect({ status, stderr }).toMatchObject({ status: 1, stderr: expect.stringContaining('password') });
  expect(stderr).not.toContain('mistyped');
});
