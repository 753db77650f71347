import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer, createToken } from '@glyphsync/server';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { readBack } from '../support/clients.js';
import { temporaryFolder } from '../support/folders.js';
import { bare, closing, metricOf, namesSeenBy, serve, serveWithFaults, stock, textOf } from './harness.ts';

const versions = { 3: await import('hocuspocus-provider-3'), 4: await import('@hocuspocus/provider') };
const secret = 'only for these tests';
const tokenFor = (role, more?) => createToken({ secret, role, ...more });

describe.each(Object.entries(versions))(
  '@hocuspocus/provider %s',
  (version, { HocuspocusProvider, HocuspocusProviderWebsocket }) => {
    function socketTo({ socketUrl }) {
      const socket = new HocuspocusProviderWebsocket({
        url: socketUrl,
        WebSocketPolyfill: WebSocket,
        delay: 50,
        minDelay: 50,
      });
      onTestFinished(() => socket.destroy());
      return socket;
    }

    function open(websocketProvider, name = 'doc', options = {}) {
      const refusals = [];
      const onAuthenticationFailed = ({ reason }) => refusals.push(reason.split(':')[0]);
      const provider = new HocuspocusProvider({ websocketProvider, name, onAuthenticationFailed, ...options });
      provider.attach();
      onTestFinished(() => provider.destroy());
      const saved = () => expect.poll(() => provider.synced && !provider.hasUnsyncedChanges).toBe(true);
      return { provider, text: provider.document.getText('text'), awareness: provider.awareness, refusals, saved };
    }

    test('shares rooms with y-websocket, with several documents on one socket', async () => {
      const server = await serve();
      const socket = socketTo(server);
      const [one, two] = [open(socket, 'one'), open(socket, 'Zoë/2')];
      const [first, second] = [await stock(server, 'one'), await stock(server, 'Zoë/2')];
      const long = 'x'.repeat(200_000);
      one.text.insert(0, 'from Hocuspocus');
      second.text.insert(0, long);
      one.awareness.setLocalState({ name: 'Ada' });
      first.awareness.setLocalState({ name: 'Bob' });
      await textOf(first).toBe('from Hocuspocus');
      await textOf(two).toBe(long);
      for (const client of [one, first]) await namesSeenBy(client).toEqual(['Ada', 'Bob']);

      one.provider.destroy();
      await namesSeenBy(first).toEqual(['Bob']);
      await textOf(open(socket, 'one')).toBe('from Hocuspocus');
      two.text.delete(1, long.length - 1);
      await textOf(second).toBe('x');
    });

    test('has unsynced changes until they are committed, also those made offline', async () => {
      const server = await serveWithFaults();
      const socket = socketTo(server);
      const { provider, text, saved } = open(socket);
      await saved();
      async function expectUnsavedUntilCommit(edit, unsaved) {
        const { reached, release } = server.holdCommits();
        await edit();
        await reached;
        // Whatever the server said before this has been heard once it comes back.
        await open(socket, `other ${unsaved}`).saved();
        expect(provider.unsyncedChanges).toBe(unsaved);
        release();
        await saved();
      }
      await expectUnsavedUntilCommit(() => ['a', 'b', 'c'].forEach((letter) => text.insert(text.length, letter)), 3);
      socket.disconnect();
      await expect.poll(() => socket.status).toBe('disconnected');
      text.insert(3, 'de');
      text.delete(0, 1);
      await expectUnsavedUntilCommit(() => socket.connect(), 1);
      provider.forceSync();
      await saved();
      expect(await readBack(server, 'doc')).toBe('bcde');
    });

    test("each document's token is checked by itself, and a reader's edit stays unsynced", async () => {
      const server = await serve({ secret });
      const socket = socketTo(server);
      const token = await tokenFor('write', { document: 'mine' });
      const [mine, theirs, anonymous] = [
        open(socket, 'mine', { token }),
        open(socket, 'theirs', { token }),
        open(socket, 'doc'),
      ];
      mine.text.insert(0, 'kept');
      await mine.saved();
      await expect.poll(() => [theirs.refusals, anonymous.refusals]).toEqual([['forbidden'], ['token-required']]);

      const reader = open(socketTo(server), 'mine', { token: await tokenFor('read') });
      await reader.saved();
      expect([reader.provider.authorizedScope, reader.text.toJSON()]).toEqual(['readonly', 'kept']);
      reader.text.insert(0, 'not ');
      reader.provider.forceSync();
      mine.text.insert(4, '!');
      await textOf(reader).toBe('not kept!');
      expect([reader.provider.hasUnsyncedChanges, await readBack(server, 'mine', { token })]).toEqual([true, 'kept!']);
    });

    test('revocation, expiry, deletion and a limit each end one document, and a token function renews', async () => {
      const server = await serve({ secret, limits: { documentBytes: 1000 } });
      const socket = socketTo(server);
      const token = await tokenFor('admin');
      const send = (method, path, body?) =>
        fetch(server.url + path, { method, body, headers: { authorization: `Bearer ${token}` } });
      const renewing = open(socket, 'renewing', { token: () => tokenFor('write', { ttl: 4 }) });
      const ending = [
        open(socket, 'expiring', { token: await tokenFor('write', { ttl: 5 }) }),
        open(socket, 'revoked', { token: await tokenFor('write', { user: 'Eve' }) }),
        open(socket, 'deleted', { token }),
        open(socket, 'large', { token }),
      ];
      for (const { text, saved } of ending) await (text.insert(0, 'a'), saved());
      await send('POST', '/api/revocations', '{"user":"Eve"}');
      await send('DELETE', '/api/docs/deleted');
      ending[3].text.insert(0, 'x'.repeat(2000));
      await expect
        .poll(() => ending.flatMap(({ refusals }) => refusals))
        .toEqual(['token-expired', 'token-revoked', 'document-deleted', 'document-too-large']);
      for (const { text } of [...ending, renewing]) text.insert(0, 'late');
      await renewing.saved();
      const texts = await Promise.all(
        ['expiring', 'revoked', 'deleted', 'large', 'renewing'].map((name) => readBack(server, name, { token })),
      );
      expect([texts, renewing.refusals]).toEqual([['a', 'a', '', 'a', 'late'], []]);
    });

    test('a document that is full waits, and the others on its socket go on', async () => {
      const server = await serve({ limits: { connectionsPerDocument: 1 } });
      const [socket, sitting] = [socketTo(server), await bare(server)];
      await open(socket, 'other').saved();
      const waiting = open(socket);
      waiting.text.insert(0, 'in at last');
      await open(socket, 'third').saved();
      expect(waiting.provider.synced).toBe(false);
      sitting.close();
      await waiting.saved();
      socket.destroy();
      await metricOf(server, 'sockets').toBe(0);
      expect(await readBack(server, 'doc')).toBe('in at last');
    });

    test.runIf(version === '4')(
      'two sessions of one document share a socket, under the path of an attached server',
      async () => {
        const app = createHttpServer();
        const glyphsync = closing(await createServer({ data: temporaryFolder(onTestFinished), logLevel: 'silent' }));
        glyphsync.attach(app, { path: '/collab' });
        await once(app.listen(0, '127.0.0.1'), 'listening');
        onTestFinished(() => void app.close());
        const socket = socketTo({ socketUrl: `ws://127.0.0.1:${app.address().port}/collab/` });
        const [left, right] = [0, 1].map(() => open(socket, 'doc', { sessionAwareness: true }));
        left.text.insert(0, 'both');
        await textOf(right).toBe('both');
      },
    );
  },
);

test.each([
  ['a name that is cut off', [9, 1]],
  ['a token that is cut off', [1, 97, 2, 0, 50]],
])('%s closes the socket', async (_, bytes) => {
  const client = await bare(await serve(), { name: '', parameters: {}, sync: false });
  client.socket.send(Uint8Array.from(bytes));
  expect(await client.closed).toEqual({ code: 4400, reason: expect.stringContaining('bad-message') });
});

test('a foreign page is refused, and a socket that opens no document is dropped', async () => {
  const server = await serve({ timings: { heartbeat: 20 } });
  await expect(bare(server, { name: '', parameters: {}, origin: 'https://elsewhere.example' })).rejects.toThrow('403');
  expect((await (await bare(server, { name: '', parameters: {}, sync: false })).closed).code).toBe(1006);
});

test("a socket that has shown no token takes nobody's place", async () => {
  const server = await serve({ secret, limits: { connections: 1 } });
  await bare(server, { name: '', parameters: {}, sync: false });
  expect(await readBack(server, 'doc', { token: await tokenFor('read') })).toBe('');
});
