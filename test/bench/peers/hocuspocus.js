import { join } from 'node:path';
import { SQLite } from '@hocuspocus/extension-sqlite';
import { Server } from '@hocuspocus/server';

const [port, folder, flushDelay] = process.argv.slice(2);

await new Server({
  address: '127.0.0.1',
  port: Number(port),
  quiet: true,
  extensions: [new SQLite({ database: join(folder, 'documents.sqlite') })],
  ...(flushDelay && { flushDelay: Number(flushDelay) }),
}).listen();
