import type { Server } from 'node:http';
import { resolveLimits } from '@glyphsync/protocol/wire';
import { pino } from 'pino';
import { Access } from './access/index.ts';
import { Converter } from './conversion/index.ts';
import { Documents } from './documents/documents.ts';
import { ChangeFeed } from './history/change-feed.ts';
import { History } from './history/history.ts';
import { attach, type Handlers, listen } from './endpoints.ts';
import { createApi } from './http/index.ts';
import { type InProcess, inProcess } from './in-process.ts';
import { type ServerOptions, unknownOptions } from './options.ts';
import { openStore, type Store } from './storage/index.ts';
import { defaultTimings, Rooms, type Timings } from './rooms/index.ts';
import { Sockets } from './sockets/sockets.ts';
import { startWebhooks } from './webhooks/webhooks.ts';

export interface GlyphsyncServer extends InProcess {
  /** Serves on a port of its own, `127.0.0.1:1234` by default, and resolves to the `http://` address. */
  listen(address?: { host?: string; port?: number }): Promise<string>;
  /** Serves on an app's server, under `path`. All other requests and upgrades stay the app's. */
  attach(server: Server, options?: { path?: string }): void;
  /** Commits what has arrived, closes every socket and releases the store. An attached server keeps running. */
  close(): Promise<void>;
}

/** Opens the store. Rejects with a message for the operator if that, or an option, is wrong. */
export async function createServer(options: ServerOptions = {}): Promise<GlyphsyncServer> {
  if (options.redis !== undefined && options.database === undefined) {
    throw new Error('Redis only carries news between nodes that share a database. Give a PostgreSQL address too.');
  }
  const limits = resolveLimits(options.limits);
  return assembleServer(await openStore(options), { ...options, limits });
}

/** Takes over `store`, and closes it if the rest cannot start. */
export async function assembleServer(
  store: Store,
  options: ServerOptions,
  timings?: Partial<Timings>,
): Promise<GlyphsyncServer> {
  /** Run in reverse. */
  const teardown: (() => unknown)[] = [() => store.close()];
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closed ??= (async () => {
      for (const step of teardown.toReversed()) await step();
    })());

  try {
    const logger = pino({ level: options.logLevel ?? 'info' }, process.stderr);
    for (const warning of unknownOptions(options)) logger.warn(warning);
    const access = new Access(options, store);
    teardown.push(() => access.close());

    const bus =
      options.redis === undefined
        ? undefined
        : await (await import('./cluster/redis-bus.ts')).connectRedis(options.redis, store, logger);
    teardown.push(() => bus?.close());

    const ownServers: Server[] = [];
    const rooms = new Rooms({ store, limits: options.limits, logger, bus, timings });
    const converter = new Converter(options.workers, rooms.context.limits);
    const documents = new Documents({
      store,
      rooms,
      converter,
      blobBytesPerDocument: rooms.context.limits.blobBytesPerDocument,
      onDelete(name, author) {
        const authors = author ? [author] : [];
        webhooks?.note(name, authors);
        feed.note({ name, authors });
      },
    });
    const sockets = new Sockets(documents, access, rooms.context);
    teardown.push(async () => {
      await rooms.close();
      await sockets.close();
      for (const server of ownServers) server.closeAllConnections();
    });

    teardown.push(() => converter.close());
    const webhooks = options.webhook && startWebhooks(store, logger, options.webhook);
    teardown.push(() => webhooks?.close());
    const history = new History({ store, documents, converter, logger }, options.history);
    teardown.push(() => history.changes.close());
    const feed = new ChangeFeed(rooms, history.changes);
    teardown.push(() => feed.close());
    teardown.push(
      rooms.onCommit((commit) => {
        const { name, authors } = commit;
        feed.note(commit);
        history.changes.note(name, authors);
        webhooks?.note(name, authors);
      }),
    );

    // For a deletion that a crash cut short, and the space that compactions free.
    const tidy = (): void =>
      void store.tidy().catch((error) => logger.debug({ err: error }, 'Could not tidy the store.'));
    const tidying = setInterval(tidy, timings?.tidy ?? defaultTimings.tidy).unref();
    teardown.push(() => clearInterval(tidying));

    const api = await createApi({ store, rooms, access, documents, history }, logger);
    teardown.push(async () => {
      for (const server of ownServers) server.close();
      sockets.stopListening();
      // History and webhooks must hear of the last commits before they stop.
      await rooms.drain();
      await api.close();
    });

    const handlers: Handlers = { request: api.handle, upgrade: (...event) => void sockets.upgrade(...event) };
    const checkOpen = (): void => {
      if (closed) throw new Error('The server is closed.');
    };
    return {
      ...inProcess(documents, feed, checkOpen),
      async listen({ host = '127.0.0.1', port = 1234 } = {}) {
        checkOpen();
        access.checkBind(host);
        const { server, url } = await listen(handlers, host, port);
        server.on('error', (error) => logger.error({ err: error }, 'Could not accept a connection.'));
        if (closed) server.close();
        ownServers.push(server);
        logger.info({ url }, 'Listening.');
        return url;
      },
      attach(server, { path = '/' } = {}) {
        checkOpen();
        teardown.push(attach(handlers, server, path));
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
