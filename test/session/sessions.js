// What tests of the session share. Everything made here is closed when the test ends.
import { createDoc, editText, readText } from '@glyphsync/protocol/document';
import { onTestFinished } from 'vitest';
import { Session } from '../../client/dist/session/index.js';
import { readBack } from '../support/clients.js';
import { startProxy } from '../support/proxy.js';
import { spawnServer, startServer } from '../support/server.js';

export const SECRET = 'a secret that only these tests know, long enough for any check';

async function closedAtEnd(starting) {
  const started = await starting;
  onTestFinished(() => started.close());
  return started;
}

export const newServer = (options) => closedAtEnd(startServer(options));
/** One that can be killed. */
export const newServerProcess = (options) => closedAtEnd(spawnServer(options));
export const newProxy = ({ url }) => closedAtEnd(startProxy(url));

export function newSession({ url }, options) {
  const session = new Session({ url, name: 'doc', ...options });
  onTestFinished(() => session.destroy());
  return session;
}

/** A session that has finished its first exchange. */
export async function savedSession(server, options) {
  const session = newSession(server, options);
  await session.saved;
  return session;
}

export const textOf = ({ doc }) => readText(doc).string;

export function append(session, text, attributes) {
  editText(session.doc, [{ type: 'insert', at: textOf(session).length, text, attributes }]);
}

export async function appendGlyph(session, bytes, details) {
  const hash = await session.glyphs.add(bytes, details);
  append(session, '\ufffc', { glyph: hash });
  return hash;
}

export const api = ({ url }, path, { token, ...init } = {}) =>
  fetch(`${url}/api/docs/${path}`, { ...init, headers: token ? { authorization: `Bearer ${token}` } : {} });

/** The server's `json` export, or the status if there is none. */
export async function exported(server, name, token) {
  const response = await api(server, `${encodeURIComponent(name ?? 'doc')}/export?format=json`, { token });
  return response.ok ? response.json() : { status: response.status };
}

/** The text that the server gives a new stock client. Much quicker than an export, which starts a worker. */
export async function servedText(server, name, token) {
  const doc = createDoc();
  await readBack(server, name ?? 'doc', { doc, token });
  return readText(doc).string;
}

export const base64 = (bytes) => Buffer.from(bytes).toString('base64');

export const count = ({ requests }, pattern) => requests.filter((line) => pattern.test(line)).length;
