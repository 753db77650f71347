// Data folders that releases wrote. Every later release must open them, so neither they nor these values may change.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../server/dist/storage/index.js';
import { BareClient, readBack, typed } from '../support/clients.js';
import { glyphsync } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const secret = 'any secret, since none is stored';

const tokenWithId = (jti: string) =>
  new SignJWT({ role: 'admin', jti })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(new TextEncoder().encode(secret));

test.each(readdirSync(FIXTURES))('the data folder of release %s opens, and can be edited', async (release) => {
  const data = temporaryFolder(onTestFinished);
  cpSync(join(FIXTURES, release), data, { recursive: true });
  expect(await glyphsync(['check', '--data', data])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Checked 2 documents, .* 1 image: no problems/),
  });

  // Both ways of storing a document are in it.
  const store = await openStore({ data });
  const stored = await store.documents.load('typed').finally(() => store.close());
  expect({ snapshot: Boolean(stored.snapshot), log: stored.updates.length > 0 }).toEqual({ snapshot: true, log: true });

  const server = await startServer({ data, secret });
  onTestFinished(server.close);
  const token = await tokenWithId('new');
  const get = (path, bearer = token) =>
    fetch(`${server.url}/api/docs/${encodeURIComponent('Notes/é')}/${path}`, {
      headers: { authorization: `Bearer ${bearer}` },
    });

  const { glyphs, ...text } = await (await get('export?format=json')).json();
  const [[hash, glyph]] = Object.entries(glyphs);
  expect(text).toEqual({
    version: 1,
    string: 'Plan\nShip \ufffc today',
    runs: [
      { range: [5, 4], attributes: { bold: true, comment: { id: 7 } } },
      { range: [10, 1], attributes: { glyph: hash } },
    ],
    paragraphs: [
      { range: [0, 4], attributes: { block: 'h1' } },
      { range: [5, 12], attributes: { block: 'bullet' } },
    ],
  });
  expect(glyph).toMatchObject({ contentType: 'image/heic', contentDescription: 'a "blue" <disc> [round]' });
  expect(createHash('sha256').update(glyph.imageContent, 'base64').digest('hex')).toBe(hash);

  const draft = (await (await get('versions')).json()).versions.find(({ kind }) => kind === 'named');
  expect(draft).toMatchObject({ name: 'Draft', authors: ['Ada'] });
  expect((await (await get(`export?format=json&version=${draft.id}`)).json()).string).toBe('First draft');
  expect((await (await get('versions', await tokenWithId('revoked-link'))).json()).error.code).toBe('token-revoked');
  expect((await server.store.documents.heads(['deleted'])).get('deleted')).toMatchObject({
    generation: 1,
    exists: false,
  });

  const client = await new BareClient(server, 'typed', { glyphsync: 1, token }).opened();
  await client.sync();
  client.update(...typed('!', client.doc));
  await client.saved();
  expect(await readBack(server, 'typed', { token })).toBe(`${'a'.repeat(300)} and a log!`);
});
