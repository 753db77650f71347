import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BareClient, readBack, typed } from '../support/clients.js';
import { addressOf, glyphsync, startCommand, stopGroup } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { spawnServer } from '../support/server.js';

const inNewFolder = (env = {}) => ({ cwd: temporaryFolder(onTestFinished), env });

test.each(['SIGTERM', 'SIGINT'])('%s drains and exits with 0, having printed only the address', async (signal) => {
  const server = await spawnServer();
  onTestFinished(server.close);
  const client = await new BareClient(server, 'notes').opened();
  client.update(...typed('Hello'));
  await client.saved();
  expect(await server.kill(signal)).toMatchObject({ status: 0, stdout: `Glyphsync is listening on ${server.url}\n` });
  await server.restart();
  expect(await readBack(server, 'notes')).toBe('Hello');
});

test('variables set every kind of flag, a flag outranks its variable, and a printed token is accepted', async () => {
  const options = inNewFolder({
    GLYPHSYNC_PORT: 'not read',
    GLYPHSYNC_DATA: 'elsewhere',
    GLYPHSYNC_DATABASE: '',
    GLYPHSYNC_SECRET: 'a secret that is long enough for anyone',
    GLYPHSYNC_ALLOW_ORIGIN: 'https://a.example, https://b.example',
    GLYPHSYNC_LIMIT: 'connections=5,documentBytes=200',
    GLYPHSYNC_LOG_LEVEL: 'silent',
  });
  const server = startCommand(['serve', '--port', '0'], { ...options, detached: true });
  onTestFinished(() => stopGroup(server));
  const url = await addressOf(server);
  expect(existsSync(join(options.cwd, 'elsewhere'))).toBe(true);

  const { stdout } = await glyphsync(['token', '--role', 'write', '--doc', 'notes', '--ttl', '600'], options);
  expect(stdout).toMatch(/^[\w-]+\.[\w-]+\.[\w-]+\n$/);
  const claims = JSON.parse(Buffer.from(stdout.split('.')[1], 'base64url').toString());
  expect(Math.abs(claims.exp - claims.iat - 600)).toBeLessThanOrEqual(1);

  const headers = { authorization: `Bearer ${stdout.trim()}`, origin: 'https://b.example' };
  const put = async (name, body) =>
    (await fetch(`${url}/api/docs/${name}/content?format=text`, { method: 'PUT', headers, body })).status;
  expect([await put('notes', 'Hi'), await put('other', 'Hi'), await put('notes', 'x'.repeat(300))]).toEqual([
    201, 403, 413,
  ]);
  expect(server.output().stderr).toBe('');
});

test.each([
  ['false', 403],
  ['true', 200],
])('with GLYPHSYNC_OPEN=%s a request under another name gets %i', async (value, status) => {
  const server = await spawnServer({ env: { GLYPHSYNC_OPEN: value } });
  onTestFinished(server.close);
  const [response] = await once(get(`${server.url}/api/docs`, { headers: { host: 'notes.example' } }), 'response');
  expect(response.resume().statusCode).toBe(status);
});

test.each([
  [{ GLYPHSYNC_OPEN: 'perhaps' }, 2, 'GLYPHSYNC_OPEN must be true or false'],
  [{ GLYPHSYNC_SECRET: '' }, 1, 'secret is empty'],
])('%j is refused, not guessed at', async (env, status, cause) => {
  const result = await glyphsync(['serve', '--port', '0'], inNewFolder(env));
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(cause) });
});

test('a port or a folder that is in use gets one line that says so', async () => {
  const server = await spawnServer();
  onTestFinished(server.close);
  expect(await glyphsync(['serve', '--port', String(server.port)], inNewFolder())).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Cannot listen on 127\.0\.0\.1:\d+: .*\n$/),
  });
  expect(await glyphsync(['serve', '--port', '0', '--data', server.data])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*in use by another Glyphsync server.*\n$/),
  });
});
