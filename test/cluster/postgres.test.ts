import { createServer } from '@glyphsync/server';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { migrateFolder, openStore } from '../../server/src/storage/index.ts';
import { storeContract } from '../../server/test/storage/contract.ts';
import { bare, closing, serve } from '../server/harness.ts';
import { readBack, typed } from '../support/clients.js';
import { temporaryFolder } from '../support/folders.js';
import { freePort } from '../support/ports.js';
import { PASSWORD, startPostgres, startRedis } from '../support/services.js';

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.close());

storeContract(async () => ({ database: await postgres.newDatabase() }));

test('nodes that start together on an empty database all get the same schema, and a newer one is refused', async () => {
  const database = await postgres.newDatabase();
  const stores = await Promise.all(Array.from({ length: 5 }, () => openStore({ database }).then(closing)));
  expect(new Set(stores.map(({ id }) => id)).size).toBe(1);
  await postgres.query('UPDATE glyphsync_format SET version = 99', database);
  await expect(openStore({ database })).rejects.toThrow(/format version 99.*upgrade Glyphsync/);
});

test('batches that name the same documents in opposite orders do not deadlock', async () => {
  const store = closing(await openStore({ database: await postgres.newDatabase() }));
  const batch = Array.from({ length: 50 }, (_, n) => ({ name: `${n}`, generation: 0, update: Uint8Array.of(n) }));
  async function commit(appends) {
    const results = await store.documents.append(appends);
    for (const locked of appends.filter((_, index) => results[index] === 'locked')) {
      await store.documents.append([{ ...locked, alone: true }]);
    }
  }
  await Promise.all(Array.from({ length: 20 }, (_, n) => commit(n % 2 ? batch : batch.toReversed())));
  expect((await store.documents.list({ limit: 100 })).map(({ seq }) => seq)).toEqual(Array(50).fill(20));
});

test('a wrong address or password is explained without the password', async () => {
  const [database, redis, port] = [await postgres.newDatabase(), closing(await startRedis()), await freePort()];
  const wrong = (url) => url.replace(PASSWORD, 'wrong-sesame');
  for (const [options, expected] of [
    [
      { database: wrong(database) },
      /^Cannot use PostgreSQL at 127.0.0.1:\d+\/test\d+\. password authentication failed/,
    ],
    [{ database: `${database}x` }, /does not exist/],
    [{ database: `postgres://u:${PASSWORD}@127.0.0.1:${port}/db` }, /ECONNREFUSED/],
    [{ database: `postgres://127.0.0.1:1/${PASSWORD}@127.0.0.1/db` }, /must look like postgres:/],
    [{ database: `u:${PASSWORD}@127.0.0.1` }, /must look like postgres:/],
    [{ database, redis: wrong(redis.url) }, /^Cannot use Redis at 127.0.0.1:\d+\. WRONGPASS/],
    [{ database, redis: `redis://:${PASSWORD}@127.0.0.1:${port}` }, /^Cannot use Redis.*ECONNREFUSED/],
  ]) {
    const error = await createServer(options).then(closing, (failure) => failure);
    expect(error.message).toMatch(expected);
    expect(error.stack).not.toContain('sesame');
  }
});

describe('migrating a folder', () => {
  const names = Array.from({ length: 600 }, (_, index) => `Größe ${index}`);
  const blob = { hash: 'a'.repeat(64), contentType: 'image/png', bytes: Uint8Array.of(0, 255) };

  async function filledFolder() {
    const data = temporaryFolder(onTestFinished);
    const store = await openStore({ data });
    await store.documents.append(names.map((name) => ({ name, generation: 0, update: typed([name])[0] })));
    await store.documents.delete(names[0]);
    await store.blobs.put(names[1], blob);
    await store.versions.add(names[1], 0, {
      id: 'v',
      kind: 'named',
      createdAt: 1,
      seq: 1,
      authors: [],
      state: blob.bytes,
    });
    await store.revocations.add({ key: 'token:x', revokedAt: 1 });
    await store.close();
    return { data, database: await postgres.newDatabase() };
  }

  function interrupt(done, _total, stage) {
    if (stage === 'copying' && done > 1000) throw new Error('interrupted');
  }

  test('resumes where it stopped, keeps servers out until it is done, and brings everything', async () => {
    const places = await filledFolder();
    const { database } = places;
    await expect(migrateFolder({ ...places, onProgress: interrupt })).rejects.toThrow('interrupted');
    await expect(openStore({ database })).rejects.toThrow('unfinished');

    const progress = [];
    const onProgress = (done, _total, stage) => stage === 'copying' && progress.push(done);
    expect(await migrateFolder({ ...places, onProgress })).toEqual({
      outcome: 'resumed',
      documents: 599,
      versions: 1,
      blobs: 1,
    });
    expect(progress[0]).toBeGreaterThan(1100);
    expect((await migrateFolder(places)).outcome).toBe('unchanged');

    const server = await serve({ database });
    expect(await readBack(server, names[599])).toBe(names[599]);
    expect([...(await server.store.blobs.get(names[1], blob.hash)).bytes]).toEqual([0, 255]);
    expect(await server.store.revocations.list(0)).toEqual([{ key: 'token:x', revokedAt: 1 }]);
    expect((await bare(server, { name: names[0] })).told('hello')).toMatchObject([{ generation: 1, exists: false }]);
    const client = await bare(server, { name: 'new' });
    client.update(...typed(['new']));
    await client.saved();
    await expect(migrateFolder(places)).rejects.toThrow('already holds other Glyphsync data');
    expect(await readBack(server, 'new')).toBe('new');
  });

  test('notices a copy that differs, and then starts again', async () => {
    const places = await filledFolder();
    await expect(migrateFolder({ ...places, onProgress: interrupt })).rejects.toThrow('interrupted');
    await postgres.query(`UPDATE log SET bytes = '\\x0000' WHERE document_id = 5`, places.database);
    await expect(migrateFolder(places)).rejects.toThrow('The copy differs');
    expect((await migrateFolder(places)).outcome).toBe('copied');
  });

  test('refuses a folder that a server is using', async () => {
    const { data } = await serve();
    await expect(migrateFolder({ data, database: await postgres.newDatabase() })).rejects.toThrow('in use');
  });
});
