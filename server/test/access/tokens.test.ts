import { createHmac } from 'node:crypto';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.js';
import { png } from '../../../test/support/images.js';
import { spawnServer } from '../../../test/support/server.js';
import { createToken } from '../../src/access/index.ts';
import { caller, docPath, startApi } from '../http/api.ts';

const secret = 'a secret for tests';
const api = await startApi({ secret }, afterAll);
const as = async (role, options = {}) => api.as(await createToken({ secret, role, ...options }));
const admin = await as('admin');
for (const name of ['mine', 'theirs']) await admin.put(name, name);

/** As an app in another language would make one. */
function jwt(claims, { alg = 'HS256', key = secret } = {}) {
  const input = [{ alg }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return `${input}.${alg === 'none' ? '' : createHmac('sha256', key).update(input).digest('base64url')}`;
}
const inAnHour = Date.now() / 1000 + 3600;

/** Every operation that the server describes, so that a new route cannot be left out of these tests. */
const operations = Object.entries((await api.get('/api/openapi.json')).json.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, { operationId }]) => ({ path, method: method.toUpperCase(), operationId })),
);

async function refusedTo(who, name, code) {
  const refused: string[] = [];
  for (const { path, method, operationId } of operations) {
    const filled = path.replace('{doc}', name).replace('{hash}', hashGlyph(png())).replace('{id}', 'none');
    const answer = await who.send(method, filled, method === 'GET' ? undefined : { role: 'read' });
    if (answer.code === code) refused.push(operationId);
  }
  return refused.sort();
}
const ids = (keep) =>
  operations
    .filter(keep)
    .map(({ operationId }) => String(operationId))
    .sort();

test('without a token, only health and the list of formats answer', async () => {
  expect(await refusedTo(api, 'mine', 'token-required')).toEqual(
    ids(({ path }) => !['/healthz', '/api/formats'].includes(path)),
  );
  expect((await api.get('/api/docs')).headers['www-authenticate']).toBe('Bearer');
  expect((await api.connect('mine')).closeCodes).toEqual([4401]);
  expect((await api.get('/d/mine')).status).toBe(200);
});

const ADMIN_ONLY = ['deleteDocument', 'deleteVersion', 'getMetrics', 'revoke'];

test('a reader can change nothing by any route, and a writer cannot administer', async () => {
  const writes = ['appendContent', 'createVersion', 'patchContent', 'putBlob', 'replaceContent', 'restoreVersion'];
  expect(await refusedTo(await as('read'), 'mine', 'forbidden')).toEqual([...ADMIN_ONLY, ...writes].sort());
  expect(await refusedTo(await as('write'), 'scratch', 'forbidden')).toEqual(ADMIN_ONLY);
  expect(await (await as('read')).string('mine')).toBe('mine');
});

test('a token for one document opens no other, whether or not that exists', async () => {
  const owner = await as('admin', { document: 'mine' });
  const others = ids(({ path }) => path.includes('{doc}') || ['/metrics', '/api/revocations'].includes(path));
  expect(await refusedTo(owner, 'theirs', 'forbidden')).toEqual(others);
  expect(await refusedTo(owner, 'absent', 'forbidden')).toEqual(others);

  expect((await owner.get('/api/access?doc=theirs')).code).toBe('forbidden');
  expect((await owner.get('/api/docs')).json).toEqual({ documents: [expect.objectContaining({ name: 'mine' })] });
  expect((await owner.connect('theirs')).closeCodes).toEqual([4403]);
  expect((await owner.connect('mine')).string()).toBe('mine');
});

test('accepts a JWT made elsewhere', async () => {
  const token = jwt({ role: 'write', doc: 'mine', sub: 'Åsa', exp: 4_000_000_000 });
  expect((await api.as(token).get('/api/access')).json).toEqual({
    role: 'write',
    document: 'mine',
    user: 'Åsa',
    expiresAt: '2096-10-02T07:06:40.000Z',
    sharing: 'tokens',
  });
});

test.each([
  ['another secret', jwt({ role: 'read', exp: inAnHour }, { key: 'other' }), 'token-invalid', 'another secret'],
  ['no signature', jwt({ role: 'read', exp: inAnHour }, { alg: 'none' }), 'token-invalid', 'HS256'],
  ['no JWT', 'words', 'token-invalid', 'not a JWT'],
  ['no expiry', jwt({ role: 'read' }), 'token-invalid', '"exp"'],
  ['an unknown role', jwt({ role: 'owner', exp: inAnHour }), 'token-invalid', '"role"'],
  ['a null document', jwt({ role: 'read', doc: null, exp: inAnHour }), 'token-invalid', '"doc"'],
  ['an empty document', jwt({ role: 'read', doc: '', exp: inAnHour }), 'token-invalid', '"doc"'],
  ['a past expiry', jwt({ role: 'read', exp: 1 }), 'token-expired', 'expired'],
])('refuses a token with %s', async (_, token, code, cause) => {
  expect(await api.as(token).get('/api/docs')).toMatchObject({
    status: 401,
    json: { error: { code, message: expect.stringContaining(cause) } },
  });
});

