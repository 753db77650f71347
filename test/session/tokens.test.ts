import { expect, test } from 'vitest';
import { createToken } from '../../server/dist/access/index.js';
import { png } from '../support/images.js';
import {
  append,
  appendGlyph,
  count,
  servedText,
  newProxy,
  newServer,
  newSession,
  savedSession,
  SECRET,
  textOf,
} from './sessions.js';

const tokenFor = (role, options) => createToken({ secret: SECRET, role, ...options });
const stored = async (server) => servedText(server, 'doc', await tokenFor('read'));

test('a token is renewed on the open socket before it expires', async () => {
  const server = await newServer({ secret: SECRET });
  const proxy = await newProxy(server);
  let asked = 0;
  const token = () => tokenFor('write', ++asked === 1 ? { ttl: 4, user: 'first' } : { user: 'second' });
  const session = await savedSession(proxy, { token });
  await expect.poll(() => session.status.user).toBe('second');
  append(session, 'still here');
  await session.saved;
  expect(await stored(server)).toBe('still here');
  expect(count(proxy, /^UPGRADE/)).toBe(1);
});

test('an app that cannot give a token yet is asked again', async () => {
  const server = await newServer({ secret: SECRET });
  let isUp = false;
  const session = newSession(server, {
    token: () => (isUp ? tokenFor('write') : Promise.reject(new Error('The app is down.'))),
  });
  await expect.poll(() => session.status).toMatchObject({ state: 'offline', problem: { code: 'token-unavailable' } });
  expect(session.status.problem.message).toContain('The app is down.');
  isUp = true;
  await session.saved;
  expect(session.status.role).toBe('write');
});

test('a second bad token ends the retries, and a good one resumes with the work intact', async () => {
  const server = await newServer({ secret: SECRET });
  const proxy = await newProxy(server);
  const session = newSession(proxy, { token: () => 'nonsense' });
  append(session, 'kept');
  await expect(session.saved).rejects.toMatchObject({ code: 'unauthorized' });
  expect(count(proxy, /^UPGRADE/)).toBe(2);

  session.setToken(await tokenFor('write'));
  await session.saved;
  expect(await stored(server)).toBe('kept');
});

test('an upload whose token is refused asks for another', async () => {
  const proxy = await newProxy(await newServer({ secret: SECRET }));
  let asked = 0;
  const session = await savedSession(proxy, { token: () => (asked++, tokenFor('write')) });
  proxy.answer(/^PUT/, { status: 401, times: 1 });
  await appendGlyph(session, png());
  await session.saved;
  expect([asked, count(proxy, /^PUT/)]).toEqual([2, 2]);
});

test('roles change on the open socket, and a reader’s edits wait for the right to write', async () => {
  const server = await newServer({ secret: SECRET });
  const proxy = await newProxy(server);
  const session = await savedSession(proxy, { token: await tokenFor('write') });
  append(session, 'one');
  await session.saved;

  session.setToken(await tokenFor('read'));
  await expect.poll(() => session.status).toMatchObject({ role: 'read', editable: false, state: 'saved' });
  await expect(session.glyphs.add(png())).rejects.toMatchObject({ code: 'read-only' });
  append(session, ' two');
  await expect(session.saved).rejects.toMatchObject({ code: 'read-only' });
  expect([textOf(session), await stored(server)]).toEqual(['one two', 'one']);

  session.setToken(await tokenFor('write'));
  await expect.poll(() => session.status).toMatchObject({ editable: true, state: 'saved' });
  expect(await stored(server)).toBe('one two');
  expect(count(proxy, /^UPGRADE/)).toBe(1);
});
