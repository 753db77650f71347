import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from '@glyphsync/server';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { readBack, typed } from '../support/clients.js';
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