test('expiry closes an open socket', async () => {
  const client = await api.as(jwt({ role: 'read', exp: Date.now() / 1000 + 1 })).connect('mine');
  await expect.poll(() => client.closeCodes).toEqual([4401]);
});

test('revoking a token closes its socket and no other, however the token is spelled', async () => {
  const token = jwt({ role: 'read', exp: inAnHour + 1 });
  const [revoked, kept] = [await api.as(token).connect('mine'), await admin.connect('mine')];
  expect((await admin.send('POST', '/api/revocations', { token })).status).toBe(204);
  await expect.poll(() => revoked.closeCodes).toEqual([4403]);
  expect((await api.as(token).get('/api/docs')).code).toBe('token-revoked');
  // The last character of a signature has bits that decode to nothing.
  const respelled = token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1);
  expect((await api.as(respelled).get('/api/docs')).status).toBe(401);
  expect(kept.closeCodes).toEqual([]);
});

test('revoking a user ends the tokens they have, across a restart, but not later ones', async () => {
  const first = await startApi({ secret, data: temporaryFolder(onTestFinished) });
  const old = await createToken({ secret, role: 'admin', user: 'Ada' });
  await first.as(old).send('POST', '/api/revocations', { user: 'Ada' });
  await first.close();
  const second = await startApi({ secret, data: first.data });
  expect((await second.as(old).get('/api/docs')).code).toBe('token-revoked');
  expect((await second.as(await createToken({ secret, role: 'read', user: 'Ada' })).get('/api/docs')).status).toBe(200);
});

const share = (who, body) => who.send('POST', docPath('mine', '/links'), body);

test('a link opens one document, and gives no more than its maker has', async () => {
  const maker = await as('write', { ttl: 60 });
  const { json: link } = await share(maker, { role: 'read', ttl: 9999 });
  const { expiresAt } = (await maker.get('/api/access')).json;
  expect(link).toMatchObject({ role: 'read', expiresAt, path: `/d/mine#token=${link.token}` });
  const guest = api.as(link.token);
  expect(await guest.string('mine')).toBe('mine');
  const refused = [
    guest.export('theirs'),
    guest.put('mine', 'x'),
    share(guest, { role: 'write' }),
    share(maker, { role: 'read', user: 'Boss' }),
  ];
  expect((await Promise.all(refused)).map(({ code }) => code)).toEqual(Array(4).fill('forbidden'));
  expect((await share(admin, { role: 'admin' })).status).toBe(400);
});

test('only its maker revokes a link, and links made from it end too', async () => {
  const maker = await as('write');
  const [link, sibling] = [(await share(maker, { role: 'write' })).json, (await share(maker, { role: 'read' })).json];
  const passedOn = (await share(api.as(link.token), { role: 'read' })).json;
  const revoke = async (who) => (await who.send('DELETE', docPath('mine', '/links'), { token: link.token })).status;
  for (const other of [await as('write'), ...[link, sibling, passedOn].map(({ token }) => api.as(token))]) {
    expect(await revoke(other)).toBe(403);
  }
  expect(await revoke(maker)).toBe(204);
  const answers = await Promise.all([link, passedOn, sibling].map(({ token }) => api.as(token).get(docPath('mine'))));
  expect(answers.map(({ code }) => code)).toEqual(['token-revoked', 'token-revoked', undefined]);
});

test.each([{}, { user: 'a', id: 'b' }, { token: 'words' }])('refuses to revoke %j', async (body) => {
  expect((await admin.send('POST', '/api/revocations', body)).code).toBe('bad-request');
});

test('no token or secret reaches the log, wherever a caller puts it', async () => {
  const server = await spawnServer({ args: ['--secret', secret, '--log-level', 'debug'] });
  onTestFinished(server.close);
  const token = await createToken({ secret, role: 'write', document: 'logged' });
  const user = caller(server.url, token);
  await user.put('logged', 'words');
  await Promise.all([user.connect('logged'), user.connect('refused')]);
  for (const path of ['/d/logged', '/nowhere', '/api/docs/%E0', '/api/docs']) await user.raw(`${path}?token=${token}`);
  const { stderr } = await server.kill('SIGTERM');
  expect(stderr).toContain('"route":"/api/docs/:doc/content","document":"logged"');
  for (const hidden of [secret, ...token.split('.')]) expect(stderr).not.toContain(hidden);
});
