import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createToken } from '@glyphsync/server';
import { expect, onTestFinished, test } from 'vitest';
import { readBack, stockClient } from '../support/clients.js';
import { glyphsync } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { GENMOJI } from '../support/formats.js';
import { startServer } from '../support/server.js';

const { hash, glyph } = GENMOJI;
const WITH_GLYPH = {
  string: 'Hi \ufffc',
  runs: [{ range: [3, 1], attributes: { glyph: hash } }],
  glyphs: { [hash]: { ...glyph, imageContent: Buffer.from(glyph.imageContent).toString('base64') } },
};

async function newServer(options?) {
  const server = await startServer(options);
  onTestFinished(server.close);
  return server;
}

test('a document goes into a new folder and out again with its image, and no server', async () => {
  const place = ['--data', join(temporaryFolder(onTestFinished), 'new')];
  const importIt = () => glyphsync(['import', '-', '--doc', 'a/b', ...place], { input: JSON.stringify(WITH_GLYPH) });
  expect(await importIt()).toMatchObject({ status: 0, stdout: '"a/b" was created, from json.\n', stderr: '' });
  expect((await importIt()).stdout).toBe('"a/b" needed no change, from json.\n');
  expect(JSON.parse((await glyphsync(['export', 'a/b', '--format', 'json', ...place])).stdout)).toMatchObject(
    WITH_GLYPH,
  );
});

test('an empty file erases a document only if its format is named', async () => {
  const server = await newServer();
  const importIt = (input, ...flags) =>
    glyphsync(['import', '-', '--doc', 'notes', '--url', server.url, ...flags], { input });
  await importIt('Hello');
  expect(await importIt('')).toMatchObject({ status: 1, stderr: expect.stringContaining('The file is empty') });
  expect(await readBack(server, 'notes')).toBe('Hello');
  expect((await importIt('', '--from', 'text')).status).toBe(0);
  expect(await readBack(server, 'notes')).toBe('');
});

test('an import leaves a server the task of making a version', async () => {
  const server = await newServer();
  await glyphsync(['import', '-', '--doc', 'notes', '--data', server.data], { input: 'Hello' });
  expect(await server.store.tasks.get('version', 'notes')).toMatchObject({ document: 'notes' });
});

test("an import into a running server's folder reaches its clients", async () => {
  const server = await newServer();
  const client = stockClient(server, 'notes');
  onTestFinished(() => client.close());
  await client.synced;
  client.text.insert(0, 'Typed');
  await expect.poll(() => server.store.documents.info('notes')).toBeDefined();
  await glyphsync(['import', '-', '--doc', 'notes', '--append', '--data', server.data], { input: 'Appended' });
  await expect.poll(() => client.text.toJSON()).toMatch(/^Typed\n?Appended$/);
});

test('a server with a secret takes a token, any name, and a version', async () => {
  const secret = 'a secret that is long enough for anyone';
  const server = await newServer({ secret });
  const token = await createToken({ secret, role: 'write' });
  const name = 'Q3 ?/#% é';
  const run = (args, input?) =>
    glyphsync(args, { input, env: { GLYPHSYNC_URL: server.socketUrl, GLYPHSYNC_TOKEN: token } });

  expect((await run(['import', '-', '--doc', name], JSON.stringify(WITH_GLYPH))).stdout).toContain('was created');
  const versions = `${server.url}/api/docs/${encodeURIComponent(name)}/versions`;
  const { id } = await (
    await fetch(versions, { method: 'POST', headers: { authorization: `Bearer ${token}` } })
  ).json();
  expect(await run(['import', '-', '--doc', name, '--from', 'markdown'], 'Later ![x](x.png)')).toMatchObject({
    stdout: `"${name}" was changed, from markdown.\n`,
    stderr: expect.stringMatching(/^warning: .*x\.png/),
  });

  expect(await run(['export', name, '--format', 'text', '--version', id])).toMatchObject({
    stdout: expect.stringContaining(`Hi [${glyph.contentDescription}]`),
    stderr: expect.stringMatching(/^warning: /),
  });
  expect(await run(['export', 'nope', '--format', 'text'])).toMatchObject({
    status: 1,
    stderr: 'error: There is no document named "nope".\n',
  });
  expect((await glyphsync(['export', name, '--format', 'text', '--url', server.url])).stderr).toContain('with --token');
});

test('a document named ".." is not taken for a step in the path', async () => {
  const server = await newServer();
  await glyphsync(['import', '-', '--doc', '..', '--url', server.url], { input: 'Up' });
  expect((await server.store.documents.list({ limit: 2 })).map(({ name }) => name)).toEqual(['..']);
});

test("another program's page is not mistaken for an answer, and nor is nobody", async () => {
  const other = createServer((_request, response) => response.end('<h1>Sign in</h1>')).listen(0, '127.0.0.1');
  await once(other, 'listening');
  const url = ['--url', `http://127.0.0.1:${other.address().port}`];
  const refusal = { status: 1, stdout: '', stderr: expect.stringContaining('not as Glyphsync does') };
  expect(await glyphsync(['export', 'a', '--format', 'html', ...url])).toMatchObject(refusal);
  expect(await glyphsync(['import', '-', '--doc', 'a', ...url], { input: 'a' })).toMatchObject(refusal);
  await once(other.close(), 'close');
  expect((await glyphsync(['export', 'a', '--format', 'html', ...url])).stderr).toContain('no server is running there');
});
