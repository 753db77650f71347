import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { readBack, typed } from '../support/clients.js';
import { metric } from '../support/server.js';
import { bare, HURRIED, metricOf, serve, serveWithFaults, stock, textOf } from './harness.ts';

const healthOf = ({ url }) => expect.poll(async () => (await fetch(`${url}/healthz`)).status);
const failure = () => Promise.reject(new Error('I/O error'));

test('on a full disk nothing is acknowledged or relayed, reading goes on, and nothing is lost', async () => {
  const server = await serve({ timings: HURRIED });
  const [writer, peer] = [await bare(server), await bare(server)];
  const pieces = ['saved ', 'x'.repeat(100_000), ' end'];
  const [first, ...rest] = typed(pieces);
  writer.update(first);
  await writer.saved();

  // SQLite takes a limit below the present size as the present size.
  await server.sql.rows('PRAGMA max_page_count = 1');
  writer.update(...rest);
  const saved = writer.saved();
  await metricOf(server, 'commit_failures_total').toBeGreaterThan(2);
  const health = await fetch(`${server.url}/healthz`);
  expect([health.status, (await health.json()).error.message]).toEqual([503, 'The store is failing (SQLITE_FULL).']);
  expect([writer.told('ack').length, peer.text, await readBack(server, 'doc')]).toEqual([1, 'saved ', 'saved ']);

  await server.sql.rows('PRAGMA max_page_count = 1000000');
  await saved;
  await textOf(peer).toBe(pieces.join(''));
  await healthOf(server).toBe(200);
  expect(await readBack(server, 'doc')).toBe(pieces.join(''));
});

test('edits outlast a failing store even when their sender has left', async () => {
  const server = await serveWithFaults({ timings: HURRIED });
  const writer = await bare(server);
  server.faults.append = failure;
  writer.update(...typed('left'));
  writer.socket.close();
  await metricOf(server, 'commit_failures_total').toBeGreaterThan(3);
  server.faults.append = undefined;
  await expect.poll(() => readBack(server, 'doc')).toBe('left');
});

test('a commit that succeeded but was reported as failed is relayed, and stored once', async () => {
  const server = await serveWithFaults();
  const [writer, peer] = [await bare(server), await bare(server)];
  server.faults.append = (commit) => commit().then(failure);
  writer.update(...typed(['once']));
  await writer.saved();
  await textOf(peer).toBe('once');
  expect((await server.store.documents.info('doc')).seq).toBe(1);
});

test('an API edit fails at once with the store, and health returns with no edit to prompt it', async () => {
  const server = await serveWithFaults({ timings: HURRIED });
  server.faults.append = failure;
  const response = await fetch(`${server.url}/api/docs/doc/content?format=text`, { method: 'PUT', body: 'lost' });
  expect(response.status).toBe(503);
  await healthOf(server).toBe(200);
  expect(await readBack(server, 'doc')).toBe('');
});

test('with a store that takes 500 ms a write, leaving and rejoining shows every edit', async () => {
  const server = await serveWithFaults({ timings: HURRIED });
  server.faults.append = (commit) => delay(500).then(commit);
  let expected = '';
  for (const word of ['one ', 'two ', 'three']) {
    const client = await stock(server);
    expect(await client.synced).toBe(expected);
    for (const letter of word) client.text.insert(client.text.length, letter);
    expected += word;
    const { ws } = client.provider;
    client.close();
    await expect.poll(() => ws.readyState).toBe(ws.CLOSED);
  }
  expect(await readBack(server, 'doc')).toBe('one two three');
});

test('a writer that outruns the store is slowed, not queued without bound', async () => {
  const server = await serveWithFaults();
  const writer = await bare(server);
  const queued = [];
  server.faults.append = async (commit) => {
    await delay(500);
    queued.push(await metric(server, 'queued_bytes'));
    return commit();
  };
  const doc = new Y.Doc();
  writer.update(...typed(Array(300).fill('x'.repeat(10_000)), doc));
  await writer.saved();
  expect(Math.max(...queued)).toBeLessThan(1_300_000);
  expect((await readBack(server, 'doc')).length).toBe(3_000_000);
});

test('a damaged document turns its own clients away, and no others', async () => {
  const server = await serve({ timings: HURRIED });
  await server.store.documents.append([{ name: 'damaged', generation: 0, update: Uint8Array.of(9, 9) }]);
  const writer = await bare(server, { name: 'damaged', sync: false });
  writer.update(...typed(['x']));
  expect((await writer.closed).reason).toContain('damaged');
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
  await metricOf(server, 'rooms').toBe(0);
});
