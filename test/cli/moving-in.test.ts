import { randomBytes } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { LeveldbPersistence } from 'y-leveldb';
import * as Y from 'yjs';
import { serve, stock, textOf } from '../server/harness.ts';
import { readBack, typed } from '../support/clients.js';
import { glyphsync } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { copyOf } from '../support/other-apps.js';

const newFolder = () => temporaryFolder(onTestFinished);

function hocuspocusFile() {
  const file = join(newFolder(), 'db #1.sqlite');
  copyFileSync(new URL('peer-stores/hocuspocus.sqlite', import.meta.url), file);
  return file;
}

test("Hocuspocus's documents move in, and a client that was offline still merges", async () => {
  const [file, data] = [hocuspocusFile(), newFolder()];
  const before = readFileSync(file);
  expect((await glyphsync(['import', file, '--data', data])).stdout).toBe(
    '3 documents from Hocuspocus: 3 created, 0 merged, 0 unchanged, 0 failed.\n',
  );
  expect(readFileSync(file).equals(before)).toBe(true);

  const database = new Libsql(file);
  const doc = copyOf(new Uint8Array(database.prepare(`SELECT data FROM documents WHERE name = 'team/Zoë'`).get().data));
  doc.getXmlFragment('default').get(0).get(0).insert(0, 'Yes. ');
  const server = await serve({ data });
  await stock(server, 'team/Zoë', { doc });
  const other = await stock(server, 'team/Zoë');
  await expect
    .poll(() => other.doc.getXmlFragment('default').toJSON())
    .toBe('<paragraph>Yes. This is team/Zoë</paragraph>');

  database.exec(`INSERT INTO documents VALUES ('damaged', x'0105')`);
  database.close();
  expect(await glyphsync(['import', file, '--url', server.url])).toMatchObject({
    status: 1,
    stdout: '4 documents from Hocuspocus: 0 created, 0 merged, 3 unchanged, 1 failed.\n',
    stderr: expect.stringContaining('"damaged" was not moved'),
  });
});

test("y-leveldb's documents move in, from its tables and its log", async () => {
  const [folder, server, doc] = [newFolder(), await serve(), new Y.Doc()];
  const large = randomBytes(40_000).toString('hex');
  // Each opening turns the log into a table, and the fifth table has them compacted into the next level.
  for (let round = 0; round < 7; round++) {
    const store = new LeveldbPersistence(folder);
    for (const update of typed(`round ${round}. `, doc)) await store.storeUpdate('Team%20notes', update);
    if (round === 0) for (const name of ['large', 'cleared']) await store.storeUpdate(name, typed([large])[0]);
    if (round === 3) await store.flushDocument('Team%20notes');
    if (round === 6) {
      await store.clearDocument('cleared');
      await store.storeUpdate('in the log', typed([large])[0]);
      await store.setMeta('large', 'owner', 'Ada');
    }
    await store.destroy();
  }
  expect(await glyphsync(['import', folder, '--url', server.url])).toMatchObject({
    stdout: '3 documents from y-leveldb: 3 created, 0 merged, 0 unchanged, 0 failed.\n',
    stderr: expect.stringContaining('warning: "large" has y-leveldb metadata'),
  });
  expect([await readBack(server, 'large'), await readBack(server, 'in the log')]).toEqual([large, large]);
  const moved = await stock(server, 'Team notes');
  expect(moved.text.toJSON()).toBe('round 0. round 1. round 2. round 3. round 4. round 5. round 6. ');
  doc.getText('text').delete(0, 54);
  await stock(server, 'Team notes', { doc });
  await textOf(moved).toBe('round 6. ');

  const table = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.ldb')),
  );
  writeFileSync(table, readFileSync(table).fill(7, 10, 20));
  expect(await glyphsync(['import', folder, '--url', server.url])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is damaged'),
  });
});

test('the commands read and write a Yjs update, V2 included', async () => {
  const data = newFolder();
  const [file, out] = [join(data, 'v2.yjs'), join(data, 'v1.bin')];
  writeFileSync(file, Y.convertUpdateFormatV1ToV2(typed(['hello'])[0]));
  await glyphsync(['import', file, '--doc', 'a', '--data', data]);
  await glyphsync(['export', 'a', '--format', 'yjs', '--out', out, '--data', data]);
  expect((await glyphsync(['convert', out, '--to', 'text'])).stdout).toBe('hello');
  const drawing = new Y.Doc();
  drawing.getMap('shapes').set('a', 1);
  writeFileSync(file, Y.encodeStateAsUpdate(drawing));
  expect(await glyphsync(['convert', file, '--to', 'text'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"shapes"'),
  });
});
