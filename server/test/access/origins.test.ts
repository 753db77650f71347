import { once } from 'node:events';
import { afterAll, expect, test } from 'vitest';
import WebSocket from 'ws';
import { Access, createToken } from '../../src/access/index.ts';
import { docPath, startApi } from '../http/api.ts';

// These names only ever appear in headers: every request goes to the test's own server.
const [FRIEND, STRANGER] = ['https://app.example', 'https://other.example'];
const local = await startApi({ allowedOrigins: [`${FRIEND}/`], allowedHosts: ['notes.test'] }, afterAll);

async function upgrades({ url }, headers, query = '') {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/a${query}`, { headers });
  const opened = await once(socket, 'open').then(
    () => true,
    () => false,
  );
  socket.terminate();
  return opened;
}

test.each([
  [{}, true],
  [{ origin: local.url }, true],
  [{ origin: 'http://localhost:5173' }, true],
  [{ origin: FRIEND }, true],
  [{ host: 'localhost:80' }, true],
  [{ host: '[::1]:80' }, true],
  [{ host: 'notes.test:8080', origin: 'http://notes.test:8080' }, true],
  [{ origin: STRANGER }, false],
  [{ origin: 'null' }, false],
  [{ origin: 'http://localhost.other.example' }, false],
  [{ host: 'other.example', origin: 'http://other.example' }, false],
  [{ host: '127.0.0.1.other.example' }, false],
])('without a secret, %j gets in: %s', async (headers, allowed) => {
  expect([(await local.raw('/api/docs', headers)).status, await upgrades(local, headers)]).toEqual([
    allowed ? 200 : 403,
    allowed,
  ]);
});

test("a foreign page's form cannot write, nor its name load the page", async () => {
  expect((await local.send('POST', docPath('a', '/content'), 'spam', { origin: STRANGER })).code).toBe(
    'foreign-origin',
  );
  expect((await local.export('a')).status).toBe(404);
  expect((await local.raw('/', { host: 'other.example' })).status).toBe(403);
});

test('--open takes any Host, but still no foreign page', async () => {
  const open = await startApi({ open: true });
  expect((await open.raw('/api/docs', { host: 'notes.example', origin: 'https://notes.example' })).status).toBe(200);
  expect((await open.raw('/api/docs', { origin: STRANGER })).status).toBe(403);
});

test('with a secret, CORS is for the allow-list and a socket needs only its token', async () => {
  const api = await startApi({ secret: 's', allowedOrigins: [FRIEND] });
  const ask = { 'access-control-request-method': 'PUT', 'access-control-request-headers': 'authorization,if-match' };
  const preflight = async (origin) =>
    (await api.send('OPTIONS', docPath('a', '/content'), undefined, { origin, ...ask })).headers;
  expect(await preflight(FRIEND)).toMatchObject({
    'access-control-allow-origin': FRIEND,
    'access-control-allow-headers': 'authorization,if-match',
    'access-control-allow-methods': expect.stringContaining('PUT'),
  });
  for (const origin of [STRANGER, 'http://localhost:5173'])
    expect(await preflight(origin)).not.toHaveProperty('access-control-allow-origin');
  // A client must be able to read a refusal, to know that it should renew its token.
  expect(await api.get('/api/docs', { origin: FRIEND })).toMatchObject({
    status: 401,
    headers: {
      'access-control-allow-origin': FRIEND,
      'access-control-expose-headers': expect.stringContaining('ETag'),
    },
  });
  expect(await upgrades(api, { origin: STRANGER }, `?token=${await createToken({ secret: 's', role: 'read' })}`)).toBe(
    true,
  );
});

test("an app's own check decides for routes and sockets, after the origin's", async () => {
  const api = await startApi({
    authorize: async ({ token, document, request }) => {
      if (token === 'broken') throw new Error('The directory is down');
      if (request.headers.cookie === 'admin') return { role: 'admin' };
      return token === 'ada' && document === 'notes' ? { role: 'write', user: 'Ada' } : undefined;
    },
  });
  const ada = api.as('ada');
  expect((await ada.put('notes', 'hers')).status).toBe(201);
  const client = await ada.connect('notes');
  expect(client.string()).toBe('hers');
  const answers = await Promise.all([
    ada.put('other', 'x'),
    ada.get('/api/docs'),
    api.export('notes'),
    api.as('broken').export('notes'),
    api.get('/api/docs', { cookie: 'admin', origin: STRANGER }),
    ada.send('POST', docPath('notes', '/links'), { role: 'read' }),
  ]);
  expect(answers.map(({ code }) => code)).toEqual([
    'forbidden',
    'forbidden',
    'token-required',
    'internal',
    'foreign-origin',
    'no-secret',
  ]);
  await api.send('POST', '/api/revocations', { user: 'Ada' }, { cookie: 'admin' });
  await expect.poll(() => client.closeCodes).toEqual([4403]);
});

test('only a protected or an open server may leave loopback', () => {
  const bind = (options, host) => () => {
    const access = new Access(options, {});
    access.close();
    access.checkBind(host);
  };
  for (const host of ['0.0.0.0', '::', '', 'notes.example']) expect(bind({}, host)).toThrow('--secret');
  for (const host of ['127.0.0.2', '::1', 'localhost']) expect(bind({}, host)).not.toThrow();
  for (const options of [{ open: true }, { secret: 's' }]) expect(bind(options, '0.0.0.0')).not.toThrow();
  expect(bind({ secret: '' }, '::1')).toThrow('empty');
  expect(bind({ allowedOrigins: ['app.example'] }, '::1')).toThrow('not an origin');
});

test('attached to a public server without a secret, it refuses another machine that claims to be local', async () => {
  const request = { headers: { host: 'localhost' }, socket: { remoteAddress: '192.0.2.1' } };
  await expect(new Access({}, {}).admit(request, 'a', undefined)).rejects.toMatchObject({ code: 'foreign-host' });
});
