import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.js';
import { docPath, startApi } from '../http/api.ts';
import { startReceiver } from './receiver.ts';

const secret = `whsec_${Buffer.from('a webhook secret for tests').toString('base64')}`;
const start = ({ url }, webhook = {}, options = {}) =>
  startApi({ ...options, webhook: { url, secret, quietMs: 40, ...webhook } });
const idOf = ({ headers }) => headers['webhook-id'];

test('a change and a deletion are each told once, signed so that a standard library accepts them', async () => {
  const receiver = await startReceiver();
  const api = await start(receiver, {}, { authorize: () => ({ role: 'admin', user: 'Ada' }) });
  await api.put('猫', 'one');
  await expect.poll(() => receiver.deliveries.length).toBe(1);
  const { updatedAt } = (await api.get(docPath('猫'))).json;
  await api.send('DELETE', docPath('猫'));
  await expect.poll(() => receiver.deliveries.length).toBe(2);
  const data = { document: '猫', authors: ['Ada'] };
  expect(receiver.deliveries.map(({ body, headers }) => new Webhook(secret).verify(body, headers))).toEqual([
    { type: 'document.changed', timestamp: updatedAt, data },
    { type: 'document.deleted', timestamp: expect.any(String), data },
  ]);
});

test('a failed delivery is repeated under its id, and a redirect is not followed', async () => {
  const receiver = await startReceiver((index) => [500, 307][index] ?? 200);
  await (await start(receiver, { retryDelaysMs: [1, 1, 1, 1] })).put('a', 'one');
  await expect.poll(() => receiver.deliveries.map(({ path }) => path)).toEqual(['/hook', '/hook', '/hook']);
  expect(new Set(receiver.deliveries.map(idOf)).size).toBe(1);
});

test('a delivery that is owed survives a restart', async () => {
  const failing = await startReceiver(() => 503);
  const first = await start(
    failing,
    { retryDelaysMs: Array(10_000).fill(20) },
    { data: temporaryFolder(onTestFinished) },
  );
  await first.put('a', 'one');
  await expect.poll(() => failing.deliveries.length).toBeGreaterThan(0);
  await first.close();
  const working = await startReceiver();
  await start(working, {}, { data: first.data });
  await expect.poll(() => working.deliveries.map(idOf)).toEqual([idOf(failing.deliveries[0])]);
});

test('an edit during a delivery gets one of its own', async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const receiver = await startReceiver(() => held);
  const api = await start(receiver);
  await api.put('a', 'one');
  await expect.poll(() => receiver.deliveries.length).toBe(1);
  await api.put('a', 'two');
  release(200);
  await expect.poll(() => new Set(receiver.deliveries.map(idOf)).size).toBe(2);
});

test('typing that never pauses is still told', async () => {
  const receiver = await startReceiver();
  const { text } = await (await start(receiver, { quietMs: 400, longestMs: 400 })).connect('a');
  const typing = setInterval(() => text.insert(0, 'x'), 5);
  onTestFinished(() => clearInterval(typing));
  await expect.poll(() => receiver.deliveries.length).toBeGreaterThan(1);
  expect(text.length).toBeGreaterThan(receiver.deliveries.length);
});

test.each([
  [{ url: 'file:///hook' }, 'http://'],
  [{ secret: '' }, 'secret'],
])('%j is refused at start', async (webhook, cause) => {
  await expect(start(await startReceiver(), webhook)).rejects.toThrow(cause);
});
