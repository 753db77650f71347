import { createHash } from 'node:crypto';
import { encodeSync } from '@glyphsync/protocol/wire';
import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../server/dist/storage/index.js';
import { readBack, typed } from '../support/clients.js';
import { png } from '../support/images.js';
import { bare, HURRIED, serve, serveWithFaults, stock, textOf } from './harness.ts';

const hello = async (server) => (await bare(server)).told('hello')[0];

test('a stock client that only looks makes no document; a Glyphsync client makes a blank one', async () => {
  const server = await serve();
  await stock(server);
  const client = await bare(server);
  expect(client.told('hello')).toMatchObject([{ generation: 0, exists: false }]);
  client.socket.send(encodeSync('step2', Uint8Array.of(0, 0)));
  await client.saved();
  expect(await hello(server)).toMatchObject({ generation: 0, exists: true });
});

test('deletion sends clients away for good, and the name starts a new generation', async () => {
  const server = await serve();
  const [ada, bob] = [await stock(server), await stock(server)];
  ada.text.insert(0, 'old');
  await textOf(bob).toBe('old');
  await fetch(`${server.url}/api/docs/doc`, { method: 'DELETE' });
  expect((await ada.turnedAway).code).toBe(4410);
  expect(await hello(server)).toMatchObject({ generation: 1, exists: false });

  const client = await bare(server);
  client.update(...typed(['new']));
  await client.saved();
  expect(await hello(server)).toMatchObject({ generation: 1, exists: true });
  expect(await readBack(server, 'doc')).toBe('new');
});

test('an update that races a deletion elsewhere does not bring the document back', async () => {
  const server = await serveWithFaults({ timings: { sweep: 600_000 } });
  const client = await bare(server);
  const [first, second] = typed(['one', 'two']);
  client.update(first);
  await client.saved();
  server.faults.append = (commit) => server.store.documents.delete('doc').then(commit);
  client.update(second);
  await expect(client.saved()).rejects.toThrow('4410');
  expect(await server.store.documents.info('doc')).toBeUndefined();
});

test('a client learns which blobs are missing, and when one arrives', async () => {
  const server = await serve();
  const client = await bare(server);
  const body = png();
  const hashes = [createHash('sha256').update(body).digest('hex'), '0'.repeat(64)];
  client.extension({ type: 'check-blobs', hashes });
  await client.until(() => client.told('missing-blobs').length);
  await fetch(`${server.url}/api/docs/doc/blobs/${hashes[0]}`, { method: 'PUT', body });
  client.extension({ type: 'check-blobs', hashes });
  await expect
    .poll(() => client.extensions.slice(1))
    .toEqual([
      { type: 'missing-blobs', hashes },
      { type: 'blob', hash: hashes[0] },
      { type: 'missing-blobs', hashes: [hashes[1]] },
    ]);
});

test('what another process writes to the folder reaches open sockets', async () => {
  const server = await serve({ timings: HURRIED });
  const client = await bare(server);
  const beside = await openStore({ data: server.data }, { shared: true });
  onTestFinished(() => beside.close());
  const hash = 'a'.repeat(64);
  await beside.documents.append([{ name: 'doc', generation: 0, update: typed(['imported'])[0] }]);
  await beside.blobs.put('doc', { hash, contentType: 'image/png', bytes: Uint8Array.of(1) });
  await textOf(client).toBe('imported');
  await expect.poll(() => client.told('blob')).toEqual([{ type: 'blob', hash }]);
  await beside.documents.delete('doc');
  expect((await client.closed).code).toBe(4410);
});
