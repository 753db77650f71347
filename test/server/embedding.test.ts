import { once } from 'node:events';
import { createServer as createHttpServer, request } from 'node:http';
import { createServer } from '@glyphsync/server';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { readBack, typed } from '../support/clients.js';
import { startProgram } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { bare, closing, serve } from './harness.ts';

const create = async (options?) =>
  closing(await createServer({ data: temporaryFolder(onTestFinished), logLevel: 'silent', ...options }));

test.each(['/', '/collab/'])(
  "attached under %s, it leaves the app's routes alone, and closes cleanly",
  async (path) => {
    const app = createHttpServer((request, response) => response.end(`app ${request.url}`));
    await once(app.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => app.close().closeAllConnections());
    const data = temporaryFolder(onTestFinished);
    const glyphsync = await create({ data });
    glyphsync.attach(app, { path });

    const base = `127.0.0.1:${app.address().port}${path}`;
    const get = async (route) => (await fetch(`http://${base}${route}`)).text();
    const client = await bare({ socketUrl: `ws://${base.slice(0, -1)}` });
    client.update(...typed(['embedded']));
    await client.saved();
    expect(await get('api/docs/doc/export?format=text')).toBe('embedded');
    expect([await get(''), await get('api/own')]).toEqual([`app ${path}`, `app ${path}api/own`]);

    await glyphsync.close();
    expect((await client.closed).code).toBe(1001);
    expect(await get('healthz')).toBe(`app ${path}healthz`);
    expect(await readBack(await serve({ data }), 'doc')).toBe('embedded');
  },
);

test("an app's own WebSockets stay its own", async () => {
  const app = createHttpServer();
  (await create()).attach(app, { path: '/collab' });
  new WebSocketServer({ server: app }).on('connection', (socket) => socket.close(4000));
  await once(app.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void app.close());
  const socketUrl = `ws://127.0.0.1:${app.address().port}`;
  expect((await once(new WebSocket(`${socketUrl}/collaborators`), 'close'))[0]).toBe(4000);
  expect(await readBack({ socketUrl: `${socketUrl}/collab` }, 'doc')).toBe('');
});

test('what the operator can put right is said plainly, and leaves the folder free', async () => {
  const data = temporaryFolder(onTestFinished);
  await expect(create({ data, secret: '' })).rejects.toThrow('The secret is empty');
  await expect(create({ data, redis: 'redis://127.0.0.1:1' })).rejects.toThrow('Give a PostgreSQL address too');
  const server = await create({ data });
  await expect(server.listen({ host: '0.0.0.0', port: 0 })).rejects.toThrow('--secret');
  await expect(server.listen({ port: (await serve()).port })).rejects.toThrow('another program is using that port');
  expect(await server.listen({ port: 0 })).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
});

test('a request that offers to upgrade to HTTP/2 is answered as it is', async () => {
  const server = await serve();
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  const put = request(`${server.url}/api/docs/doc/content?format=text`, { method: 'PUT', headers }).end('from Java');
  const [response] = await once(put, 'response');
  expect(response.resume().statusCode).toBe(201);
  expect(await readBack(server, 'doc')).toBe('from Java');
});

test('the embedded server loads no cluster driver, and lets its process end when it is closed', async () => {
  const script = `
    import { createRequire } from 'node:module';
    import { createServer } from '@glyphsync/server';
    const server = await createServer({ data: process.env.DATA });
    await server.listen({ port: 0 });
    await server.close();
    console.log(Object.keys(createRequire(import.meta.url).cache).join('\\n'));`;
  const options = { cwd: import.meta.dirname, env: { DATA: temporaryFolder(onTestFinished) } };
  const { status, stdout } = await startProgram(process.execPath, ['--input-type=module', '-e', script], options)
    .finished;
  const loaded = ['libsql', 'pg', 'ioredis'].filter((name) =>
    stdout.replaceAll('\\', '/').includes(`/node_modules/${name}/`),
  );
  expect([status, loaded]).toEqual([0, ['libsql']]);
});
