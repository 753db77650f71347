import { request as httpRequest } from 'node:http';
import { text as readAll } from 'node:stream/consumers';
import { readText } from '@glyphsync/protocol/document';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { expect, onTestFinished } from 'vitest';
import { stockClient } from '../../../test/support/clients.js';
import { startServer } from '../../../test/support/server.js';

export const docPath = (name, rest = '') => `/api/docs/${encodeURIComponent(name)}${rest}`;

/** A caller of the server at `url`. Its methods resolve to `{status, headers, bytes, text, json, code}`. */
export function caller(url, token?) {
  async function send(method, path, body?, headers = {}) {
    const response = await fetch(url + path, {
      method,
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: body?.constructor === Object ? JSON.stringify(body) : body,
      duplex: 'half',
    });
    const bytes = new Uint8Array(await response.arrayBuffer());
    const text = new TextDecoder().decode(bytes);
    const json = text && response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined;
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      bytes,
      text,
      json,
      code: json?.error?.code,
    };
  }

  return {
    url,
    send,
    as: (other) => caller(url, other),
    get: (path, headers?) => send('GET', path, undefined, headers),
    put: (name, text, headers?) => send('PUT', docPath(name, '/content?format=text'), text, headers),
    append: (name, text) => send('POST', docPath(name, '/content?format=text'), text),
    export: (name, query = 'format=json') => send('GET', docPath(name, `/export?${query}`)),
    string: async (name, query = '') => (await send('GET', docPath(name, `/export?format=json${query}`))).json.string,
    upload: (name, bytes) => send('PUT', docPath(name, `/blobs/${hashGlyph(bytes)}`), bytes),
    versions: async (name) => (await send('GET', docPath(name, '/versions'))).json.versions,

    /** For what `fetch` will not send: another `Host`, or a path as it is. */
    raw: (path, headers = {}) =>
      new Promise((resolve, reject) => {
        httpRequest(url, { path, headers, agent: false }, (response) => {
          readAll(response).then((text) => resolve({ status: response.statusCode, text }), reject);
        })
          .on('error', reject)
          .end();
      }),

    /** A stock client. `closeCodes` lists how its sockets ended. */
    async connect(name) {
      const client = stockClient({ socketUrl: url.replace('http', 'ws') }, name, { token });
      const { doc, text, provider } = client;
      const closeCodes = [];
      provider.on('connection-close', (event) => event && closeCodes.push(event.code));
      onTestFinished(() => client.close());
      await expect.poll(() => provider.synced || closeCodes.length > 0).toBe(true);
      return { doc, provider, closeCodes, text, string: () => readText(doc).string };
    },
  };
}

/** Starts a server and returns a caller of it. `later` is handed what stops it: `afterAll` shares it within a file. */
export async function startApi(options = {}, later = onTestFinished) {
  const server = await startServer(options);
  later(server.close);
  return { ...server, ...caller(server.url) };
}
