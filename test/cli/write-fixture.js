// Writes this release's data folder into fixtures/, with one of everything that is stored. `fixture.test.ts` says
// what it must read as.
import { fileURLToPath } from 'node:url';
import { createToken } from '@glyphsync/server';
import { readManifest } from '../../scripts/dependencies.js';
import { BareClient, typed } from '../support/clients.js';
import { glyphsync } from '../support/command.js';
import { GENMOJI } from '../support/formats.js';
import { spawnServer } from '../support/server.js';

const secret = 'the secret of a server that only writes a fixture';
const token = await createToken({ secret, role: 'admin', user: 'Ada' });
const server = await spawnServer({ args: ['--secret', secret] });

async function call(method, path, body) {
  const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
  const response = await fetch(`${server.url}/api/${path}`, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
}

async function typeInto(name, pieces) {
  const client = await new BareClient(server, name, { glyphsync: 1, token }).opened();
  await client.sync();
  for (const update of typed(pieces, client.doc)) {
    client.update(update);
    await client.saved();
  }
}

try {
  const { hash, glyph } = GENMOJI;
  const notes = `docs/${encodeURIComponent('Notes/é')}`;
  await call('PUT', `${notes}/content?format=json`, { string: 'First draft' });
  await call('POST', `${notes}/versions`, { name: 'Draft' });
  await call('PUT', `${notes}/content?format=json`, {
    string: 'Plan\nShip \ufffc today',
    runs: [
      { range: [5, 4], attributes: { bold: true, comment: { id: 7 } } },
      { range: [10, 1], attributes: { glyph: hash } },
    ],
    paragraphs: [
      { range: [0, 4], attributes: { block: 'h1' } },
      { range: [5, 12], attributes: { block: 'bullet' } },
    ],
    glyphs: { [hash]: { ...glyph, imageContent: Buffer.from(glyph.imageContent).toString('base64') } },
  });
  await call('PUT', 'docs/deleted/content?format=json', { string: 'Gone' });
  await call('DELETE', 'docs/deleted');
  await call('POST', 'revocations', { id: 'revoked-link' });

  // A clean stop compacts the log into a snapshot. What is typed before the kill stays a log.
  await typeInto('typed', Array(300).fill('a'));
  await server.kill('SIGTERM');
  await server.restart();
  await typeInto('typed', ' and a log');
  await server.kill();

  const folder = fileURLToPath(new URL(`fixtures/${readManifest().version}`, import.meta.url));
  const { status, stdout, stderr } = await glyphsync(['backup', folder, '--data', server.data]);
  console.log(stderr + stdout);
  process.exitCode = status;
} finally {
  await server.close();
}
