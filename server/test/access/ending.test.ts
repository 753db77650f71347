// Access ends when it should: also for a request that is under way, and for a link whose document has gone.
import { once } from 'node:events';
import { request } from 'node:http';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { createToken } from '@glyphsync/server';
import { expect, test } from 'vitest';
import { png } from '../../../test/support/images.js';
import { docPath, startApi } from '../http/api.ts';

const secret = 'only for these tests';
const tokenFor = (options) => createToken({ secret, role: 'admin', ...options });

/** Sends all of a request but its last byte. The result sends that, and resolves to the status. */
async function begin({ url }, token, method, path, content) {
  const body = Buffer.from(content);
  const headers = { authorization: `Bearer ${token}`, 'content-length': body.length };
  const sent = request(url + path, { method, headers, agent: false });
  const answered = once(sent, 'response');
  await new Promise((resolve) => sent.write(body.subarray(0, -1), resolve));
  // A later request that has been through the same check shows that this one has.
  await fetch(`${url}/api/access?doc=doc`, { headers: { authorization: headers.authorization } });
  return async () => {
    sent.end(body.subarray(-1));
    return (await answered)[0].resume().statusCode;
  };
}

const image = png();
const slowRequests = [
  ['POST', docPath('doc', '/links'), '{"role":"write","ttl":315360000}'],
  ['POST', docPath('doc', '/versions'), '{"name":"late"}'],
  ['POST', '/api/revocations', '{"user":"Root"}'],
  ['PUT', docPath('doc', '/content?format=text'), 'late'],
  ['POST', docPath('doc', '/content?format=text'), 'late'],
  ['PATCH', docPath('doc', '/content'), '{"edits":[{"find":"before","replace":"late"}]}'],
  ['PUT', docPath('doc', `/blobs/${hashGlyph(image)}`), image],
];

async function expectNoEffect(root) {
  expect([await root.string('doc'), await root.versions('doc'), await root.store.blobs.list('doc')]).toEqual([
    'before',
    [],
    [],
  ]);
}

test('a request whose token is revoked while its body arrives has no effect', async () => {
  const api = await startApi({ secret });
  const root = { ...api, ...api.as(await tokenFor({ user: 'Root' })) };
  await root.put('doc', 'before');
  const token = await tokenFor({ user: 'Eve' });
  const finishers = await Promise.all(slowRequests.map((slow) => begin(api, token, ...slow)));
  await root.send('POST', '/api/revocations', { user: 'Eve' });
  expect(await Promise.all(finishers.map((finish) => finish()))).toEqual(slowRequests.map(() => 401));
  await expectNoEffect(root);
});

test("nor has one that the app's own check has stopped allowing", async () => {
  const roles = { root: 'admin', eve: 'admin' };
  const api = await startApi({ authorize: ({ token }) => roles[token] && { role: roles[token] } });
  const root = { ...api, ...api.as('root') };
  await root.put('doc', 'before');
  const finishers = await Promise.all(slowRequests.map((slow) => begin(api, 'eve', ...slow)));
  delete roles.eve;
  expect(await Promise.all(finishers.map((finish) => finish()))).toEqual(slowRequests.map(() => 403));
  await expectNoEffect(root);
});

const linkBy = async (maker, fields = {}) =>
  maker.as((await maker.send('POST', docPath('doc', '/links'), { role: 'write', ...fields })).json.token);

test("a link is dated from its maker's token, so a revocation that it outran still ends it", async () => {
  const api = await startApi({ secret });
  const maker = api.as(await tokenFor({ user: 'Eve' }));
  const revokedAt = Date.now();
  await expect.poll(() => Date.now()).toBeGreaterThan(revokedAt);
  const link = await linkBy(maker);
  const passedOn = await linkBy(link);
  await api.store.revocations.add({ key: 'user:Eve', revokedAt });
  for (const holder of [link, passedOn]) expect((await holder.put('doc', 'x')).code).toBe('token-revoked');
});

test('a link in the name of a user who was revoked earlier works', async () => {
  const api = await startApi({ secret });
  const root = api.as(await tokenFor());
  await api.store.revocations.add({ key: 'user:Ada', revokedAt: Date.now() });
  await root.put('doc', 'x');
  expect(await (await linkBy(await linkBy(root, { user: 'Ada' }))).string('doc')).toBe('x');
});

test("links die with their document, and an app's token for the name does not", async () => {
  const api = await startApi({ secret });
  const root = api.as(await tokenFor());
  const link = await linkBy(root);
  await link.put('doc', 'first');
  const passedOn = await linkBy(link);
  const own = api.as(await tokenFor({ role: 'read', document: 'doc' }));
  await root.send('DELETE', docPath('doc'));
  expect((await link.put('doc', 'back again')).code).toBe('token-revoked');
  await root.put('doc', 'second');
  for (const holder of [link, passedOn]) {
    expect([(await holder.export('doc')).code, (await holder.get('/api/docs')).code]).toEqual([
      'token-revoked',
      'token-revoked',
    ]);
    const { closeCodes, string } = await holder.connect('doc');
    expect([closeCodes, string()]).toEqual([[4410], '']);
  }
  expect([await own.string('doc'), await (await linkBy(root)).string('doc')]).toEqual(['second', 'second']);
});
