import { encodeSync } from '@glyphsync/protocol/wire';
import { createToken } from '@glyphsync/server';
import { expect, test } from 'vitest';
import { BareClient, readBack, stockClient, typed } from '../support/clients.js';
import { bare, closing, namesSeenBy, serve, spawn, stock, textOf } from './harness.ts';

const secret = 'a secret that is long enough for HS256';
const tokenFor = (role, more?) => createToken({ secret, role, ...more });
const withToken = (token) => ({ parameters: { glyphsync: 1, token } });

test('a socket needs a valid token for its own document', async () => {
  const server = await serve({ secret });
  const refusal = (token) => closing(stockClient(server, 'doc', { token })).turnedAway;
  const matching = (code, name) => ({ code, reason: expect.stringMatching(`^${name}: `) });
  expect(await refusal(undefined)).toEqual(matching(4401, 'token-required'));
  expect(await refusal(await tokenFor('admin', { secret: 'another' }))).toEqual(matching(4401, 'token-invalid'));
  expect(await refusal(await tokenFor('write', { document: 'other' }))).toEqual(matching(4403, 'forbidden'));

  const headers = { authorization: `Bearer ${await tokenFor('write', { document: 'doc', user: 'ada' })}` };
  expect((await bare(server, { headers })).told('hello')).toMatchObject([{ role: 'write', user: 'ada' }]);
});

test.each([{ origin: 'https://elsewhere.example' }, { headers: { host: 'elsewhere.example' } }])(
  'without a secret, the upgrade is refused for %j',
  async (options) => {
    const { socket } = closing(new BareClient(await serve(), 'doc', {}, options));
    expect(await new Promise((resolve) => socket.on('error', ({ message }) => resolve(message)))).toContain('403');
  },
);

test('a stock reader gets content and presence, and writes nothing', async () => {
  const server = await serve({ secret });
  const token = await tokenFor('read');
  const writer = await stock(server, 'doc', { token: await tokenFor('write') });
  const [reader, forger] = [await stock(server, 'doc', { token }), await bare(server, withToken(token))];
  for (const kind of ['update', 'step2']) forger.socket.send(encodeSync(kind, typed(['forged'])[0]));
  forger.extension({ type: 'checkpoint', id: 1 });
  await forger.until(() => forger.told('refusal').length === 2);
  expect([forger.told('refusal')[1].code, forger.told('ack')]).toEqual(['read-only', []]);
  expect(await server.store.documents.info('doc')).toBeUndefined();

  reader.awareness.setLocalState({ name: 'Reader' });
  writer.text.insert(0, 'content');
  await namesSeenBy(writer).toEqual(['Reader']);
  await textOf(reader).toBe('content');
  expect(await readBack(server, 'doc', { token })).toBe('content');
});

test('a role changes on an open socket, and a promoted reader is asked for its edits', async () => {
  const server = await serve({ secret });
  const token = await tokenFor('read');
  const client = await bare(server, withToken(token));
  const [first, second] = typed(['kept', ' dropped']);
  client.update(first);
  client.extension({ type: 'token', token: await tokenFor('write') });
  await client.until(() => client.kinds.includes('step1'));
  client.socket.send(encodeSync('step2', first));
  await client.saved();

  client.extension({ type: 'token', token });
  await client.until(() => client.told('access').length === 2);
  client.update(second);
  expect(await client.sync()).toBe('kept');
  expect(client.told('access').map(({ role }) => role)).toEqual(['write', 'read']);

  client.extension({ type: 'token', token: await tokenFor('admin', { document: 'other' }) });
  expect((await client.closed).code).toBe(4403);
});

test('expiry closes an open socket, unless its token was renewed', async () => {
  const lifetimes = { short: 2000, long: 600_000 };
  const server = await serve({
    authorize: ({ token }) => ({ role: 'write', expiresAt: Date.now() + lifetimes[token] }),
  });
  const renewed = await bare(server, { ...withToken('short'), sync: false });
  renewed.extension({ type: 'token', token: 'long' });
  const lapsed = await bare(server, withToken('short'));
  expect(await lapsed.closed).toEqual({ code: 4401, reason: expect.stringContaining('token-expired') });
  await renewed.saved();
  expect(renewed.told('access')[0].expiresIn).toBeGreaterThan(lifetimes.short);
});

test('revocation closes an open socket, and no token or resume secret reaches the log', async () => {
  const server = await spawn({ env: { GLYPHSYNC_SECRET: secret } });
  const [token, admin] = [await tokenFor('write', { user: 'ada' }), await tokenFor('admin')];
  const client = await bare(server, { parameters: { glyphsync: 1, token, resume: 'resume-secret' } });
  const other = await bare(server, withToken(admin));
  await fetch(`${server.url}/api/revocations`, {
    method: 'POST',
    headers: { authorization: `Bearer ${admin}`, 'content-type': 'application/json' },
    body: JSON.stringify({ token }),
  });
  expect(await client.closed).toEqual({ code: 4403, reason: expect.stringContaining('token-revoked') });
  await other.saved();

  const { stderr } = await server.kill('SIGTERM');
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(expect.objectContaining({ code: 'token-revoked', document: 'doc', user: 'ada' }));
  for (const hidden of [token.split('.')[2], admin.split('.')[2], secret, 'resume-secret'])
    expect(stderr).not.toContain(hidden);
});

test("an app's authorize function that throws turns the client away for now", async () => {
  const server = await serve({ authorize: () => Promise.reject(new Error('private detail')) });
  const { code, reason } = await closing(new BareClient(server, 'doc')).closed;
  expect([code, reason.includes('private')]).toEqual([4503, false]);
});
