import { once } from 'node:events';
import { encodeSync } from '@glyphsync/protocol/wire';
import * as encoding from 'lib0/encoding';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { BareClient, readBack, stockClient, typed } from '../support/clients.js';
import { metric } from '../support/server.js';
import { bare, closing, HURRIED, metricOf, serve, stock, textOf } from './harness.ts';

const offences = {
  messageBytes: [1000, 4413, ({ text }) => text.insert(0, 'x'.repeat(2000))],
  documentBytes: [1000, 4413, ({ text }) => text.insert(0, 'x'.repeat(2000))],
  presenceBytes: [1000, 4413, ({ awareness }) => awareness.setLocalState({ name: 'x'.repeat(2000) })],
  waitingBytes: [1000, 4413, ({ provider }) => typed('x'.repeat(20)).slice(1).forEach(provider._updateHandler)],
};

test.each(Object.keys(offences))('past %s a stock client is told so and stays away; others carry on', async (limit) => {
  const [value, code, offend] = offences[limit];
  const server = await serve({ limits: { [limit]: value } });
  const [ada, bob, offender] = [await stock(server), await stock(server), await stock(server)];
  offend(offender);
  expect(await offender.turnedAway).toEqual({ code, reason: expect.stringMatching(`${value} .*\\(${limit}\\)`) });
  ada.text.insert(0, 'fine');
  await textOf(bob).toBe('fine');
  expect(await readBack(server, 'doc')).toBe('fine');
});

test.each([
  ['connections', 'elsewhere'],
  ['connectionsPerDocument', 'doc'],
])('past %s a client is turned away, and comes back by itself when another has left', async (limit, name) => {
  const server = await serve({ limits: { [limit]: 2 } });
  const [first] = [await bare(server), await bare(server)];
  const waiting = closing(stockClient(server, name));
  const [{ code, reason }] = await new Promise((resolve) =>
    waiting.provider.once('connection-close', (...event) => resolve(event)),
  );
  expect({ code, reason }).toEqual({ code: 4529, reason: expect.stringContaining(`(${limit})`) });
  expect((await closing(new BareClient(server, name)).closed).code).toBe(4429);
  first.close();
  expect(await waiting.synced).toBe('');
});

test('past messagesPerSecond a stock client is closed, and comes back with all that it had to say', async () => {
  const server = await serve({ limits: { messagesPerSecond: 20 } });
  const [hasty, bob] = [await stock(server), await stock(server)];
  const closed = new Promise((resolve) => hasty.provider.once('connection-close', resolve));
  for (let count = 0; count < 1000; count++) hasty.text.insert(0, 'x');
  expect(await closed).toMatchObject({ code: 4529, reason: expect.stringContaining('(messagesPerSecond)') });
  await textOf(bob).toBe('x'.repeat(1000));
});

test.each([2 ** 30, 2 ** 32 + 5, 2 ** 51])("a writer's clock may pass %d", async (clock) => {
  const server = await serve({ timings: HURRIED });
  const doc = new Y.Doc();
  const collected = encoding.encode((encoder) => {
    for (const number of [1, 1, 7, 0, 0, clock, 0]) encoding.writeVarUint(encoder, number);
  });
  Y.applyUpdate(doc, collected);
  doc.clientID = 7;
  const client = await bare(server);
  // Backwards, so that they wait in Yjs's V2 encoding.
  client.update(...typed('late', doc).reverse(), collected);
  await client.saved();
  client.close();
  await metricOf(server, 'compactions_total').toBe(1);
  expect(await readBack(server, 'doc')).toBe('late');
});

test("the size limit counts the document, not its log, and spares the offender's neighbours", async () => {
  const server = await serve({ limits: { documentBytes: 500 } });
  const [typist, offender] = [await bare(server), await bare(server)];
  const doc = new Y.Doc();
  for (const update of typed('a'.repeat(100), doc)) {
    typist.update(update);
    await typist.saved();
  }
  typist.update(...typed('b'.repeat(50), doc));
  offender.update(...typed(['x'.repeat(450)]));
  typist.update(...typed('c'.repeat(50), doc));
  await typist.saved();
  expect((await offender.closed).reason).toContain('document-too-large');
  expect(await readBack(server, 'doc')).toBe(doc.getText('text').toJSON());
});

test('a document over a lowered limit can still be cut down', async () => {
  const server = await serve({ limits: { documentBytes: 500 } });
  const [update] = typed(['x'.repeat(1000)]);
  await server.store.documents.append([{ name: 'doc', generation: 0, update }]);
  const [ada, bob] = [await stock(server), await stock(server)];
  ada.text.delete(0, 998);
  await textOf(bob).toBe('xx');
  ada.text.insert(2, '!');
  await textOf(bob).toBe('xx!');
});

test('a reader that stops reading is disconnected, but one that is sent a large document is not', async () => {
  const server = await serve({ limits: { sendQueueBytes: 100_000 } });
  const [writer, stalled] = [await bare(server), await bare(server)];
  stalled.socket.pause();
  const doc = new Y.Doc();
  // The kernel's buffers fill first.
  for (let sent = 0; sent < 200 && (await metric(server, 'sockets')) === 2; sent++) {
    writer.update(...typed(['x'.repeat(500_000)], doc));
    await writer.saved();
  }
  expect(await metric(server, 'refusals_total{code="slow-reader"}')).toBe(1);
  stalled.socket.resume();
  expect((await stalled.closed).code).toBe(4508);
  expect((await readBack(server, 'doc')).length).toBe(doc.getText('text').length);
});

test('a dead socket is dropped, and a quiet one is kept up with messages that a stock client can see', async () => {
  const server = await serve({ timings: { sweep: 10, heartbeat: 150 } });
  const [quiet, dead] = [await bare(server), await bare(server, { autoPong: false })];
  expect((await dead.closed).code).toBe(1006);
  await once(quiet.socket, 'ping');
  await once(quiet.socket, 'ping');
  await quiet.saved();
  expect(quiet.kinds).toContain('presence');
});

test('asking for a large document again and again counts against the rate by its size', async () => {
  const server = await serve();
  await server.store.documents.append([{ name: 'doc', generation: 0, update: typed(['x'.repeat(5_000_000)])[0] }]);
  const client = await bare(server, { sync: false });
  for (let count = 0; count < 40; count++) client.socket.send(encodeSync('step1', Uint8Array.of(0)));
  expect((await client.closed).reason).toContain('messagesPerSecond');
});
