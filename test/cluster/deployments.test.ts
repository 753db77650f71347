// The ways in which real installations reach PostgreSQL and Redis, and what goes wrong there.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { createServer } from '@glyphsync/server';
import { Redis } from 'ioredis';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { bare, closing, HURRIED, serve, textOf } from '../server/harness.ts';
import { readBack, typed } from '../support/clients.js';
import { metric } from '../support/server.js';
import { PASSWORD, startLink, startPgBouncer, startPostgres, startRedis } from '../support/services.js';

let postgres;
beforeAll(async () => {
  postgres = await startPostgres({ tls: true });
});
afterAll(() => postgres.close());

async function write(server, text, name = 'doc') {
  const client = await bare(server, { name });
  client.update(...typed([text]));
  await client.saved();
  return client;
}

async function expectToWork(database) {
  const server = await serve({ database });
  await write(server, 'stored');
  expect(await readBack(server, 'doc')).toBe('stored');
  expect((await fetch(`${server.url}/api/docs/doc`, { method: 'DELETE' })).status).toBe(204);
}

test('behind PgBouncer', async () => {
  await expectToWork(closing(await startPgBouncer(await postgres.newDatabase())).url);
});

test('through a socket whose folder is in ?host=', async () => {
  const { pathname } = new URL(await postgres.newDatabase());
  await expectToWork(`postgres://glyphsync:${PASSWORD}@${pathname}?host=${postgres.folder}&port=${postgres.port}`);
});

test('an unknown certificate is refused with the settings that get in, and they do', async () => {
  const address = async (query) => `${(await postgres.newDatabase()).replace('127.0.0.1', 'localhost')}?${query}`;
  for (const mode of ['require', 'prefer']) {
    await expect(createServer({ database: await address(`sslmode=${mode}`) })).rejects.toThrow(
      /self.signed certificate.*sslmode=verify-full&sslrootcert=FILE.*sslmode=no-verify/,
    );
  }
  await expectToWork(await address('sslmode=no-verify'));
  await expectToWork(await address(`sslmode=verify-full&sslrootcert=${postgres.folder}/data/server.crt`));
});

test('rediss:// names its host in the handshake', async () => {
  const [key, cert] = ['key', 'crt'].map((kind) => readFileSync(join(postgres.folder, `data/server.${kind}`)));
  const names = new Set();
  const tls = createTlsServer({ key, cert, SNICallback: (name, done) => (names.add(name), done(null)) });
  await once(tls.listen(0, 'localhost'), 'listening');
  onTestFinished(() => void tls.close());
  const redis = `rediss://localhost:${tls.address().port}`;
  await expect(createServer({ database: await postgres.newDatabase(), redis })).rejects.toThrow('certificate');
  expect([...names]).toEqual(['localhost']);
});

test('a copy of the database shares nothing with the original through one Redis, even if its news is passed on', async () => {
  const redis = closing(await startRedis());
  const database = await postgres.newDatabase();
  const first = await serve({ database });
  await write(first, 'shared');
  await first.close();
  await postgres.query(`CREATE DATABASE staging TEMPLATE ${new URL(database).pathname.slice(1)}`);
  const staging = await serve({ database: new URL('staging', database).href, redis: redis.url });
  const [production, neighbour] = [
    await serve({ database, redis: redis.url }),
    await serve({ database, redis: redis.url }),
  ];
  const [customer, tester] = [await bare(production), await bare(staging)];

  const [listener, speaker] = [new Redis(redis.url), new Redis(redis.url)];
  onTestFinished(() => [listener, speaker].forEach((client) => client.disconnect()));
  await expect.poll(() => speaker.pubsub('CHANNELS', '*:doc')).toHaveLength(2);
  await listener.psubscribe('*:doc');
  const overheard = new Promise((resolve) =>
    listener.on('pmessageBuffer', (_, __, news) => news.includes('a test') && resolve(news)),
  );
  tester.announce(1, 1, { name: 'Tester' });
  tester.update(...typed(['a test']));
  const news = await overheard;
  for (const channel of await speaker.pubsub('CHANNELS', '*:doc')) await speaker.publish(channel, news);

  // Presence travels through Redis alone, and in order, so the rest has been heard by then.
  (await bare(neighbour)).announce(2, 1, { name: 'Colleague' });
  await customer.until(() => customer.presence.has(2));
  expect([customer.text, [...customer.presence.keys()]]).toEqual(['shared', [2]]);
});

test("a locked row holds up its own document's saves, and nobody else's", async () => {
  const database = await postgres.newDatabase();
  const server = await serve({ database });
  const [stuck, watcher] = [await write(server, 'a', 'locked'), await bare(server, { name: 'locked' })];
  const holder = new pg.Client(database);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query(`BEGIN; SELECT FROM documents WHERE name = 'locked' FOR UPDATE`);
  stuck.update(...typed(['a']));
  const saved = stuck.saved();
  const versions = Array.from({ length: 12 }, () =>
    fetch(`${server.url}/api/docs/locked/versions`, { method: 'POST' }),
  );
  for (const name of ['one', 'two', 'three']) await write(server, name, name);
  expect((await fetch(`${server.url}/api/docs/one`, { method: 'DELETE' })).status).toBe(204);
  expect([watcher.text, await metric(server, 'queued_updates')]).toEqual(['a', 1]);
  await holder.query('COMMIT');
  await saved;
  await textOf(watcher).toBe('aa');
  expect((await Promise.all(versions)).map(({ status }) => status)).toEqual(Array(12).fill(201));
});

test('/healthz reports a database that has fallen silent', async () => {
  const link = await startLink(await postgres.newDatabase());
  const server = await serve({ database: link.url, timings: HURRIED });
  closing(link).silent = true;
  await expect
    .poll(async () => (await (await fetch(`${server.url}/healthz`)).json()).error?.message)
    .toBe('The store is failing (no answer).');
});

test.each(['through Redis', 'without Redis'])(
  'an app on one node hears of, and edits, what another wrote, %s',
  async (how) => {
    const redis = how === 'through Redis' ? closing(await startRedis()).url : undefined;
    const options = { database: await postgres.newDatabase(), redis, timings: HURRIED };
    const [near, far] = [await serve(options), await serve(options)];
    const heard = [];
    near.app.onChange((change) => heard.push(change));
    await far.app.edit('doc', { replace: 'one two', format: 'text' }, { author: 'Ada' });
    await expect.poll(() => heard).toEqual([{ document: 'doc', authors: ['Ada'], deleted: false }]);
    const { etag } = await far.app.export('doc', { format: 'text' });
    await near.app.edit('doc', { edits: [{ find: 'one', replace: '1' }] });
    await near.app.edit('doc', { replace: 'one 2', format: 'text', base: etag });
    expect((await far.app.read('doc')).string).toBe('1 2');
    await expect.poll(() => far.store.versions.base('doc', 1)).toBeDefined();
    await fetch(`${far.url}/api/docs/doc`, { method: 'DELETE' });
    await expect.poll(() => heard.map(({ deleted }) => deleted)).toEqual([false, false, false, true]);
  },
);
