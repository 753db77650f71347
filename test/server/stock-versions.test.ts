// Only y-websocket 3.1 heeds close codes. The others come back after any close, at once if the upgrade was accepted.
import { createToken } from '@glyphsync/server';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { readBack, stockClient } from '../support/clients.js';
import { metric } from '../support/server.js';
import { bare, closing, metricOf, serve, stock, textOf } from './harness.ts';

const providers = {
  '1.5': (await import('y-websocket-1')).WebsocketProvider,
  '2.1': (await import('y-websocket-2')).WebsocketProvider,
  '3.0': (await import('y-websocket-3.0')).WebsocketProvider,
  '3.1': (await import('y-websocket')).WebsocketProvider,
};
const remove = ({ url }) => fetch(`${url}/api/docs/doc`, { method: 'DELETE' });
const deletedRefusals = 'refusals_total{code="document-deleted"}';

describe.each(Object.entries(providers))('y-websocket %s', (version, Provider) => {
  const heedsCodes = version === '3.1';

  test('does not bring a deleted document back, or merge it into the next', async () => {
    const server = await serve();
    const client = await stock(server, 'doc', { Provider });
    client.text.insert(0, 'secret');
    await expect.poll(() => readBack(server, 'doc')).toBe('secret');
    await remove(server);
    client.text.insert(0, 'more ');
    await metricOf(server, deletedRefusals).toBeGreaterThan(heedsCodes ? 0 : 1);
    expect(await server.store.documents.info('doc')).toBeUndefined();

    (await stock(server, 'doc', { Provider })).text.insert(0, 'new');
    await expect.poll(() => readBack(server, 'doc')).toBe('new');
    const refusals = await metric(server, deletedRefusals);
    client.provider.connect();
    await metricOf(server, deletedRefusals).toBeGreaterThan(refusals);
    expect(await readBack(server, 'doc')).toBe('new');
  });

  test('stays away or slows down when it is refused', async () => {
    const server = await serve({ secret: 'secret' });
    const token = await createToken({ secret: 'another', role: 'write' });
    const client = closing(stockClient(server, 'doc', { Provider, token }));
    if (heedsCodes) return expect(client.turnedAway).resolves.toMatchObject({ code: 4401 });
    const closes = [];
    client.provider.on('connection-close', ({ code } = {}) => closes.push({ code, at: performance.now() }));
    await expect.poll(() => closes.length).toBe(4);
    expect(closes.map(({ code }) => code)).toEqual([4401, 4401, 4401, 4401]);
    expect(closes[3].at - closes[2].at).toBeGreaterThan(900);
  });

  test('comes back to a server that was full', async () => {
    const server = await serve({ limits: { connections: 1 } });
    const first = await bare(server);
    const client = closing(stockClient(server, 'doc', { Provider }));
    await metricOf(server, 'refusals_total{code="too-many-connections"}').toBeGreaterThan(0);
    first.close();
    expect(await client.synced).toBe('');
  });
});

test('an app that starts every document from one template can use a deleted name again', async () => {
  const server = await serve();
  const template = new Y.Doc();
  template.getText('text').insert(0, 'Title: ');
  const fromTemplate = () => {
    const doc = new Y.Doc();
    Y.applyUpdate(doc, Y.encodeStateAsUpdate(template));
    return stock(server, 'doc', { doc });
  };
  const old = await fromTemplate();
  old.text.insert(7, 'old');
  await expect.poll(() => readBack(server, 'doc')).toBe('Title: old');
  old.provider.disconnect();
  await remove(server);
  (await fromTemplate()).text.insert(7, 'new');
  await expect.poll(() => readBack(server, 'doc')).toBe('Title: new');
  old.provider.connect();
  expect((await old.turnedAway).code).toBe(4410);
});

test('a deleted document that is restored from its bundle takes its clients back', async () => {
  const server = await serve();
  const client = await stock(server);
  client.text.insert(0, 'kept');
  await expect.poll(() => readBack(server, 'doc')).toBe('kept');
  const body = await (await fetch(`${server.url}/api/docs/doc/export?format=bundle`)).arrayBuffer();
  await remove(server);
  await client.turnedAway;
  await fetch(`${server.url}/api/docs/doc/content`, { method: 'PUT', body });
  client.text.insert(4, '!');
  client.provider.connect();
  await textOf(await stock(server)).toBe('kept!');
});
