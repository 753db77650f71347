import { editText } from '@glyphsync/protocol/document';
import { expect, test, vi } from 'vitest';
import { Session } from '../../client/dist/session/index.js';
import { png } from '../support/images.js';
import {
  api,
  append,
  appendGlyph,
  base64,
  count,
  exported,
  servedText,
  newProxy,
  newServer,
  newSession,
  savedSession,
  textOf,
} from './sessions.js';

test('a bot awaits `saved`, and both another session and a stock client have its text', async () => {
  const server = await newServer();
  const name = 'a/b ?#%&é😀';
  const reader = await savedSession(server, { name });
  const bot = newSession({ url: `${server.socketUrl}/` }, { name });
  const states = [];
  bot.subscribe(({ state }) => states.at(-1) === state || states.push(state));
  expect(bot.status).toMatchObject({ loaded: false, editable: false, safeOnDevice: false });
  await bot.saved;

  append(bot, 'Hello');
  expect(bot.status).toMatchObject({ state: 'saving', pending: true });
  await bot.saved;
  expect(states).toEqual(['loading', 'saved', 'saving', 'saved']);
  expect(await servedText(server, name)).toBe('Hello');
  await expect.poll(() => textOf(reader)).toBe('Hello');
});

test('nothing is saved until the store has committed it, though the socket is busy', async () => {
  let gate = Promise.resolve();
  const wrapStore = (store) => {
    const commit = store.documents.append.bind(store.documents);
    store.documents.append = async (appends) => commit((await gate, appends));
    return store;
  };
  const server = await newServer({ wrapStore });
  const [writer, other] = [await savedSession(server), await savedSession(server)];
  append(writer, 'abc');
  await writer.saved;

  let open;
  gate = new Promise((resolve) => (open = resolve));
  editText(writer.doc, [{ type: 'delete', from: 0, to: 1 }]);
  other.awareness.setLocalState({ name: 'Other' });
  expect((await writer.request('')).status).toBe(200);
  expect(writer.status.state).toBe('saving');
  open();
  await writer.saved;
  expect(await servedText(server)).toBe('bc');
});

test('edits made before and between connections upload by themselves', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  proxy.refuse();
  const session = newSession(proxy, { create: true });
  await session.loaded;
  append(session, 'one');
  await expect.poll(() => session.status).toMatchObject({ state: 'offline', problem: { code: 'unreachable' } });
  proxy.restore();
  await session.saved;

  proxy.stall();
  append(session, ' two');
  proxy.cut();
  proxy.restore();
  await session.saved;
  expect(await servedText(server)).toBe('one two');
});

test('a link that dies silently is given up, and what was sent into it is sent again', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const session = await savedSession(proxy);
  proxy.strand();
  append(session, 'into the void');
  const later = performance.now() + 11_000;
  const clock = vi.spyOn(performance, 'now').mockReturnValue(later);
  await expect.poll(() => count(proxy, /^UPGRADE/)).toBe(2);
  clock.mockRestore();
  await session.saved;
  expect(await servedText(server)).toBe('into the void');
});

test('an upgrade that hangs is told apart from a server that is down', async () => {
  const proxy = await newProxy(await newServer());
  proxy.blockUpgrades('ignore');
  const session = newSession(proxy);
  await expect.poll(() => session.status.problem?.code).toBe('websocket-blocked');
  expect(session.status).toMatchObject({ state: 'offline', loaded: false });
  proxy.refuse();
  await expect.poll(() => session.status.problem?.code).toBe('unreachable');
});

test('catching up sends the change, not the history of deletions', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const session = await savedSession(proxy);
  append(session, 'ab'.repeat(3000));
  session.doc.transact(() => {
    for (let index = 0; index < 3000; index++) session.doc.getText('text').delete(index, 1);
  });
  await session.saved;

  proxy.refuse();
  append(session, '!');
  proxy.bytes.up = 0;
  proxy.restore();
  await session.saved;
  expect(proxy.bytes.up).toBeLessThan(300);
  expect(await servedText(server)).toBe(`${'b'.repeat(3000)}!`);
});

test('a rate limit is waited out', async () => {
  const server = await newServer({ limits: { messagesPerSecond: 5 } });
  const session = await savedSession(server);
  const codes = new Set();
  session.subscribe(({ problem }) => codes.add(problem?.code));
  for (let index = 0; index < 200; index++) append(session, 'x');
  await session.saved;
  expect(codes).toContain('server-busy');
  expect(await servedText(server)).toBe('x'.repeat(200));
});

test('a document deleted while it is open is not made again, and its copy can be kept', async () => {
  const server = await newServer();
  const session = await savedSession(server);
  append(session, 'Mine ');
  const hash = await appendGlyph(session, png());
  await session.saved;
  await api(server, 'taken/content?format=text', { method: 'PUT', body: 'Theirs' });

  await api(server, 'doc', { method: 'DELETE' });
  await expect.poll(() => session.status).toMatchObject({ editable: false, problem: { code: 'deleted' } });
  session.reconnect();
  await expect(session.saved).rejects.toMatchObject({ name: 'SessionError', code: 'deleted' });
  expect(await exported(server)).toEqual({ status: 404 });

  await expect(session.keepAs('taken')).rejects.toThrow('already a document named "taken"');
  expect(await servedText(server, 'taken')).toBe('Theirs');
  await session.keepAs('kept');
  expect(await exported(server, 'kept')).toMatchObject({
    string: 'Mine \ufffc',
    glyphs: { [hash]: { imageContent: base64(png()) } },
  });
});

test('destroying a session rejects whoever waits for it', async () => {
  const proxy = await newProxy(await newServer());
  proxy.refuse();
  const session = newSession(proxy);
  const waits = Promise.allSettled([session.loaded, session.saved]);
  session.destroy();
  expect(await waits).toMatchObject([{ reason: { code: 'destroyed' } }, { reason: { code: 'destroyed' } }]);
});

test.each([
  [{ url: 'localhost:1234', name: 'doc' }, 'must start with http://'],
  [{ url: 'http://127.0.0.1:1', name: '' }, '1 to 256 characters'],
  [{ url: 'http://127.0.0.1:1', name: 'a\nb' }, 'control character'],
  [{ url: 'http://127.0.0.1:1', name: '..' }, 'no URL can hold'],
])('%j is refused at once', (options, cause) => {
  expect(() => new Session(options)).toThrow(cause);
});
