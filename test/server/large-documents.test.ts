import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { BareClient, readBack, typed } from '../support/clients.js';
import { documentOfMaps } from '../support/maps.js';
import { metric } from '../support/server.js';
import { bare, closing, HURRIED, metricOf, serve, spawn, stock, textOf } from './harness.ts';

const drawing = Y.encodeStateAsUpdate(documentOfMaps(15_000));
const copyOf = (update, doc = new Y.Doc()) => (Y.applyUpdate(doc, update), doc);

async function upload(server, update) {
  const client = await bare(server);
  client.update(update);
  await client.saved();
  return client;
}

test('a large document takes edits of every kind and refuses a bad one, without being decoded in the server', async () => {
  const server = await serve();
  await upload(server, drawing);
  const [ada, bob] = [await stock(server), await stock(server)];
  const shapes = ({ doc }) => doc.getMap('shapes');
  shapes(ada).get('shape-1').set('x', 'moved');
  await expect.poll(() => shapes(bob).get('shape-1').get('x')).toBe('moved');
  bob.text.insert(0, 'typed');
  await textOf(ada).toBe('typed');

  const vandal = await bare(server, { sync: false });
  vandal.update(Uint8Array.of(1, 2, 9, 0, 4, 1, 4, ...Buffer.from('text'), 2, 111, 107, 132, 9, 50, 1, 33, 0));
  expect((await vandal.closed).reason).toContain('bad-update');
  ada.doc.transact(() => {
    shapes(ada).delete('shape-2');
    ada.text.insert(5, '!');
  });
  await textOf(bob).toBe('typed!');
  const fresh = await stock(server);
  expect([shapes(fresh).size, fresh.text.toJSON()]).toEqual([14_999, 'typed!']);
  expect(await metric(server, 'working_copies')).toBe(0);
});

test('a returning client is sent what it lacks, and the snapshot is not even read', async () => {
  const loaded = [];
  const server = await serve({
    timings: HURRIED,
    wrapStore(store) {
      const load = store.documents.load.bind(store.documents);
      store.documents.load = (...query) => load(...query).then((stored) => (loaded.push(stored?.snapshot), stored));
      return store;
    },
  });
  (await upload(server, drawing)).close();
  await metricOf(server, 'compactions_total').toBe(1);
  await metricOf(server, 'rooms').toBe(0);
  await server.store.documents.append([{ name: 'doc', generation: 0, update: typed(['meanwhile'])[0] }]);

  loaded.length = 0;
  const client = await bare(server, { sync: false });
  copyOf(drawing, client.doc);
  let bytes = 0;
  client.socket.on('message', ({ length }) => (bytes += length));
  expect(await client.sync()).toBe('meanwhile');
  expect(bytes).toBeLessThan(1000);
  expect(loaded.filter(Boolean)).toEqual([]);

  const stranger = await bare(server, { sync: false });
  stranger.doc.getText('own').insert(0, 'x');
  expect([await stranger.sync(), stranger.doc.getMap('shapes').size]).toEqual(['meanwhile', 15_000]);
});

test('an update that needs more than decodedBytes is refused by name, and a small heap lives', async () => {
  const args = ['--limit', `decodedBytes=${100 * 2 ** 20}`];
  const server = await spawn({ args, env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  const client = await bare(server);
  client.update(Y.encodeStateAsUpdate(documentOfMaps(40_000)));
  expect(await client.closed).toEqual({ code: 4413, reason: expect.stringContaining('(decodedBytes)') });
  await upload(server, typed(['still here'])[0]);
  expect(await readBack(server, 'doc')).toBe('still here');
});

test('small working copies make way for each other within the budget', async () => {
  const server = await serve({ limits: { decodedBytes: 8 * 200_000 } });
  const small = Y.encodeStateAsUpdate(documentOfMaps(30));
  const clients = await Promise.all(Array.from({ length: 12 }, (_, n) => bare(server, { name: `${n}` })));
  for (const client of clients) client.update(small);
  await Promise.all(clients.map((client) => client.saved()));
  expect(await metric(server, 'working_copies')).toBeOneOf([1, 2, 3]);
  expect((await stock(server, '0')).doc.getMap('shapes').size).toBe(30);
});

test('a client that says nothing while a document trickles in is not taken for dead', async () => {
  const server = await serve({ timings: { sweep: 10, heartbeat: 400 } });
  const text = 'x'.repeat(3_000_000);
  await server.store.documents.append([{ name: 'doc', generation: 0, update: typed([text])[0] }]);
  // Like a proxy, it takes all that the server sends, and passes on a megabyte a second.
  const line = createServer((near) => {
    const far = connect(server.port, '127.0.0.1');
    let held = Buffer.alloc(0);
    near.pipe(far).on('data', (data) => (held = Buffer.concat([held, data])));
    const drip = setInterval(() => {
      near.write(held.subarray(0, 20_000));
      held = held.subarray(20_000);
    }, 20);
    for (const end of [near, far])
      end.on('error', () => {}).on('close', () => (clearInterval(drip), near.destroy(), far.destroy()));
  });
  await once(line.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void line.close());
  const client = await closing(new BareClient({ socketUrl: `ws://127.0.0.1:${line.address().port}` }, 'doc')).opened();
  expect((await client.sync()).length).toBe(text.length);
  expect(client.told('coming')[0].bytes).toBeGreaterThan(text.length);
});
