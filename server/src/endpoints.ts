import { once } from 'node:events';
import { createServer, IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';

/** Longer than the minute for which proxies commonly keep a connection, so that they are the ones to close it. */
const KEEP_ALIVE_MS = 75_000;
/** Node's five minutes are too few for the largest bundle. */
const REQUEST_MS = 3_600_000;
/** After a restart, every client comes back at once. */
const BACKLOG = 4096;

export interface Handlers {
  request(this: void, request: IncomingMessage, response: ServerResponse, next?: () => void): void;
  upgrade(this: void, request: IncomingMessage, socket: Duplex, head: Buffer, target: string): void;
}

const listenFailures: Record<string, string> = {
  EADDRINUSE: 'another program is using that port',
  EACCES: 'this user may not use that port',
  EADDRNOTAVAIL: 'that is not an address of this machine',
  ENOTFOUND: 'there is no such host',
};

/** Java's HTTP client and `curl --http2` offer to upgrade to h2c. Node would take their requests for sockets. */
class Request extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}

/** Starts an HTTP server of our own. */
export async function listen(handlers: Handlers, host: string, port: number): Promise<{ server: Server; url: string }> {
  const server = createServer(
    { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: REQUEST_MS, IncomingMessage: Request },
    handlers.request,
  );
  server.on('upgrade', (request, socket, head) => handlers.upgrade(request, socket, head, request.url ?? '/'));
  const address = isIPv6(host) ? `[${host}]` : host;
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot listen on ${address}:${port}: ${listenFailures[code] ?? message}.`, { cause });
  }
  return { server, url: `http://${address}:${(server.address() as AddressInfo).port}` };
}

/**
 * Takes what is ours under `path` before an app's own listeners see it, whenever those were added. Returns the
 * function that undoes this.
 */
export function attach(handlers: Handlers, server: Server, path: string): () => void {
  if (!path.startsWith('/')) throw new RangeError(`The path must start with a slash, unlike "${path}".`);
  const prefix = path.replace(/\/+$/, '');
  const emit = server.emit.bind(server) as (event: string, ...args: unknown[]) => boolean;
  let attached = true;

  // A listener cannot keep an event from the other listeners, and two answers to one request would be an error.
  server.emit = (event: string, ...args: unknown[]): boolean => {
    if (!attached || (event !== 'request' && event !== 'upgrade')) return emit(event, ...args);
    const request = args[0] as IncomingMessage;
    const { url = '' } = request;
    // Hocuspocus's provider takes the last slash off its address.
    const isBare = event === 'upgrade' && url.split('?')[0] === prefix;
    if (!isBare && !url.startsWith(`${prefix}/`)) return emit(event, ...args);
    if (event === 'upgrade') {
      handlers.upgrade(request, args[1] as Duplex, args[2] as Buffer, url.slice(prefix.length));
      return true;
    }
    request.url = url.slice(prefix.length);
    handlers.request(request, args[1] as ServerResponse, () => {
      request.url = url;
      if (!emit(event, ...args)) (args[1] as ServerResponse).writeHead(404).end();
    });
    return true;
  };

  // Node treats an upgrade as one only if something listens for it.
  const refuseIfUnclaimed = (_request: IncomingMessage, socket: Duplex): void => {
    if (server.listenerCount('upgrade') === 1) socket.destroy();
  };
  server.on('upgrade', refuseIfUnclaimed);
  return () => {
    attached = false;
    server.off('upgrade', refuseIfUnclaimed);
  };
}
