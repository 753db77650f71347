import { join } from 'node:path';
import { SQLite } from '@hocuspocus/extension-sqlite';
import { Server } from '@hocuspocus/server';

const [port, folder, flushDelay] = process.argv.slice(2);

await new Server({
  address: '127.0.0.1',
  port: Number(port),
  quiet: true,
  // Light clients do not renew their presence, so it would drop the readers of a run that lasts over a minute.
  timeout: 600_000,
  extensions: [new SQLite({ database: join(folder, 'documents.sqlite') })],
  ...(flushDelay && { flushDelay: Number(flushDelay) }),
}).listen();
