// Merges through a server, which makes no repairs of its own and may be all that stays between two people.
import { editText, readText } from '@glyphsync/protocol/document';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { createToken } from '../../server/dist/access/index.js';
import { parse, print } from '../support/notation.js';
import { replicas } from '../support/replicas.js';
import { api, append, exported, newProxy, newServer, savedSession, SECRET, servedText, textOf } from './sessions.js';

const START = 'One\nDo not ship\nThree';
const MOVE_DOWN = [
  { type: 'delete', from: 3, to: 15 },
  { type: 'insert', at: 21, text: '\nDo not ship' },
];
const DELETE_NOT = [{ type: 'delete', from: 7, to: 11 }];

test.each([
  { first: 'deletes', edits: [DELETE_NOT, MOVE_DOWN] },
  { first: 'moves', edits: [MOVE_DOWN, DELETE_NOT] },
])('a deletion follows a move, though the one who $first has left when the other returns', async ({ edits }) => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const early = await savedSession(server);
  append(early, START);
  await early.saved;
  const late = await savedSession(proxy);
  proxy.refuse();
  editText(early.doc, edits[0]);
  await early.saved;
  early.destroy();

  editText(late.doc, edits[1]);
  proxy.restore();
  late.reconnect();
  await late.saved;
  expect([textOf(late), await servedText(server)]).toEqual(['One\nThree\nDo ship', 'One\nThree\nDo ship']);
});

/** A removed item in which someone typed, merged by Yjs alone. */
function unsettledUpdate() {
  const [remover, writer] = replicas(parse('- Milk¶- Eggs¶- Tea'), [1, 2]);
  editText(remover, [{ type: 'delete', from: 4, to: 9 }]);
  editText(writer, [{ type: 'insert', at: 9, text: 'hell' }]);
  return Y.mergeUpdates([remover, writer].map((doc) => Y.encodeStateAsUpdate(doc)));
}

test('an export settles its own copy, a reader writes nothing, and an edit carries the repairs it rests on', async () => {
  const server = await newServer({ secret: SECRET });
  const [token, readToken] = await Promise.all(['write', 'read'].map((role) => createToken({ secret: SECRET, role })));
  const send = (method, format, body) => api(server, `doc/content?format=${format}`, { method, body, token });
  const stored = async () =>
    new Uint8Array(await (await api(server, 'doc/export?format=yjs', { token })).arrayBuffer());
  expect((await send('PUT', 'yjs', unsettledUpdate())).ok).toBe(true);
  const before = await stored();

  expect((await exported(server, 'doc', token)).string).toBe('Milk\nhell\nTea');
  const reader = await savedSession(server, { token: readToken });
  expect(reader.status).toMatchObject({ state: 'saved', pending: false });
  expect(reader.doc.store.clients.has(reader.doc.clientID)).toBe(false);
  expect(await stored()).toEqual(before);

  expect((await send('POST', 'markdown', '- Jam')).ok).toBe(true);
  await expect.poll(() => print(readText(reader.doc))).toBe('- Milk¶- hell¶- Tea¶- Jam');
});

test('a writer who opens a document makes the repairs that nobody has made', async () => {
  const server = await newServer();
  await api(server, 'doc/content?format=yjs', { method: 'PUT', body: unsettledUpdate() });
  const plain = new Y.Doc();
  await savedSession(server);
  await expect
    .poll(async () => {
      Y.applyUpdate(plain, new Uint8Array(await (await api(server, 'doc/export?format=yjs')).arrayBuffer()));
      return plain.getText('text').toJSON();
    })
    .toBe('Milk\nhell\nTea');
});

test("a file's deletion follows a paragraph that was moved after its base was exported", async () => {
  const server = await newServer();
  const mover = await savedSession(server);
  append(mover, START);
  await mover.saved;
  const base = (await api(server, 'doc/export?format=text')).headers.get('ETag');
  editText(mover.doc, MOVE_DOWN);
  await mover.saved;
  mover.destroy();
  const query = new URLSearchParams({ format: 'text', base });
  expect((await api(server, `doc/content?${query}`, { method: 'PUT', body: 'One\nDo ship\nThree' })).ok).toBe(true);
  expect(await servedText(server)).toBe('One\nThree\nDo ship');
});
