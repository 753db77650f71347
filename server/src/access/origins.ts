import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { AccessError } from './grant.ts';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

/** Takes a host name or an address, with or without brackets. */
export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[(.*)]$/, '$1');
  const family = isIP(bare);
  return family ? loopback.check(bare, family === 6 ? 'ipv6' : 'ipv4') : /(^|\.)localhost\.?$/i.test(bare);
}

const parse = (url: string): URL | undefined => (URL.canParse(url) ? new URL(url) : undefined);

function toOrigin(setting: string): string {
  if (setting === '*') return setting;
  const url = parse(setting);
  if (!url?.host || url.pathname.length > 1) {
    throw new RangeError(`"${setting}" is not an origin. Write one like https://app.example.com, or * for all.`);
  }
  // Not `url.origin`, which is "null" for an app's own scheme, such as capacitor://localhost.
  return `${url.protocol}//${url.host}`;
}

export interface OriginOptions {
  /** Origins whose pages may call the API and open sockets, or `*`. */
  readonly allowedOrigins?: readonly string[];
  /** Names other than `localhost` by which a server without a secret may be reached, as through a local proxy. */
  readonly allowedHosts?: readonly string[];
}

/** Which web pages, and which callers, may reach the server at all. */
export class Origins {
  readonly #origins: ReadonlySet<string>;
  readonly #hosts: ReadonlySet<string | undefined>;
  readonly #localOnly: boolean;

  constructor({ allowedOrigins = [], allowedHosts = [] }: OriginOptions, localOnly: boolean) {
    this.#origins = new Set(allowedOrigins.map(toOrigin));
    this.#hosts = new Set(allowedHosts.map((host) => parse(`http://${host}`)?.hostname));
    this.#localOnly = localOnly;
  }

  /** Whether a page of another origin may use the server. A local server trusts the developer's other local ones. */
  allows(origin: string): boolean {
    if (this.#origins.has('*') || this.#origins.has(origin)) return true;
    return this.#localOnly && isLoopback(parse(origin)?.hostname ?? '');
  }

  checkOrigin({ headers: { origin, host } }: IncomingMessage): void {
    if (origin === undefined || this.allows(origin) || (host && parse(origin)?.host === host.toLowerCase())) return;
    throw new AccessError(
      'foreign-origin',
      `Pages at ${origin} may not use this server. Allow them with --allow-origin.`,
    );
  }

  /** A foreign `Host` on loopback is a web page whose own name has been pointed here (DNS rebinding). */
  checkHost({ headers: { host = 'localhost' }, socket: { remoteAddress } }: IncomingMessage): void {
    if (!this.#localOnly) return;
    const name = parse(`http://${host}`)?.hostname;
    const isOurs = name !== undefined && (isLoopback(name) || this.#hosts.has(name));
    // An app may have attached us to a server that listens on every address.
    if (isOurs && (remoteAddress === undefined || isLoopback(remoteAddress))) return;
    throw new AccessError(
      'foreign-host',
      'Without a secret this server answers only on localhost. Start it with --secret, or with --open to let anyone in.',
    );
  }
}
