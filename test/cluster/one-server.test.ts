import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createToken } from '@glyphsync/server';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { bare, HURRIED, metricOf, serve, textOf } from '../server/harness.ts';
import { readBack, typed } from '../support/clients.js';
import { metric } from '../support/server.js';
import { startPostgres, startRedis } from '../support/services.js';

let postgres, redis;
beforeAll(async () => {
  [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
});
afterAll(() => Promise.all([postgres.close(), redis.close()]));

async function threeNodes(options?) {
  const database = await postgres.newDatabase();
  return Promise.all([0, 1, 2].map(() => serve({ database, redis: redis.url, ...options })));
}

async function channelCount() {
  const client = new Redis(redis.url);
  return (await client.pubsub('CHANNELS', 'glyphsync:*:*').finally(() => client.disconnect())).length;
}

test('news alone carries edits and deletions, only to the nodes and the cluster that need them', async () => {
  const nodes = await threeNodes({ timings: { sweep: 600_000 } });
  const stranger = await serve({ database: await postgres.newDatabase(), redis: redis.url });
  const [writer, reader, namesake] = [await bare(nodes[0]), await bare(nodes[1]), await bare(stranger)];
  writer.announce(1, 1, { name: 'Ada' });
  await reader.until(() => reader.presence.has(1));
  writer.update(...typed('news'));
  await textOf(reader).toBe('news');
  await fetch(`${nodes[0].url}/api/docs/doc`, { method: 'DELETE' });
  expect((await reader.closed).code).toBe(4410);

  expect([await metric(nodes[2], 'news_total'), await metric(nodes[2], 'rooms')]).toEqual([0, 0]);
  expect([await namesake.sync(), namesake.presence.size]).toEqual(['', 0]);
});

test('nodes that write and compact one document together keep every edit, and let it go afterwards', async () => {
  const nodes = await threeNodes({ timings: HURRIED });
  const clients = await Promise.all(nodes.map((node) => bare(node)));
  await Promise.all(
    clients.map(async (client, index) => {
      const doc = new Y.Doc();
      doc.clientID = index + 1;
      doc.on('update', (update) => client.update(update));
      for (let count = 0; count < 40; count++) {
        doc.getText('text').insert(count, `${index}`);
        doc.getMap('ballast').set(`${index}`, 'x'.repeat(30_000));
        await client.saved();
      }
      Y.applyUpdate(client.doc, Y.encodeStateAsUpdate(doc));
    }),
  );
  const expected = ['0', '1', '2'].map((digit) => digit.repeat(40)).join('');
  for (const client of clients) await textOf(client).toBe(expected);
  for (const client of clients) client.close();
  for (const node of nodes) await metricOf(node, 'rooms').toBe(0);
  await expect.poll(async () => (await nodes[0].store.documents.load('doc')).updates).toEqual([]);
  await expect.poll(channelCount).toBe(0);
  expect(await readBack(nodes[0], 'doc')).toBe(expected);
});

test('an update waits on one node for a predecessor that comes to another', async () => {
  const nodes = await threeNodes();
  const [first, second] = typed(['one ', 'two']);
  const [early, late] = [await bare(nodes[0], { sync: false }), await bare(nodes[1])];
  early.update(second);
  await early.until(() => early.kinds.includes('step1'));
  late.update(first);
  await early.saved();
  expect(await readBack(nodes[2], 'doc')).toBe('one two');
});

test('presence is owned across nodes, and follows a client that resumes on another', async () => {
  const nodes = await threeNodes();
  const parameters = { glyphsync: 1, resume: 'secret' };
  const [old, other, watcher] = [await bare(nodes[0], { parameters }), await bare(nodes[1]), await bare(nodes[2])];
  old.announce(1, 1, { on: 'first' });
  await other.until(() => other.presence.has(1));
  other.announce(1, 9, { on: 'forged' });
  other.announce(2, 1, {});
  await watcher.until(() => watcher.presence.has(1) && watcher.presence.has(2));
  expect(watcher.presence.get(1)).toEqual({ on: 'first' });

  await bare(nodes[1], { parameters });
  expect((await old.closed).code).toBe(4409);
  await expect.poll(() => [...watcher.presence.keys()]).toEqual([2]);
});

test('If-Match holds across nodes, and one change makes one version and one webhook', async () => {
  const calls = [];
  const receiver = createHttpServer((request, response) => {
    calls.push(request.url);
    response.end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => receiver.close().closeAllConnections());
  const timing = { quietMs: 200, longestMs: 1000 };
  const webhook = { url: `http://127.0.0.1:${receiver.address().port}/hook`, secret: 'a webhook secret', ...timing };
  const nodes = await threeNodes({ history: timing, webhook });
  const put = ({ url }, body, headers?) =>
    fetch(`${url}/api/docs/doc/content?format=text`, { method: 'PUT', body, headers });
  const settled = () => expect.poll(() => nodes[0].sql.rows('SELECT kind FROM tasks')).toEqual([]);

  const headers = { 'if-match': (await put(nodes[0], 'start')).headers.get('etag') };
  await expect.poll(() => calls.length).toBe(1);
  await settled();
  const statuses = await Promise.all(
    nodes.map(async (node, index) => (await put(node, `by ${index}`, headers)).status),
  );
  expect(statuses.toSorted((a, b) => a - b)).toEqual([200, 412, 412]);
  expect(await readBack(nodes[2], 'doc')).toBe(`by ${statuses.indexOf(200)}`);
  await expect.poll(() => calls.length).toBe(2);
  await settled();
  expect([calls.length, (await nodes[0].store.versions.list('doc')).length]).toEqual([2, 2]);
});

test('a revocation on one node closes a socket on another', async () => {
  const secret = 'a secret that is long enough for HS256';
  const nodes = await threeNodes({ secret });
  const [token, admin] = await Promise.all(['write', 'admin'].map((role) => createToken({ secret, role })));
  const client = await bare(nodes[1], { parameters: { token } });
  await fetch(`${nodes[0].url}/api/revocations`, {
    method: 'POST',
    headers: { authorization: `Bearer ${admin}`, 'content-type': 'application/json' },
    body: JSON.stringify({ token }),
  });
  expect((await client.closed).reason).toContain('token-revoked');
});
