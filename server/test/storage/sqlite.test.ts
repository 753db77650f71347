import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.js';
import { backupFolder, openStore } from '../../src/storage/index.ts';
import { openDatabase } from '../../src/storage/open.ts';
import { storeContract } from './contract.ts';

const newFolder = () => temporaryFolder(onTestFinished);

storeContract(() => ({ data: newFolder() }));

test('a folder has one server at a time', async () => {
  const data = newFolder();
  const first = await openStore({ data });
  await expect(openStore({ data })).rejects.toThrow(`${data}. It is in use by another Glyphsync server.`);
  await first.close();
  await (await openStore({ data })).close();
});

test('commits are synchronous, and a newer format is refused', async () => {
  const data = newFolder();
  const database = await openDatabase({ data });
  expect(await database.rows('PRAGMA synchronous')).toEqual([{ synchronous: 2 }]);
  await database.run('PRAGMA user_version = 99');
  await database.close();
  await expect(openStore({ data })).rejects.toThrow(/format version 99.*upgrade Glyphsync/);
});

test('a file that is not a database is named as the cause', async () => {
  const data = newFolder();
  writeFileSync(join(data, 'glyphsync.db'), 'x'.repeat(4096));
  await expect(openStore({ data })).rejects.toThrow(/Cannot open the data folder.*not a database/);
});

test('a backup of a folder in use opens, and overwrites nothing', async () => {
  const [data, copy] = [newFolder(), newFolder()];
  const store = await openStore({ data });
  await store.documents.append([{ name: 'a', generation: 0, update: Uint8Array.of(1, 2) }]);
  await backupFolder(data, copy);
  await expect(backupFolder(data, copy)).rejects.toThrow(/already holds/);
  await store.close();
  await expect(store.documents.info('a')).rejects.toThrow(/closed/);

  const restored = await openStore({ data: copy });
  expect((await restored.documents.load('a')).updates).toEqual([Uint8Array.of(1, 2)]);
  await restored.close();
});
