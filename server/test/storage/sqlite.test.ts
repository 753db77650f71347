import { copyFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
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

const row = (name, length = 1) => ({ name, generation: 0, update: new Uint8Array(length).fill(7) });

function holdWriteLock(data) {
  const other = new Libsql(join(data, 'glyphsync.db'));
  other.exec('BEGIN IMMEDIATE');
  return () => (other.exec('ROLLBACK'), other.close());
}

test('while another connection holds the write lock, reads are answered and writes wait', async () => {
  const data = newFolder();
  const store = await openStore({ data });
  onTestFinished(() => store.close());
  await store.documents.append([row('a')]);
  const release = holdWriteLock(data);
  const writes = Promise.all([store.documents.append([row('a')]), store.revocations.add({ key: 'k', revokedAt: 1 })]);
  expect((await store.documents.info('a')).seq).toBe(1);
  release();
  expect((await writes)[0]).toEqual([2]);
});

// The WAL-reset bug needs a checkpoint to start while another connection can commit.
test('the log is never checkpointed while another connection is writing, not even on closing', async () => {
  const data = newFolder();
  const file = join(data, 'glyphsync.db');
  const server = await openStore({ data });
  onTestFinished(() => server.close());
  const command = await openDatabase({ data }, { shared: true });
  expect(await command.rows('PRAGMA wal_autocheckpoint')).toEqual([{ wal_autocheckpoint: 0 }]);
  const before = readFileSync(file);
  await command.append([row('a', 5_000_000)], 0);
  const release = holdWriteLock(data);
  await command.close();
  expect(statSync(file).size).toBe(before.length);
  release();

  await server.documents.append([row('b', 20_000)]);
  await expect.poll(() => statSync(file).size).toBeGreaterThan(5_000_000);
  await server.documents.append([row('c')]);
  expect(statSync(`${file}-wal`).size).toBeLessThanOrEqual(4 * 2 ** 20);
  await server.close();
  const alone = newFolder();
  copyFileSync(file, join(alone, 'glyphsync.db'));
  const copy = await openStore({ data: alone });
  expect((await copy.documents.list({ limit: 9 }).finally(() => copy.close())).map(({ name }) => name)).toEqual([
    'a',
    'b',
    'c',
  ]);
});

test("a deleted document's images and versions go back to the disk, also if another process must finish that", async () => {
  const data = newFolder();
  const store = await openStore({ data });
  const bytes = new Uint8Array(1_000_000);
  await store.documents.append([row('a')]);
  await store.blobs.put(
    'a',
    ['1', '2', '3', '4', '5'].map((hash) => ({ hash, contentType: 'image/png', bytes })),
  );
  await store.blobs.put('other', { hash: '3', contentType: 'image/png', bytes });
  await store.versions.add('a', 0, { id: 'v', kind: 'named', createdAt: 1, seq: 1, authors: [], state: bytes });
  await store.documents.delete('a');
  await store.close();

  const next = await openStore({ data });
  await next.documents.append([{ ...row('a'), generation: 1 }]);
  expect([await next.versions.list('a'), await next.versions.get('a', 'v'), await next.blobs.list('a')]).toEqual([
    [],
    undefined,
    [],
  ]);
  await next.tidy();
  expect((await next.blobs.get('other', '3')).bytes).toHaveLength(bytes.length);
  await next.close();
  expect(statSync(join(data, 'glyphsync.db')).size).toBeLessThan(1_200_000);
});
